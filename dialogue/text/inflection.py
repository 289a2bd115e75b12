"""Possessives and plurals, said as their stem is."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dialogue.phonology.notation import is_arpabet
from dialogue.phonology.phones import Phones
from dialogue.text.verbalize import say_plural
from dialogue.text.words import plain_typography

_ENDINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in ("(.+)('s)", "(.+[sxz])(')", "(.{2,}[^s'])(s'?)", "(.+(?:[sxz]|[cs]h))(es'?)")
]


class Inflection(NamedTuple):
    stem: str
    ending: str

    @property
    def is_plural(self) -> bool:
        """A plural may as well be another word: James is not several of Jame."""
        return not self.ending.startswith("'")

    def say(self, stem_phones: Phones) -> Phones:
        """Phones of another language, or none, are left as they are."""
        is_silent = self.ending == "'" or not stem_phones or not is_arpabet(stem_phones)
        return stem_phones if is_silent else say_plural(stem_phones)


def inflections(word: str) -> Iterator[Inflection]:
    """The ways in which the word may be a stem and an ending, the likeliest first."""
    plain = plain_typography(word)
    if plain.endswith(("s", "S", "'")):
        yield from (Inflection(*found.groups()) for ending in _ENDINGS if (found := ending.fullmatch(plain)))
