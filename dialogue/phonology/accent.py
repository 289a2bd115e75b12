"""Accent profiles: how a group of speakers departs from the dictionary's phones."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from numbers import Real
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dialogue.errors import IncompatibleFormatError, InvalidInputError, NotFoundError
from dialogue.phonology.phones import ARPABET, ARPABET_VOWELS, Phones
from dialogue.resources import MODELS, check_format

FORMAT = 1
FOLDER_VARIABLE = "SPELLNEME_ACCENTS"
_LEAST_UNCHANGED = 0.05


class Variant(NamedTuple):
    phones: Phones
    log_odds: float
    """Against the dictionary's form. Never above zero."""


@dataclass(frozen=True, eq=False)
class AccentProfile:
    variations: Mapping[str, Mapping[str, float]]
    """For each dictionary phone, the probability of each thing said in its place: "S", "" or "T AH"."""
    description: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.variations, Mapping) or not all(
            isinstance(r, Mapping) for r in self.variations.values()
        ):
            raise InvalidInputError('its variations must be laid out as in {"TH": {"S": 0.4}}')
        for phone, realisations in self.variations.items():
            for spoken, probability in realisations.items():
                said = spoken.split()
                if isinstance(probability, bool) or not isinstance(probability, Real):
                    found = json.dumps(probability, default=str)[:40]
                    raise InvalidInputError(f"{phone} -> {spoken} needs a number as its probability, not {found}")
                if not {phone, *said} <= set(ARPABET):
                    raise InvalidInputError(f"{phone} -> {spoken} is not written in ARPAbet without stress")
                if said == [phone] or said[:-1] not in ([], [phone]):
                    raise InvalidInputError(f"{phone} -> {spoken} must replace {phone}, drop it, or add a phone to it")
                if not 0 < probability <= 1:
                    raise InvalidInputError(f"{phone} -> {spoken} has the probability {probability}, outside (0, 1]")
            if sum(realisations.values()) > 1.001:
                raise InvalidInputError(f"the probabilities for {phone} add up to more than 1")

    @cached_property
    def log_spoken(self) -> NDArray[np.float32]:
        """[dictionary phone, spoken phone], in ARPABET order; the last column is for a dropped phone."""
        table = np.full((len(ARPABET), len(ARPABET) + 1), -np.inf, np.float32)
        for row, phone in enumerate(ARPABET):
            replaced = {s.strip(): p for s, p in self.variations.get(phone, {}).items() if len(s.split()) < 2}
            table[row, row] = math.log(max(1 - sum(replaced.values()), _LEAST_UNCHANGED))
            for spoken, probability in replaced.items():
                table[row, (*ARPABET, "").index(spoken)] = math.log(probability)
        return table

    @cached_property
    def log_inserted(self) -> NDArray[np.float32]:
        """[spoken phone]: that it is added, averaged over the phones it may follow."""
        added = np.zeros(len(ARPABET), np.float32)
        for realisations in self.variations.values():
            for spoken, probability in realisations.items():
                for phone in spoken.split()[1:]:
                    added[ARPABET.index(phone)] += probability / len(ARPABET)
        return np.log(added, out=np.full_like(added, -np.inf), where=added > 0)

    def variants(self, phones: Phones, n: int) -> list[Variant]:
        """The n likeliest other ways to say these phones, best first. Vowels keep their stress."""
        changes = [
            (log_odds, at, said)
            for at, phone in enumerate(phones)
            for said, log_odds in self._realisations.get(phone, ())
        ]
        best: list[tuple[float, dict[int, Phones]]] = [(0.0, {})]
        for log_odds, at, said in sorted(changes, reverse=True)[:n]:
            best += [(so_far + log_odds, {**made, at: said}) for so_far, made in best if at not in made]
            best = sorted(best, key=lambda variant: -variant[0])[: n + 1]
        return [
            Variant(tuple([p for at, phone in enumerate(phones) for p in made.get(at, (phone,))]), log_odds)
            for log_odds, made in best[1:]
        ]

    def save(self, path: Path) -> None:
        stored = {"format": FORMAT, "description": self.description, "variations": self.variations}
        path.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")

    @cached_property
    def _realisations(self) -> dict[str, list[Variant]]:
        """What each phone, at each stress, may become."""
        table: dict[str, list[Variant]] = {}
        for phone, realisations in self.variations.items():
            unchanged = max(1 - sum(realisations.values()), _LEAST_UNCHANGED)
            for stress in ("", "0", "1", "2") if phone in ARPABET_VOWELS else ("",):
                table[phone + stress] = [
                    Variant(_with_stress(spoken.split(), phone, stress), min(math.log(probability / unchanged), 0))
                    for spoken, probability in realisations.items()
                ]
        return table


def _with_stress(spoken: list[str], phone: str, stress: str) -> Phones:
    """A vowel in a vowel's place takes its stress; any other new vowel is unstressed."""
    return tuple(
        said + (stress if at == 0 and phone in ARPABET_VOWELS else "0") if said in ARPABET_VOWELS else said
        for at, said in enumerate(spoken)
    )


def named_accents() -> dict[str, Path]:
    """The shipped profiles, and those in the folder that SPELLNEME_ACCENTS names, which take precedence."""
    folders = [MODELS / "accents", *map(Path, filter(None, [os.environ.get(FOLDER_VARIABLE)]))]
    return {path.stem.lower(): path for folder in folders for path in sorted(folder.glob("*.json"))}


def load_accent(name_or_path: str | Path, *, allow_path: bool = True) -> AccentProfile:
    """Pass `allow_path=False` for a name from the network, which must not reach other files."""
    named = named_accents()
    path = named.get(name_or_path.lower()) if isinstance(name_or_path, str) else None
    if path is None and allow_path and os.path.isfile(name_or_path):  # noqa: PTH113 (Path raises on long names)
        path = Path(name_or_path)
    if path is None:
        known = ", ".join(named) or "none"
        raise NotFoundError(f"there is no accent profile {str(name_or_path)!r}; the known ones are: {known}")
    status = path.stat()
    return _read(path.resolve(), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=64)
def _read(path: Path, *_version: int) -> AccentProfile:
    try:
        stored = json.loads(path.read_bytes())
        if not isinstance(stored, dict):
            raise InvalidInputError('it must be a JSON object with "format" and "variations"')
        check_format(stored["format"], FORMAT, path.name)
        return AccentProfile(stored["variations"], str(stored.get("description", "")))
    except KeyError as error:
        raise IncompatibleFormatError(f"{path.name} is not an accent profile: it has no {error}") from error
    except (ValueError, RecursionError) as error:
        raise IncompatibleFormatError(f"{path.name} is not an accent profile: {error}") from error
