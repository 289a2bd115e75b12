"""Estimates the three n-grams from a lexicon, and writes a model's files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from dialogue.lexicon.entry import Entry
from dialogue.phonology.syllables import SyllableParser
from dialogue.spellnemes.graphones import BACKOFF, Graphone, Segmentation, segment_by_letter, segment_by_phone
from dialogue.spellnemes.inventory import group_into_spellnemes, take_inventory, write_inventory
from dialogue.spellnemes.kneser_ney import estimate
from dialogue.spellnemes.model_files import (
    ARPA,
    BY_LETTER,
    BY_PHONE,
    SPELLNEMES,
    Manifest,
    NgramSpec,
    RescoringWeights,
    write_training_entries,
)

Progress = Callable[[str, float], None]
"""Called as each step starts, with its name and the share of the work that is done."""

_LONG_NGRAM_ROUNDING = 25  # 3% at worst, which costs no accuracy and saves a third of the file


@dataclass(frozen=True)
class Summary:
    entries: int
    spellnemes: int
    unaligned: int
    """Entries such as "www", whose letters and phones differ too much in number to learn from."""


def quiet(_step: str, _done: float) -> None:
    """The progress that shows nothing."""


def build(
    entries: Sequence[Entry],
    parser: SyllableParser | None,
    weights: dict[str, RescoringWeights],
    folder: Path,
    progress: Progress,
) -> Summary:
    alphabet = sorted({letter for entry in entries for letter in entry.spelling})
    phones = sorted({phone for entry in entries for phone in entry.phones})
    # With a silent form of each letter and an unwritten form of each phone, any word fits any pronunciation.
    backoff = [*(Graphone(letter, ()) for letter in alphabet), *(Graphone("", (phone,)) for phone in phones)]

    progress("Aligning phones to letters", 0)
    by_letter = [segmentation for segmentation in segment_by_letter(entries) if segmentation]
    progress("Aligning letters to phones", 0.15)
    by_phone = [segmentation for segmentation in segment_by_phone(entries) if segmentation]
    progress("Parsing syllables", 0.5)
    spellnemes = group_into_spellnemes(by_phone, parser)
    progress("Counting spellnemes", 0.75)
    backoff_units = {unit for segmentation in by_phone for unit in segmentation}
    units = _write_ngram(SPELLNEMES, spellnemes, [*backoff, *backoff_units], folder)
    progress("Counting units by letter", 0.8)
    _write_ngram(BY_LETTER, by_letter, backoff, folder)
    progress("Counting units by phone", 0.9)
    _write_ngram(BY_PHONE, by_phone, backoff, folder)

    write_training_entries(entries, folder)
    Manifest("".join(alphabet), phones, parser.automaton if parser else None, weights).save(folder)
    unaligned = len(entries) - min(len(by_letter), len(by_phone))
    return Summary(len(entries), sum(unit.kind != BACKOFF for unit in units), unaligned)


def _write_ngram(
    spec: NgramSpec, segmentations: Sequence[Segmentation], backoff: list[Graphone], folder: Path
) -> list[Graphone]:
    inventory = take_inventory(segmentations, backoff)
    tokens = {unit: token for token, unit in enumerate(inventory)}
    words = [
        [tokens[unit] for unit in (reversed(segmentation) if spec.backward else segmentation)]
        for segmentation in segmentations
    ]
    ngram = estimate(words, len(tokens), spec.order, step=1 if spec is SPELLNEMES else _LONG_NGRAM_ROUNDING)
    write_inventory(inventory, spec.inventory(folder))
    ngram.save(spec.ngram(folder))
    if spec is SPELLNEMES:
        ngram.write_arpa(folder / ARPA, spec.order)
    return list(inventory)
