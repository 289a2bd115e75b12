"""Speech in, n-best lists with probabilities out."""

import json
import math
import threading
from pathlib import Path
from typing import Any

import numpy as np

from dialogue.audio.foreground import SILENT_END
from dialogue.audio.io import RATE, Samples
from dialogue.audio.syllables import count_syllables
from dialogue.errors import LimitExceededError
from dialogue.limits import LONG_CLIP_SECONDS, MAX_CLIP_SECONDS, one_at_a_time
from dialogue.resources import MODELS
from dialogue.speech.hypotheses import Mode, RecognitionResult
from dialogue.speech.interpretation import Pronounce, listed_pronunciation, to_heard
from dialogue.speech.letter_count import letter_count_scores
from dialogue.speech.streaming import ForegroundStream, Release
from dialogue.speech.vosk_models import VoskModel, open_vosk_model

_PAUSE = np.zeros(SILENT_END, np.float32)
_NOTHING = _PAUSE[:0]


class Decoding:
    """One utterance, decoded while it arrives. Takes float samples at 16 kHz."""

    def __init__(self, model: VoskModel, mode: Mode) -> None:
        self._model, self._mode = model, mode
        self._foreground = ForegroundStream()
        self._recognizer: Any = None  # made when speech begins, so that silence costs nothing
        self._samples = 0
        self._lock = threading.RLock()  # a cancelled call may close this while a worker is still in Vosk

    def feed(self, samples: Samples) -> None:
        with self._lock:
            self._count(samples)
            self._decode(self._foreground.feed(samples))

    def finish(self, samples: Samples = _NOTHING) -> RecognitionResult:
        with self._lock, one_at_a_time(if_large=self._samples + len(samples) > LONG_CLIP_SECONDS * RATE):
            self._count(samples)
            self._decode(self._foreground.feed(samples, last=True))
            if self._recognizer is None:
                return RecognitionResult()
            self._decode(Release(_PAUSE))
            alternatives = json.loads(self._recognizer.FinalResult()).get("alternatives", [])
            self.close()
        readings = [self._model.tags(alternative["text"], self._mode) for alternative in alternatives]
        scores = np.array([alternative["confidence"] for alternative in alternatives])  # unnormalised log likelihoods
        if self._mode in (Mode.LETTERS, Mode.BOTH):
            scores += letter_count_scores(readings, count_syllables(self._foreground.caller_levels()))
        weights = np.exp(scores - scores.max(initial=-math.inf)).tolist()
        return to_heard(sorted(zip(readings, weights, strict=True), key=lambda path: -path[1]))

    def close(self) -> None:
        """Free the decoder now. Safe to call twice, and from any thread."""
        with self._lock:
            self._recognizer = None

    def _count(self, samples: Samples) -> None:
        self._samples += len(samples)
        if self._samples > MAX_CLIP_SECONDS * RATE:
            self.close()
            raise LimitExceededError(f"the audio is longer than the limit of {MAX_CLIP_SECONDS} seconds")

    def _decode(self, release: Release) -> None:
        samples = release.samples
        if release.restart:
            self._recognizer = self._model.recognizer(self._mode)
            samples = np.concatenate([_PAUSE, samples])
        if self._recognizer is None or not len(samples):
            return
        self._recognizer.AcceptWaveform((samples * 32767).astype("<i2").tobytes())


class Recognizer:
    def __init__(self, folder: Path | None = None, pronounce: Pronounce = listed_pronunciation) -> None:
        """`pronounce` serves word-level models, whose words must become phones."""
        self._model = open_vosk_model(folder or MODELS / "vosk", pronounce)

    def start(self, mode: Mode = Mode.WORD) -> Decoding:
        return Decoding(self._model, mode)

    def recognize(self, samples: Samples, mode: Mode = Mode.WORD) -> RecognitionResult:
        return self.start(mode).finish(samples)
