"""Error models: how likely one string is to come out when another was meant (Brill and Moore 2000)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dialogue.correction import _channel
from dialogue.lexicon.nearby import Scores
from dialogue.phonology.phones import ARPABET, ARPABET_VOWELS, Phones

UNSEEN = -10.0
"""The log probability of a one-symbol edit that no rule covers."""

_LEAST_SINGLE = -8.5  # milder than UNSEEN, since an edit that is rare alone may be common in context

PHONE_SYMBOLS = "".join(chr(ord("0") + index) for index in range(len(ARPABET)))
"""One character for each phone of ARPABET, as the channels work on strings."""

_PLAIN = {
    phone + stress: symbol
    for phone, symbol in zip(ARPABET, PHONE_SYMBOLS, strict=True)
    for stress in ("", "0", "1", "2")
}
_WEAK_APART = _PLAIN | {f"{vowel}0": chr(ord("a") + index) for index, vowel in enumerate(ARPABET_VOWELS)}
_PHONE_INDEX = {symbol: PHONE_SYMBOLS.index(_PLAIN[phone]) for phone, symbol in _WEAK_APART.items()}


def phone_string(phones: Phones) -> str:
    """Without stress. Phones of other sets are left out."""
    return "".join([_PLAIN.get(phone, "") for phone in phones])


def stressed_phone_string(phones: Phones) -> str:
    """With unstressed vowels told apart, since people spell those far more freely."""
    return "".join([_WEAK_APART.get(phone, "") for phone in phones])


class SingleEdits(NamedTuple):
    """The one-symbol edits, as `EditProfile.around` takes them."""

    substitute: Scores
    extra: Scores
    missing: Scores


@dataclass(frozen=True, eq=False)
class EditChannel:
    """Rules, column by column, each of which turns a run of meant symbols into a run of written ones."""

    meant: Sequence[str]
    written: Sequence[str]
    scores: Sequence[Sequence[float]]
    """Each rule's log probability at the start of a word, inside it, and at its end."""
    copies: bool = True
    """Whether both sides have one alphabet, so that a symbol may stand for itself at no cost."""

    def score(self, written: str, meant: Sequence[str]) -> Scores:
        """Log P(written | meant) for each meant string, along its likeliest cut into rules."""
        return self._compiled.score(written, meant)

    def single_edits(self, alphabet: str) -> SingleEdits:
        place = {symbol: index for index, symbol in enumerate([*alphabet, ""])}
        table = np.full((len(place), len(place)), _LEAST_SINGLE, np.float32)
        np.fill_diagonal(table, 0)
        for meant, written, (_, inside, at_end) in zip(self.meant, self.written, self.scores, strict=True):
            if meant in place and written in place:
                table[place[written], place[meant]] = max(inside, (inside + at_end) / 2, _LEAST_SINGLE)
        return SingleEdits(table[:-1, :-1], table[:-1, -1], table[-1, :-1])

    def sounds_by_spelling(self) -> dict[str, Scores]:
        """Of a channel from phones to letters: for each run of letters, how likely each phone is to be written so."""
        table: dict[str, Scores] = {}
        for meant, written, scores in zip(self.meant, self.written, self.scores, strict=True):
            if len(meant) == 1:
                row = table.setdefault(written, np.full(len(ARPABET), _LEAST_SINGLE, np.float32))
                row[_PHONE_INDEX[meant]] = max(row[_PHONE_INDEX[meant]], *scores)
        return table

    @cached_property
    def _compiled(self) -> _channel.Channel:
        return _channel.Channel(self.meant, self.written, self.scores, UNSEEN, self.copies)
