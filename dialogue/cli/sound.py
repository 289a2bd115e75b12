"""`--play`, `--wav FILE` and `--voice`, for any command that answers with pronunciations."""

from __future__ import annotations

import functools
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dialogue.cli.options import FILE
from dialogue.cli.output import Record
from dialogue.errors import SpellnemeError, UnavailableError

if TYPE_CHECKING:
    from dialogue.audio.io import Samples
    from dialogue.phonology.phones import Phones
    from dialogue.tts.voice import Pronounce, Voice

_PLAYERS = (["pw-play"], ["paplay"], ["aplay", "-q"], ["afplay"], ["ffplay", "-nodisp", "-autoexit", "-v", "error"])

voice_option = click.option(
    "--voice", metavar="NAME", help="A Piper voice by name or folder, or espeak. [default: $SPELLNEME_VOICE]"
)


class Sound:
    """Says what it is given, if it was asked to. One file gets every item, in order.

    Trouble with the voice or the loudspeaker is held until the end, so that the text is printed all the same.
    """

    def __init__(self, *, play: bool, wav: Path | None, voice: str | None, rate: int) -> None:
        self.play = play
        self.wav = wav
        self._voice_name = voice
        self._rate = rate
        self._voice: Voice | None = None
        self._said: list[Samples] = []
        self._trouble: SpellnemeError | None = None

    def say_best(self, record: Record) -> Record:
        """Say the first candidate, and pass the record on."""
        if record["candidates"]:
            self.say([tuple(record["candidates"][0]["phones"].split())])
        return record

    def say(self, parts: Sequence[str | Phones], pronounce: Pronounce | None = None) -> None:
        if not (self.play or self.wav):
            return
        from dialogue.tts.voice import load_voice

        try:
            self._voice = self._voice or load_voice(self._voice_name, pronounce=pronounce)
        except SpellnemeError as error:
            self.play, self.wav, self._trouble = False, None, error
            return
        samples = self._voice.say(parts, self._rate)
        if self.wav:
            self._said.append(samples)
        if self.play:
            try:
                play_samples(samples, self._rate)
            except UnavailableError as error:
                self.play, self._trouble = False, error

    def finish(self) -> None:
        if self.wav and self._said:
            import numpy as np

            from dialogue.audio.io import to_wav

            self.wav.write_bytes(to_wav(np.concatenate(self._said), self._rate))
        if self._trouble:
            raise self._trouble


def sound_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options, and gives the command one argument for them all: `sound`."""

    @click.option("--play", is_flag=True, help="Say the best answer aloud.")
    @click.option("--wav", type=FILE, help="Write the sound of the best answers to this file.")
    @click.option("--rate", type=click.Choice([8000, 16000]), default=16000, show_default=True, help="Of the sound.")
    @voice_option
    @functools.wraps(command)
    def with_sound(*, play: bool, wav: Path | None, rate: int, voice: str | None, **others: Any) -> None:
        sound = Sound(play=play, wav=wav, voice=voice, rate=rate)
        try:
            command(sound=sound, **others)
        except SystemExit:  # one bad item must not cost the sound of the others
            sound.finish()
            raise
        sound.finish()

    return with_sound


def play_samples(samples: Samples, rate: int) -> None:
    """Play through the first of the system's players that works, and wait for the end."""
    from dialogue.audio.io import to_wav

    wav = to_wav(samples, rate)
    if sys.platform == "win32":
        import winsound

        winsound.PlaySound(wav, winsound.SND_MEMORY)
        return
    problem = f"none of {', '.join(player[0] for player in _PLAYERS)} is installed"
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "said.wav"
        file.write_bytes(wav)
        for player in _PLAYERS:
            if shutil.which(player[0]):
                done = subprocess.run([*player, file], stdin=subprocess.DEVNULL, capture_output=True, check=False)
                complaint = done.stderr.decode(errors="replace").strip()
                # ffplay exits with 0 even when it finds no loudspeaker.
                if done.returncode == 0 and not (complaint and player[0] == "ffplay"):
                    return
                problem = f"{player[0]} failed ({complaint.splitlines()[-1] if complaint else done.returncode})"
    raise UnavailableError(f"cannot play the sound: {problem}. Use --wav FILE to keep it instead", reason="NO_PLAYER")
