"""Groups a candidate's spellnemes into syllables, for the page to draw."""

from typing import Any

from dialogue.phonology.notation import VOWELS
from dialogue.results import Candidate
from dialogue.spellnemes.graphones import BACKOFF, Graphone
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import word_key

_ROLES = {"onset": "onset", "rhyme": "rhyme", "usyl": "weak syllable", "ambi": "shared", BACKOFF: ""}


def syllables_of(candidate: Candidate, model: SpellnemeModel) -> list[dict[str, Any]]:
    letters = "".join(filter(model.alphabet.__contains__, word_key(candidate.spelling)))
    guess = model.score(letters, candidate.phones.split())
    syllables: list[list[Graphone]] = []
    for unit in guess.units if guess else ():
        opens = "onset" in unit.kind or bool(_vowels([unit]))
        if not syllables or (opens and _vowels(syllables[-1])):
            syllables.append([])
        syllables[-1].append(unit)
    return [
        {
            "stressed": any(vowel.endswith("1") for vowel in _vowels(units)),
            "units": [{"letters": it.letters, "phones": " ".join(it.phones), "role": _role(it)} for it in units],
        }
        for units in syllables
    ]


def _vowels(units: list[Graphone]) -> list[str]:
    return [phone for unit in units for phone in unit.phones if phone in VOWELS]


def _role(unit: Graphone) -> str:
    return next((role for part, role in _ROLES.items() if part in unit.kind), unit.kind)
