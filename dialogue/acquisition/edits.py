"""Applies one of a caller's edits to a spelling, in every place that they may have meant.

"With a V" does not say where. Each span of the word is tried, at a cost in nats: nothing if the letters that go are
ones that people put in a V's place (grammars/letter-swaps.txt), and more for any others. The ranking does the rest.
Everything here is in lower case.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache

from rapidfuzz.distance import Postfix, Prefix

from dialogue.resources import grammar_rows
from dialogue.speech.hypotheses import Action, Edit

# Assumed, not fitted.
ONE_GROUP = 0.3
INSERTION = 1.5
UNLIKE_LETTER = 3.0
UNASKED_DELETION = 4.0
UNLIKELY_PLACE = 1.0
MOST_COST = 9.0
_LONGEST_MISHEARD = 3
"""Of unwanted letters that the word lacks. Fewer may be our mishearing; more were no correction at all."""
_SEPARATORS = " -'._"

Span = tuple[int, int]


def apply_edit(edit: Edit, word: str) -> dict[str, float]:
    """Each spelling that can result, with its cost. Empty if the edit does not apply, or would change nothing."""
    costs: dict[str, float] = {}
    for spelling, cost in _APPLY[edit.action](edit, word):
        is_well_formed = spelling.strip(" -") == spelling and not re.search("[ '-]{2}", spelling.replace("' ", " "))
        if spelling not in ("", word) and is_well_formed and cost < costs.get(spelling, MOST_COST):
            costs[spelling] = cost
    return costs


def holds(edit: Edit, word: str) -> bool:
    """Whether the word is already as the edit would have it."""
    if edit.action in (Action.REMOVE, Action.AVOID):
        return bool(edit.unwanted) and not _occurrences(edit.unwanted, edit, word)
    if edit.action is Action.SWAP:
        return False
    if edit.unwanted == 2 * edit.wanted and edit.unwanted in word:
        return False
    return any(word[start:end] == edit.wanted.lower() for start, end in _occurrences(edit.wanted.lower(), edit, word))


@lru_cache(maxsize=1024)
def alike(letters: str) -> frozenset[str]:
    return frozenset[str]().union(*(group for group in _groups() if letters in group)) - {letters}


def _put(edit: Edit, word: str) -> Iterator[tuple[str, float]]:
    wanted = edit.wanted
    if spans := _occurrences(edit.unwanted, edit, word):
        for start, end in spans:
            yield word[:start] + wanted + word[end:], 0
        if len(edit.unwanted) == 1 and not edit.occurrence:
            yield word.replace(2 * edit.unwanted, 2 * wanted), 0
        return
    if len(edit.unwanted) > _LONGEST_MISHEARD:
        return
    is_placed = edit.place is not None or edit.after or edit.before
    is_there = holds(edit._replace(occurrence=None), word)
    if is_there and (is_placed or edit.unwanted == 2 * wanted):
        return
    if _is_doubled(wanted) and (is_there or _occurrences(wanted[0], edit, word)):
        for start, end in _occurrences(wanted[0], edit, word):
            if wanted[0] not in (word[start - 1 : start], word[end : end + 1]):
                yield word[:start] + wanted + word[end:], UNLIKELY_PLACE * 2 * (start == 0)
        return
    if (edit.before or edit.after) and (turned := edit.before + wanted + edit.after) in word:  # "I before E"
        yield word.replace(turned, edit.after + wanted + edit.before, 1), -UNLIKELY_PLACE
    for start in range(len(word) + 1):
        for end in range(start, min(start + len(wanted) + 2, len(word)) + 1):
            if _is_in_place(edit, word, (start, end)):
                cost = _exchange_cost(word[start:end], wanted)
                if edit.place not in (None, 0, 1, -1):  # "the second letter is A" says which letter goes
                    cost = 0 if end - start == len(wanted) else cost + INSERTION
                if not is_there or cost < INSERTION:
                    yield word[:start] + wanted + word[end:], cost


def _add(edit: Edit, word: str) -> Iterator[tuple[str, float]]:
    for at in range(len(word) + 1):
        if _is_in_place(edit, word, (at, at)):
            doubles = edit.wanted in word and edit.wanted in (word[at - 1 : at], word[at : at + 1])
            yield word[:at] + edit.wanted + word[at:], 0 if doubles else UNLIKELY_PLACE * (1 + (at == 0))


def _remove(edit: Edit, word: str) -> Iterator[tuple[str, float]]:
    if not edit.unwanted:
        places = (at for at in range(len(word)) if _is_in_place(edit, word, (at, at + 1)))
        yield from ((word[:at] + word[at + 1 :], 0) for at in places)
    if edit.unwanted == " ":
        yield re.sub("[ -]", "", word), 0
    for start, end in _occurrences(edit.unwanted, edit, word):
        kept = edit.unwanted[0] if _is_doubled(edit.unwanted) else ""
        yield word[:start] + kept + word[end:], UNLIKELY_PLACE * (end < len(word))


def _avoid(edit: Edit, word: str) -> Iterator[tuple[str, float]]:
    yield from _remove(edit, word)
    for start, end in _occurrences(edit.unwanted, edit, word):
        for other in sorted(alike(edit.unwanted)):
            if edit.unwanted not in other and other.isalpha() == edit.unwanted.isalpha():
                yield word[:start] + other + word[end:], UNLIKELY_PLACE * len(other)


def _swap(edit: Edit, word: str) -> Iterator[tuple[str, float]]:
    both = edit.wanted + edit.unwanted
    if len(both) == 2:
        for first in (at for at, letter in enumerate(word) if letter in both):
            for second in (at for at in range(first + 1, len(word)) if word[at] in both):
                swapped = word[:first] + word[second] + word[first + 1 : second] + word[first] + word[second + 1 :]
                yield swapped, UNLIKE_LETTER * (second > first + 1)


def _recase(edit: Edit, word: str) -> Iterator[tuple[str, float]]:
    """Only the letter is seen to here. Its case is set when the spelling is given its form."""
    if edit.wanted.lower() not in word:
        yield from _put(edit._replace(wanted=edit.wanted.lower()), word)


_APPLY = {
    Action.PUT: _put,
    Action.ADD: _add,
    Action.REMOVE: _remove,
    Action.AVOID: _avoid,
    Action.SWAP: _swap,
    Action.RECASE: _recase,
}


def _occurrences(letters: str, edit: Edit, word: str) -> list[Span]:
    """Where the letters stand, of the places that the edit allows. An E may be an É."""
    if not letters:
        return []
    plain = "".join(unicodedata.normalize("NFD", character)[0] for character in word)
    starts = (at for at in range(len(word)) if word.startswith(letters, at) or plain.startswith(letters, at))
    spans = [(at, at + len(letters)) for at in starts]
    if edit.occurrence:
        spans = spans[edit.occurrence - (edit.occurrence > 0) :][:1]
    return [span for span in spans if _is_in_place(edit, word, span)]


def _is_in_place(edit: Edit, word: str, span: Span) -> bool:
    left, right = word[: span[0]], word[span[1] :]
    if not (left.endswith(edit.after) and right.startswith(edit.before)):
        return False
    if edit.place is None:
        return True
    if edit.place == 0:
        return bool(left and right)
    return sum(map(str.isalnum, left if edit.place > 0 else right)) == abs(edit.place) - 1


def _exchange_cost(old: str, new: str) -> float:
    if old in alike(new):
        return _alike_cost(old, new)
    start = Prefix.similarity(old, new)
    end = Postfix.similarity(old[start:], new[start:])
    old, new = old[start : len(old) - end], new[start : len(new) - end]
    if old in alike(new):
        return _alike_cost(old, new)
    if not new:
        return UNASKED_DELETION * len(old)
    if any(character in _SEPARATORS for character in old + new) and old:
        return MOST_COST
    return UNLIKE_LETTER * len(old) + INSERTION * max(len(new) - len(old), 0)


def _alike_cost(old: str, new: str) -> float:
    """Letters that share several groups, as I and Y do, are a little likelier to be meant."""
    return ONE_GROUP / sum(old in group and new in group for group in _groups())


def _is_doubled(letters: str) -> bool:
    return len(letters) == 2 and letters[0] == letters[1]


@cache
def _groups() -> list[frozenset[str]]:
    return [frozenset([*row, *[" "] * ("_" in row)]) for row in grammar_rows("letter-swaps.txt")]
