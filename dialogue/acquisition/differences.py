"""A caller's correction of the spelling on offer: the spellings that it suggests, and how well each obeys it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from rapidfuzz.distance import Indel

from dialogue.lexicon.nearby import plain_letters
from dialogue.speech.hypotheses import NBest

# Assumed, not fitted.
EDITED_HYPOTHESES = 2  # of the letters in "no, with a k"
UNMET_DIFFERENCE = 1e-4  # that the right spelling lacks those letters


@dataclass(frozen=True)
class Difference:
    """The word has `letters` somewhere that the spelling `offered` does not, as in "no, with a k"."""

    offered: str
    letters: NBest


def edited_spellings(difference: Difference) -> Iterator[str]:
    """The offered spelling with the letters put in at each place, in exchange for none, one or two."""
    offered = difference.offered.lower()
    for letters, _ in difference.letters[:EDITED_HYPOTHESES]:
        for start, replaced in product(range(len(offered) + 1), range(3)):
            yield offered[:start] + letters.lower() + offered[start + replaced :]


def difference_score(difference: Difference, spelling: str) -> float:
    offered, spelling = plain_letters(difference.offered), plain_letters(spelling)
    added = [(step.dest_start, step.dest_end) for step in Indel.opcodes(offered, spelling) if step.tag == "insert"]

    def is_new_in_spelling(letters: str) -> bool:
        places = (place for place in range(len(spelling)) if spelling.startswith(letters, place))
        return any(start < place + len(letters) and place < end for place in places for start, end in added)

    met = sum(probability for letters, probability in difference.letters if is_new_in_spelling(letters.lower()))
    return math.log(met + UNMET_DIFFERENCE)
