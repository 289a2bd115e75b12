"""Makes a pronunciation audible: from the verifier's own recordings if they suffice, and otherwise with a voice."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from dialogue.audio.io import RATE, Samples, read_audio, to_wav
from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import check_phones
from dialogue.errors import NoSpeechError, UnavailableError
from dialogue.limits import check_at_most
from dialogue.phonology.phones import Phones
from dialogue.tts.espeak_ipa import EspeakLanguage
from dialogue.tts.voice import Voice, load_voice

MAX_RECORDING_SECONDS = 3

_FRAME = RATE // 100
_OVERLAP = RATE // 100
_QUIETEST = 0.003
_EDGE_OF_SOUND = 0.1  # of the loudest frame
_LONGEST_GAP = 10  # frames
_PEAK = 0.6


class PhonePlayer:
    def __init__(self, project: Project, words: list[str]) -> None:
        self._project = project
        self._words = words
        self.recordings = project.recordings()

    def record(self, phone: str, samples: Samples | None) -> None:
        """None deletes the recording."""
        check_phones((phone,), self._project.phones())
        self._project.save_recording(phone, None if samples is None else to_wav(_trimmed(samples)))
        self.recordings = self._project.recordings()

    def say(self, phones: Phones, word: str, ipa: Mapping[str, str | None]) -> Samples:
        """`ipa` is the project's phone set. The project file is not touched, so another thread may be using it."""
        check_phones(phones, ipa)
        recordings = self.recordings
        missing = [phone for phone in dict.fromkeys(phones) if phone not in recordings]
        if not missing:
            return _joined([read_audio(recordings[phone]) for phone in phones])
        if self._project.settings.english:
            return self._english.say_phones(phones)
        if self._project.settings.language is None:
            raise UnavailableError(
                f"this project has no voice; record {', '.join(missing)} to hear the word", reason="NO_VOICE"
            )
        if set(phones) <= set(self.unsayable(ipa)):
            raise UnavailableError(f"eSpeak NG cannot say {', '.join(missing)}; record it instead", reason="NO_VOICE")
        return self._espeak.say([ipa[phone] or phone for phone in phones], word)

    def unsayable(self, ipa: Mapping[str, str | None]) -> list[str]:
        """The phones that the project's eSpeak NG voice leaves out."""
        has_voice = self._project.settings.language is not None
        return [phone for phone, sound in ipa.items() if has_voice and not self._espeak.can_say(sound or phone)]

    @cached_property
    def _english(self) -> Voice:
        return load_voice()

    @cached_property
    def _espeak(self) -> EspeakLanguage:
        return EspeakLanguage(self._project.settings.language or "", self._words)


def _trimmed(samples: Samples) -> Samples:
    check_at_most(len(samples) / RATE, MAX_RECORDING_SECONDS, "seconds for one phone")
    levels = samples[: len(samples) // _FRAME * _FRAME].reshape(-1, _FRAME).std(axis=1)
    if levels.max(initial=0) < _QUIETEST:
        raise NoSpeechError("the recording is silent; check the microphone and try again")
    # Only the strongest stretch is kept, which leaves out the click of the button.
    loud = np.flatnonzero(levels > _EDGE_OF_SOUND * levels.max())
    stretches = np.split(loud, np.flatnonzero(np.diff(loud) > _LONGEST_GAP) + 1)
    frames = max(stretches, key=lambda stretch: float(levels[stretch].sum()))
    kept = samples[max(0, frames[0] - 1) * _FRAME : (frames[-1] + 2) * _FRAME]
    return kept * np.float32(_PEAK / np.abs(kept).max())


def _joined(pieces: list[Samples]) -> Samples:
    """Each fades into the next, so that the joins do not click."""
    joined = np.zeros(sum(len(piece) - _OVERLAP for piece in pieces) + _OVERLAP, np.float32)
    start = 0
    for piece in pieces:
        from_edge = np.minimum(np.arange(len(piece)), np.arange(len(piece))[::-1])
        joined[start : start + len(piece)] += piece * np.minimum(from_edge / _OVERLAP, 1)
        start += len(piece) - _OVERLAP
    return joined
