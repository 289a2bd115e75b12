"""One n-gram over joint units of letters and phones, ready to search in either direction."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from dialogue.phonology.phones import ARPABET_VOWELS
from dialogue.phonology.syllables import SyllableAutomaton
from dialogue.spellnemes import _decoder
from dialogue.spellnemes.graphones import BACKOFF, Segmentation
from dialogue.spellnemes.inventory import read_inventory
from dialogue.spellnemes.model_files import NgramSpec
from dialogue.spellnemes.ngram import Ngram
from dialogue.spellnemes.phone_codes import PhoneCodes

# An n-gram cannot see across a whole word, so it is told that a word has one primary stress. Assumed log weights:
_NO_PRIMARY_STRESS = -5.0
_FURTHER_PRIMARY_STRESS = -2.5
_PRIMARY = frozenset(f"{vowel}1" for vowel in ARPABET_VOWELS)
_FORBIDDEN = (-1, 0.0)

_Input = str | list[dict[str, float]]
"""Exact symbols, or a confusion network. An empty one leaves that side free."""


class DecodedWord(NamedTuple):
    spelling: str
    codes: str
    score: float
    """log P(spelling, phones), summed over the segmentations found, plus the slots' weights."""
    evidence: float
    """The slots' weights alone."""
    tokens: list[int]
    """The best segmentation."""


class JointNgram:
    def __init__(
        self, folder: Path, spec: NgramSpec, codes: PhoneCodes, grammar: SyllableAutomaton | None = None
    ) -> None:
        inventory = read_inventory(spec.inventory(folder))
        ngram = Ngram.load(spec.ngram(folder))
        self.units = list(inventory)
        labels = [(unit.kind, not _PRIMARY.isdisjoint(unit.phones)) for unit in self.units]
        kinds = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        compiled = _decoder.Decoder(
            [(u.letters, codes.encode(u.phones), kinds[label]) for u, label in zip(self.units, labels, strict=True)],
            sum(count > 0 for count in inventory.values()),
            codes.stressed,
            *_weighted_automaton(grammar or SyllableAutomaton([{}], [0]), list(kinds)),
            spec.backward,
            ngram.tokens,
            ngram.child_counts,
            ngram.probabilities,
            ngram.backoffs,
        )
        self._search = compiled.search
        self.score = compiled.score

    def search(
        self, letters: _Input, phones: _Input, n: int, max_active: int, beam: float, by_stress: bool
    ) -> list[DecodedWord]:
        """Best first. `by_stress` keeps pronunciations apart that differ only in stress."""
        return [DecodedWord(*found) for found in self._search(letters, phones, n, max_active, beam, by_stress)]

    def segment(self, tokens: Iterable[int]) -> Segmentation:
        return tuple([self.units[token] for token in tokens])


def _weighted_automaton(
    grammar: SyllableAutomaton, kinds: list[tuple[str, bool]]
) -> tuple[list[list[tuple[int, float]]], list[float]]:
    """The grammar, paired with whether the primary stress has come. After a back-off unit it may be in any state."""
    marks_stress = any(primary for _, primary in kinds)
    anywhere = frozenset(range(len(grammar.transitions)))
    states = [(frozenset({0}), False)]
    transitions, finals = [], []
    for places, stressed in states:
        row = []
        for kind, primary in kinds:
            reached = frozenset(
                grammar.transitions[place][kind] for place in places if kind in grammar.transitions[place]
            )
            target = (anywhere if kind == BACKOFF else reached, stressed or primary)
            if target[0] and target not in states:
                states.append(target)
            weight = _FURTHER_PRIMARY_STRESS if stressed and primary else 0.0
            row.append((states.index(target), weight) if target[0] else _FORBIDDEN)
        transitions.append(row)
        weight = _NO_PRIMARY_STRESS if marks_stress and not stressed else 0.0
        finals.append(-math.inf if places.isdisjoint(grammar.finals) else weight)
    return transitions, finals
