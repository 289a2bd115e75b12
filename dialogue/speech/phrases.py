"""Gathers the grammar's tags into phrases, and follows a caller who corrects themselves in mid-spelling."""

from collections.abc import Iterable
from typing import NamedTuple

from dialogue.phonology.phones import ARPABET
from dialogue.speech.text_parser import WRITTEN

SOUND, WORDS, LETTERS = "<sound>", "<words>", "<letters>"
UNSURE_ZERO = "º"
"""Stands for "oh" in a code, which may be the letter or the digit."""

_PHONES = frozenset(ARPABET)
_REPEATS = {"twice": 2, "thrice": 3}
_NAMED_CHARACTERS = {"space": " ", "oh": UNSURE_ZERO}
_NAMED_WITH_A_VOWEL = "aefhilmnorsx"
_MISMATCH = 0.6


class Phrase(NamedTuple):
    kind: str
    """SOUND, WORDS, LETTERS, or the tag of a cue such as "not"."""
    text: str = ""


def phrases(tags: Iterable[str]) -> list[Phrase]:
    found: list[Phrase] = []
    manner = ""
    for tag in tags:
        if tag == "capital" or tag in _REPEATS:
            manner = tag
            if [phrase.kind for phrase in found[-1:]] == ["a-or-article"]:  # "with a double N"
                found[-1] = Phrase("article")
            continue
        if tag in _PHONES:
            _extend(found, SOUND, tag, " ")
        elif tag.startswith(WRITTEN):
            _extend(found, WORDS, tag[1:], " ")
        elif len(character := _NAMED_CHARACTERS.get(tag, tag)) == 1:
            _extend(
                found, LETTERS, character.upper() if manner == "capital" else character * _REPEATS.get(manner, 1), ""
            )
        elif tag == "small" and found and found[-1].kind == LETTERS:
            pass
        elif not (tag == "article" and manner):
            found.append(Phrase(tag))
        manner = manner if tag == "article" else ""
    return _repaired(_without_false_articles(found))


def _extend(found: list[Phrase], kind: str, text: str, joint: str) -> None:
    if found and found[-1].kind == kind:
        found[-1] = Phrase(kind, found[-1].text + joint + text)
    else:
        found.append(Phrase(kind, text))


def _without_false_articles(found: list[Phrase]) -> list[Phrase]:
    """The "a" of "it's a n n a" is a letter. The grammar tags it `a-or-article`, since only what follows can tell."""
    kept: list[Phrase] = []
    for phrase in found:
        if phrase.kind == LETTERS and kept and kept[-1].kind == "a-or-article":
            letters = phrase.text.lower()
            is_short = len(letters) == 1 or (len(letters) == 2 and letters[0] not in _NAMED_WITH_A_VOWEL)
            if not is_short:
                kept.pop()
                _extend(kept, LETTERS, "a" + phrase.text, "")
                continue
        kept.append(phrase)
    return [Phrase("article") if phrase.kind == "a-or-article" else phrase for phrase in kept]


def _repaired(found: list[Phrase]) -> list[Phrase]:
    done: list[Phrase] = []
    rest = found[::-1]
    while rest:
        phrase = rest.pop()
        if phrase.kind not in ("sorry", "rather", "restart") or not done or done[-1].kind != LETTERS:
            done.append(Phrase("not") if phrase.kind == "rather" else phrase)
            continue
        so_far = done.pop().text
        if phrase.kind == "restart":
            so_far = _next_letters(rest) or so_far
        elif phrase.kind == "rather" or _take(rest, "rather", "not"):  # "not D, B" or "B, not D"
            following = _next_letters(rest)
            unwanted, following = following[:1], following[1:] or _next_letters(rest)
            at = so_far.rfind(unwanted) if unwanted and following else -1
            is_wrong = at >= 0 and (phrase.kind == "sorry" or at == len(so_far) - 1)
            so_far = so_far[:at] + following[0] + so_far[at + 1 :] + following[1:] if is_wrong else so_far + following
        else:
            wanted = _next_letters(rest)
            following = _next_letters(rest) if _take(rest, "rather", "not") else ""
            at = so_far.rfind(following[0]) if following and len(wanted) == 1 else -1
            so_far = (so_far[:at] + wanted + so_far[at + 1 :] if at >= 0 else _resumed(so_far, wanted)) + following[1:]
        done.append(Phrase(LETTERS, so_far))
    return done


def _take(rest: list[Phrase], *kinds: str) -> Phrase | None:
    return rest.pop() if rest and rest[-1].kind in kinds else None


def _next_letters(rest: list[Phrase]) -> str:
    while _take(rest, "article", "with", "um", "sorry"):
        pass
    return (_take(rest, LETTERS) or Phrase("")).text


def _resumed(so_far: str, again: str) -> str:
    """After "sorry", a caller goes back by one letter or more, to where the new letters best repeat the old."""

    def overlap(start: int) -> float:
        repeated = sum(1 if a == b else -_MISMATCH for a, b in zip(so_far[start:-1], again, strict=False))
        return repeated if len(so_far) - start <= len(again) else -len(so_far)

    return so_far[: max(reversed(range(len(so_far))), key=overlap)] + again if again else so_far
