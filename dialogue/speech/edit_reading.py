"""Reads the changes that a caller asks for out of the phrases of their turn.

Cues give a role to the letters that follow them: "not" makes them unwanted, "after" makes them a landmark. Places may
come before or after. An edit is complete when the caller goes on to something that it already has.
"""

import unicodedata
from collections.abc import Sequence

from dialogue.speech.hypotheses import Action, Edit
from dialogue.speech.phrases import LETTERS, WORDS, Phrase

CUES = frozenset({"with", "not", "without", "add", "becomes", "after", "before", "count", "swap", "small"})
_VERDICTS = frozenset({"missing", "extra", "doubled", "raised", "lowered"})
_ACCENTS = {
    "acute": "\u0301",
    "grave": "\u0300",
    "circumflex": "\u0302",
    "tilde": "\u0303",
    "umlaut": "\u0308",
    "cedilla": "\u0327",
}
_MOST_EDITS = 4


def asks_for_edits(found: Sequence[Phrase]) -> bool:
    """Letters with no cue may as well be the whole word, or more of it."""
    kinds = {phrase.kind for phrase in found}
    if [len(text) == 1 and (text.isupper() or "small" in kinds) for kind, text in found if kind == LETTERS] == [True]:
        return True
    return bool(kinds & (CUES - {"small"} | _VERDICTS | _ACCENTS.keys())) or any(kind[0] == "#" for kind in kinds)


def read_edits(found: Sequence[Phrase]) -> tuple[Edit, ...]:
    reader = _Reader()
    for phrase in found:
        reader.read(phrase)
    reader.close()
    return tuple(reader.edits[:_MOST_EDITS])


class _Reader:
    def __init__(self) -> None:
        self.edits: list[Edit] = []
        self._edit = Edit()
        self._role = self._accent = self._previous = ""
        self._counted = self._small = False

    def read(self, phrase: Phrase) -> None:
        kind, edit = phrase.kind, self._edit
        if kind in (LETTERS, WORDS):
            self._letters(phrase.text if kind == LETTERS else phrase.text.lower().strip(",."))
        elif kind[0] == "#":
            if edit.place is not None and (edit.wanted or edit.unwanted):
                self.close()
            self._edit = self._edit._replace(place=int(kind[1:]))
        elif kind == "letter" and self._role in ("not", "without"):  # "drop the last letter", "change the first letter"
            self._edit, self._role = edit._replace(action=Action.REMOVE if self._role == "without" else Action.PUT), ""
        elif kind == "becomes" and edit.wanted and not edit.unwanted:
            self._edit = edit._replace(wanted="", unwanted=edit.wanted)
        elif kind == "and" and edit.action is not Action.SWAP and not edit.after:
            self.close()
        elif kind == "and" and edit.after:
            self._role = "before"
        elif kind == "swap":
            self._swap()
        elif kind in _VERDICTS:
            self._verdict(kind)
        elif kind in _ACCENTS:
            self._accent = _ACCENTS[kind]
        elif kind in ("count", "small"):
            self._counted, self._small = kind == "count", kind == "small"
        elif kind in CUES and not (kind in ("with", "becomes") and self._role in ("not", "without")):
            self._role = kind
        self._previous = kind

    def close(self) -> None:
        edit = self._edit
        if self._accent:
            accented = unicodedata.normalize("NFC", (edit.wanted or "e") + self._accent)
            edit = edit._replace(wanted=accented, unwanted=edit.wanted or "e")
        if edit.action is Action.PUT and not edit.wanted:
            edit = edit._replace(action=Action.AVOID)
        if edit.wanted or edit.unwanted or (edit.action is Action.REMOVE and edit.place):
            self.edits.append(edit)
        self._edit, self._accent = Edit(), ""

    def _letters(self, letters: str) -> None:
        role, self._role = self._role, ""
        count = int(letters[0]) if self._counted and letters[0].isdigit() and len(letters) > 1 else 0
        letters, self._counted = letters[1] * count + letters[2:] if count else letters, False
        if role in ("after", "before"):
            self._edit = self._edit._replace(after=letters) if role == "after" else self._edit._replace(before=letters)
            return
        if self._edit.action is Action.SWAP:
            self._edit = self._edit._replace(**{"unwanted" if self._edit.wanted else "wanted": letters})  # type: ignore[arg-type]
            return
        is_unwanted = role in ("not", "without")
        counts_these = self._previous[:1] == "#" and self._edit.place != 0
        place = self._edit.place
        if (
            (self._edit.unwanted if is_unwanted else self._edit.wanted)
            or self._edit.action is Action.REMOVE
            or (role in ("without", "add") and (self._edit.wanted or self._edit.unwanted))
        ):
            self._edit = self._edit._replace(place=None) if counts_these else self._edit
            self.close()
        edit = self._edit._replace(place=None, occurrence=place) if counts_these and role != "with" else self._edit
        if is_unwanted:
            self._edit = edit._replace(action=Action.REMOVE if role == "without" else Action.PUT, unwanted=letters)
        elif self._small or (len(letters) == 1 and letters.isupper()):
            self._edit, self._small = edit._replace(action=Action.RECASE, wanted=letters), False
        elif count == 1 and len(letters) == 1:
            self._edit = edit._replace(wanted=letters, unwanted=edit.unwanted or 2 * letters)
        else:
            self._edit = edit._replace(action=Action.ADD if role == "add" else Action.PUT, wanted=letters)

    def _swap(self) -> None:
        """ "Swap the I and the E", or "the I and the E are the other way round"."""
        edit = self._edit
        first = self.edits.pop().wanted if edit.wanted and not edit.unwanted and self.edits else edit.unwanted
        self._edit = Edit(Action.SWAP, edit.wanted, first)

    def _verdict(self, kind: str) -> None:
        edit, letters = self._edit, self._edit.wanted
        self._edit = {
            "missing": edit._replace(action=Action.ADD),
            "extra": edit._replace(action=Action.REMOVE, wanted="", unwanted=letters),
            "doubled": edit._replace(wanted=2 * letters),
            "raised": edit._replace(action=Action.RECASE, wanted=letters.upper()),
            "lowered": edit._replace(action=Action.RECASE, wanted=letters.lower()),
        }[kind]
