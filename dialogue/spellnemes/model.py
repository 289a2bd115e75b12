"""Grapheme-to-phoneme (G2P) conversion and its reverse, by one joint-sequence model.

A word is a run of graphones, each some letters with their phones, and an n-gram over them gives P(spelling, phones).
Three n-grams segment differently and so err differently: by spellneme (a part of a syllable), by letter and by phone.
Their candidates are pooled, and a softmax over the weighted scores, with the neural rescorer's, gives the posteriors.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dialogue.errors import InvalidInputError
from dialogue.limits import MAX_PHONES, MAX_WORD_CHARACTERS, check_at_most
from dialogue.logmath import softmax
from dialogue.phonology.notation import has_stress, is_arpabet
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.spellnemes.graphones import Segmentation
from dialogue.spellnemes.model_files import PRONOUNCE, SHIPPED, SPELL, Manifest, setting_name
from dialogue.spellnemes.scorer import Scored, Scorer, beam_for

ConfusionSlots = Sequence[Mapping[str, float]]
"""A confusion network: each slot maps its symbols to log weights, and "" skips the slot."""

# Assumed, not fitted. The weights that rank a conversion are fitted, and live in the model's manifest.
INTERPOLATION_WEIGHTS = (0.2, 0.4, 0.4)  # of the log joints, in the order of `Scored.log_joints`
_STRESS_PATTERNS = 3  # compared when stress is put on given phones
# A search through confusion networks uses one n-gram, so it finds spare words for the others to reorder, more widely.
_SPARE_WORDS, _WORDS_FOR_A_SPARE = 3, 4
_MAX_ACTIVE_FACTOR, _EXTRA_BEAM = 2, 2


@dataclass(frozen=True, slots=True)
class G2PHypothesis:
    spelling: str
    phones: Phones
    """With stress, where the model was trained with it."""
    probability: float
    """Given the input. Pronunciations that differ only in stress count as one."""
    log_joint: float
    """log P(spelling, phones), averaged over the n-grams; comparable between calls."""
    units: Segmentation
    """The spellnemes, each with its `letters`, `phones` and `kind`."""
    log_trigram: float = 0
    """KenLM's share of `log_joint`, unweighted."""
    scored: Scored | None = field(default=None, compare=False, repr=False)


