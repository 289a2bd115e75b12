"""The words that one request may draw on, and how likely each is before anything is heard."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from dialogue.acquisition.directory import Directory
from dialogue.acquisition.weights import LogLinearWeights
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import Lexicon, Match, WordIndex
from dialogue.lexicon.nearby import EditProfile
from dialogue.lexicon.shipped import NAME, ShippedLexicon
from dialogue.text.inflection import inflections
from dialogue.text.words import word_key

# Assumed, not fitted.
LEARNED_SHARE = 0.3  # a user who has taught words is likely to say them again
FEWEST_LEARNED = 20  # so that a lone learned word does not attract everything
SEARCH_BEAM = 10.0
SEARCH_MAX_ACTIVE = 800


class Known(NamedTuple):
    entry: Entry
    log_prior: float
    """Of the word, whichever way it is said."""


@dataclass(frozen=True)
class WeightedLexicon:
    index: Lexicon
    log_share: float
    frequency_weight: float = 0
    forgotten: frozenset[str] = frozenset()
    log_guessed: float = 0
    """Added for a word with no attested pronunciation."""

    def lookup(self, spelling: str) -> list[Known]:
        if word_key(spelling) in self.forgotten:
            return []
        log_frequency = self.index.log_frequency(spelling)
        return [self._known(entry, log_frequency) for entry in self.index.lookup(spelling)]

    def near_sound(self, profile: EditProfile, n: int, beam: float = SEARCH_BEAM) -> list[Known]:
        return self._kept(
            self.index.near_sound(
                profile, n, frequency_weight=self.frequency_weight, beam=beam, max_active=SEARCH_MAX_ACTIVE
            )
        )

    def near_letters(self, profile: EditProfile, n: int) -> list[Known]:
        return self._kept(self.index.near_letters(profile, n, frequency_weight=self.frequency_weight, beam=SEARCH_BEAM))

    def _kept(self, matches: list[Match]) -> list[Known]:
        return [self._known(m.entry, m.log_frequency) for m in matches if m.entry.spelling not in self.forgotten]

    def _known(self, entry: Entry, log_frequency: float) -> Known:
        log_prior = self.log_share + self.frequency_weight * log_frequency
        if self.log_guessed and not self.index.attested(entry.spelling):
            log_prior += self.log_guessed
        return Known(entry, log_prior)


@dataclass(frozen=True)
class Vocabulary:
    learned: WeightedLexicon | None
    shipped: WeightedLexicon | None
    directory: WeightedLexicon | None
    """The forms in which the names are given, each with its prior."""
    log_new: float
    """The share of the prior that is left for new words."""
    names: Directory | None = None

    @classmethod
    def of(
        cls,
        log_linear: LogLinearWeights,
        *,
        learned: WordIndex | None = None,
        shipped: Lexicon | None = None,
        directory: Directory | None = None,
        forgotten: frozenset[str] = frozenset(),
    ) -> "Vocabulary":
        return cls(
            WeightedLexicon(learned, math.log(LEARNED_SHARE / max(len(learned), FEWEST_LEARNED))) if learned else None,
            _weighted(shipped, log_linear, forgotten) if shipped else None,
            None if directory is None else WeightedLexicon(directory, 0, frequency_weight=1),
            log_linear.name_new if _is_of_names(shipped) else log_linear.new,
            directory,
        )

    @property
    def lexicons(self) -> list[WeightedLexicon]:
        """The user's own words first."""
        return [source for source in (self.learned, self.shipped) if source]

    @property
    def answers(self) -> list[WeightedLexicon]:
        """Where known answers come from."""
        return [self.directory] if self.directory else self.lexicons

    def listed(self, spelling: str) -> list[Entry]:
        """The word's pronunciations in the first lexicon that has it. A learned word's endings follow it."""
        if self.learned and spelling not in self.learned.index:
            for inflection in inflections(spelling):
                stems = self.learned.index.lookup(inflection.stem)
                if stems and not (inflection.is_plural and self.shipped and self.shipped.lookup(spelling)):
                    return [Entry(spelling, inflection.say(stem.phones), stem.weight) for stem in stems]
        found: Iterator[list[Known]] = (source.lookup(spelling) for source in self.lexicons)
        return [known.entry for known in next(filter(None, found), [])]

    def attested(self, spelling: str) -> list[Entry]:
        """As `listed`, without the pronunciations that a model guessed."""
        listed = self.listed(spelling)
        if self.shipped is None or listed != [known.entry for known in self.shipped.lookup(spelling)]:
            return listed
        if self.learned and spelling in self.learned.index:
            return listed
        return [entry for entry in listed if entry in self.shipped.index.attested(spelling)]

    def knows(self, spelling: str) -> bool:
        return any(spelling in source.index and word_key(spelling) not in source.forgotten for source in self.answers)

    def written(self, spelling: str) -> str | None:
        """The word as its owner wrote it; None for a new word."""
        return next((known.entry.spelling for source in self.answers for known in source.lookup(spelling)), None)


def _is_of_names(shipped: Lexicon | None) -> bool:
    return isinstance(shipped, ShippedLexicon) and shipped.kind == NAME


def _weighted(shipped: Lexicon, weights: LogLinearWeights, forgotten: frozenset[str]) -> WeightedLexicon:
    if _is_of_names(shipped):
        return WeightedLexicon(shipped, weights.name_known, weights.name_frequency, forgotten)
    return WeightedLexicon(shipped, weights.known, weights.frequency, forgotten, weights.guessed)
