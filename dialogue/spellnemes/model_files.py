"""What a model's folder holds."""

import json
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from dialogue.errors import IncompatibleFormatError, NotFoundError
from dialogue.lexicon.entry import Entry
from dialogue.phonology.syllables import SyllableAutomaton
from dialogue.resources import MODELS, check_format

SHIPPED = MODELS / "spellnemes"
FORMAT = "spellneme letter-sound model"
VERSION = 1

MANIFEST = "model.json"
ARPA = "spellnemes.arpa"
GRAMMAR = "syllables.cfg"
LEXICON = "lexicon.tsv.xz"
PRONOUNCE, SPELL = "pronounce", "spell"
NETWORKS = {PRONOUNCE: "pronounce.onnx", SPELL: "spell.onnx"}


class NgramSpec(NamedTuple):
    """One segmentation of words into graphones, with the n-gram over them."""

    name: str
    order: int
    backward: bool = False

    def inventory(self, folder: Path) -> Path:
        return folder / f"{self.name}.tsv"

    def ngram(self, folder: Path) -> Path:
        return folder / f"{self.name}.npz"


SPELLNEMES = NgramSpec("spellnemes", 3)
BY_LETTER = NgramSpec("by-letter", 8)
BY_PHONE = NgramSpec("by-phone", 7, backward=True)


@dataclass(frozen=True)
class RescoringWeights:
    """Turns a candidate's scores into its probability."""

    factors: list[float]
    """One for each score, in the order of `Scorer.features`."""
    coverage: float
    """How often the right answer is among the candidates at all."""


@dataclass(frozen=True)
class Manifest:
    alphabet: str
    phones: list[str]
    grammar: SyllableAutomaton | None
    weights: dict[str, RescoringWeights]
    """By `setting_name`."""

    def save(self, folder: Path) -> None:
        stored = {"format": FORMAT, "version": VERSION, **asdict(self)}
        if self.grammar:
            stored["grammar"] = {"moves": self.grammar.transitions, "endings": self.grammar.finals}
        text = json.dumps(stored, ensure_ascii=False, indent=1)
        (folder / MANIFEST).write_text(f"{text}\n", encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Manifest":
        if not (folder / MANIFEST).is_file():
            raise NotFoundError(f"{folder} holds no letter-sound model; `spellneme train` makes one")
        with reading(folder):
            stored = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
            if stored["format"] != FORMAT:
                raise ValueError(f"{MANIFEST} describes something else")
            check_format(stored["version"], VERSION, f"the model in {folder}")
            automaton = (
                SyllableAutomaton(grammar["moves"], grammar["endings"]) if (grammar := stored["grammar"]) else None
            )
            weights = {setting: RescoringWeights(**values) for setting, values in stored["weights"].items()}
            return cls(stored["alphabet"], stored["phones"], automaton, weights)


def model_files(folder: Path) -> list[Path]:
    """Every file that a model may have."""
    ngram_files = [
        path for spec in (SPELLNEMES, BY_LETTER, BY_PHONE) for path in (spec.inventory(folder), spec.ngram(folder))
    ]
    return [*ngram_files, *(folder / name for name in (ARPA, GRAMMAR, LEXICON, *NETWORKS.values(), MANIFEST))]


def holds_model(folder: Path) -> bool:
    return (folder / MANIFEST).is_file() and FORMAT.encode() in (folder / MANIFEST).read_bytes()


def setting_name(direction: str, *, fast: bool) -> str:
    return f"{direction} {'fast' if fast else 'accurate'}"


@contextmanager
def reading(folder: Path) -> Iterator[None]:
    """Reports any failure to read the model's files as damage."""
    try:
        yield
    except (
        OSError,
        EOFError,
        ValueError,
        LookupError,
        TypeError,
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
    ) as error:
        raise IncompatibleFormatError(f"the model in {folder} is damaged: {str(error)[:200]}") from error


def write_training_entries(entries: Iterable[Entry], folder: Path) -> None:
    text = "".join(f"{entry.spelling}\t{' '.join(entry.phones)}\n" for entry in entries)
    (folder / LEXICON).write_bytes(lzma.compress(text.encode(), preset=4))


def read_training_entries(folder: Path) -> list[Entry]:
    """What the model was trained on, which it keeps so that words can be added."""
    with reading(folder):
        rows = (line.split("\t") for line in lzma.decompress((folder / LEXICON).read_bytes()).decode().split("\n")[:-1])
        return [Entry(word, tuple(phones.split())) for word, phones in rows]