class SpellnemeModel:
    """Words are lower-case strings over `alphabet`. Phones may come with or without stress."""

    def __init__(self, folder: Path) -> None:
        manifest = Manifest.load(folder)
        self.folder = folder
        self.alphabet = frozenset(manifest.alphabet)
        self.phones = frozenset({*manifest.phones, *strip_stress(manifest.phones)})
        self.is_english = is_arpabet(manifest.phones)
        self.scorer = Scorer(folder, manifest)
        self._codes = self.scorer.codes
        self._weights = manifest.weights

    @classmethod
    def load(cls, folder: Path | str | None = None) -> "SpellnemeModel":
        return cls(SHIPPED if folder is None else Path(folder))

    def pronounce(self, word: str, n: int, *, fast: bool = False) -> list[G2PHypothesis]:
        """The likeliest pronunciations, each with its likeliest stress. `fast` leaves the network out."""
        self._check_word(word)
        return self._convert(PRONOUNCE, word, n, fast)

    def spell(self, phones: Sequence[str], n: int, *, fast: bool = False) -> list[G2PHypothesis]:
        """The likeliest spellings. Stress that is given is kept, and guides the spelling."""
        return self._convert(SPELL, self._encode(phones), n, fast)

    def assign_stress(self, phones: Phones) -> Phones:
        """The phones with their likeliest stress, if they came without any."""
        guesses = [] if has_stress(phones) else self.spell(phones, 1, fast=True)
        return guesses[0].phones if guesses else phones

    def score(self, spelling: str, phones: Sequence[str]) -> G2PHypothesis | None:
        """Aligns the two, and puts stress on vowels that have none. None if a symbol is not the model's."""
        if not (spelling and phones and self.alphabet.issuperset(spelling) and all(map(self._codes.code, phones))):
            return None
        self._check_word(spelling)
        codes = self._encode(phones)
        if not self._codes.is_settled(codes):
            found = self.scorer.letter_ngram.search(
                spelling, codes, _STRESS_PATTERNS, *beam_for(_STRESS_PATTERNS), by_stress=True
            )
            scored = self.scorer.score([(spelling, path.codes) for path in found])
        else:
            scored = self.scorer.score([(spelling, codes)])
        return self._guess(max(scored, key=_log_joint), 1.0) if scored else None

    def search(
        self, letters: ConfusionSlots | None, phones: ConfusionSlots | None, n: int, *, by_grammar: int = 0
    ) -> list[G2PHypothesis]:
        """The best words through both networks, by `log_joint` plus the slots' weights. None leaves a side free.

        A long n-gram finds n of them. The spellneme trigram, over what the syllable grammar can parse, adds its best
        `by_grammar`. Symbols that the model lacks are ignored. A probability is the guess's share among those found.
        """
        if letters is None and phones is None:
            raise InvalidInputError("a search needs letters, phones or both")
        written = _encode_slots(letters, lambda letter: letter if letter in self.alphabet else None)
        spoken = _encode_slots(phones, self._codes.code)
        if written is None or spoken is None:
            return []
        count = n + n // _WORDS_FOR_A_SPARE + _SPARE_WORDS
        max_active, beam = beam_for(count)
        ngram = self.scorer.letter_ngram if letters else self.scorer.phone_ngram
        found = ngram.search(
            written, spoken, count, _MAX_ACTIVE_FACTOR * max_active, beam + _EXTRA_BEAM, by_stress=False
        )
        parsed = (
            self.scorer.spellnemes.search(written, spoken, by_grammar, *beam_for(by_grammar), False)
            if by_grammar
            else []
        )
        evidence = {(path.spelling, path.codes): path.evidence for path in (*parsed, *found)}
        candidates = self.scorer.score(list(evidence), {(path.spelling, path.codes): path.tokens for path in parsed})
        posteriors = softmax([_log_joint(c) + evidence[c.spelling, c.codes] for c in candidates]).tolist()
        ranked = sorted(zip(posteriors, candidates, strict=True), reverse=True)
        return [self._guess(candidate, posterior) for posterior, candidate in ranked[: n + by_grammar]]

    def neural_spelling_scores(self, guesses: Sequence[G2PHypothesis]) -> NDArray[np.float64]:
        """log P(spelling | phones) by the neural rescorer; zeros if the model has none."""
        if not self.scorer.has_network(SPELL):
            return np.zeros(len(guesses))
        return self.scorer.features(SPELL, [guess.scored for guess in guesses if guess.scored], fast=False)[:, -1]

    def explain(self, guess: G2PHypothesis) -> str:
        """Three lines in columns: the phones, the parts of the syllable that they parse into, and their letters."""
        columns = [(" ".join(unit.phones) or "-", unit.kind, unit.letters or "-") for unit in guess.units]
        columns.insert(0, ("phones", "parse", "letters"))
        padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
        return "\n".join(" | ".join(row).rstrip() for row in zip(*padded, strict=True))

    def _convert(self, direction: str, given: str, n: int, fast: bool) -> list[G2PHypothesis]:
        candidates = self.scorer.candidates(direction, given, n, fast=fast)
        if not candidates:
            return []
        fast = fast or setting_name(direction, fast=False) not in self._weights
        weights = self._weights[setting_name(direction, fast=fast)]
        posteriors = softmax(
            self.scorer.features(direction, candidates, fast=fast) @ np.array(weights.factors)
        ).tolist()
        totals: dict[tuple[str, str], float] = {}
        best: dict[tuple[str, str], Scored] = {}
        for posterior, candidate in sorted(zip(posteriors, candidates, strict=True), reverse=True):
            answer = candidate.spelling, self._codes.strip_stress(candidate.codes)
            best.setdefault(answer, candidate)
            totals[answer] = totals.get(answer, 0) + posterior
        ranked = sorted(totals, key=totals.__getitem__, reverse=True)
        return [self._guess(best[answer], totals[answer] * weights.coverage) for answer in ranked[:n]]

    def _guess(self, scored: Scored, probability: float) -> G2PHypothesis:
        units = self.scorer.spellnemes.segment(scored.spellnemes)
        return G2PHypothesis(
            scored.spelling,
            self._codes.decode(scored.codes),
            probability,
            _log_joint(scored),
            units,
            scored.log_joints[0],
            scored,
        )

    def _check_word(self, word: str) -> None:
        if not word:
            raise InvalidInputError("the word is empty", reason="EMPTY_INPUT")
        check_at_most(len(word), MAX_WORD_CHARACTERS, "characters")
        if not self.alphabet.issuperset(word):
            letter = next(letter for letter in word if letter not in self.alphabet)
            raise InvalidInputError(
                f"the model has no letter {letter!r}, which is in {word!r}", reason="UNKNOWN_LETTER"
            )

    def _encode(self, phones: Sequence[str]) -> str:
        if not phones:
            raise InvalidInputError("there are no phones", reason="EMPTY_INPUT")
        check_at_most(len(phones), MAX_PHONES, "phones")
        return self._codes.encode(tuple(phones))


def _encode_slots(slots: ConfusionSlots | None, code: Callable[[str], str | None]) -> list[dict[str, float]] | None:
    """None if nothing can pass the slots; no slots for a free side."""
    if slots is None:
        return []
    encoded = [
        {
            key: weight
            for symbol, weight in slot.items()
            if (key := symbol and code(symbol)) is not None and math.isfinite(weight)
        }
        for slot in slots
    ]
    return encoded if encoded and all(encoded) else None


def _log_joint(scored: Scored) -> float:
    return sum([weight * joint for weight, joint in zip(INTERPOLATION_WEIGHTS, scored.log_joints, strict=True)])
