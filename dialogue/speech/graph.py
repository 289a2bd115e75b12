"""Compile the spoken grammar into decoding graphs for our CTC acoustic model.

A Vosk model has one graph, and a second copy of the network would cost 90 MB. So all modes share one graph, in the
layout that takes a runtime grammar. Each mode's branch begins with its own marker word, and a recognizer picks the
branch by being given a runtime grammar with only that marker in it.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise, product
from pathlib import Path

from dialogue.errors import InvalidInputError
from dialogue.phonology.phones import ARPABET, Phones
from dialogue.speech.ctc import SILENT_FRAME, expand_ctc
from dialogue.speech.fst import FstArc, write_fst
from dialogue.speech.hypotheses import Mode
from dialogue.speech.jsgf import Arc, ArcKind, SpokenAutomaton

FORMAT_FILE = "conf/spellneme.txt"
FORMAT_LINE = "spellneme phone model, format 1"

ANY_PHONE_COST = 2.2  # dearer than the phones of a letter, so that what the grammar lists wins
# A free phone loop would swallow the letters and words around it.
SOUND_COSTS = {Mode.BOTH: 1.8, Mode.EMAIL: 2.3, Mode.REPLY: 2.3}
PAUSE_FRAMES = 6  # of 40 ms; the phones of one word are seldom so far apart
# For a phone of the word after a gap of so many frames, and the last for any longer. Or the word would reach across
# the pause for an unclear first letter.
GAP_COSTS = {Mode.BOTH: (0, 0, 0, 0, 0, 0, 0.5, 1, 2, 3, 4, 5, 6)}

Pronouncer = Callable[[str], Iterable[Phones]]
_PHONE_LABELS = {phone: label for label, phone in enumerate(("", *ARPABET))}


def marker(mode: Mode) -> str:
    return f"<{mode.value}>"


class PhoneGraph:
    """A transducer from phones to output words."""

    def __init__(self, outputs: Iterable[str], output_cost: float = 0) -> None:
        self._outputs = {word: label for label, word in enumerate(("<eps>", *outputs))}
        self._output_cost = output_cost
        self._arcs: list[list[FstArc]] = [[]]
        self._finals: set[int] = set()
        self._lenient: set[int] = set()
        self._after_blank: dict[int, int] = {}

    def add_states(self, count: int = 1) -> int:
        self._arcs += [[] for _ in range(count)]
        return len(self._arcs) - count

    def add_arc(self, source: int, target: int, phone: str = "", output: str = "", cost: float = 0) -> None:
        cost += self._output_cost if output else 0
        self._arcs[source].append(FstArc(_PHONE_LABELS[phone], self._outputs[output or "<eps>"], cost, target))

    def add_final(self, state: int) -> None:
        self._finals.add(state)

    def add_automaton(
        self, automaton: SpokenAutomaton, pronounce: Pronouncer, sound_cost: float = 0, gap_costs: Sequence[float] = ()
    ) -> int:
        """Returns its start state. Silence alone is accepted too."""
        first = self.add_states(len(automaton.arcs))
        for reached in automaton.reachable():
            state = first + reached
            prefixes: dict[Phones, int] = {(): state}
            for arc in automaton.arcs[reached]:
                target = first + arc.target
                if arc.kind is ArcKind.WORD:
                    for phones in _pronunciations(arc, pronounce):
                        self.add_arc(self._follow(prefixes, phones), target, cost=arc.phone_cost * len(phones))
                elif arc.kind is ArcKind.SOUNDS:
                    self._add_sounds(state, target, sound_cost, gap_costs)
                elif arc.kind is ArcKind.ANY:
                    self._add_anything(state, target, arc.phones or ARPABET)
                elif arc.kind is ArcKind.PAUSE:
                    self._add_pause(state, target)
                else:
                    self.add_arc(state, target, output=arc.text, cost=arc.cost)
        self.add_final(first)
        self.add_final(first + 1)
        return first

    def write(self, path: Path) -> None:
        """Writes the graph over the model's transition ids, and words.txt beside it."""
        write_fst(path, *expand_ctc(self._arcs, self._finals, self._lenient, self._after_blank))
        words = "".join(f"{word} {label}\n" for word, label in self._outputs.items())
        path.with_name("words.txt").write_text(words, encoding="utf-8")

    def _follow(self, prefixes: dict[Phones, int], phones: Phones) -> int:
        if phones not in prefixes:
            source = self._follow(prefixes, phones[:-1])
            prefixes[phones] = self.add_states()
            self.add_arc(source, prefixes[phones], phones[-1])
        return prefixes[phones]

    def _add_pause(self, source: int, target: int) -> None:
        first = self.add_states(PAUSE_FRAMES - 1)
        for before, after in pairwise([source, *range(first, first + PAUSE_FRAMES - 1), target]):
            self._arcs[before].append(FstArc(SILENT_FRAME, 0, 0, after))

    def _add_sounds(self, source: int, target: int, cost: float, gap_costs: Sequence[float]) -> None:
        loop = self.add_states()
        after_phone = self.add_states(len(gap_costs)) if gap_costs else loop
        gaps = range(after_phone, after_phone + len(gap_costs))
        self._after_blank.update(pairwise(gaps))
        for gap, gap_cost in zip(gaps, gap_costs, strict=True):
            self.add_arc(gap, loop, cost=gap_cost)
        for state in gaps or [loop]:
            self.add_arc(state, target)
        for state, phone in product((source, loop), ARPABET):
            self.add_arc(state, after_phone, phone, phone, cost)

    def _add_anything(self, source: int, target: int, first_phones: Phones) -> None:
        after_phone, loop = self.add_states(), self.add_states()
        self._lenient.add(loop)
        self.add_arc(after_phone, loop)
        for state, phones in ((source, first_phones), (loop, ARPABET)):
            for phone in phones:
                self.add_arc(state, after_phone, phone, cost=ANY_PHONE_COST)
        self.add_arc(loop, target)


