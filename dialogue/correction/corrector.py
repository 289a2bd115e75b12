"""A noisy-channel spelling corrector that listens as well as looks (Toutanova and Moore 2002; Boyd 2009)."""

import dataclasses
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from rapidfuzz.distance import OSA

from dialogue.correction.ordinary import SURNAME, ordinary_words
from dialogue.correction.scoring import COMMON_LEVEL, Floats, features, probabilities, weight_matrix
from dialogue.correction.search import CandidateWord, NearbySearch, SearchedLexicon
from dialogue.correction.stored import ErrorModel, load_error_model
from dialogue.correction.written import WrittenWord, with_capitals_of, written_forms
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import WordIndex
from dialogue.lexicon.shipped import NAME, WORD, shipped_lexicon
from dialogue.limits import DEFAULT_CANDIDATES, check_candidate_count
from dialogue.phonology.accent import AccentProfile
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.model import SpellnemeModel

ErrorModelChoice = Literal["letters", "phones", "combined"]

_SEARCHED = 12
_SEARCHED_BEYOND_LEXICON = 2
_MAX_ACTIVE = 50
_BREADTH_BEYOND_LEXICON = 15
_BREADTH_IN_OWN_WORDS = 100  # no frequencies guide that search
_SEPARATOR = re.compile("([- ])")
_MOST_PARTS = 5
_POSSESSIVE_LOG_FREQUENCY = -17.0
_LOG_COMMON_NAME = -13.3  # the prior of a name that about a thousand Americans bear
_LOG_CENSUS_SLIP = -6.0  # the census has its own slips, such as Jonh, each far rarer than the name that was meant

# Callers give names that no list has, so a question must be rarer than a correction.
_LEAST_PROBABILITY_TO_ASK = 0.8
_LEAST_LOG_FREQUENCY_TO_ASK = math.log(1e-6)


@dataclass(frozen=True)
class Suggestion:
    spelling: str
    phones: Phones
    """Of its words; an abbreviation or a number among them adds none."""
    probability: float


@dataclass(frozen=True)
class Correction:
    suggestions: tuple[Suggestion, ...]
    """Best first. What their probabilities leave over is the chance of a word that we do not know."""
    already_right: bool
    """If so, the first suggestion is the input."""


class Corrector:
    """`own` are the user's words, learned or from a directory; `shipped=False` leaves the English lexicon out."""

    def __init__(
        self, model: SpellnemeModel, errors: ErrorModel | None = None, evidence: ErrorModelChoice = "combined"
    ) -> None:
        self._model = model
        self._errors = errors or load_error_model()
        self._evidence = evidence
        self._search = NearbySearch(self._errors)
        self._weights = {name: weight_matrix(writers) for name, writers in self._errors.writers.items()}

    def warm_up(self) -> None:
        self.correct("wrod")

    def correct(
        self,
        word: str,
        own: Sequence[WordIndex] = (),
        *,
        shipped: bool = True,
        accent: AccentProfile | None = None,
        n: int = DEFAULT_CANDIDATES,
        kind: str = WORD,
    ) -> Correction:
        """Of the `kind` NAME, the shipped words are as likely as their bearers are many."""
        check_candidate_count(n)
        written = WrittenWord.read(word, self._model)
        forms = written_forms(written.text) if shipped else set()
        if written.text in forms:
            return _unchanged(written.text)
        ranked = self._rank(written, own, shipped, accent, n, kind)
        whole = Correction(
            tuple(_suggest(written, found, probability, kind) for found, probability in ranked[:n]),
            already_right=bool(ranked) and ranked[0][0].key == written.key,
        )
        pieces = _SEPARATOR.split(written.text)
        is_compound = 1 < len(pieces[::2]) <= _MOST_PARTS and all(
            part in forms or any(map(str.isalpha, part)) for part in pieces[::2]
        )
        if not (shipped and is_compound) or whole.already_right or _is_known_compound(ranked, bool(forms)):
            return whole
        parts = [
            _unchanged(part) if part in forms else self.correct(part, own, accent=accent, n=n, kind=kind)
            for part in pieces[::2]
        ]
        return _joined(parts, pieces[1::2], n)

    def did_you_mean(
        self, word: str, own: Sequence[WordIndex] = (), *, shipped: bool = True, kind: str = WORD
    ) -> Suggestion | None:
        """The likely known word that `word` is one slip away from: a letter added, lost or changed, or two swapped."""
        if not any(map(str.isalpha, word)):
            return None
        written = WrittenWord.read(word, self._model)
        for best, probability in self._rank(written, own, shipped, None, 1, kind)[:1]:
            is_likely = best.is_own or best.log_frequency >= _LEAST_LOG_FREQUENCY_TO_ASK
            if (
                is_likely
                and probability >= _LEAST_PROBABILITY_TO_ASK
                and OSA.distance(written.letters, best.letters) == 1
            ):
                return _suggest(written, best, probability, kind)
        return None

    def candidates(
        self,
        written: WrittenWord,
        own: Sequence[WordIndex],
        shipped: bool,
        accent: AccentProfile | None,
        n: int,
        kind: str = WORD,
    ) -> tuple[list[CandidateWord], Floats]:
        """The words worth scoring, and their features."""
        count = max(_SEARCHED, n)
        sources = [SearchedLexicon(index, count, _BREADTH_IN_OWN_WORDS, is_own=True) for index in own if len(index)]
        if shipped:
            sources += [
                SearchedLexicon(shipped_lexicon(kind), count, max(_MAX_ACTIVE, n)),
                SearchedLexicon(ordinary_words().beyond_lexicon, _SEARCHED_BEYOND_LEXICON, _BREADTH_BEYOND_LEXICON),
            ]
        words = self._search.find(written, sources, accent)
        is_found = any(word.key == written.key for word in words)
        if shipped and _adds_only_accents(written):
            words = [word for word in words if word.is_own or word.key != written.letters]
            words += [] if is_found else [_with_accents(written, kind)]
        elif shipped and not is_found and written.key in ordinary_words():
            words.append(_possessive(written, self._model))
        return words, features(written, words, self._errors, _levels(words, kind) if shipped else {}, accent)

    def _rank(
        self,
        written: WrittenWord,
        own: Sequence[WordIndex],
        shipped: bool,
        accent: AccentProfile | None,
        n: int,
        kind: str,
    ) -> list[tuple[CandidateWord, float]]:
        words, table = self.candidates(written, own, shipped, accent, n, kind)
        can_listen = written.sounds and all(word.entries[0].phones for word in words)
        posteriors = probabilities(table, self._weights[self._evidence if can_listen else "letters"])
        for row, word in enumerate(words):
            # Without a sentence around it, a word that is surely a word cannot be called a mistake.
            if (
                word.key == written.key
                and posteriors[row] <= 0.5
                and _is_surely_a_word(written, word, words[posteriors[:-1].argmax()], kind)
            ):
                posteriors *= 0.49 / (1 - posteriors[row])
                posteriors[row] = 0.51
        return sorted(zip(words, posteriors[:-1].tolist(), strict=True), key=lambda pair: -pair[1])


