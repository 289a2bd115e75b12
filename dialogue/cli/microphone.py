"""The terminal's ears and mouth, through PortAudio."""

from collections.abc import Generator
from typing import Any

from dialogue.audio.io import RATE, Samples
from dialogue.errors import UnavailableError

_BLOCK = RATE // 10


class SoundCard:
    def __init__(self) -> None:
        try:
            import sounddevice
        except (ImportError, OSError) as error:  # OSError: the package is there but PortAudio is not
            raise UnavailableError(
                "the microphone needs `pip install '.[microphone]'` and PortAudio (libportaudio2 on Debian)"
            ) from error
        try:
            sounddevice.check_input_settings(samplerate=RATE, channels=1)
        except (sounddevice.PortAudioError, ValueError) as error:
            raise UnavailableError(f"there is no microphone to listen with: {error}") from error
        self._device: Any = sounddevice

    def listen(self) -> Generator[Samples, None, None]:
        """The microphone is open only until this is closed, so it does not hear the prompts."""
        with self._device.InputStream(samplerate=RATE, channels=1, dtype="float32") as stream:
            while True:
                block, _overflowed = stream.read(_BLOCK)
                yield block[:, 0]

    def play(self, samples: Samples) -> None:
        self._device.play(samples, RATE, blocking=True)
