"""Speech to tune on: speakers whom the acoustic model never heard and who are not dev speakers, in every condition.

No word of the CMUdict test split is among it.
"""

import random
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dialogue.audio.foreground import foreground
from dialogue.audio.io import RATE, Samples, read_audio
from recipes.acoustic.corpus import dictionary, is_kept_for_tuning
from recipes.acoustic.synthesize import as_read, speak_flite, vocabulary
from recipes.conditions import Conditions
from recipes.data import read_records, test_words, tuning_words

SPELLER = "robo-f-narrator"  # the one held-out voice that says every letter
SYNTHETIC_VOICE = "awb"
EVERYDAY_WORDS = 6000
WORD_SETS = ("words-robotutor", "words-eccc", "speech-commands", "words-small")


class Utterance(NamedTuple):
    paths: tuple[Path, ...]
    """Several, when letters that were recorded one by one are spliced."""
    text: str
    speaker: str

    def samples(self) -> Samples:
        if len(self.paths) == 1:
            return read_audio(self.paths[0])
        rng = random.Random(self.text)
        overlap = rng.randint(0, RATE // 5)  # into the quiet margins, for a quick speller
        clips = [foreground(read_audio(path)) * np.float32(rng.uniform(0.5, 1)) for path in self.paths]
        return np.concatenate([clips[0], *(clip[min(overlap, len(clip) // 6) :] for clip in clips[1:])])


def _rows(data: Path, name: str) -> Iterator[tuple[Path, dict[str, str]]]:
    manifest = data / "speech" / name / "train.tsv"
    return ((manifest.parent / row["path"], row) for row in read_records(manifest) if is_kept_for_tuning(row))


def tuning_conditions(data: Path) -> Conditions:
    return Conditions([path for path, row in _rows(data, "librispeech") if 2 < float(row["seconds"]) < 12])


def said_words(data: Path) -> list[Utterance]:
    words = [
        Utterance((path,), row["text"], row["speaker"])
        for name in WORD_SETS
        for path, row in _rows(data, name)
        if row["kind"] != "letter" and row["text"] not in test_words(data)
    ]
    random.Random(0).shuffle(words)
    return words


def spelled_words(data: Path) -> list[Utterance]:
    """AN4's real spellings."""
    return [
        Utterance((path,), text, row["speaker"])
        for path, row in _rows(data, "an4")
        if row["letters_only"] == "1" and (text := row["text"].replace(" ", "")) not in test_words(data)
    ]


def spliced_spellings(data: Path, words: Iterable[str]) -> list[Utterance]:
    rows = [(path, row) for path, row in _rows(data, "words-robotutor") if row["speaker"] == SPELLER]
    letters = {row["text"]: path for path, row in rows if row["kind"] == "letter"}
    return [Utterance(tuple(letters[c] for c in word), word, SPELLER) for word in words if set(word) <= set(letters)]


def in_one_breath(words: Iterable[Utterance], spellings: Iterable[Utterance]) -> list[Utterance]:
    said = {word.text: word.paths for word in words}
    return [letters._replace(paths=(*said[letters.text], *letters.paths)) for letters in spellings]


def synthetic(words: Iterable[str], work: Path, *, spelled: bool = False) -> list[Utterance]:
    utterances = []
    for word in words:
        path = work / "tuning" / f"{word}{'-spelled' * spelled}.wav"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            rng = random.Random(word)
            speak_flite(as_read(" ".join(word) if spelled else word, rng), SYNTHETIC_VOICE, path, rng)
        utterances.append(Utterance((path,), word, SYNTHETIC_VOICE))
    return utterances


def new_words(data: Path, count: int) -> list[str]:
    """The spellneme model was not trained on these."""
    words = sorted(word for word in tuning_words(data) - test_words(data) if word.isalpha() and len(word) > 2)
    return random.Random(0).sample(words, count)


def everyday_words(data: Path, count: int) -> list[str]:
    return random.Random(0).sample(vocabulary(data)[:EVERYDAY_WORDS], count)


def census_names(data: Path, count: int, *, rare: bool, for_tuning: bool) -> list[str]:
    """Drawn by their counts; the rare ones are those outside CMUdict. Half of them tune, and the others measure."""
    rows = [row for row in read_records(data / "text/names/names.tsv") if row["kind"] != "place"]
    bearers, barred = Counter[str](), test_words(data) if for_tuning else ()
    for row in rows:
        name = row["name"].lower()
        is_wanted = (name not in dictionary()) == rare and zlib.crc32(name.encode()) % 2 == for_tuning
        if is_wanted and name.isalpha() and name not in barred:
            bearers[name] += int(row["count"])
    return list(dict.fromkeys(random.Random(0).choices(list(bearers), list(bearers.values()), k=2 * count)))[:count]