def _pronunciations(arc: Arc, pronounce: Pronouncer) -> set[Phones]:
    found = {arc.phones} if arc.phones else set(pronounce(arc.text))
    if not found or not set().union(*found) <= set(ARPABET):
        raise InvalidInputError(f"spoken.gram: give {arc.text!r} ARPAbet phones, as in word/W_ER_D")
    return found


def write_phone_loop(folder: Path) -> None:
    """The graph with which the model folder works in any Vosk program."""
    graph = PhoneGraph(ARPABET)
    for phone in ARPABET:
        graph.add_arc(0, 0, phone, phone)
    graph.add_final(0)
    graph.write(folder / "HCLG.fst")


def write_runtime_layout(folder: Path, graph: PhoneGraph, words: int) -> None:
    """HCLr.fst, and the Gr.fst that applies when no runtime grammar is given: any words in any order."""
    graph.write(folder / "HCLr.fst")
    write_fst(folder / "Gr.fst", [[FstArc(label, label, 0, 0) for label in range(1, words + 1)]], {0})
    (folder / "disambig_tid.int").write_text("")


def write_modes(folder: Path, grammars: Mapping[Mode, SpokenAutomaton], pronounce: Pronouncer) -> dict[Mode, list[str]]:
    """Writes the graph of all modes, and returns the runtime grammar that selects each."""
    tags = {
        arc.text for grammar in grammars.values() for arcs in grammar.arcs for arc in arcs if arc.kind is ArcKind.TAG
    }
    shared = [*ARPABET, *sorted(tags)]
    # Vosk makes a bigram of the runtime grammar, with half of each state's mass backed off. With each of V words
    # a sentence of its own, every word costs log 8V, which the graph pays back.
    graph = PhoneGraph([*shared, *map(marker, grammars)], output_cost=-math.log(8 * (len(shared) + 1)))
    starts = {mode: graph.add_states() for mode in grammars}
    for mode, start in starts.items():
        graph.add_arc(0, start, output=marker(mode))
    for mode, grammar in grammars.items():
        start = graph.add_automaton(grammar, pronounce, SOUND_COSTS.get(mode, 0), GAP_COSTS.get(mode, ()))
        graph.add_arc(starts[mode], start)
    write_runtime_layout(folder, graph, len(shared) + len(grammars))
    return {mode: [*shared, marker(mode)] for mode in grammars}
