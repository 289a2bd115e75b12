"""Recordings with only their text, made into pairs of what should have been said and what was heard."""

import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dialogue.audio.io import read_audio
from dialogue.errors import InvalidInputError, NoSpeechError
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import MODELS
from dialogue.speech.recognizer import Recognizer
from dialogue.spellnemes.first_guess import first_guess
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.files import Problems, find_header, read_table
from dialogue.text.words import word_key

_TITLES = {
    "audio": ("path", "audio", "audio path", "audio filepath", "file", "file name", "filename", "wav", "wav filename"),
    "text": ("text", "transcript", "sentence", "word"),
    "speaker": ("speaker", "speaker id", "client id"),
}


class Recording(NamedTuple):
    audio: Path
    text: str
    speaker: str = ""


class TranscribedUtterance(NamedTuple):
    words: tuple[Phones, ...]
    """The dictionary's phones for each word, without stress."""
    heard: Phones
    speaker: str = ""

    @property
    def canonical(self) -> Phones:
        return _joined(self.words)


def read_manifest(path: Path) -> list[Recording]:
    """Paths are relative to the manifest."""
    columns, rows = find_header(read_table(path), _TITLES)
    if not {"audio", "text"} <= columns.keys():
        raise InvalidInputError(f"{path}: a manifest needs a column 'path' and a column 'text'", reason="BAD_FILE")
    problems, recordings = Problems(str(path)), []
    for row in rows:
        audio, text = path.parent / row.cell(columns["audio"]), row.cell(columns["text"])
        if not audio.is_file():
            problems.add(row.number, "", f"there is no audio file {audio}")
        elif not split_words(text):
            problems.add(row.number, "", "the text has no words")
        recordings.append(Recording(audio, text, row.cell(columns.get("speaker"))))
    problems.raise_any()
    if not recordings:
        raise InvalidInputError(f"{path}: the manifest lists no recordings", reason="BAD_FILE")
    return recordings


def split_words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+(?:'[^\W_]+)*", word_key(text))


def sentence_recognizer() -> Recognizer:
    """The shipped recognizer, keeping few rivals: the wide lattice that suits a word explodes on unclear sentences."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(MODELS / "vosk", Path(scratch) / "vosk", copy_function=shutil.copyfile)
        with (folder / "conf" / "model.conf").open("a", encoding="utf-8") as settings:
            settings.write("\n--beam=11\n--lattice-beam=1\n")
        return Recognizer(folder)


def transcribe(recording: Recording, recognizer: Recognizer, model: SpellnemeModel) -> TranscribedUtterance:
    choices = [_pronunciations(word, model) for word in split_words(recording.text)]
    sounds = recognizer.recognize(read_audio(recording.audio)).phone_nbest
    if not sounds:
        raise NoSpeechError("no speech was heard")
    heard = tuple(sounds[0].text.split())
    return TranscribedUtterance(closest_reading(choices, heard), heard, recording.speaker)


def closest_reading(choices: Sequence[Sequence[Phones]], heard: Phones) -> tuple[Phones, ...]:
    """For each word, the listed pronunciation nearest to what was heard: saying "thee" for "the" is no accent."""
    words = [variants[0] for variants in choices]
    for at, variants in enumerate(choices):
        before, after = _joined(words[:at]), _joined(words[at + 1 :])
        words[at] = min(variants, key=lambda variant: Levenshtein.distance(before + variant + after, heard))
    return tuple(words)


def _joined(words: Sequence[Phones]) -> Phones:
    return tuple(phone for word in words for phone in word)


def _pronunciations(word: str, model: SpellnemeModel) -> list[Phones]:
    listed = [entry.phones for entry in shipped_lexicon().attested(word)]
    return [strip_stress(phones) for phones in listed or [first_guess(word, model)] if phones]
