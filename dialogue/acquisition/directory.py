"""A list of expected names, indexed by the forms in which callers give them.

"Smith, John" is said as John Smith, as Smith or as John, and one form may stand for several names. Every name is as
likely as any other, and divides that probability among its forms. Evidence is weighed against the forms, and each form
then hands its score on to the names that bear it:

    P(name | evidence) = sum over forms of P(form | evidence) P(name | form)
"""

import heapq
import math
import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import Lexicon, WordIndex
from dialogue.lexicon.text_column import TextColumn
from dialogue.limits import MAX_DIRECTORY_NAMES, check_at_most
from dialogue.logmath import logsumexp
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.first_guess import first_guess
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.person_names import spoken_forms
from dialogue.text.words import clean_word, word_key
from dialogue.text.written_forms import expand

MOST_GUESSED_WORDS = 20_000
"""Bounds the time that indexing takes. Names past it are found through the spellings of what was heard."""

_LETTERS_IN_A_WORD = 8  # a longer word counts as several
_LONGEST_GUESSED_WORD = 30

MOST_NAMES_WITH_ALL_FORMS = 100_000
"""Bounds the memory. In a longer list a part of a name picks nobody out, so only whole names are indexed."""


class Bearer(NamedTuple):
    """A listed name that a form stands for."""

    name: Entry
    """As it is listed, with the phones of the whole name in its spoken order."""
    share: float
    """P(name | form)."""
    is_whole: bool
    """Whether the form is the whole name."""


class ScoredName(NamedTuple):
    name: Entry
    score: float
    whole_form: str | None
    """The scored form that is the whole name, if it is the one that gave most."""


class Directory(WordIndex):
    """The index of the forms. `log_frequency` gives a form's prior, and `bearers` the names that it stands for."""

    def __init__(self, names: Iterable[str], say: Callable[[str], Phones] = lambda _: ()) -> None:
        super().__init__()
        self.names = TextColumn({word_key(name): name for name in map(clean_word, names)}.values())
        self._whole_rows = array("i")
        rows, owners, weights = array("i"), array("i"), array("f")
        for owner, name in enumerate(self.names):
            forms = spoken_forms(name)
            if len(self.names) > MOST_NAMES_WITH_ALL_FORMS:
                forms = {next(iter(forms)): 1.0}
            self._whole_rows.append(self._row(next(iter(forms)), say))
            for form, weight in forms.items():
                rows.append(self._row(form, say))
                owners.append(owner)
                weights.append(weight)
        order = np.lexsort((-np.array(weights), np.array(rows)))
        self._owners, self._owner_weights = np.array(owners)[order], np.array(weights)[order]
        self._starts = np.searchsorted(np.array(rows)[order], np.arange(len(self) + 1)).astype(np.int32)
        self._totals = np.bincount(rows, weights)
        self._log_frequencies = array("f", np.log(self._totals / len(self.names)).astype(np.float32).tobytes())
        self.prepare()

    def bearers(self, form: str, n: int | None = None) -> list[Bearer]:
        """The n likeliest, best first."""
        row = self._last_row.get(word_key(form))
        if row is None:
            return []
        span = slice(self._starts[row], self._starts[row + 1])
        return [
            Bearer(self._listed(owner), float(weight / self._totals[row]), self._whole_rows[owner] == row)
            for owner, weight in zip(self._owners[span][:n], self._owner_weights[span][:n], strict=True)
        ]

    def named(self, text: str) -> Entry | None:
        """The name that is listed as this text, or else the only one that the text is a form of."""
        bearers = self.bearers(next(iter(spoken_forms(text))))
        exact = [bearer for bearer in bearers if word_key(bearer.name.spelling) == word_key(text)]
        chosen = exact or [bearer for bearer in bearers if bearer.is_whole] or bearers
        return chosen[0].name if len(chosen) == 1 else None

    def share_out(
        self, scores: Mapping[str, float], n: int, refused: Collection[str] = ()
    ) -> tuple[list[ScoredName], float]:
        """From the log scores of forms: the n best names, and the log of the total over all names.

        `refused` holds the keys of names that count for nothing.
        """
        terms: dict[Entry, list[tuple[float, str]]] = defaultdict(list)
        totals = []
        for form, score in scores.items():
            share_left = 1.0
            for name, share, is_whole in self.bearers(form, None if refused else n):
                if word_key(name.spelling) in refused:
                    share_left -= share
                else:
                    terms[name].append((score + math.log(share), form if is_whole else ""))
            if share_left > 1e-6:
                totals.append(score + math.log(share_left))
        names = (
            ScoredName(name, logsumexp(score for score, _ in found), max(found)[1] or None)
            for name, found in terms.items()
        )
        return heapq.nlargest(n, names, key=lambda name: name.score), logsumexp(totals)

    def _row(self, form: str, say: Callable[[str], Phones]) -> int:
        key = word_key(form)
        if key not in self._last_row:
            self._append(key, form, " ".join(say(form)), 1, 0)
        return self._last_row[key]

    def _listed(self, owner: int) -> Entry:
        return Entry(self.names[owner], self._entry(self._whole_rows[owner]).phones)


def index_directory(names: Collection[str], model: SpellnemeModel, lexicon: Lexicon) -> Directory:
    check_at_most(len(names), MAX_DIRECTORY_NAMES, "names in a directory")
    if not names:
        raise InvalidInputError("the directory has no names", reason="EMPTY_INPUT")
    guesses_left: float = MOST_GUESSED_WORDS

    @cache
    def say_word(word: str) -> Phones:
        nonlocal guesses_left
        if listed := lexicon.lookup(word):
            return listed[0].phones
        if len(word) > _LONGEST_GUESSED_WORD:
            return ()
        guesses_left -= max(len(word) / _LETTERS_IN_A_WORD, 1)
        with suppress(InvalidInputError):  # such a name can still be spelled or keyed
            return first_guess(word, model) if guesses_left >= 0 else ()
        return ()

    def say(form: str) -> Phones:
        said: list[Phones] = []
        for part in expand(form) if model.is_english else [form]:
            said += map(say_word, re.findall(r"[^ -]*[\w&+][^ -]*", part)) if isinstance(part, str) else [part[0][0]]
        return sum(said, ()) if all(said) else ()

    return Directory(names, say)
