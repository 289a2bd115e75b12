"""A caller's correction of the spelling on offer: the spellings that it suggests, and how well each obeys it.

A spelling that the edits make of the offer scores best. One that merely has what was asked for scores less: the offer
may have been wrong in other places too, unless the caller had typed it.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz.distance import Indel

from dialogue.acquisition.edits import apply_edit, holds
from dialogue.speech.hypotheses import Action, Correction, Edit
from dialogue.text.words import word_key

# Assumed, not fitted.
FURTHER_CHANGES = 0.05  # the odds that the word differs from the offer in more than the caller said
UNMET_DIFFERENCE = 1e-4  # that the right spelling does not obey what we heard
UNMET_WHEN_EXACT = 1e-30
MOST_SPELLINGS = 24


@dataclass(frozen=True)
class Difference:
    """The word is `offered` as one of `corrections` changes it. With no offer ("Mireya, with a Y"), it obeys one."""

    offered: str
    corrections: tuple[Correction, ...]
    is_exact: bool = False
    """Whether all else about the offer is right."""


def edited_spellings(difference: Difference) -> Iterator[str]:
    yield from edit_odds(difference)


@lru_cache(maxsize=64)
def edit_odds(difference: Difference) -> Mapping[str, float]:
    """What the corrections can make of the offer, likeliest first, in lower case."""
    odds: dict[str, float] = {}
    for edits, probability in difference.corrections if difference.offered else ():
        for spelling, cost in _edited(word_key(difference.offered), edits).items():
            odds[spelling] = odds.get(spelling, 0) + probability * math.exp(-cost)
    return dict(heapq.nlargest(MOST_SPELLINGS, odds.items(), key=lambda pair: pair[1]))


def difference_score(difference: Difference, spelling: str) -> float:
    return math.log(obedience(difference, spelling) + (UNMET_WHEN_EXACT if difference.is_exact else UNMET_DIFFERENCE))


def obedience(difference: Difference, spelling: str) -> float:
    """Zero if the spelling ignores every reading of the correction."""
    offered, spelling = word_key(difference.offered), word_key(spelling)
    as_edited = edit_odds(difference).get(spelling, 0)
    if difference.is_exact or spelling == offered:
        return as_edited
    met = sum(p for edits, p in difference.corrections if all(_obeys(edit, offered, spelling) for edit in edits))
    return max(as_edited, FURTHER_CHANGES * met if offered else met)


def _edited(word: str, edits: tuple[Edit, ...]) -> dict[str, float]:
    costs = {word: 0.0}
    for edit in edits:
        following: dict[str, float] = {}
        for spelling, cost in heapq.nsmallest(MOST_SPELLINGS, costs.items(), key=lambda pair: pair[1]):
            # Among several edits, one may only restate what is right: "with a K and two Ts" for Kat.
            results = apply_edit(edit, spelling) | ({spelling: 0.0} if holds(edit, spelling) else {})
            for result, extra in results.items():
                following[result] = min(cost + extra, following.get(result, math.inf))
        costs = following
    costs.pop(word, None)
    return costs


def _obeys(edit: Edit, offered: str, spelling: str) -> bool:
    if not holds(edit, spelling):
        return False
    if edit.action is Action.ADD and offered:
        return spelling.count(edit.wanted) > offered.count(edit.wanted)
    if edit.wanted and edit.unwanted and 0 < offered.count(edit.unwanted) <= spelling.count(edit.unwanted):
        return edit.unwanted in edit.wanted
    if not offered or not holds(edit, offered):
        return True
    if edit.action in (Action.REMOVE, Action.AVOID):
        return False
    added = [(step.dest_start, step.dest_end) for step in Indel.opcodes(offered, spelling) if step.tag == "insert"]
    places = (place for place in range(len(spelling)) if spelling.startswith(edit.wanted, place))
    return any(start < place + len(edit.wanted) and place < end for place in places for start, end in added)
