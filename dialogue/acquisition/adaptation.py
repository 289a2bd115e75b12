"""Adapts a predicted pronunciation to what the caller clearly said.

Each edit between the prediction and the best hypothesis is tried once, and kept if the sound likelihood gains enough.
"""

from collections.abc import Callable

from rapidfuzz.distance import Levenshtein

from dialogue.phonology.phones import ARPABET_VOWELS, Phones, strip_stress

# Assumed, not fitted.
LOG_CLEAR_GAIN = 2.5
"""The log odds by which the sound must favour a phone: below it, the recognizer is likelier wrong than the letters."""


def adapt_to_acoustics(predicted: Phones, heard: Phones, fit: Callable[[Phones], float]) -> Phones:
    """Take over each difference that `fit`, the log likelihood of the sound, clearly favours."""
    phones = predicted
    for edit in list(Levenshtein.editops(strip_stress(predicted), heard))[::-1]:
        tag, place, source = edit.tag, edit.src_pos, edit.dest_pos
        stress = phones[place][2:] if tag == "replace" else ""
        said = () if tag == "delete" else (_stressed(heard[source], stress),)
        changed = phones[:place] + said + phones[place + (tag != "insert") :]
        if changed and fit(changed) - fit(phones) > LOG_CLEAR_GAIN:
            phones = changed
    # Without its stressed vowel, the word must be given its stress anew.
    return phones if any(phone.endswith("1") for phone in phones) else strip_stress(phones)


def _stressed(phone: str, stress: str) -> str:
    return phone + (stress or "0") if phone in ARPABET_VOWELS else phone
