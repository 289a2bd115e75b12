"""Pronunciations for the names and words that no dictionary has."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dialogue.acquisition.typed_words import WordPronouncer
from dialogue.lexicon.packed import Variant
from dialogue.names.origins import ENGLISH
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.model import SpellnemeModel

LEAST_WEIGHT = 0.1  # of a further reading, against the first
ANGLICISED_WEIGHT = 0.5
# The commonest names get the most care. The others are read many times as quickly, by the n-grams alone.
BY_ENSEMBLE, BY_ORIGIN = 6_000, 14_000
READINGS_OF_A_COMMON_NAME, READINGS = 4, 2


def guess_names(names: Sequence[str], pronouncer: WordPronouncer, work: Path) -> dict[str, list[Variant]]:
    """By look-up key. `names` are as they are written, with the commonest first."""
    work.mkdir(parents=True, exist_ok=True)
    path = work / "guesses.tsv"
    path.touch()
    guesses: dict[str, list[tuple[Phones, float]]] = defaultdict(list)
    for line in path.read_text(encoding="utf-8").splitlines():
        name, phones, weight = line.split("\t")
        guesses[name].append((tuple(phones.split()), float(weight)))
    with path.open("a", encoding="utf-8") as file:
        for place, name in enumerate(names):
            if name not in guesses:
                origin, n = (None, READINGS_OF_A_COMMON_NAME) if place < BY_ORIGIN else (ENGLISH, READINGS)
                guesses[name] = _guess(name, replace(pronouncer, origin=origin, fast=place >= BY_ENSEMBLE), n)
                file.write("".join(f"{name}\t{' '.join(phones)}\t{p:.4g}\n" for phones, p in guesses[name]))
    return {name.lower(): _variants(guesses[name]) for name in names}


def guess_word(word: str, model: SpellnemeModel) -> list[Variant]:
    found = model.pronounce(word, READINGS)
    return _variants([(guess.phones, guess.probability / found[0].probability) for guess in found])


def _variants(guesses: Sequence[tuple[Phones, float]]) -> list[Variant]:
    return [Variant(phones, weight, guessed=True) for phones, weight in guesses if weight >= LEAST_WEIGHT]


def _guess(name: str, pronouncer: WordPronouncer, n: int) -> list[tuple[Phones, float]]:
    """With weights against the first. After a foreign reading comes the Anglicised one, which callers use too."""
    found = pronouncer.pronounce(name, n)
    anglicised = next((ranked for ranked in found if not ranked.origin), None)
    return [
        (ranked.phones, max(ranked.probability / found[0].probability, ANGLICISED_WEIGHT * (ranked is anglicised)))
        for ranked in found
    ]
