"""Read the grammars of what callers say and write into automata over words. spoken.gram explains the notation."""

import math
import re
from collections import deque
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from string import ascii_lowercase
from typing import NamedTuple

from dialogue.errors import InvalidInputError
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import GRAMMARS
from dialogue.speech.hypotheses import Mode

_FILES = ("spoken.gram", "spoken-letters.gram", "written.gram")
_TOKEN = re.compile(r"<[^>]+>|\{[^}]+\}|/[\d.]+(?: per phone)?/|[\w'-]+(?:/\w+)?|\S")


class ArcKind(Enum):
    EMPTY = auto()
    TAG = auto()
    WORD = auto()
    SOUNDS = auto()
    ANY = auto()
    PAUSE = auto()
    FREE_WORD = auto()
    SKIP = auto()
    ACCENTED = auto()
    SIGN = auto()
    END = auto()


_SYMBOLS = {f"<{name}>": ArcKind[name] for name in ("SOUNDS", "PAUSE", "ACCENTED", "SIGN", "END")}


class Arc(NamedTuple):
    target: int
    kind: ArcKind = ArcKind.EMPTY
    text: str = ""
    phones: Phones = ()
    """A word's own pronunciation, or the phones with which anything may begin."""
    cost: float = 0
    phone_cost: float = 0
    """For each phone of a word."""
    excluded: frozenset[str] = frozenset()
    """The words that a free word cannot be."""


@dataclass
class SpokenAutomaton:
    """Starts in state 0 and ends in state 1."""

    arcs: list[list[Arc]] = field(default_factory=lambda: [[], []])

    def add_state(self) -> int:
        self.arcs.append([])
        return len(self.arcs) - 1

    def reachable(self) -> list[int]:
        found, seen = [0], {0}
        for state in found:
            new = {arc.target for arc in self.arcs[state]} - seen
            found += sorted(new)
            seen |= new
        return found

    def words(self) -> set[str]:
        return {arc.text for arcs in self.arcs for arc in arcs if arc.kind is ArcKind.WORD}


class _Builder:
    """Recursive descent that lays down arcs as it reads. Each use of a rule gets its own copy."""

    def __init__(self, rules: dict[str, list[str]]) -> None:
        self.automaton = SpokenAutomaton()
        self._rules = rules
        self._open_rules: list[str] = []
        self._left_out: list[str] = []
        self._excluded: dict[str, frozenset[str]] = {}
        self._phone_cost = 0.0

    def rule(self, name: str, start: int, end: int) -> None:
        if name not in self._rules or name in self._open_rules:
            raise self._error(f"{name} is {'recursive' if name in self._rules else 'not defined'}")
        self._open_rules.append(name)
        self._alternatives(deque([*self._rules[name], ";"]), start, end, ";")
        self._open_rules.pop()

    def _alternatives(self, tokens: deque[str], start: int, end: int, closer: str) -> None:
        outer_phone_cost = self._phone_cost
        while True:
            state = start
            while tokens[0] not in "|)];":
                if tokens[0] in self._left_out:
                    _skip_alternative(tokens)
                    break
                state = self._item(tokens, state)
            else:
                self.automaton.arcs[state].append(Arc(end))
            self._phone_cost = outer_phone_cost
            if (token := tokens.popleft()) == closer:
                return
            if token != "|":
                raise self._error(f"expected {closer} but found {token}")

    def _item(self, tokens: deque[str], start: int) -> int:
        token = tokens.popleft()
        if token.endswith(" per phone/"):
            self._phone_cost -= math.log(float(token[1:].split()[0]))
            return start
        end, arcs = self.automaton.add_state(), self.automaton.arcs
        if token in "([":
            inside = self.automaton.add_state()  # so that a repetition returns here and no further back
            arcs[start] += [Arc(inside), Arc(end)] if token == "[" else [Arc(inside)]
            self._alternatives(tokens, inside, end, "]" if token == "[" else ")")
            if tokens[0] == "+":
                tokens.popleft()
                arcs[end].append(Arc(inside))
        elif token in _SYMBOLS:
            arcs[start].append(Arc(end, _SYMBOLS[token]))
        elif anything := re.fullmatch(r"<ANY(?::(.+))?>", token):
            arcs[start].append(Arc(end, ArcKind.ANY, phones=tuple(re.findall(r"\w+", anything[1] or ""))))
        elif len(token) > 1 and token[0] == "<":
            if tokens[0] == "+":
                tokens.extendleft([")", token, "("])
                arcs[start].append(Arc(end))
            else:
                self._reference(token, start, end)
        elif len(token) > 1 and token[0] == "{":
            arcs[start].append(Arc(end, ArcKind.TAG, token[1:-1]))
        elif len(token) > 1 and token[0] == "/":
            arcs[start].append(Arc(end, cost=-math.log(float(token[1:-1]))))
        elif token[0].isalnum() or token[0] == "'":
            word, _, phones = token.partition("/")
            arcs[start].append(
                Arc(end, ArcKind.WORD, word, tuple(phones.replace("_", " ").split()), 0, self._phone_cost)
            )
        else:
            raise self._error(f"unexpected {token}")
        return end

    def _reference(self, token: str, start: int, end: int) -> None:
        name, *left_out = (f"<{part}>" for part in token[1:-1].split(" -"))
        if name in ("<WORD>", "<SKIP>"):
            excluded = self._excluded.get(token) or frozenset().union(
                *(_build(self._rules, r).words() for r in left_out)
            )
            self._excluded[token] = excluded
            kind = ArcKind.FREE_WORD if name == "<WORD>" else ArcKind.SKIP
            self.automaton.arcs[start].append(Arc(end, kind, excluded=excluded))
        else:
            outer, self._left_out = self._left_out, [*self._left_out, *left_out]
            self.rule(name, start, end)
            self._left_out = outer

    def _error(self, problem: str) -> InvalidInputError:
        return InvalidInputError(f"the grammar, {' in '.join(reversed(self._open_rules)) or 'a mode'}: {problem}")


