"""Reads a syllable grammar with NLTK and compiles it. NLTK is slow to import, so only training comes here."""

import itertools
import math
from collections import defaultdict
from typing import Any

from nltk import CFG, Nonterminal

from dialogue.errors import InvalidInputError
from dialogue.phonology.phones import Phones
from dialogue.phonology.syllables import SyllableAutomaton, SyllableParser

MAX_UNIT_STRINGS = 500_000
MAX_PENDING = 20
"""Names still to be matched. Only recursion before the end of a rule piles up more."""

_Pending = tuple[Any, ...]


def compile_grammar(text: str, name: str = "the syllable grammar") -> SyllableParser:
    """grammars/syllables.cfg states the conventions that keep a grammar finite-state."""
    try:
        grammar = CFG.fromstring(text)
        units = dict.fromkeys(rule.lhs() for rule in grammar.productions() if _is_unit(rule.lhs()))
        strings = {unit.symbol(): _strings(grammar, unit, ()) for unit in units}
        if empty := [kind for kind, phones in strings.items() if () in phones]:
            raise ValueError(f"the unit {empty[0]} may be empty")
        return SyllableParser(strings, _automaton(grammar))
    except ValueError as error:
        raise InvalidInputError(f"{name}: {' '.join(str(error).split())}", reason="INVALID_GRAMMAR") from error


def _is_unit(symbol: Any) -> bool:
    return isinstance(symbol, Nonterminal) and symbol.symbol().islower()


def _alternatives(grammar: Any, symbol: Any) -> list[_Pending]:
    if not (rules := grammar.productions(lhs=symbol)):
        raise ValueError(f"{symbol} is used but never defined")
    return [rule.rhs() for rule in rules]


def _strings(grammar: Any, symbol: Any, within: _Pending) -> set[Phones]:
    if isinstance(symbol, str):
        return {(symbol,)}
    if symbol in within:
        raise ValueError(f"{symbol} recurs inside the unit {within[0]}")
    found: set[Phones] = set()
    for alternative in _alternatives(grammar, symbol):
        parts = [_strings(grammar, part, (*within, symbol)) for part in alternative]
        if len(found) + math.prod(map(len, parts)) > MAX_UNIT_STRINGS:
            raise ValueError(f"{symbol} stands for more than {MAX_UNIT_STRINGS:,} phone strings")
        found.update(sum(choice, ()) for choice in itertools.product(*parts))
    return found


def _automaton(grammar: Any) -> SyllableAutomaton:
    """The subset construction, where a state of the grammar is the run of names still to be matched."""
    states = [_open(grammar, {(grammar.start(),)})]
    transitions = []
    for state in states:
        by_kind = defaultdict(set)
        for pending in filter(None, state):
            by_kind[pending[0].symbol()].add(pending[1:])
        targets = {kind: _open(grammar, rests) for kind, rests in sorted(by_kind.items())}
        states += [target for target in dict.fromkeys(targets.values()) if target not in states]
        transitions.append({kind: states.index(target) for kind, target in targets.items()})
    return SyllableAutomaton(transitions, [number for number, state in enumerate(states) if () in state])


def _open(grammar: Any, runs: set[_Pending]) -> frozenset[_Pending]:
    """Rewrites each run until it starts with a unit or is empty."""
    waiting, met, opened = list(runs), set(runs), set()
    while waiting:
        pending = waiting.pop()
        if len(pending) > MAX_PENDING:
            raise ValueError(f"{pending[0]} recurs before the end of a rule")
        if pending and isinstance(pending[0], str):
            raise ValueError(f"the phone {pending[0]!r} is outside every unit; units have names in lower case")
        rewritten = (
            {alternative + pending[1:] for alternative in _alternatives(grammar, pending[0])} if pending else set()
        )
        if not pending or _is_unit(pending[0]):
            opened.add(pending)
        else:
            waiting += rewritten - met
            met |= rewritten
    return frozenset(opened)
