"""Read grammars/spoken.gram into an automaton over words."""

import math
import re
from collections import deque
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from dialogue.errors import InvalidInputError
from dialogue.phonology.phones import Phones
from dialogue.resources import GRAMMARS
from dialogue.speech.hypotheses import Mode

_FILES = ("spoken.gram", "spoken-letters.gram")
_TOKEN = re.compile(r"<[^>]+>|\{[^}]+\}|/[\d.]+/|[\w'-]+(?:/\w+)?|\S")


class ArcKind(Enum):
    EMPTY = auto()
    TAG = auto()
    WORD = auto()
    SOUNDS = auto()
    ANY = auto()


class Arc(NamedTuple):
    target: int
    kind: ArcKind = ArcKind.EMPTY
    text: str = ""
    phones: Phones = ()
    """A word's own pronunciation, or the phones with which anything may begin."""
    cost: float = 0


@dataclass
class SpokenAutomaton:
    """Starts in state 0 and ends in state 1."""

    arcs: list[list[Arc]] = field(default_factory=lambda: [[], []])

    def add_state(self) -> int:
        self.arcs.append([])
        return len(self.arcs) - 1

    def words(self) -> set[str]:
        return {arc.text for arcs in self.arcs for arc in arcs if arc.kind is ArcKind.WORD}


class _Builder:
    """Recursive descent that lays down arcs as it reads. Each use of a rule gets its own copy."""

    def __init__(self, rules: dict[str, list[str]]) -> None:
        self.automaton = SpokenAutomaton()
        self._rules = rules
        self._open_rules: list[str] = []

    def rule(self, name: str, start: int, end: int) -> None:
        if name not in self._rules or name in self._open_rules:
            raise self._error(f"{name} is {'recursive' if name in self._rules else 'not defined'}")
        self._open_rules.append(name)
        self._alternatives(deque([*self._rules[name], ";"]), start, end, ";")
        self._open_rules.pop()

    def _alternatives(self, tokens: deque[str], start: int, end: int, closer: str) -> None:
        while True:
            state = start
            while tokens[0] not in "|)];":
                state = self._item(tokens, state)
            self.automaton.arcs[state].append(Arc(end))
            if (token := tokens.popleft()) == closer:
                return
            if token != "|":
                raise self._error(f"expected {closer} but found {token}")

    def _item(self, tokens: deque[str], start: int) -> int:
        token, end = tokens.popleft(), self.automaton.add_state()
        arcs = self.automaton.arcs
        if token in "([":
            inside = self.automaton.add_state()  # so that a repetition returns here and no further back
            arcs[start] += [Arc(inside), Arc(end)] if token == "[" else [Arc(inside)]
            self._alternatives(tokens, inside, end, "]" if token == "[" else ")")
            if tokens[0] == "+":
                tokens.popleft()
                arcs[end].append(Arc(inside))
        elif token == "<SOUNDS>":
            arcs[start].append(Arc(end, ArcKind.SOUNDS))
        elif anything := re.fullmatch(r"<ANY(?::(.+))?>", token):
            arcs[start].append(Arc(end, ArcKind.ANY, phones=tuple(re.findall(r"\w+", anything[1] or ""))))
        elif len(token) > 1 and token[0] == "<":
            self.rule(token, start, end)
        elif len(token) > 1 and token[0] == "{":
            arcs[start].append(Arc(end, ArcKind.TAG, token[1:-1]))
        elif len(token) > 1 and token[0] == "/":
            arcs[start].append(Arc(end, cost=-math.log(float(token[1:-1]))))
        elif token[0].isalnum():
            word, _, phones = token.partition("/")
            arcs[start].append(Arc(end, ArcKind.WORD, word, tuple(phones.replace("_", " ").split())))
        else:
            raise self._error(f"unexpected {token}")
        return end

    def _error(self, problem: str) -> InvalidInputError:
        return InvalidInputError(f"spoken.gram, {' in '.join(reversed(self._open_rules)) or 'a mode'}: {problem}")


def parse_grammar(text: str, root: str) -> SpokenAutomaton:
    rules = {}
    for statement in re.sub("#.*", "", text).split(";"):
        if tokens := _TOKEN.findall(statement):
            if tokens[1:2] != ["="]:
                raise InvalidInputError(f"spoken.gram: expected = after {tokens[0]}")
            rules[tokens[0]] = tokens[2:]
    builder = _Builder(rules)
    builder.rule(f"<{root}>", 0, 1)
    return builder.automaton


@cache
def spoken_grammar(mode: Mode) -> SpokenAutomaton:
    return parse_grammar("\n".join((GRAMMARS / name).read_text(encoding="utf-8") for name in _FILES), mode.value)