def _skip_alternative(tokens: deque[str]) -> None:
    depth = 0
    while tokens[0] != ";" and (depth or tokens[0] not in "|)]"):
        depth += (tokens[0] in "([") - (tokens.popleft() in ")]")


def _build(rules: dict[str, list[str]], root: str) -> SpokenAutomaton:
    builder = _Builder(rules)
    builder.rule(root, 0, 1)
    return builder.automaton


def _read_rules(text: str) -> dict[str, list[str]]:
    rules = {}
    for statement in re.sub(r"(?<!\{)#.*", "", text).split(";"):
        if tokens := _TOKEN.findall(statement):
            if tokens[1:2] != ["="]:
                raise InvalidInputError(f"the grammar: expected = after {tokens[0]}")
            if tokens[0] in rules:
                raise InvalidInputError(f"the grammar: {tokens[0]} is defined twice")
            rules[tokens[0]] = tokens[2:]
    return rules


def parse_grammar(text: str, root: str) -> SpokenAutomaton:
    return _build(_read_rules(text), f"<{root}>")


@cache
def grammar_text() -> str:
    return "\n".join((GRAMMARS / name).read_text(encoding="utf-8") for name in _FILES)


@cache
def _shipped_rules() -> dict[str, list[str]]:
    return _read_rules(grammar_text())


@cache
def shipped_rule(name: str) -> SpokenAutomaton:
    return _build(_shipped_rules(), f"<{name}>")


def spoken_grammar(mode: Mode) -> SpokenAutomaton:
    return shipped_rule(mode.value)


@cache
def letter_names(*, nato: bool = False) -> dict[str, Phones]:
    """The usual sound of each letter's name, or of its NATO word."""
    names = {}
    for letter in ascii_lowercase:
        automaton = shipped_rule(f"{letter}-nato" if nato else letter)
        words = [arc for state in automaton.reachable() for arc in automaton.arcs[state] if arc.kind is ArcKind.WORD]
        arc = words[0] if nato else next(arc for arc in words if arc.text == letter)
        names[letter] = arc.phones or strip_stress(shipped_lexicon().lookup(arc.text)[0].phones)
    return names
