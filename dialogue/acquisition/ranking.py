"""One ranking of all the evidence about a word.

A candidate's score sums, over the ways it may be said, prior x sound x letters x keys. The prior mixes the lexicons
with the spellneme model, which is what ties sound to letters and lets a new word win.
"""

import heapq
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel

from dialogue.acquisition.as_said import bend_to_sound
from dialogue.acquisition.evidence import Difference, Evidence
from dialogue.acquisition.proposals import Proposer, edited_spellings, narrowed_by_keys
from dialogue.acquisition.queries import best_path, keys_query, letters_query, phone_network, sound_query
from dialogue.acquisition.readings import Reader, Reading, log_sum
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import HearingWeights
from dialogue.lexicon.accent import AccentProfile
from dialogue.lexicon.index import encode_pronunciations
from dialogue.lexicon.nearby import LETTERS, encode_spellings, plain_letters
from dialogue.lexicon.words import word_key
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.respelling.reading import with_stress
from dialogue.speech.heard import Hypothesis
from dialogue.spellnemes.model import SpellnemeModel

LEAST_DEPTH = 20
RECENT = 2  # only the latest of many repetitions propose candidates; all of them score
REPETITION = 0.6  # a caller who repeats a word repeats some of what misled the recogniser
UNRELATED_SOUND = math.log(0.003)  # that the spelling is no guide to the sound, as with Siobhan
UNRELATED_PHONE = math.log(1 / 12)
UNMET_DIFFERENCE = 1e-4
OUTSIDE_DIRECTORY = math.log(0.3)  # applied to the prior of a new word


class Ranked(NamedTuple):
    spelling: str
    phones: Phones
    probability: float
    known: bool


