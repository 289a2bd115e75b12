"""Respells one syllable by the context rules of grammars/respelling/rules.txt."""

import re
from collections import defaultdict
from dataclasses import dataclass

from dialogue.phonology.phones import Phones
from dialogue.resources import grammar_rows
from dialogue.respelling.syllables import PHONE_SETS

_MOST_SPELLINGS = 6
_LAST_RESORT = 12
_EDGE = "edge"
_SILENT_E = re.compile("_e(.)")

_Context = list[list[frozenset[str]]]
"""Alternatives, each a run of phone sets going outwards from the phones being spelled."""


@dataclass(frozen=True, slots=True)
class _Rule:
    phones: Phones
    before: _Context
    after: _Context
    spellings: dict[str, int]
    """Each with its rank."""

    def fits(self, syllable: Phones, at: int) -> bool:
        end = at + len(self.phones)
        return (
            syllable[at:end] == self.phones
            and _holds(self.before, (*reversed(syllable[:at]), _EDGE))
            and _holds(self.after, (*syllable[end:], _EDGE))
        )


def spell_by_rule(syllable: Phones) -> dict[str, int]:
    """At least one spelling of unstressed phones, best first, each with the sum of its choices' ranks."""
    ranked = [(0, "")]
    at = 0
    while at < len(syllable):
        rule = next(rule for rule in _RULES[syllable[at]] if rule.fits(syllable, at))
        longer = [(cost + rank, start + more) for cost, start in ranked for more, rank in rule.spellings.items()]
        ranked = sorted(longer, key=lambda choice: choice[0])[:_MOST_SPELLINGS]
        at += len(rule.phones)
    return {_SILENT_E.sub(r"\1e", letters): rank for rank, letters in ranked}


def first_by_rule(syllable: Phones) -> str:
    return next(iter(spell_by_rule(syllable)))


def _holds(context: _Context, outwards: Phones) -> bool:
    return any(
        len(run) <= len(outwards) and all(phone in allowed for allowed, phone in zip(run, outwards, strict=False))
        for run in context
    )


def _context(text: str) -> _Context:
    runs = [[] if run == "*" else run.split("+") for run in text.split(",")]
    return [[PHONE_SETS.get(name, frozenset([name])) for name in run] for run in runs]


def _read_rules() -> dict[str, list[_Rule]]:
    rules = defaultdict(list)
    for target, before, after, *spellings in grammar_rows("respelling/rules.txt"):
        phones = tuple(target.split("+"))
        ranks = {text.rstrip("?"): rank + _LAST_RESORT * text.endswith("?") for rank, text in enumerate(spellings)}
        rules[phones[0]].append(_Rule(phones, _context(before), _context(after), ranks))
    return rules


_RULES = _read_rules()
