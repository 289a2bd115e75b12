"""What the user wrote: its letters, how it reads aloud, and its capitals."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from dialogue.correction.channel import phone_string
from dialogue.errors import InvalidInputError
from dialogue.lexicon.nearby import plain_letters
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import clean_word, word_key
from dialogue.text.written_forms import expand

_ADDRESS_OR_INITIAL = re.compile(r"\w[.@]\w|^\w\.$")
_READINGS = 4
_LONGEST_READ_ALOUD = 40  # letters


@dataclass(frozen=True)
class WrittenWord:
    text: str
    key: str
    letters: str
    """Over nearby.LETTERS."""
    sounds: Mapping[str, float]
    """The log probability of each way to read it aloud, as a phone string. Empty if it cannot be read."""
    log_plausibility: float
    """How much it looks like a word: the letter-sound model's log probability."""

    @classmethod
    def read(cls, word: str, model: SpellnemeModel) -> "WrittenWord":
        text = clean_word(word)
        if not any(map(str.isalpha, text)):
            raise InvalidInputError(f"{text!r} has no letters to correct", reason="BAD_WORD")
        key = word_key(text)
        letters = plain_letters(key)
        spoken = re.sub("[- ?]", "", letters)
        readable = model.is_english and 0 < len(spoken) <= _LONGEST_READ_ALOUD and model.alphabet.issuperset(spoken)
        guesses = model.pronounce(spoken, _READINGS, fast=True) if readable else []
        sounds = {phone_string(g.phones): math.log(g.probability) for g in guesses if g.phones and g.probability}
        return cls(text, key, letters, sounds, max((guess.log_joint for guess in guesses), default=0))


def written_forms(text: str) -> set[str]:
    """The parts that are not read as they are spelled, and so cannot be misspelled: St., J., VIII, amazon.com, $500."""
    if text.isalpha():
        return set()
    read = {word for part in expand(text) if isinstance(part, str) for word in re.findall(r"\w+", part)}
    parts = re.findall("[^- ]+", text)
    return {part for part in parts if not read.issuperset(re.findall(r"\w+", part)) or _ADDRESS_OR_INITIAL.search(part)}


def with_capitals_of(written: str, spelling: str) -> str:
    """Gives `spelling` the capitals of `written`: "TEH" makes "THE", and "McDonlad" makes "McDonald".

    A spelling that has capitals of its own was listed that way, and keeps them.
    """
    if not spelling.islower() or written.islower():
        return spelling
    if written.isupper() and sum(map(str.isalpha, written)) > 1:
        return spelling.upper()
    starts = [at for at, letter in enumerate(written) if letter.isupper() and not written[at - 1 : at].isupper()]
    first_letter = next((at for at, letter in enumerate(spelling) if letter.isalpha()), 0)
    places = {first_letter} if 0 in starts else set()
    for block in Levenshtein.opcodes(written.lower(), spelling):
        if block.tag in ("equal", "replace"):
            inside = [at for at in starts if at and block.src_start <= at < block.src_end]
            places.update(at - block.src_start + block.dest_start for at in inside)
    return "".join(letter.upper() if at in places else letter for at, letter in enumerate(spelling))
