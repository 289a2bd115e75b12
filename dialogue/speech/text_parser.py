"""Finds the cheapest way of a line of text through a grammar, and gives the tags on that way.

The search is Viterbi's, a word at a time. What can follow a state without taking a word is worked out when the state
is first met, and kept, so that a line costs about a millisecond a word however large the grammar is.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from dialogue.speech.jsgf import Arc, ArcKind, shipped_rule
from dialogue.text.words import plain_typography

WRITTEN = "="
"""Begins the tag of a word that is reported as it was written."""

_EXAMPLE_COST = 1.0  # of the word in "k as in kaleidoscope"
_UNKNOWN_COST = 12.0  # of each word that <SOUNDS> or <ANY> takes: more than any listed way of saying it
_BEAM = 40.0
_SIGNS = frozenset("'._@+")
_CHUNK = re.compile(r"(?:[^\s,;!?…\"“”()]|(?<=\d),(?=\d))+")
_LONG_BREAK = re.compile(r"\.{2,}|-{2,}|[—–]")
_EDGES = ".:-*"
_PLURAL = re.compile(r"([a-z]|e[flmn]l?|[a-z]ee|are?|zed)'?s|([sxh]|ess)es")


class Token(NamedTuple):
    text: str
    """Without the punctuation around it."""
    mark: str = ""
    """The punctuation that follows, if any."""


class _Step(NamedTuple):
    cost: float
    tags: tuple[str, ...]
    arc: Arc


class _Steps(NamedTuple):
    by_word: dict[str, list[_Step]]
    others: list[_Step]
    finish: tuple[float, tuple[str, ...]] | None


def tokenize(text: str, *, dots_part_letters: bool = True) -> list[Token]:
    text = plain_typography(_LONG_BREAK.sub(" ; ", text))
    text = re.sub(r"(?<!\S)'(\S(?:.*?\S)?)'(?!\w)", r"\1", text)
    chunks = list(_CHUNK.finditer(text))
    tokens: list[Token] = []
    for chunk, end in zip(chunks, [*(later.start() for later in chunks[1:]), len(text)], strict=False):
        word = (
            chunk[0] if chunk[0] in _SIGNS and not (chunk[0] == "." and dots_part_letters) else chunk[0].strip(_EDGES)
        )
        mark = (chunk[0][chunk[0].index(word) + len(word) :] + text[chunk.end() : end]).strip()[:1]
        if word:
            *first, last = _letters_of(word, dots_part_letters) or _plural_of(word, tokens) or [Token(word)]
            tokens += [*first, last._replace(mark=mark)]
        elif tokens:
            tokens[-1] = tokens[-1]._replace(mark=tokens[-1].mark or ";")
    return tokens


def _letters_of(word: str, dots_part_letters: bool) -> list[Token]:
    """Hyphens and dots between single letters only part them: J-E-N and M-A-double-T, but X-ray."""
    pieces = re.split("[-.]" if dots_part_letters else "-", word)
    singles = sum(len(piece) == 1 for piece in pieces)
    if singles < 2 or 2 * singles <= len(pieces):
        return []
    parts = (part for piece in pieces for part in (piece if len(piece.replace("'", "")) <= 2 else [piece]))
    return [Token(part) for part in parts]


def _plural_of(word: str, earlier: list[Token]) -> list[Token]:
    """ "Ls" is a letter and its plural, and so is "is" after a count."""
    found = _PLURAL.fullmatch(word.lower())
    counted = bool(earlier) and earlier[-1].text.lower() in shipped_rule("any-count").words() - {"a", "to", "one"}
    is_marked = len(word) == 2 and word.istitle() and bool(earlier) and earlier[-1].text.lower() == "the"
    if found and (counted or is_marked or word[1:] == "'s"):
        return [Token(found[1] or found[2]), Token("'s")]
    return []


def parse(tokens: list[Token], rule: str) -> list[str]:
    """Empty if the rule does not allow these words."""
    paths: dict[int, tuple[float, tuple[str, ...]]] = {0: (0.0, ())}
    after_pause = False
    for token in tokens:
        word, reached = token.text.lower(), dict[int, tuple[float, tuple[str, ...]]]()
        limit = min(cost for cost, _ in paths.values()) + _BEAM
        for state, (cost, tags) in paths.items():
            steps = _steps(rule, state, after_pause, False)
            for step in (*steps.by_word.get(word, ()), *steps.others):
                for extra, reported in _matches(step.arc, token, word):
                    total, target = cost + step.cost + extra, step.arc.target
                    if total < reached.get(target, (limit,))[0]:
                        reached[target] = (total, (*tags, *step.tags, *reported))
        if not reached:
            return []
        paths, after_pause = reached, bool(token.mark)
    ends = ((path, _steps(rule, state, True, True).finish) for state, path in paths.items())
    return list(min(((cost + end[0], tags + end[1]) for (cost, tags), end in ends if end), default=(0, ()))[1])


def _matches(arc: Arc, token: Token, word: str) -> Iterator[tuple[float, tuple[str, ...]]]:
    """The cost and tags with which the arc takes this token, if it does."""
    match arc.kind:
        case ArcKind.WORD | ArcKind.SKIP:
            if word not in arc.excluded:
                yield 0, ()
        case ArcKind.FREE_WORD:
            if word not in arc.excluded and word not in _SIGNS:
                yield 0, (WRITTEN + token.text + token.mark * (token.mark in ",."),)
        case ArcKind.SOUNDS:
            yield _UNKNOWN_COST, (WRITTEN + word,)
        case ArcKind.ANY:
            if len(word) > 1 or not arc.phones:
                yield _EXAMPLE_COST if arc.phones else _UNKNOWN_COST, ()
        case ArcKind.ACCENTED:
            if len(word) == 1 and word.isalpha() and not word.isascii():
                yield 0, (word,)
        case ArcKind.SIGN:
            if word in _SIGNS:
                yield 0, (word,)


@cache
def _steps(rule: str, state: int, after_pause: bool, at_end: bool) -> _Steps:
    arcs = _text_arcs(rule)
    passable = {ArcKind.EMPTY, ArcKind.TAG, *[ArcKind.PAUSE] * after_pause, *[ArcKind.END] * at_end}
    best: dict[int, tuple[float, tuple[str, ...]]] = {state: (0.0, ())}
    open_states = [state]
    for current in open_states:  # odds above one make costs negative, so a state may be opened again
        cost, tags = best[current]
        for arc in arcs[current]:
            if arc.kind in passable and (arc.target not in best or cost + arc.cost < best[arc.target][0] - 1e-9):
                best[arc.target] = (cost + arc.cost, (*tags, arc.text) if arc.kind is ArcKind.TAG else tags)
                open_states.append(arc.target)
    steps = _Steps(defaultdict(list), [], best.get(1))
    for current, (cost, tags) in () if at_end else best.items():
        for arc in arcs[current]:
            if arc.kind is ArcKind.WORD:
                steps.by_word[arc.text].append(_Step(cost, tags, arc))
            elif arc.kind not in (ArcKind.EMPTY, ArcKind.TAG, ArcKind.PAUSE, ArcKind.END):
                steps.others.append(_Step(cost, tags, arc))
    return steps


@cache
def _text_arcs(rule: str) -> list[list[Arc]]:
    """In text, <SOUNDS> and <ANY> may take several words."""
    arcs = [list(leaving) for leaving in shipped_rule(rule).arcs]
    for arc in [arc for leaving in arcs for arc in leaving]:
        if arc.kind in (ArcKind.SOUNDS, ArcKind.ANY) and not arc.phones:
            arcs[arc.target].append(arc)
    return arcs


def lead_in_of(transcript: str) -> str:
    """The words before the name: "Um, it's" of "Um, it's Mireya, with a Y"."""
    named = [tag[1:].rstrip(",.") for tag in parse(tokenize(transcript), "written-word") if tag[0] == WRITTEN]
    found = re.search(rf"(?<![\w']){re.escape(named[0])}", transcript) if named else None
    return transcript[: found.start()].strip() if found else ""
