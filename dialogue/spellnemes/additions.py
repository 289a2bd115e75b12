"""Adds a user's words to a model, in the form in which the model was trained."""

from collections.abc import Iterable
from pathlib import Path

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.spellnemes.building import Progress, Summary, quiet
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.model_files import read_training_entries
from dialogue.spellnemes.training import extend_model
from dialogue.text.tokenize import split_word


def add_entries(
    model: SpellnemeModel, entries: Iterable[Entry], folder: Path, *, progress: Progress = quiet
) -> Summary:
    """Writes `model` to `folder`, having taught it `entries`."""
    fitted = [found for entry in entries if (found := _fitted(model, entry))]
    if not fitted:
        raise InvalidInputError("there is no ordinary word to add", reason="EMPTY_INPUT")
    return extend_model(model.folder, fitted, folder, progress=progress)


def pronounce_new_words(model: SpellnemeModel, words: Iterable[str]) -> list[Entry]:
    """Entries for the words, and the parts of names, that the model was not trained on.

    The shipped lexicon gives the pronunciation where it can, and the model gives the others.
    """
    known = {entry.spelling for entry in read_training_entries(model.folder)}
    parts = dict.fromkeys(piece.word for word in words for piece in split_word(word, model) if piece.word)
    entries: list[Entry] = []
    for word in (part for part in parts if part not in known):
        listed = shipped_lexicon().attested(word) if model.is_english else ()
        entries += listed or [Entry(word, guess.phones) for guess in model.pronounce(word, 1)]
    if not entries:
        raise InvalidInputError("the model was trained on every one of these words already", reason="EMPTY_INPUT")
    return entries


def _fitted(model: SpellnemeModel, entry: Entry) -> Entry | None:
    """English is folded to the model's letters and given stress. Other languages may bring new letters and phones."""
    if not model.is_english:
        return entry
    first, *others = split_word(entry.spelling, model)
    if not first.word or any(not piece.word for piece in others):
        return None  # read as letters or numbers, which says nothing of how letters sound
    word = "".join(piece.word for piece in (first, *others))
    aligned = model.score(word, entry.phones)
    return Entry(word, aligned.phones if aligned else entry.phones)