def _is_surely_a_word(written: WrittenWord, word: CandidateWord, rival: CandidateWord, kind: str) -> bool:
    """A surname that is also a likely slip counts only when it is written as a name: "Smyth", but not "croke"."""
    if word.is_own or word.key in ordinary_words() or _adds_only_accents(written):
        return True
    if kind != NAME and (written.text[0].islower() or written.text.isupper()):
        return False
    log_prior, of_rival = (shipped_lexicon(NAME).log_frequency(found.key) for found in (word, rival))
    is_common = log_prior >= max(_LOG_COMMON_NAME, of_rival + _LOG_CENSUS_SLIP)
    return is_common or ordinary_words().levels.get(word.key) == SURNAME


def _levels(words: Sequence[CandidateWord], kind: str) -> Mapping[str, int]:
    """Where a name is expected, the common names take the place of the common words."""
    if kind != NAME:
        return ordinary_words().levels
    return {word.key: COMMON_LEVEL for word in words if word.log_frequency >= _LOG_COMMON_NAME}


def _adds_only_accents(written: WrittenWord) -> bool:
    """Nobody types an accent by mistake, and the lexicon has few of them: José is right wherever Jose is."""
    is_latin = all(c.isascii() or unicodedata.name(c, "").startswith("LATIN") for c in written.key)
    return is_latin and not written.key.isascii() and written.letters in shipped_lexicon()


def _with_accents(written: WrittenWord, kind: str) -> CandidateWord:
    lexicon = shipped_lexicon(kind)
    entries = tuple(dataclasses.replace(entry, spelling=written.key) for entry in lexicon.lookup(written.letters))
    return CandidateWord(written.key, written.letters, entries, lexicon.log_frequency(written.letters), is_own=False)


def _unchanged(text: str) -> Correction:
    return Correction((Suggestion(text, (), 1.0),), already_right=True)


def _suggest(written: WrittenWord, word: CandidateWord, probability: float, kind: str) -> Suggestion:
    entry = max(word.entries, key=lambda entry: entry.weight)
    if word.key == written.key and entry.spelling.islower():
        return Suggestion(written.text, entry.phones, probability)
    if not word.is_own and (kind == NAME or (written.text.istitle() and shipped_lexicon().is_only_a_name(word.key))):
        return Suggestion(shipped_lexicon().as_name(word.key), entry.phones, probability)
    return Suggestion(with_capitals_of(written.text, entry.spelling), entry.phones, probability)


def _possessive(written: WrittenWord, model: SpellnemeModel) -> CandidateWord:
    """No list holds every word's possessive."""
    guesses = model.pronounce(written.letters, 1, fast=True) if written.sounds else []
    entry = Entry(written.key, guesses[0].phones if guesses else ())
    return CandidateWord(written.key, written.letters, (entry,), _POSSESSIVE_LOG_FREQUENCY, is_own=False)


def _is_known_compound(ranked: Sequence[tuple[CandidateWord, float]], has_written_forms: bool) -> bool:
    """Whether the best answer is one of the user's names, or has parts of its own. The lexicon has no "St. John"."""
    best = [word for word, probability in ranked[:1] if probability > 0.5]
    return any(word.is_own or (_SEPARATOR.search(word.key) and not has_written_forms) for word in best)


def _joined(parts: Sequence[Correction], separators: Sequence[str], n: int) -> Correction:
    best = list(parts[0].suggestions)
    for separator, part in zip(separators, parts[1:], strict=True):
        pairs = [
            Suggestion(a.spelling + separator + b.spelling, a.phones + b.phones, a.probability * b.probability)
            for a in best
            for b in part.suggestions
        ]
        best = sorted(pairs, key=lambda suggestion: -suggestion.probability)[:n]
    return Correction(tuple(best), all(part.already_right for part in parts))
