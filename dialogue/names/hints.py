"""What the name network is told of each letter: its accent, the name's origin, and how that origin's rules read it."""

from collections import defaultdict
from collections.abc import Mapping

from dialogue.lexicon.nearby import plain_letters
from dialogue.names.origins import origins
from dialogue.names.rules import usual_sounds
from dialogue.phonology.phones import strip_stress

LEAST_PROBABILITY = 0.08  # of an origin whose rules are worth running
MOST_ORIGINS = 2


def likely_origins(probabilities: Mapping[str, float]) -> list[str]:
    """Of those that have rules."""
    likely = [code for code, p in probabilities.items() if p >= LEAST_PROBABILITY and code in origins()]
    return sorted(likely, key=lambda code: -probabilities[code])[:MOST_ORIGINS]


def origin_hints(name: str, probabilities: Mapping[str, float]) -> list[dict[str, float]]:
    whole = {f"origin {code}": p for code, p in probabilities.items() if p >= LEAST_PROBABILITY}
    hints = [
        defaultdict(float, whole if letter.isascii() else {**whole, "accented": 1.0, f"letter {letter}": 1.0})
        for letter in name
        for _ in plain_letters(letter)
    ]
    for code in likely_origins(probabilities):
        sounds = usual_sounds(name, origins()[code])
        for at, row in enumerate(hints):
            phones = sounds.get(at, ())
            stressed = ["stressed"] * any(phone.endswith("1") for phone in phones)
            for hint in (*(strip_stress(phones) or ["-"]), *stressed):
                row[f"says {hint}"] += probabilities[code]
                row[f"{code} says {hint}"] += probabilities[code]
    return list(map(dict, hints))
