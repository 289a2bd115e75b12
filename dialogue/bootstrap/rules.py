"""Dynamically expanding context (DEC) rules with a sliding window, after Davel and Barnard.

A letter's context widens only while the words that share it disagree on the letter's sound. The first context on
which they agree is a rule, unless a rule inside it serves already. The rules depend on which words are known, not
on their order, so forgetting a word undoes it exactly.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from dialogue.bootstrap.alignment import Sounds

_EDGE = "\n"
_FOCUS = "\t"  # stands before the letter that a context is about
# Assumed, not fitted.
_REACH = 6  # letters on each side
_WIDER = 1.3  # the gain in a context's vote for each further letter
_PSEUDO_COUNT = 0.5  # dissenting cases imagined in every context

_Case = tuple[str, int, str]
"""A word between edge marks, a place in it, and the sound there."""


@dataclass(frozen=True, slots=True)
class Rule:
    left: str
    """What stands before the letter; # is the edge of the word."""
    letter: str
    right: str
    sound: str
    cases: int


class ContextRules:
    def __init__(self) -> None:
        self._counts: dict[str, dict[str, int]] = {}
        self._unwidened: dict[str, list[_Case]] = {}  # the cases to hand on when a context first meets dissent

    def count(self, letters: str, sounds: Sounds, change: int) -> None:
        """Add (+1) or take back (-1) an aligned word."""
        text = _EDGE + letters + _EDGE
        for place, sound in enumerate(sounds, 1):
            self._file((text, place, sound), 0, 0, change)

    def posteriors(self, letters: str) -> list[dict[str, float]]:
        """For each letter, its sounds with their probabilities. Empty for a letter never seen."""
        text = _EDGE + letters + _EDGE
        return [self._vote(text, place) for place in range(1, len(text) - 1)]

    def __iter__(self) -> Iterator[Rule]:
        for context, counts in self._counts.items():
            left, rest = context.split(_FOCUS)
            narrower = [context[1:]] * bool(left) + [context[:-1]] * (len(rest) > 1)
            if len(counts) == 1 and all(len(self._counts.get(inner, ())) > 1 for inner in narrower):
                ((sound, cases),) = counts.items()
                yield Rule(left.replace(_EDGE, "#"), rest[0], rest[1:].replace(_EDGE, "#"), sound, cases)

    def _file(self, case: _Case, left: int, right: int, change: int) -> None:
        text, place, sound = case
        context = f"{text[place - left : place]}{_FOCUS}{text[place : place + right + 1]}"
        counts = self._counts.get(context)
        if counts is None:
            self._counts[context] = {sound: 1}
            self._unwidened[context] = [case]
            return
        counts[sound] = counts.get(sound, 0) + change
        if not counts[sound]:
            del counts[sound]
        cases = self._unwidened.get(context)
        if cases is None:
            self._widen(case, left, right, change)
        elif change < 0:
            cases.remove(case)
        elif len(counts) == 1:
            cases.append(case)
        else:
            for waiting in (*self._unwidened.pop(context), case):
                self._widen(waiting, left, right, +1)
        if not counts:
            del self._counts[context]
            self._unwidened.pop(context, None)

    def _widen(self, case: _Case, left: int, right: int, change: int) -> None:
        """Rightwards first and then leftwards, which reaches every window by exactly one way."""
        text, place, _ = case
        if left < place and left < _REACH:
            self._file(case, left + 1, right, change)
        if not left and right < _REACH and place + right + 1 < len(text):
            self._file(case, 0, right + 1, change)

    def _vote(self, text: str, place: int) -> dict[str, float]:
        """Every matching rule votes, and the disputed contexts inside it; wider and better attested count for more."""
        votes: dict[str, float] = {}
        widths = min(place, _REACH) + 1
        for right in range(min(len(text) - place, _REACH + 1)):
            rest = _FOCUS + text[place : place + right + 1]
            for left in range(widths):
                counts = self._counts.get(text[place - left : place] + rest)
                if counts:
                    total = sum(counts.values())
                    agreement = (total + _PSEUDO_COUNT) / (total - max(counts.values()) + _PSEUDO_COUNT)
                    weight = _WIDER ** (left + right) * agreement / total
                    for sound, count in counts.items():
                        votes[sound] = votes.get(sound, 0.0) + weight * count
                if not counts or len(counts) == 1:
                    widths = left  # anything wider is unseen too, or redundant
                    break
        all_votes = sum(votes.values())
        return {sound: vote / all_votes for sound, vote in votes.items()}
