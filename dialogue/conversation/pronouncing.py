"""Decides whether the sound that was heard is a pronunciation of the spelling that was confirmed.

A caller knows best how their name is said, but what was heard may be a lead-in, another word, or noise. So the sound
is believed when it is near a reading of the letters, or when it is clear and the letters can account for it, as those
of Siobhan can for shuh-VAWN. Otherwise the reading of the letters that is nearest to the sound is taken.
"""

import math
from collections.abc import Sequence
from functools import cache

from rapidfuzz.distance import Levenshtein

from dialogue.acquisition.presenting import Ranked
from dialogue.logmath import floored_log
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import grammar_rows
from dialogue.session.forms import bare
from dialogue.speech.hypotheses import NBest

# Chosen with the simulated caller, on speakers kept out of the train splits.
CLEAR_SOUND = 0.4
"""The probability of the recognizer's best phones, from which they may overrule the letters."""
PHONE_MISMATCH = 1.5
"""In nats, for each phone in which a reading differs from the sound."""
_MISHEARD_PHONES = 2
_VOWEL_LETTERS = "aeiouyhw"


def fitting_pronunciation(
    spelling: str, as_heard: Phones, sound: NBest, readings: Sequence[Ranked], *, is_attested: bool
) -> Phones:
    """`as_heard` is the ranking's compromise between sound and letters; `readings` come from the letters alone."""
    plain = strip_stress(as_heard)
    distances = [Levenshtein.distance(plain, strip_stress(reading.phones)) for reading in readings]
    if min(distances) == 0:
        return readings[distances.index(0)].phones
    is_clear = sound[0].probability >= CLEAR_SOUND and len(plain) <= max(len(each.phones) for each in readings)
    if is_clear and accounts_for(spelling, plain) and not (is_attested and min(distances) <= _MISHEARD_PHONES):
        return as_heard
    best = sound[0].text.split()
    mismatches = [Levenshtein.distance(best, strip_stress(reading.phones)) for reading in readings]
    weight = PHONE_MISMATCH if min(mismatches) <= math.ceil(len(best) / 2) else 0
    scores = [floored_log(each.probability) - weight * wrong for each, wrong in zip(readings, mismatches, strict=True)]
    return readings[scores.index(max(scores))].phones


def accounts_for(spelling: str, phones: Phones) -> bool:
    """Whether each consonant has a letter that can spell it, in order, and at least half of the letters are used."""
    letters, at, consonants = bare(spelling), 0, 0
    for phone in phones:
        if spelled_by := _consonant_letters().get(phone):
            found = next((place for place in range(at, len(letters)) if letters[place] in spelled_by), None)
            if found is None:
                return False
            at, consonants = found + (letters[found] != "x"), consonants + 1
    return 2 * consonants >= sum(letter not in _VOWEL_LETTERS for letter in letters) and consonants < len(phones)


@cache
def _consonant_letters() -> dict[str, str]:
    return {row[0]: row[1] for row in grammar_rows("consonant-letters.txt")}
