"""Carries a word's written form, its capitals, accents and marks, over to a new spelling of it."""

import re
from collections.abc import Iterable

from rapidfuzz.distance import Indel, Levenshtein

from dialogue.lexicon.nearby import plain_letters
from dialogue.speech.hypotheses import Action, Edit

RESEMBLANCE = 0.5
_MARKS = " '-"
_PART = re.compile(r"[^\s.@_-]+")


def resemblance(first: str, second: str) -> float:
    """From 0 to 1, by the letters and digits alone."""
    return Indel.normalized_similarity(bare(first), bare(second))


def bare(spelling: str) -> str:
    return "".join(filter(str.isalnum, plain_letters(spelling)))


def with_capitals_of(model: str, spelling: str) -> str:
    """McDonell and "mcdonnell" give McDonnell. The spelling's own capitals stay."""
    if model.isupper() and sum(map(str.isalpha, model)) > 1:
        return spelling.upper()
    capitals = {0} if model[:1].isupper() else set()
    for step in Levenshtein.opcodes(model.lower(), spelling.lower()):
        if step.tag in ("equal", "replace"):
            pairs = zip(range(step.src_start, step.src_end), range(step.dest_start, step.dest_end), strict=False)
            capitals |= {new for old, new in pairs if old and model[old : old + 1].isupper()}
        if step.tag != "equal" and model[:1].isupper():  # a new word begins: Mary-Jane, O'Brien
            marks = (at for at in range(step.dest_start, step.dest_end) if spelling[at : at + 1] in _MARKS)
            capitals |= {at + 1 for at in marks if spelling[at : at + 1] != "'" or at == 1}
    return "".join(letter.upper() if at in capitals else letter for at, letter in enumerate(spelling))


def as_spelled(model: str, letters: str) -> str:
    """The letters in the form of the word that they spell again: few callers say "apostrophe" or "accent"."""
    if resemblance(model, letters) < RESEMBLANCE:
        return letters
    plain = [plain_letters(character) or character for character in model]
    pieces = []
    for step in Levenshtein.opcodes(plain, list(letters.lower())):
        old, new = model[step.src_start : step.src_end].lower(), letters[step.dest_start : step.dest_end]
        if step.tag == "equal":
            pieces += [a if b.islower() and not a.isascii() else b for a, b in zip(old, new, strict=False)]
        else:
            pieces.append(old if step.tag == "delete" and not old.strip(_MARKS) else new)
    return with_capitals_of(model, "".join(pieces))


def with_part_replaced(model: str, part: str, *, spelled: bool = False) -> str:
    """John Smith and "Smyth" give John Smyth. If `part` is more like the whole, or like none of it, it stands alone."""
    words = list(_PART.finditer(model))
    spans = [(first.start(), last.end()) for at, first in enumerate(words) for last in words[at:]]
    start, end = max([(0, len(model)), *spans], key=lambda span: resemblance(model[span[0] : span[1]], part))
    old = model[start:end]
    if resemblance(old, part) < RESEMBLANCE or (bare(old) == bare(part) and not spelled):
        return part
    new = as_spelled(old, part) if spelled else with_capitals_of(old, part) if part.islower() else part
    return model[:start] + new + model[end:]


def recased(spelling: str, edits: Iterable[Edit]) -> str:
    """Obeys "capital D" and "small d"."""
    for edit in edits:
        if edit.action is Action.RECASE:
            places = [at for at, letter in enumerate(spelling) if letter.lower() == edit.wanted.lower()]
            places = places[edit.occurrence - (edit.occurrence > 0) :][:1] if edit.occurrence else places
            if (at := next((at for at in places if spelling[at] != edit.wanted), None)) is not None:
                spelling = spelling[:at] + edit.wanted + spelling[at + 1 :]
    return spelling
