"""The English lexicon in lm/lexicon: CMUdict, and the names of people and places."""

import math
import re
import threading
from collections.abc import Iterator
from functools import cache, cached_property

from dialogue.lexicon._nearby import PackedTrie
from dialogue.lexicon.capitals import capitalise_name
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import MAX_EXPANSIONS, Match, by_sound_class
from dialogue.lexicon.nearby import EditProfile
from dialogue.lexicon.packed import PackedWords
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import MODELS
from dialogue.text.words import word_key

PATH = MODELS / "lexicon" / "words.idx"
WORD, NAME = "word", "name"

_CAPITALISED = re.compile(r"\b[A-Z]\w+")
_loading = threading.Lock()


class ShippedLexicon:
    """All the words under one prior: that of running text (WORD), or that of how many people bear a name (NAME).

    It is searched as a WordIndex is. An entry's spelling is the word's look-up key, in lower case.
    """

    def __init__(self, words: PackedWords, kind: str) -> None:
        self.kind = kind
        self._words = words
        self._log_priors = words.log_priors(kind)

    def __len__(self) -> int:
        return len(self._words)

    def __contains__(self, spelling: str) -> bool:
        return self._find(spelling) is not None

    def __iter__(self) -> Iterator[Entry]:
        for word in range(len(self)):
            yield from self._entries(word)

    def lookup(self, spelling: str) -> tuple[Entry, ...]:
        """The word's pronunciations, guesses among them, with the usual one first."""
        word = self._find(spelling)
        return () if word is None else self._entries(word)

    def attested(self, spelling: str) -> tuple[Entry, ...]:
        """Those of its pronunciations that come from a dictionary, and so may be trained on or scored against."""
        word = self._find(spelling)
        return () if word is None else self._entries(word, with_guesses=False)

    def is_guess(self, spelling: str, phones: Phones | None = None) -> bool:
        """Whether the word is known, but no dictionary gives these phones for it or, without `phones`, any."""
        attested = [strip_stress(entry.phones) for entry in self.attested(spelling)]
        return spelling in self and (not attested if phones is None else strip_stress(phones) not in attested)

    def log_frequency(self, spelling: str) -> float:
        """The log prior. Minus infinity for an absent word."""
        word = self._find(spelling)
        return -math.inf if word is None else self._log_priors.item(word)

    def as_name(self, spelling: str) -> str:
        """Any spelling, known or not, with a name's usual capitals: McDonald, O'Brien, DeShawn."""
        by_rule = capitalise_name(word_key(spelling))
        return _CAPITALISED.sub(lambda part: self._words.capitals.get(part[0].lower(), part[0]), by_rule)

    def is_only_a_name(self, spelling: str) -> bool:
        """True of Camille, and not of Smith, which is also an ordinary word."""
        word = self._find(spelling)
        return word is not None and self._words.is_only_a_name(word)

    def near_sound(
        self,
        profile: EditProfile,
        n: int,
        *,
        frequency_weight: float = 1,
        beam: float = math.inf,
        max_active: int = MAX_EXPANSIONS,
    ) -> list[Match]:
        found = _search(self._by_sound, by_sound_class(profile), n, frequency_weight, beam, max_active)
        return [self._match(self._words.word_of_row.item(row), row, score) for row, score in found]

    def near_letters(
        self,
        profile: EditProfile,
        n: int,
        *,
        frequency_weight: float = 1,
        beam: float = math.inf,
        max_active: int = MAX_EXPANSIONS,
    ) -> list[Match]:
        """A word comes once, with its usual pronunciation."""
        found = _search(self._by_letters, profile, n, frequency_weight, beam, max_active)
        return [self._match(word, self._words.rows(word).start, score) for word, score in found]

    def prepare(self) -> None:
        """Open the searches now, rather than at the first query."""
        _ = self._by_sound, self._by_letters

    @cached_property
    def _by_sound(self) -> PackedTrie:
        return self._words.sound_trie(self._log_priors)

    @cached_property
    def _by_letters(self) -> PackedTrie:
        return self._words.letter_trie(self._log_priors)

    def _find(self, spelling: str) -> int | None:
        return self._words.find(word_key(spelling))

    def _entries(self, word: int, *, with_guesses: bool = True) -> tuple[Entry, ...]:
        key, rows = self._words.key(word), self._words.rows(word)
        return tuple(self._words.entry(key, row) for row in rows if with_guesses or not self._words.is_guessed(row))

    def _match(self, word: int, row: int, score: float) -> Match:
        return Match(self._words.entry(self._words.key(word), row), score, self._log_priors.item(word))


def shipped_lexicon(kind: str = WORD) -> ShippedLexicon:
    with _loading:
        return _view(kind)


@cache
def _view(kind: str) -> ShippedLexicon:
    return ShippedLexicon(_words(), kind)


@cache
def _words() -> PackedWords:
    return PackedWords(PATH)


def _search(
    trie: PackedTrie, profile: EditProfile, n: int, frequency_weight: float, beam: float, max_active: int
) -> list[tuple[int, float]]:
    return trie.search(*profile.by_byte(), profile.swap, frequency_weight, n, beam, MAX_EXPANSIONS, max_active)
