"""Weighs the readings of a spelling by whether they account for every syllable that was heard.

Where a letter is unclear, the network's likeliest output is nothing, so the best reading drops it. The loudness still
shows its syllable. Readings that put some letter there gain, and the place reaches the ranking as a doubtful one.
"""

from collections.abc import Sequence

from dialogue.phonology.phones import ARPABET, ARPABET_VOWELS

# Assumed, not fitted.
MISSING_LETTER_COST = 1.2  # in nats; low, since the extra syllable may be an "um"
MOST_MISSING = 3
CODE_WORD_SYLLABLES = 1.7  # for each letter; with so many, they are not letters' names, and their count says nothing
_PHONE_SYLLABLES = {phone: int(phone in ARPABET_VOWELS) for phone in ARPABET}


def letter_count_scores(readings: Sequence[Sequence[str]], syllables: int) -> list[float]:
    """A log weight for each reading's tags. The first reading is the recognizer's best."""
    explained = [sum(map(_syllables, tags)) for tags in readings]
    if not explained or syllables >= CODE_WORD_SYLLABLES * explained[0]:
        return [0] * len(readings)
    return [-MISSING_LETTER_COST * min(max(syllables - count, 0), MOST_MISSING) for count in explained]


def _syllables(tag: str) -> int:
    """The phones are those of a word that was said before its letters."""
    return _PHONE_SYLLABLES.get(tag, 1 if len(tag) == 1 and tag != "w" else 2)
