"""Turn a graph over phones into one over the frames of a CTC model."""

from collections.abc import Container, Mapping, Sequence
from functools import cache

from dialogue.speech.fst import FstArc

BLANK = 0
SILENT_FRAME = -1
"""In place of a phone: an arc that takes one frame in which no phone begins or goes on."""


def expand_ctc(
    phone_arcs: Sequence[Sequence[FstArc]],
    finals: Container[int],
    lenient: Container[int],
    after_blank: Mapping[int, int],
) -> tuple[list[list[FstArc]], set[int]]:
    """Inputs become transition ids: the model's output i has id 2i + 1, and output 0 is the blank.

    A state is a pair: a state of the phone graph, and the output last read. That output may go on for more frames,
    and the same phone can begin again only after a blank. That rule is waived in `lenient` states, where it would
    multiply the arcs by forty and change nothing that is reported. A state in `after_blank` moves on with each blank,
    which lets the graph count them.
    """

    def is_passage(state: int) -> bool:
        arcs = phone_arcs[state]
        return len(arcs) == 1 and arcs[0][:2] == (0, 0) and state not in finals

    @cache
    def shortened(state: int) -> list[FstArc]:
        """Without the chains of empty arcs that the grammar's brackets leave."""
        arcs = []
        for phone, output, cost, target in phone_arcs[state]:
            while is_passage(target) and phone_arcs[target][0].target not in lenient:
                cost, target = cost + phone_arcs[target][0].cost, phone_arcs[target][0].target
            arcs.append(FstArc(phone, output, cost, target))
        return arcs

    @cache
    def first_phones(state: int) -> frozenset[int]:
        return frozenset().union(*({arc.input} if arc.input else first_phones(arc.target) for arc in shortened(state)))

    # The third member says whether frames may be read here, or the state is only passed through between two phones.
    pairs = [(0, BLANK, True)]
    numbers = {pairs[0]: 0}

    def number(state: int, last: int, reads: bool) -> int:
        key = (state, last if reads or (last in first_phones(state) and state not in lenient) else BLANK, reads)
        if key not in numbers:
            numbers[key] = len(pairs)
            pairs.append(key)
        return numbers[key]

    expanded = []
    for state, last, reads in pairs:
        stays = {last: state, BLANK: after_blank.get(state, state)} if reads else {}
        arcs = [FstArc(2 * output + 1, 0, 0, number(target, output, True)) for output, target in stays.items()]
        for phone, output, cost, target in shortened(state):
            if not phone:
                arcs.append(FstArc(0, output, cost, number(target, last, False)))
            elif phone == SILENT_FRAME:
                arcs.append(FstArc(2 * BLANK + 1, output, cost, number(target, BLANK, True)))
            elif phone != last:
                arcs.append(FstArc(2 * phone + 1, output, cost, number(target, phone, True)))
        expanded.append(arcs)
    return expanded, {index for index, (state, _, _) in enumerate(pairs) if state in finals}
