"""The two kinds of Vosk model: ours, whose words are phones, and ordinary word-level ones."""

import heapq
import json
import shutil
import tempfile
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import vosk

from dialogue.audio.io import RATE
from dialogue.errors import IncompatibleFormatError, NotFoundError
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import ARPABET, Phones, strip_stress
from dialogue.speech.graph import FORMAT_FILE, FORMAT_LINE, marker
from dialogue.speech.graph_cache import write_graph
from dialogue.speech.hypotheses import Mode
from dialogue.speech.interpretation import Pronounce, parse_words
from dialogue.speech.jsgf import spoken_grammar

SHORT_WORD_PHONES = 4
SHORT_WORDS = 3000


class VoskModel(Protocol):
    def recognizer(self, mode: Mode) -> Any:
        """A fresh KaldiRecognizer that gives an n-best list."""

    def tags(self, text: str, mode: Mode) -> list[str]:
        """What the spoken grammar reports for one of its alternatives."""


class PhoneModel:
    """Our acoustic model under a graph compiled from the spoken grammar."""

    ALTERNATIVES = {Mode.WORD: 150, Mode.LETTERS: 100, Mode.BOTH: 300, Mode.REPLY: 100, Mode.EMAIL: 200, Mode.CODE: 100}  # noqa: RUF012

    def __init__(self, folder: Path) -> None:
        if (folder / FORMAT_FILE).read_text(encoding="utf-8").strip() != FORMAT_LINE:
            raise IncompatibleFormatError(f"the phone model in {folder} was made by a later release")
        with tempfile.TemporaryDirectory() as scratch:
            assembled = Path(scratch)
            for part in ("am", "conf"):
                _link(folder / part, assembled / part)
            (assembled / "graph").mkdir()
            selectors = write_graph(assembled / "graph", _listed)
            self._model = _load(assembled, shown_as=folder)
        self._selectors = {mode: json.dumps(words) for mode, words in selectors.items()}

    def recognizer(self, mode: Mode) -> Any:
        recognizer = vosk.KaldiRecognizer(self._model, RATE, self._selectors[mode])
        recognizer.SetMaxAlternatives(self.ALTERNATIVES[mode])
        return recognizer

    def tags(self, text: str, mode: Mode) -> list[str]:
        return text.removeprefix(marker(mode)).split()


class WordModel:
    """Its words become phones. Strings of short words can spell out the sound of a name that it lacks."""

    ALTERNATIVES = 30

    def __init__(self, folder: Path, pronounce: Pronounce) -> None:
        self._model = _load(folder, shown_as=folder)
        self._pronounce = pronounce
        self._vocabularies: dict[Mode, str] = {}
        graph = folder / "graph" if (folder / "graph").is_dir() else folder
        if (graph / "HCLr.fst").exists() and not (graph / "HCLG.fst").exists():
            for mode in Mode:
                wanted = spoken_grammar(mode).words() | (_short_words() if mode in (Mode.WORD, Mode.BOTH) else set())
                if words := sorted(word for word in wanted if self._model.vosk_model_find_word(word) >= 0):
                    self._vocabularies[mode] = json.dumps(words)

    def recognizer(self, mode: Mode) -> Any:
        vocabulary = [self._vocabularies[mode]] if mode in self._vocabularies else []
        recognizer = vosk.KaldiRecognizer(self._model, RATE, *vocabulary)
        recognizer.SetMaxAlternatives(self.ALTERNATIVES)
        return recognizer

    def tags(self, text: str, mode: Mode) -> list[str]:
        words = [word for word in text.split() if word[0] not in "[<"]  # [unk], <noise>
        if set(words) <= set(ARPABET):
            return words
        tags = parse_words(" ".join(words), mode, self._pronounce)
        if mode is Mode.WORD and not set(tags) <= set(ARPABET):  # "cancel" may be the very word to learn
            tags += [phone for word in words for phone in strip_stress(self._pronounce(word))]
        return tags


def open_vosk_model(folder: Path, pronounce: Pronounce) -> VoskModel:
    if not ((folder / "am" / "final.mdl").is_file() or (folder / "final.mdl").is_file()):
        raise NotFoundError(f"{folder} is not a Vosk model: it has no am/final.mdl")
    return PhoneModel(folder) if (folder / FORMAT_FILE).exists() else WordModel(folder, pronounce)


def _load(folder: Path, *, shown_as: Path) -> Any:
    vosk.SetLogLevel(-2)
    try:
        return vosk.Model(str(folder))
    except Exception as error:  # Vosk raises nothing more specific
        raise IncompatibleFormatError(f"Vosk cannot load the model in {shown_as}") from error


def _link(source: Path, target: Path) -> None:
    try:
        target.symlink_to(source.resolve(), target_is_directory=True)
    except OSError:  # Windows without the privilege
        shutil.copytree(source, target)


@cache
def _listed(word: str) -> list[Phones]:
    return [strip_stress(entry.phones) for entry in shipped_lexicon().lookup(word)]


@cache
def _short_words() -> set[str]:
    lexicon = shipped_lexicon()
    short = {entry.spelling for entry in lexicon if len(entry.phones) <= SHORT_WORD_PHONES}
    return set(heapq.nlargest(SHORT_WORDS, sorted(short), key=lexicon.log_frequency))
