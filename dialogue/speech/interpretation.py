"""Sums what the recognizer's alternatives mean into sounds, letters, corrections and an intent."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import ARPABET, ARPABET_VOWELS, Phones, strip_stress
from dialogue.speech.hypotheses import SAID_PART, Correction, Edit, Hypothesis, Intent, Mode, NBest, RecognitionResult
from dialogue.speech.meaning import Meaning, NamePart, read_meaning
from dialogue.speech.phrases import LETTERS, SOUND, WORDS, phrases
from dialogue.speech.text_parser import WRITTEN, parse, tokenize

Pronounce = Callable[[str], Phones]
Paths = Sequence[tuple[Sequence[str], float]]
_Key = TypeVar("_Key")

# A false yes stores a wrong word; a missed one costs a turn.
INTENT_CONFIDENCE = dict.fromkeys(Intent, 0.7) | {Intent.YES: 0.85}
MOST_CORRECTIONS = 8
_ADDRESS = "address"
"""The tag with which every way through the grammar of e-mail addresses begins."""
_PHONES = frozenset(ARPABET)
PHONES_A_LETTER = 0.85  # in the shipped lexicon
_LENGTH_COST = 1.0  # for each phone more or fewer than that
_UNRELATED_LENGTH = 5  # phones; a caller may say two names and spell one
_LETTER_AFTER_WORD = 0.02  # in an address; far more often it is the end of the word
_SHORT_REMAINDER = {1: 1e-4, 2: 0.1}
"""By its phones, the odds of what is left when "um" or "it's" is taken off a word: Uma is not "um, ah"."""


def to_heard(paths: Iterable[tuple[Sequence[str], float]]) -> RecognitionResult:
    """Sum the probabilities of tag sequences, each part on its own. Mostly empty paths mean no speech."""
    paths = list(paths)
    total = sum(probability for _, probability in paths)
    if sum(probability for tags, probability in paths if not tags) >= total / 2:
        return RecognitionResult()
    if sum(probability for tags, probability in paths if _ADDRESS in tags) > total / 2:
        return _address([(tags, probability) for tags, probability in paths if _ADDRESS in tags])

    meanings = [_weighed(tags, probability) for tags, probability in paths]
    total = sum(probability for _, probability in meanings)

    def mostly(holds: Callable[[Meaning], object], share: float = 0.5) -> bool:
        return sum(probability for meaning, probability in meanings if holds(meaning)) > share * total

    intents = _summed((meaning.intent, probability) for meaning, probability in meanings)
    intent = next((intent for intent, p in intents.items() if intent and p >= INTENT_CONFIDENCE[intent] * total), None)
    spelled = mostly(lambda meaning: meaning.letters)
    corrected = mostly(lambda meaning: meaning.corrections or meaning.letters) and mostly(lambda m: m.corrections, 0.2)
    if intent is Intent.YES and not (spelled or corrected) and mostly(lambda m: m.corrections or m.letters, 0.3):
        intent = None
    is_reply = intents[Intent.YES] + intents[Intent.NO] > total / 2
    said = not is_reply or mostly(lambda meaning: meaning.said)

    sounds: dict[str, float] = defaultdict(float)
    letters: dict[str, float] = defaultdict(float)
    corrections: dict[tuple[Edit, ...], float] = defaultdict(float)
    for meaning, probability in meanings:
        sound = meaning.pronunciation or meaning.said
        weight = probability * (_length_agreement(len(sound.split()), len(meaning.letters)) if spelled else 1)
        sounds[sound] += weight
        letters[meaning.letters] += weight
        for edits, share in meaning.corrections or ([((Edit(wanted=meaning.letters),), 1)] if meaning.letters else []):
            corrections[edits] += probability * share
    return RecognitionResult(
        _n_best(sounds) if said else (),
        _n_best(letters) if spelled else (),
        intent,
        corrections=_best_corrections(corrections) if corrected else (),
        is_amid_words=mostly(lambda meaning: meaning.is_introduced),
    )


def _weighed(tags: Sequence[str], probability: float) -> tuple[Meaning, float]:
    if _PHONES.issuperset(tags):
        return Meaning(parts=(NamePart(" ".join(tags)),)), probability
    meaning = read_meaning(tags)
    if "around" in tags and (phones := meaning.said.split()):
        probability *= _SHORT_REMAINDER.get(len(phones) if set(phones) & set(ARPABET_VOWELS) else 1, 1)
    return meaning, probability


def _address(paths: Paths) -> RecognitionResult:
    """Alternatives can be pooled only if they have as many parts said as words, so the likeliest number is taken."""
    read = []
    for tags, probability in paths:
        found = phrases(tags)
        text = "".join(
            SAID_PART if kind == SOUND else text.replace(" ", "")
            for kind, text in found
            if kind in (SOUND, WORDS, LETTERS)
        )
        probability *= _LETTER_AFTER_WORD ** len(re.findall(rf"\{SAID_PART}[a-z]", text))
        read.append((text, [text for kind, text in found if kind == SOUND], probability))
    counts = _summed((len(sounds), probability) for _, sounds, probability in read)
    count = max(counts, key=counts.__getitem__)
    read = [each for each in read if len(each[1]) == count]
    return RecognitionResult(
        letter_nbest=_n_best(_summed((text, p) for text, _, p in read)),
        said_parts=tuple(_n_best(_summed((sounds[part], p) for _, sounds, p in read)) for part in range(count)),
    )


def _length_agreement(phones: int, letters: int) -> float:
    """In one breath, the first letter can pass for the end of the word. Their lengths tell where the two part."""
    gap = abs(phones - PHONES_A_LETTER * letters) if phones and letters else _UNRELATED_LENGTH
    return math.exp(-_LENGTH_COST * min(gap, _UNRELATED_LENGTH))


def _summed(pairs: Iterable[tuple[_Key, float]]) -> dict[_Key, float]:
    sums: dict[_Key, float] = defaultdict(float)
    for key, probability in pairs:
        sums[key] += probability
    return sums


def _n_best(probabilities: dict[str, float]) -> NBest:
    found = sorted(((text, p) for text, p in probabilities.items() if text and p), key=lambda pair: -pair[1])
    total = sum(probability for _, probability in found)
    return tuple(Hypothesis(text, probability / total) for text, probability in found)


def _best_corrections(probabilities: dict[tuple[Edit, ...], float]) -> tuple[Correction, ...]:
    found = sorted(probabilities.items(), key=lambda pair: -pair[1])[:MOST_CORRECTIONS]
    total = sum(probability for _, probability in found)
    return tuple(Correction(edits, probability / total) for edits, probability in found if probability)


def listed_pronunciation(word: str) -> Phones:
    entries = shipped_lexicon().lookup(word)
    return entries[0].phones if entries else ()


def read_spoken(text: str, mode: Mode, pronounce: Pronounce = listed_pronunciation) -> RecognitionResult:
    """Read words as if they had been said. What the spoken grammar lacks is heard as nothing."""
    return to_heard([(parse_words(text, mode, pronounce), 1)])


def parse_words(text: str, mode: Mode, pronounce: Pronounce) -> list[str]:
    """The tags of the cheapest way through the spoken grammar, with phones for the words that it does not list."""
    tags = parse(tokenize(text), mode.value)
    if mode is Mode.EMAIL:
        return tags
    return [piece for tag in tags for piece in (strip_stress(pronounce(tag[1:])) if tag[0] == WRITTEN else [tag])]
