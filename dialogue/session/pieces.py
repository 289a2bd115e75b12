"""A spelling that comes in pieces, because the caller paused for so long that we answered."""

from itertools import product

from rapidfuzz.distance import Levenshtein

from dialogue.session.forms import bare
from dialogue.speech.hypotheses import Hypothesis, NBest

_JOINED_HYPOTHESES = 8
_SAME_START = 2


def goes_on(earlier: NBest, letters: NBest) -> bool:
    """Whether these letters continue the earlier ones, and do not begin again or mend a part of them."""
    if not (earlier and letters):
        return False
    before, new = bare(earlier[0].text), bare(letters[0].text)
    if len(new) < 2 or new[:_SAME_START] == before[:_SAME_START]:
        return False
    if len(new) > 2 and Levenshtein.distance(before, new[: len(before)]) <= len(before) // 3:
        return False
    ending = before[-len(new) :]
    return not (len(before) > len(new) > 2 and new[0] == ending[0] and Levenshtein.distance(new, ending) == 1)


def joined(earlier: NBest, letters: NBest) -> NBest:
    sums: dict[str, float] = {}
    for first, second in product(earlier[:_JOINED_HYPOTHESES], letters[:_JOINED_HYPOTHESES]):
        text = first.text + second.text
        sums[text] = sums.get(text, 0) + first.probability * second.probability
    total = sum(sums.values())
    return tuple(Hypothesis(text, sums[text] / total) for text in sorted(sums, key=lambda text: -sums[text]))
