"""Pronounces a typed word: by the lexicons first, and otherwise piece by piece, each as a name of some origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from dialogue.acquisition.presenting import Ranked
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.nearby import plain_letters
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.names.origins import ENGLISH
from dialogue.names.pronouncer import NamePronouncer, merged_readings
from dialogue.names.sayable import split_prefix
from dialogue.phonology.phones import strip_stress
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.pronounce import Weighted, pronounce_pieces
from dialogue.text.tokenize import Piece, split_word
from dialogue.transliteration.reranker import Reading

# Assumed, not fitted.
LISTED_SHARE = 0.97  # that a known word is meant as its lexicon has it
QUESTIONED_SHARE = 0.85  # the same, where the user adds accents, an origin or transliterations
LATER_VARIANT = 0.5  # dictionaries list the usual pronunciation first
ANGLICISED_SHARE = 0.08  # that a foreign name is said as its bare letters would be in English
PREFIXED_SHARE = 0.8  # that DeAndre is De and then Andre


@dataclass(frozen=True)
class WordPronouncer:
    model: SpellnemeModel
    names: NamePronouncer | None
    """None for a model whose phones are not English."""
    vocabulary: Vocabulary
    origin: str | None = None
    also: Mapping[str, str] = field(default_factory=dict)
    fast: bool = False

    def pronounce(self, word: str, n: int) -> list[Ranked]:
        listed, attested = (
            {strip_stress(entry.phones) for entry in entries}
            for entries in (self.vocabulary.listed(word), self.vocabulary.attested(word))
        )
        ranked = []
        for reading in self._readings(word, n)[:n]:
            sound = strip_stress(reading.phones)
            known = sound in listed or bool(listed and not attested)
            guessed = known and sound not in attested
            ranked.append(Ranked(word, reading.phones, reading.probability, known, guessed, reading.origin))
        return ranked

    def _readings(self, word: str, n: int) -> list[Reading]:
        entries = self._dictionary(word)
        try:
            pieces = split_word(word, self.model)
        except InvalidInputError:  # a word in another script can be learned, though the model cannot read it
            if not entries:
                raise
            return _listed_first(entries, [])
        if len(pieces) == 1 and not pieces[0].readings:
            return self._one_word(pieces[0], n, entries)

        def as_word(piece: Piece) -> list[Weighted]:
            return [(reading.phones, reading.probability) for reading in self._one_word(piece, n)[:n]]

        by_pieces = pronounce_pieces(pieces, as_word, n) if len(entries) < n else []
        return _listed_first(entries, [Reading(*found) for found in by_pieces])

    def _one_word(self, piece: Piece, n: int, entries: Sequence[Entry] = ()) -> list[Reading]:
        """`entries` are those of the word with its punctuation, if it has any."""
        # The accents are of use only where they stand on the very letters that the model reads.
        written = piece.written if plain_letters(piece.written) == piece.word else piece.word
        exact = entries or self._dictionary(written)
        listed = exact or self._dictionary(piece.word)
        is_own = any(map(self._is_learned, listed))
        is_questioned = not is_own and bool(self.origin or self.also or not (exact or written.isascii()))
        if len(listed) >= n and not (is_questioned or self.also):
            return _listed_first(listed, [])
        if self.names is None:
            guesses = self.model.pronounce(piece.word, n, fast=self.fast)
            return _listed_first(listed, [Reading(guess.phones, guess.probability) for guess in guesses])

        if self.vocabulary.shipped and written.islower() and shipped_lexicon().is_only_a_name(written):
            written = shipped_lexicon().as_name(written) if self.vocabulary.listed(written) else written
        analysis = self.names.analyse(written, self.origin, self.also)
        if listed and not is_questioned:
            analysis = analysis._replace(world=0)  # too little is left for the guesses to be worth the ensemble
        guessed = self.names.pronounce(analysis, n, also=self.also, fast=self.fast)
        if self.origin is None and (prefixed := split_prefix(written)):
            start, rest = prefixed
            endings = self._one_word(Piece(plain_letters(rest), written=rest), n)
            joined = [replace(reading, phones=start + reading.phones) for reading in endings]
            guessed = _mixture(joined, PREFIXED_SHARE, guessed)

        is_judged = not is_own and (self.origin or not (exact or written.isascii()))
        trusted = [entry for entry in listed if not is_judged or self.names.knows_the_name(analysis, entry.phones)]
        readings = _listed_first(trusted, guessed, QUESTIONED_SHARE if is_questioned else LISTED_SHARE)
        if self.also:
            readings = self.names.rerank(analysis, readings, self.also, [entry.phones for entry in trusted])
        is_foreign = bool(readings and readings[0].origin) or (is_judged and self.origin != ENGLISH)
        return self._with_anglicised(readings, piece.word, listed, n) if is_foreign else readings

    def _with_anglicised(self, readings: list[Reading], letters: str, listed: Sequence[Entry], n: int) -> list[Reading]:
        """Many bearers answer to the reading of the bare letters, so it keeps a place among the first n."""
        assert self.names is not None
        as_english = self.names.analyse(letters, ENGLISH)
        plain = listed[0].phones if listed else self.names.pronounce(as_english, 1, fast=self.fast)[0].phones
        if not readings or strip_stress(readings[0].phones) == strip_stress(plain):
            return readings
        share = min(ANGLICISED_SHARE, readings[0].probability / 4)
        mixed = _mixture([Reading(plain, 1)], share, readings)
        place = next(at for at, reading in enumerate(mixed) if strip_stress(reading.phones) == strip_stress(plain))
        return [*mixed[: n - 1], mixed[place]] if place >= n > 1 else mixed

    def _dictionary(self, word: str) -> list[Entry]:
        """Nothing for a word that has only guesses, which are made afresh so that they have their probabilities."""
        listed = self.vocabulary.listed(word)
        return listed if self.vocabulary.attested(word) or any(map(self._is_learned, listed)) else []

    def _is_learned(self, entry: Entry) -> bool:
        shipped = self.vocabulary.shipped
        return shipped is None or entry not in shipped.index.lookup(entry.spelling)


def _listed_first(entries: Sequence[Entry], others: list[Reading], share: float = LISTED_SHARE) -> list[Reading]:
    if not entries:
        return others
    weights = [entry.weight * (LATER_VARIANT if place else 1) for place, entry in enumerate(entries)]
    origins = {strip_stress(reading.phones): reading.origin for reading in others}
    listed = [
        Reading(entry.phones, share * weight / sum(weights), origins.get(strip_stress(entry.phones)))
        for entry, weight in zip(entries, weights, strict=True)
    ]
    sounds = {strip_stress(entry.phones) for entry in entries}
    further = _scaled([reading for reading in others if strip_stress(reading.phones) not in sounds], 1 - share)
    return sorted([*listed, *further], key=lambda reading: -reading.probability)


def _mixture(first: list[Reading], share: float, second: list[Reading]) -> list[Reading]:
    return merged_readings([*_scaled(first, share), *_scaled(second, 1 - share)])


def _scaled(readings: list[Reading], share: float) -> list[Reading]:
    return [reading.scaled(share) for reading in readings]
