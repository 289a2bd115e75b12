"""Turn what the spoken grammar reports into sounds, letters and an intent."""

import heapq
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import ARPABET, Phones, strip_stress
from dialogue.speech.hypotheses import Hypothesis, Intent, Mode, NBest, RecognitionResult
from dialogue.speech.jsgf import Arc, ArcKind, spoken_grammar

Pronounce = Callable[[str], Phones]

INTENT_CONFIDENCE = 0.7
_INTENTS = {intent.value: intent for intent in Intent}
_REPEATS = {"twice": 2, "thrice": 3}
_PHONES = frozenset(ARPABET)
_PHONES_A_LETTER = 0.85  # in the shipped lexicon
_LENGTH_COST = 2.0  # for each phone more or fewer than that
_UNRELATED_LENGTH = 5  # phones; a caller may say two names and spell one
_TYPED_ANY_COST = 6.0  # per word: more than any listed way of saying it


def to_heard(paths: Iterable[tuple[Sequence[str], float]]) -> RecognitionResult:
    """Sum the probabilities of tag sequences, each part on its own. Mostly empty paths mean no speech."""
    intents: dict[Intent, float] = defaultdict(float)
    parts: list[tuple[list[str], str, float]] = []
    total = silence = 0.0
    for tags, probability in paths:
        total += probability
        silence += 0 if tags else probability
        spelling = _spelling(tag for tag in tags if tag not in _PHONES and tag not in _INTENTS)
        parts.append(([tag for tag in tags if tag in _PHONES], spelling, probability))
        for intent in _INTENTS.keys() & tags:
            intents[_INTENTS[intent]] += probability
    if silence >= total / 2:
        return RecognitionResult()
    confident = [intent for intent, probability in intents.items() if probability >= INTENT_CONFIDENCE * total]
    spelled = sum(probability for _, spelling, probability in parts if spelling) > total / 2
    phone_weights: dict[str, float] = defaultdict(float)
    letters: dict[str, float] = defaultdict(float)
    for phones, spelling, probability in parts:
        weight = probability * (_length_agreement(len(phones), len(spelling)) if spelled else 1)
        phone_weights[" ".join(phones)] += weight
        letters[spelling] += weight
    return RecognitionResult(
        _n_best(phone_weights), _n_best(letters) if spelled else (), confident[0] if confident else None
    )


def _length_agreement(phones: int, letters: int) -> float:
    """In one breath, the first letter can pass for the end of the word. Their lengths tell where the two part."""
    gap = abs(phones - _PHONES_A_LETTER * letters) if phones and letters else _UNRELATED_LENGTH
    return math.exp(-_LENGTH_COST * min(gap, _UNRELATED_LENGTH))


def _spelling(tags: Iterable[str]) -> str:
    spelling, manner = "", ""
    for tag in tags:
        if tag == "capital" or tag in _REPEATS:
            manner = tag
            continue
        character = " " if tag == "space" else tag
        spelling += character.upper() if manner == "capital" else character * _REPEATS.get(manner, 1)
        manner = ""
    return spelling.strip()


def _n_best(probabilities: dict[str, float]) -> NBest:
    found = sorted(((text, p) for text, p in probabilities.items() if text and p), key=lambda pair: -pair[1])
    total = sum(probability for _, probability in found)
    return tuple(Hypothesis(text, probability / total) for text, probability in found)


def listed_pronunciation(word: str) -> Phones:
    entries = shipped_lexicon().lookup(word)
    return entries[0].phones if entries else ()


def read_spoken(text: str, mode: Mode, pronounce: Pronounce = listed_pronunciation) -> RecognitionResult:
    """Read a typed line, or a transcript, as if it had been said. What the grammar lacks is heard as nothing."""
    return to_heard([(parse_words(text, mode, pronounce), 1)])


def parse_words(text: str, mode: Mode, pronounce: Pronounce) -> list[str]:
    """The tags of the cheapest way through the grammar."""
    words = list(chain.from_iterable(map(_split, re.findall(r"[\w'-]+", text.lower().replace("’", "'")))))
    arcs = spoken_grammar(mode).arcs
    queue: list[tuple[float, int, int, tuple[str, ...]]] = [(0, 0, 0, ())]
    costs: dict[tuple[int, int], float] = {}
    best: tuple[str, ...] = ()
    while queue:
        cost, position, state, tags = heapq.heappop(queue)
        if costs.get((position, state), cost + 1) <= cost:  # odds above one make costs negative, so states reopen
            continue
        costs[position, state] = cost
        if (position, state) == (len(words), 1):
            best = tags
        for arc in arcs[state]:
            for taken, extra_cost, reported in _matches(arc, words, position):
                heapq.heappush(queue, (cost + arc.cost + extra_cost, position + taken, arc.target, tags + reported))
    return [piece for tag in best for piece in (strip_stress(pronounce(tag[1:])) if tag[0] == "=" else [tag])]


def _split(word: str) -> list[str]:
    """Hyphens between single letters only separate them: j-e-n, but x-ray."""
    return word.split("-") if re.fullmatch(r"\w(-\w)+", word) else [word]


def _matches(arc: Arc, words: list[str], position: int) -> Iterable[tuple[int, float, tuple[str, ...]]]:
    """(words taken, cost, tags reported); a word that stands for its sound is reported as "=word"."""
    left = words[position:]
    if arc.kind is ArcKind.EMPTY:
        yield 0, 0, ()
    elif arc.kind is ArcKind.TAG:
        yield 0, 0, (arc.text,)
    elif arc.kind is ArcKind.WORD:
        if left[:1] == [arc.text]:
            yield 1, 0, ()
    elif arc.phones:
        if left:
            yield 1, _TYPED_ANY_COST, ()
    else:
        for taken in range(1, len(left) + 1):
            said = tuple(f"={word}" for word in left[:taken]) if arc.kind is ArcKind.SOUNDS else ()
            yield taken, 2 * _TYPED_ANY_COST * taken, said