class Ranking:
    def __init__(
        self,
        evidence: Evidence,
        model: SpellnemeModel,
        vocabulary: Vocabulary,
        weights: HearingWeights,
        accent: AccentProfile | None = None,
    ) -> None:
        self._evidence, self._model, self._vocabulary, self._factors = evidence, model, vocabulary, weights.factors
        self._reader = Reader(model, vocabulary, weights.factors.new)
        self._sounds = [sound_query(phone_network(sounds), weights, accent) for sounds in evidence.sounds]
        self._heard = tuple(evidence.sounds[-1][0].text.split()) if evidence.sounds else ()
        self._letters = [letters_query(letters) for letters in evidence.letters]
        self._keys = [keys_query(keys) for keys in evidence.keys[-1:]]  # keying again corrects a slip
        self._refused = {word_key(spelling) for spelling in evidence.refused}

    def best(self, n: int) -> list[Ranked]:
        readings, new = self.propose(max(LEAST_DEPTH, n + len(self._refused)))
        words = self._by_word(readings)
        totals = {key: log_sum(ways.values()) for key, (_, ways) in words.items()}
        elsewhere = log_sum(self._scores(new)) + (
            OUTSIDE_DIRECTORY if self._vocabulary.directory else math.log(self._factors.unlisted) - 2 * self._is_spelled
        )
        whole = log_sum([*totals.values(), elsewhere])
        best = heapq.nlargest(n, totals, key=totals.__getitem__)
        return [self._ranked(*words[key], math.exp(totals[key] - whole)) for key in best]

    def as_said(self, spelling: str) -> Ranked | None:
        """This very spelling, with the pronunciation that best fits both it and the sound."""
        written = self._vocabulary.written(spelling)
        if self._vocabulary.directory and written is None:
            return None
        readings = self._read(spelling)
        if self._sounds:
            exact = letters_query((Hypothesis(spelling, 1),))
            found = Proposer(self._model, self._vocabulary, self._factors.new, 5).new_words(exact, self._sounds[-1])
            readings += [r._replace(spelling=spelling) for r in found if r.spelling == plain_letters(spelling)]
        if not (words := self._by_word(readings)):
            return None
        _, ways = next(iter(words.values()))
        shown = written if written and (self._vocabulary.directory or spelling.islower()) else spelling
        phones = self._bent(spelling, _likeliest_way(ways))
        return Ranked(shown, with_stress(phones, self._model), 1.0, written is not None)

    def propose(self, depth: int) -> tuple[list[Reading], list[Reading]]:
        """The readings to rank, and the new words that the spellneme model found."""
        proposer = Proposer(self._model, self._vocabulary, self._factors.new, depth)
        sounds, written = self._sounds[-RECENT:], [*self._letters[-RECENT:], *self._keys]
        if self._letters and self._keys and (both := narrowed_by_keys(self._letters[-1], self._keys[-1])):
            written.append(both)
        by_sound = [reading for sound in sounds for reading in proposer.known_by_sound(sound)]
        if written:
            new = [r for letters in written for r in proposer.new_words(letters, sounds[-1] if sounds else None)]
        else:
            new = [reading for sound in sounds for reading in proposer.new_words(None, sound)]
        new = list(dict.fromkeys(new))

        spellings = {spelling for letters in written for spelling in proposer.known_by_letters(letters)}
        if self._vocabulary.directory:
            spellings.update(proposer.directory_by_spellings(new))
            spellings.update(reading.spelling for reading in by_sound)
            return self._read_best(spellings, 4 * depth), new
        if sounds and not written:
            best_single = max(self._scores([*by_sound, *new]), default=-math.inf)
            by_sound += dict.fromkeys(proposer.two_words(sounds[-1], best_single))
        spellings.update(text.lower() for letters in self._evidence.letters for text, _ in letters[: depth // 2])
        spellings.update("".join(best_path(letters, LETTERS)).strip(" -") for letters in written)
        spellings.update(s for difference in self._evidence.differences[-1:] for s in edited_spellings(difference))
        if written:
            spellings.update(reading.spelling for reading in (*by_sound, *new))
            if sounds:
                spellings.update(reading.spelling for reading in proposer.new_words(written[-1], None)[: depth // 2])
        read = self._read_best(spellings, 2 * depth)
        covered = {(word_key(reading.spelling), reading.phones) for reading in read}
        others = (r for r in (*dict.fromkeys(by_sound), *new) if (word_key(r.spelling), r.phones) not in covered)
        return [*read, *others], new

    @property
    def _is_spelled(self) -> bool:
        return bool(self._letters or self._keys)

    def _read_best(self, spellings: set[str], count: int) -> list[Reading]:
        """Pronouncing is the dear step, so only the spellings that best fit the letters get it."""
        distinct = list({word_key(spelling): spelling for spelling in sorted(spellings) if spelling}.values())
        fits = dict(zip(distinct, self._spelling_scores(distinct), strict=True))
        fitting = [spelling for spelling in distinct if fits[spelling] > -math.inf]
        if self._is_spelled:
            known = [spelling for spelling in fitting if self._vocabulary.written(spelling)]
            groups = (known, sorted(set(fitting) - set(known)))
            fitting = [s for group in groups for s in heapq.nlargest(count, group, key=fits.__getitem__)]
        return [reading for spelling in fitting for reading in self._read(spelling)]

    def _read(self, spelling: str) -> list[Reading]:
        readings = self._reader.read(spelling)
        if readings and self._sounds:
            log_prior = log_sum(reading.log_prior for reading in readings) + UNRELATED_SOUND
            readings.append(Reading(spelling, self._heard, log_prior + UNRELATED_PHONE * len(self._heard)))
        return readings

    def _by_word(self, readings: list[Reading]) -> dict[str, tuple[str, dict[Phones, float]]]:
        words: dict[str, tuple[str, dict[Phones, float]]] = {}
        for reading, score in zip(readings, self._scores(readings), strict=True):
            if score > -math.inf:
                _, ways = words.setdefault(word_key(reading.spelling), (reading.spelling, {}))
                ways[reading.phones] = log_sum([score, ways.get(reading.phones, -math.inf)])
        return words

    def _scores(self, readings: list[Reading]) -> list[float]:
        scores = np.array([reading.log_prior for reading in readings])
        scores += self._spelling_scores([reading.spelling for reading in readings])
        scores += self._sound_scores([reading.phones for reading in readings])
        return [float(score) for score in scores]

    def _sound_scores(self, pronunciations: list[Phones]) -> list[float]:
        encoded, scores = encode_pronunciations(map(" ".join, pronunciations)), np.zeros(len(pronunciations))
        for sound in self._sounds:
            scores += sound.score(encoded) * _repetition_weight(len(self._sounds))
        return [float(score) for score in scores]

    def _spelling_scores(self, spellings: list[str]) -> list[float]:
        scores = np.array([-math.inf if word_key(spelling) in self._refused else 0 for spelling in spellings], float)
        encoded = encode_spellings(spellings)
        for letters in (*self._letters, *self._keys):
            scores += letters.score(encoded)
        for difference in self._evidence.differences:
            scores += [_difference_score(difference, spelling) for spelling in spellings]
        return [float(score) for score in scores]

    def _ranked(self, spelling: str, ways: dict[Phones, float], probability: float) -> Ranked:
        written = self._vocabulary.written(spelling)
        shown = self._with_capitals(spelling) if written is None or written.islower() else written
        phones = self._bent(spelling, _likeliest_way(ways)) if self._is_spelled else _likeliest_way(ways)
        return Ranked(shown, with_stress(phones, self._model), probability, written is not None)

    def _bent(self, spelling: str, phones: Phones) -> Phones:
        """A word that no lexicon lists is said as the caller said it, where that is clear."""
        if not self._sounds or self._vocabulary.listed(spelling):
            return phones
        return bend_to_sound(phones, self._heard, lambda tried: self._sound_scores([tried])[0])

    def _with_capitals(self, spelling: str) -> str:
        """As the caller spelled them ("m c capital d"), or as in the word that "no, with a k" corrects."""
        said = self._evidence.letters[-1][0].text if self._evidence.letters else ""
        capitals = {(place, letter.lower()) for place, letter in enumerate(said) if letter.isupper()}
        if any(difference.offered[:1].isupper() for difference in self._evidence.differences):
            capitals.add((0, spelling[0]))
        return "".join(c.upper() if (place, c) in capitals else c for place, c in enumerate(spelling))


def _likeliest_way(ways: dict[Phones, float]) -> Phones:
    alike: dict[Phones, list[Phones]] = defaultdict(list)
    for phones in sorted(ways, key=ways.__getitem__, reverse=True):
        alike[strip_stress(phones)].append(phones)
    return max(alike.values(), key=lambda group: log_sum(ways[way] for way in group))[0]


def _repetition_weight(times: int) -> float:
    return (1 + REPETITION * (times - 1)) / times


def _difference_score(difference: Difference, spelling: str) -> float:
    offered, spelling = plain_letters(difference.offered), plain_letters(spelling)
    added = [(step.dest_start, step.dest_end) for step in Indel.opcodes(offered, spelling) if step.tag == "insert"]

    def is_new_in_spelling(letters: str) -> bool:
        places = (place for place in range(len(spelling)) if spelling.startswith(letters, place))
        return any(start < place + len(letters) and place < end for place in places for start, end in added)

    met = sum(probability for letters, probability in difference.letters if is_new_in_spelling(letters.lower()))
    return math.log(met + UNMET_DIFFERENCE)
