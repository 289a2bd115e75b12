"""The syllable grammar in its fast form: a table of units, and an automaton over their kinds."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from dialogue.phonology.phones import Phones, strip_stress

Parse = tuple[tuple[str, Phones], ...]
"""The units of a word, each with its kind: (("onset", ("K",)), ("closed_rhyme", ("AE1", "T")))."""


@dataclass(frozen=True)
class SyllableAutomaton:
    """Which kinds of unit may follow which. It is deterministic, and starts in state 0."""

    transitions: Sequence[Mapping[str, int]]
    finals: Sequence[int]


class SyllableParser:
    def __init__(self, units: Mapping[str, Iterable[Phones]], automaton: SyllableAutomaton) -> None:
        """`units` gives the phone strings of each kind, the preferred kinds first."""
        self.automaton = automaton
        self._kinds = list(units)
        self._forms: dict[Phones, list[tuple[int, Phones]]] = defaultdict(list)
        for rank, strings in enumerate(units.values()):
            for phones in strings:
                self._forms[strip_stress(phones)].append((rank, phones))
        self._longest = max(map(len, self._forms), default=0)
        self._ranks: dict[Phones, list[int]] = {}

    def parse(self, phones: Phones) -> Parse | None:
        """The preferred parse, or None. A vowel without stress stands for all three, so the input is a lattice."""
        # For each position and state, the best way there as the (end, rank) of its units.
        best: list[dict[int, tuple[tuple[int, int], ...]]] = [{0: ()}, *({} for _ in phones)]
        for start in range(len(phones)):
            for end in range(start + 1, min(start + self._longest, len(phones)) + 1) if best[start] else ():
                for rank in self._ranks_of(phones[start:end]):
                    for state, path in best[start].items():
                        if (following := self.automaton.transitions[state].get(self._kinds[rank])) is None:
                            continue
                        longer, rival = (*path, (end, rank)), best[end].get(following)
                        if rival is None or _preference(longer) < _preference(rival):
                            best[end][following] = longer
        complete = [path for state, path in best[-1].items() if state in self.automaton.finals]
        if not complete:
            return None
        path = min(complete, key=_preference)
        starts = (0, *(end for end, _ in path))
        return tuple((self._kinds[rank], phones[start:end]) for start, (end, rank) in zip(starts, path, strict=False))

    def _ranks_of(self, phones: Phones) -> list[int]:
        if phones not in self._ranks:
            bare = strip_stress(phones)
            self._ranks[phones] = sorted(
                {
                    rank
                    for rank, form in self._forms.get(bare, ())
                    if all(given in allowed for given, *allowed in zip(phones, form, bare, strict=True))
                }
            )
        return self._ranks[phones]


def _preference(path: tuple[tuple[int, int], ...]) -> tuple[int, tuple[int, ...], tuple[int, ...]]:
    """Fewest units, then earliest boundaries, then the kinds that the grammar defines first."""
    ends, ranks = zip(*path, strict=True)
    return len(path), ends, ranks
