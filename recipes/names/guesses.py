"""Pronunciations for the names that no dictionary has."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from dialogue.lexicon.packed import Variant
from dialogue.names.sayable import keeps_the_letters, made_sayable, split_prefix
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.verbalize import say_letters

LEAST_WEIGHT = 0.25  # of a further reading, against the first


def guess_names(names: Sequence[str], model: SpellnemeModel, work: Path) -> dict[str, list[Variant]]:
    """By look-up key. `names` are as they are written, with the commonest first."""
    work.mkdir(parents=True, exist_ok=True)
    path = work / "guesses.tsv"
    path.touch()
    guesses: dict[str, list[tuple[Phones, float]]] = defaultdict(list)
    for line in path.read_text(encoding="utf-8").splitlines():
        name, phones, probability = line.split("\t")
        guesses[name].append((tuple(phones.split()), float(probability)))
    with path.open("a", encoding="utf-8") as file:
        for name in names:
            if name not in guesses:
                guesses[name] = _guess(name, model)
                file.write("".join(f"{name}\t{' '.join(phones)}\t{p:.4g}\n" for phones, p in guesses[name]))
    return {name.lower(): _variants(guesses[name]) for name in names}


def _guess(name: str, model: SpellnemeModel) -> list[tuple[Phones, float]]:
    start, rest = split_prefix(name) or ((), name)
    found = [(made_sayable(start + g.phones), g.probability) for g in model.pronounce(rest.lower(), 5, fast=True)]
    sayable = [(phones, probability) for phones, probability in found if phones]
    sayable = sayable or [(say_letters(name), 1.0)]
    return ([guess for guess in sayable if keeps_the_letters(name.lower(), guess[0])] or sayable)[:2]


def _variants(guesses: Sequence[tuple[Phones, float]]) -> list[Variant]:
    best = guesses[0][1]
    return [Variant(phones, p / best, guessed=True) for phones, p in guesses if phones and p >= LEAST_WEIGHT * best]
