"""Remembers what the recognizer made of each clip, so that runs which differ only in what comes after it are quick."""

import hashlib
from collections.abc import MutableMapping
from typing import Any

from dialogue.audio.io import Samples
from dialogue.resources import MODELS
from dialogue.speech.hypotheses import Mode, RecognitionResult
from dialogue.speech.jsgf import spoken_grammar
from dialogue.speech.recognizer import Recognizer


def remember_recognitions(recognizer: Recognizer, results: MutableMapping[str, Any]) -> None:
    """A result is used again only for the same audio, grammar and shipped phone model."""
    start = recognizer.start
    model = hashlib.sha256((MODELS / "vosk/am/final.mdl").read_bytes()).digest()
    sources = {mode: model + hashlib.sha256(repr(spoken_grammar(mode).arcs).encode()).digest() for mode in Mode}

    class Remembered:
        def __init__(self, mode: Mode = Mode.WORD) -> None:
            self._mode, self._pieces = mode, list[Samples]()

        def feed(self, samples: Samples) -> None:
            self._pieces.append(samples)

        def finish(self, *last: Samples) -> RecognitionResult:
            key = hashlib.sha256(sources[self._mode] + b"".join(map(bytes, (*self._pieces, *last)))).hexdigest()
            if key not in results:
                decoding = start(self._mode)
                for piece in self._pieces:
                    decoding.feed(piece)
                results[key] = decoding.finish(*last)
            result: RecognitionResult = results[key]
            return result

        def close(self) -> None:
            self._pieces = []

    recognizer.start = Remembered  # type: ignore[method-assign, assignment]
