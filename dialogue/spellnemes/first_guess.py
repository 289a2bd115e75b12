"""One quick pronunciation for any written word."""

from dialogue.phonology.phones import Phones
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.pronounce import Weighted, pronounce_written


def first_guess(word: str, model: SpellnemeModel) -> Phones:
    """By the n-grams alone, with no look-up. Empty if the model finds no way to say the word."""

    def plain(piece: str) -> list[Weighted]:
        return [(guess.phones, guess.probability) for guess in model.pronounce(piece, 1, fast=True)]

    found = pronounce_written(word, plain, 1, model)
    return found[0][0] if found else ()
