"""Trains a model from a lexicon in any alphabet, and adds words to a model that exists."""

import shutil
import tempfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.phonology.generic_grammar import generic_grammar
from dialogue.phonology.notation import is_arpabet
from dialogue.phonology.syllable_grammar import compile_grammar
from dialogue.resources import GRAMMARS
from dialogue.spellnemes.building import Progress, Summary, build, quiet
from dialogue.spellnemes.model_files import (
    GRAMMAR,
    NETWORKS,
    PRONOUNCE,
    SPELL,
    Manifest,
    holds_model,
    model_files,
    read_training_entries,
    setting_name,
)
from dialogue.spellnemes.tuning import UNTUNED, tune_model
from dialogue.text.files import read_text
from dialogue.text.words import clean_word, plain_typography

_FEWEST_WORDS_TO_TUNE = 200
_HELD_OUT_SHARE = 0.1
_MOST_HELD_OUT = 1500


def train_model(
    entries: Iterable[Entry],
    folder: Path,
    *,
    grammar: Path | None = None,
    tune: bool = True,
    progress: Progress = quiet,
) -> Summary:
    """Writes a model to `folder`. One that is there already is replaced only once the new one is complete.

    Without `grammar`, ARPAbet gets the English syllable grammar and other phones a generic one. `tune` first
    trains without some words, to weigh and calibrate the model on them, which doubles the time.
    """
    lexicon = _prepared(entries)
    text = _grammar_text(grammar, lexicon)
    parser = compile_grammar(text, str(grammar or "the syllable grammar")) if text is not None else None
    if grammar and parser and not any(parser.parse(entry.phones) for entry in lexicon):
        raise InvalidInputError(f"{grammar} parses none of the lexicon's pronunciations", reason="INVALID_GRAMMAR")
    weights = {setting_name(direction, fast=True): UNTUNED for direction in (PRONOUNCE, SPELL)}
    with _replacing(folder) as draft:
        if tune and (held_out := _held_out_words(lexicon)):
            others = [entry for entry in lexicon if entry.spelling not in held_out]
            build(others, parser, weights, draft, _part_of(progress, 0, 0.4))
            progress("Tuning on held-out words", 0.4)
            progress = _part_of(progress, 0.6, 1)
            weights = tune_model(draft, [entry for entry in lexicon if entry.spelling in held_out])
        if text is not None:
            (draft / GRAMMAR).write_text(text, encoding="utf-8")
        return build(lexicon, parser, weights, draft, progress)


def extend_model(base: Path, entries: Iterable[Entry], folder: Path, *, progress: Progress = quiet) -> Summary:
    """Writes the model in `base` to `folder` with its n-grams retrained on `entries` too. The two may be one folder.

    The grammar, the weights and the networks carry over unchanged.
    """
    manifest = Manifest.load(base)
    lexicon = list(dict.fromkeys([*read_training_entries(base), *_prepared(entries)]))
    grammar = base / GRAMMAR
    parser = compile_grammar(read_text(grammar), str(grammar)) if manifest.grammar else None
    with _replacing(folder) as draft:
        for name in (GRAMMAR, *NETWORKS.values()):
            if (base / name).exists():
                shutil.copyfile(base / name, draft / name)
        return build(lexicon, parser, manifest.weights, draft, progress)


def _model_spelling(word: str) -> str:
    """A word as models are trained on it."""
    return " ".join(plain_typography(clean_word(word).lower()).split())


def _part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda step, done: progress(step, start + done * (end - start))


def _prepared(entries: Iterable[Entry]) -> list[Entry]:
    lexicon = list(dict.fromkeys(Entry(_model_spelling(entry.spelling), tuple(entry.phones)) for entry in entries))
    if not lexicon:
        raise InvalidInputError("there are no words to train on", reason="EMPTY_INPUT")
    for entry in lexicon:
        if not entry.phones or tuple(" ".join(entry.phones).split()) != entry.phones:
            raise InvalidInputError(f"{entry.spelling!r} has no phones, or a phone that is empty or holds a space")
        check_at_most(len(entry.phones), MAX_PHONES, f"phones for {entry.spelling!r}")
    return lexicon


def _grammar_text(grammar: Path | None, lexicon: Sequence[Entry]) -> str | None:
    if grammar:
        return read_text(grammar)
    if is_arpabet(list({phone for entry in lexicon for phone in entry.phones})):
        return read_text(GRAMMARS / GRAMMAR)
    return generic_grammar([entry.phones for entry in lexicon])


def _held_out_words(lexicon: Sequence[Entry]) -> set[str]:
    words = sorted({entry.spelling for entry in lexicon}, key=lambda word: (zlib.crc32(word.encode()), word))
    count = min(int(len(words) * _HELD_OUT_SHARE), _MOST_HELD_OUT)
    return set(words[:count]) if len(words) >= _FEWEST_WORDS_TO_TUNE else set()


@contextmanager
def _replacing(folder: Path) -> Iterator[Path]:
    """A draft folder, whose files move into `folder` if all goes well."""
    if folder.exists() and not folder.is_dir():
        raise InvalidInputError(f"{folder} is a file; a model needs a folder")
    if (taken := [path for path in model_files(folder) if path.exists()]) and not holds_model(folder):
        raise InvalidInputError(f"{folder} holds no model, and training would overwrite its {taken[0].name}")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".training-", dir=folder) as name:
        draft = Path(name)
        yield draft
        for path in model_files(folder):
            if (draft / path.name).exists():
                (draft / path.name).replace(path)
            else:
                path.unlink(missing_ok=True)
