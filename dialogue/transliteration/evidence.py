"""What the transliterations of a name say about each of its candidate pronunciations."""

import json
import re
import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dialogue.errors import IncompatibleFormatError
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import check_format
from dialogue.transliteration.channel import ScriptChannel
from dialogue.transliteration.cnn import TransliterationCnn
from dialogue.transliteration.features import letter_features
from dialogue.transliteration.scripts import SCRIPTS, Symbols, letters_of, script_of, symbols_of

FORMAT = 1
SCORES = ("aided", "unaided", *SCRIPTS)
"""The network's log probability with the transliterations and without, then the alignment score in each script."""
_NAME_BREAK = re.compile(r"[\s,\-‐־・･·＝=]+")
_PROPOSED = 6
_NO_ALIGNMENT = -100.0
_WORST_GAP = -10.0
"""How far one script's alignment score may put a candidate behind the best, so that no script has a veto."""


class _Witness(NamedTuple):
    script: str
    symbols: Symbols
    features: list[list[str]]
    share: float


@dataclass(frozen=True)
class Channels:
    letters_to_phones: ScriptChannel
    from_letters: Mapping[str, ScriptChannel]
    from_phones: Mapping[str, ScriptChannel]
    """These two by script."""

    def segment_phones(self, letters: Symbols, phones: Phones) -> list[Symbols] | None:
        """Each letter's phones, with their stress."""
        aligned = self.letters_to_phones.align(letters, strip_stress(phones))
        rest = iter(phones)
        return aligned and [tuple(next(rest) for _ in chunk) for chunk in aligned.chunks]

    def similarities(self, script: str, candidates: Sequence[Phones], symbols: Symbols) -> NDArray[np.float64]:
        scores = self.from_phones[script].scores([strip_stress(phones) for phones in candidates], symbols)
        return np.maximum(scores, _NO_ALIGNMENT)

    def features(self, script: str, letters: Symbols, symbols: Symbols, sound: Phones) -> list[list[str]] | None:
        """None for what is some other name: chance explains it better than the letters do, and than the sound."""
        aligned = self.from_letters[script].align(letters, symbols) if symbols else None
        if aligned is None or (aligned.score <= 0 and self.similarities(script, [sound], symbols)[0] <= 0):
            return None
        return letter_features(script, letters, aligned.chunks)


@dataclass(frozen=True)
class EvidenceModel:
    channels: Channels
    network: TransliterationCnn

    def scores(self, word: str, candidates: Sequence[Phones], also: Mapping[str, str]) -> NDArray[np.float64] | None:
        """As [candidate, SCORES]. None if no transliteration is of use."""
        letters = letters_of(word)
        segmentations = [self.channels.segment_phones(letters, phones) for phones in candidates]
        if not segmentations or segmentations[0] is None:
            return None
        witnesses = self._witnesses(letters, candidates[0], also)
        if not witnesses:
            return None

        scores = np.zeros((len(candidates), len(SCORES)))
        for witness in witnesses:
            gaps = self._gaps(witness.script, candidates, witness.symbols)
            scores[:, SCORES.index(witness.script)] += witness.share * gaps
        is_segmented = [segmentation is not None for segmentation in segmentations]
        for column, strengths_by_letter in enumerate((_strengths(letters, witnesses), _strengths(letters, []))):
            found = self.network.score(
                strengths_by_letter, [segmentation for segmentation in segmentations if segmentation is not None]
            )
            scores[:, column] = found.min()  # for a guess with more phones than the letters can hold
            scores[is_segmented, column] = found
        return scores

    def propose(self, word: str, sound: Phones, also: Mapping[str, str]) -> list[Phones]:
        """The readings that the network finds likeliest, given the transliterations. `sound` is a first guess."""
        letters = letters_of(word)
        witnesses = self._witnesses(letters, sound, also)
        return self.network.propose(_strengths(letters, witnesses), _PROPOSED) if witnesses else []

    def _witnesses(self, letters: Symbols, sound: Phones, also: Mapping[str, str]) -> list[_Witness]:
        forms = [self._form(script_of(tag), text, letters) for tag, text in also.items()]
        usable = [
            (script, symbols, features)
            for script, symbols in forms
            if (features := self.channels.features(script, letters, symbols, sound))
        ]
        forms_in = Counter(script for script, _, _ in usable)  # Russian and Ukrainian are one witness, not two
        return [_Witness(script, symbols, features, 1 / forms_in[script]) for script, symbols, features in usable]

    def _form(self, script: str, text: str, letters: Symbols) -> tuple[str, Symbols]:
        """Of a full name, the part that stands for these letters."""

        def fit(symbols: Symbols) -> float:
            aligned = self.channels.from_letters[script].align(letters, symbols)
            return aligned.score if aligned and symbols else -np.inf

        parts = {symbols_of(part, script): None for part in (text, *_NAME_BREAK.split(text))}
        return script, max(parts, key=fit) if len(parts) > 1 else next(iter(parts))

    def _gaps(self, script: str, candidates: Sequence[Phones], symbols: Symbols) -> NDArray[np.float64]:
        similarities = self.channels.similarities(script, candidates, symbols)
        gaps: NDArray[np.float64] = np.maximum(similarities - similarities.max(), _WORST_GAP)
        return gaps

    def save(self, path: Path) -> None:
        """Weights are kept as bytes, with a scale for each row."""
        description = {
            "format": FORMAT,
            "features": list(self.network.features),
            "labels": list(self.network.labels),
            "letters_to_phones": self.channels.letters_to_phones.table,
            "from_letters": {script: channel.table for script, channel in self.channels.from_letters.items()},
            "from_phones": {script: channel.table for script, channel in self.channels.from_phones.items()},
        }
        arrays = {"description": np.frombuffer(json.dumps(description, ensure_ascii=False).encode(), np.uint8)}
        for name, weights in self.network.weights.items():
            scale = np.maximum(np.abs(weights).max(axis=-1, keepdims=True), 1e-9) / 127
            arrays |= {f"bytes/{name}": np.rint(weights / scale).astype(np.int8), f"scale/{name}": scale}
        np.savez_compressed(path, **arrays)  # type: ignore[arg-type]

    @classmethod
    def load(cls, path: Path) -> "EvidenceModel":
        try:
            with np.load(path) as arrays:
                stored = json.loads(arrays["description"].tobytes())
                check_format(stored["format"], FORMAT, path)
                names = [name.removeprefix("bytes/") for name in arrays if name.startswith("bytes/")]
                weights = {name: arrays[f"bytes/{name}"] * arrays[f"scale/{name}"] for name in names}
            channels = Channels(
                ScriptChannel(stored["letters_to_phones"]),
                {script: ScriptChannel(table) for script, table in stored["from_letters"].items()},
                {script: ScriptChannel(table) for script, table in stored["from_phones"].items()},
            )
            return cls(channels, TransliterationCnn(stored["features"], stored["labels"], weights))
        except (zipfile.BadZipFile, EOFError, KeyError, ValueError) as error:
            raise IncompatibleFormatError(f"{path} is damaged: {error}") from error


def _strengths(letters: Symbols, witnesses: Sequence[_Witness]) -> list[dict[str, float]]:
    rows = [{letter: 1.0} for letter in letters]
    for witness in witnesses:
        for row, names in zip(rows, witness.features, strict=True):
            row.update({name: row.get(name, 0) + witness.share for name in names})
    return rows
