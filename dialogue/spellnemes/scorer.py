"""Proposes candidates, and scores each under every model."""

import math
import os
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import kenlm
import numpy as np
from numpy.typing import NDArray

from dialogue.spellnemes.joint_ngram import JointNgram
from dialogue.spellnemes.model_files import (
    ARPA,
    BY_LETTER,
    BY_PHONE,
    NETWORKS,
    PRONOUNCE,
    SPELLNEMES,
    Manifest,
    reading,
)
from dialogue.spellnemes.neural_rescorer import NeuralRescorer, letter_steps, phone_steps
from dialogue.spellnemes.phone_codes import PhoneCodes

CodedWord = tuple[str, str]
"""A spelling, and its phones as codes."""

_LOG_10 = math.log(10)
# Assumed, not fitted.
_SPARE, _SPARE_WHEN_FAST = 5, 1  # candidates beyond those asked for, which rescoring may move up
_LEAST_ACTIVE, _LEAST_BEAM = 8, 6
_GROWTH = 1.5  # of the active hypotheses with the count, and of the beam with its logarithm


class Scored(NamedTuple):
    spelling: str
    codes: str
    log_joints: tuple[float, float, float]
    """log P(spelling, phones) by the spellneme trigram, the n-gram by letter and the n-gram by phone."""
    spellnemes: list[int]
    by_letter: list[int]
    by_phone: list[int]


class Scorer:
    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self.codes = PhoneCodes(manifest.phones)
        with reading(folder):
            self.spellnemes = JointNgram(folder, SPELLNEMES, self.codes, manifest.grammar)
            self.letter_ngram = JointNgram(folder, BY_LETTER, self.codes)
            self.phone_ngram = JointNgram(folder, BY_PHONE, self.codes)
            self.trigram = _load_kenlm(folder / ARPA)
        self._network_files = {
            direction: folder / name for direction, name in NETWORKS.items() if (folder / name).exists()
        }
        self._networks: dict[str, NeuralRescorer] = {}
        self._loading = threading.Lock()

    def has_network(self, direction: str) -> bool:
        return direction in self._network_files

    def candidates(self, direction: str, given: str, n: int, *, fast: bool) -> list[Scored]:
        """The trigram's n-best, extended by that of the long n-gram which steps through the given side."""
        pronouncing = direction == PRONOUNCE
        letters, phones = (given, "") if pronouncing else ("", given)
        longer = self.letter_ngram if pronouncing else self.phone_ngram
        spare = _SPARE_WHEN_FAST if fast else _SPARE
        found = self.spellnemes.search(letters, phones, n + spare, *beam_for(n + spare), by_stress=pronouncing)
        spellnemes = {(path.spelling, path.codes): path.tokens for path in found}
        count = n + n // 2 + 2 * spare
        found += longer.search(letters, phones, count, *beam_for(count), by_stress=False)
        if pronouncing and not fast:  # other stresses of the best few, for the network to choose from
            found += longer.search(letters, phones, 2 * spare, *beam_for(2 * spare), by_stress=True)
        words = {path.codes if pronouncing else path.spelling: (path.spelling, path.codes) for path in found}
        return self.score(list(words.values()), spellnemes)

    def score(self, words: Sequence[CodedWord], known: Mapping[CodedWord, list[int]] | None = None) -> list[Scored]:
        """The compiled trigram finds a word's spellnemes, unless they are `known`, and KenLM scores them."""
        spellnemes = dict(known or {})
        unsegmented = [word for word in words if word not in spellnemes]
        spellnemes.update(
            (word, segmentation[1])
            for word, segmentation in zip(unsegmented, self.spellnemes.score(unsegmented), strict=True)
            if segmentation
        )
        scored = []
        for word, by_letter, by_phone in zip(
            words, self.letter_ngram.score(words), self.phone_ngram.score(words), strict=True
        ):
            if (tokens := spellnemes.get(word)) and by_letter and by_phone:
                log_joints = self.trigram.score(" ".join(map(str, tokens))) * _LOG_10, by_letter[0], by_phone[0]
                scored.append(Scored(word[0], word[1], log_joints, tokens, by_letter[1], by_phone[1]))
        return scored

    def features(self, direction: str, candidates: Sequence[Scored], *, fast: bool) -> NDArray[np.float64]:
        """A row for each candidate: its three joint scores, the length of the answer and, unless fast, the network."""
        pronouncing = direction == PRONOUNCE
        rows = np.array([(*c.log_joints, len(c.codes if pronouncing else c.spelling)) for c in candidates])
        if fast:
            return rows
        if pronouncing:
            steps = [letter_steps(self.letter_ngram.segment(candidate.by_letter)) for candidate in candidates]
        else:
            steps = [phone_steps(self.phone_ngram.segment(candidate.by_phone)) for candidate in candidates]
        return np.column_stack([rows, self._network(direction).score(steps)])

    def _network(self, direction: str) -> NeuralRescorer:
        with self._loading:
            if direction not in self._networks:
                self._networks[direction] = NeuralRescorer(self._network_files[direction])
            return self._networks[direction]


def beam_for(count: int) -> tuple[int, float]:
    """The most active hypotheses, and the beam in nats, that find the `count` best with few misses."""
    return _LEAST_ACTIVE + int(_GROWTH * count), _LEAST_BEAM + _GROWTH * math.log(count)


def _load_kenlm(path: Path) -> kenlm.Model:
    config = kenlm.Config()
    config.show_progress = False
    config.arpa_complain = kenlm.ARPALoadComplain.NONE
    return kenlm.Model(os.fsencode(path), config)
