"""What one way through the grammar means, whether it was spoken or written.

The tags are phones, single characters, words as written ("=Jensen"), intents, and these:

    given, family   the first or the last name follows
    name            what follows was plainly introduced as the name
    around          other words were said around the word
    pronounced      what follows is how to say it
    but, unsure     a yes that came with this does not count by itself
    um              nothing; it only parts what stands around it

and the cues of `phrases` and `edit_reading`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dialogue.speech.edit_reading import CUES, asks_for_edits, read_edits
from dialogue.speech.hypotheses import Action, Correction, Edit, Intent
from dialogue.speech.phrases import LETTERS, SOUND, WORDS, Phrase, phrases

_COMMANDS = [intent for intent in Intent if intent not in (Intent.YES, Intent.NO)]
_LONGEST_HINT = 2
"""After a word, more letters than this are its spelling."""
_NO_AS_WITHOUT = 0.97
"""That "no E" means that there is none, and not "no, E"."""


@dataclass(frozen=True)
class NamePart:
    said: str = ""
    """Phones if it was spoken, words if it was written."""
    letters: str = ""


@dataclass(frozen=True)
class Meaning:
    intent: Intent | None = None
    parts: tuple[NamePart, ...] = ()
    """The word, or the first name and then the last."""
    corrections: tuple[Correction, ...] = ()
    pronunciation: str = ""
    is_introduced: bool = False
    has_reservation: bool = False
    begins_with_no: bool = False
    is_yes_in_passing: bool = False
    """Whether the yes comes only after words that the grammar does not know, as in "turn right"."""

    @property
    def said(self) -> str:
        return " ".join(part.said for part in self.parts if part.said)

    @property
    def letters(self) -> str:
        return " ".join(part.letters for part in self.parts if part.letters)


def read_meaning(tags: Sequence[str]) -> Meaning:
    found = phrases(tags)
    kinds = [phrase.kind for phrase in found]
    meaning = Meaning(
        _intent(kinds), is_introduced="name" in kinds or "around" in kinds, has_reservation="but" in kinds
    )
    meaning = replace(meaning, begins_with_no=kinds[:1] == ["no"])
    if meaning.intent is Intent.YES:
        meaning = replace(meaning, is_yes_in_passing=WORDS in kinds[: kinds.index("yes")])
    if "pronounced" in kinds:
        at = kinds.index("pronounced")
        following = found[at + 1 : at + 2]
        meaning = replace(meaning, pronunciation="".join(phrase.text for phrase in following))
        found = found[:at] + found[at + 2 :]
    if not asks_for_edits(found):
        return replace(meaning, parts=_parts(found), corrections=_no_as_without(found))

    named, asked = _parted(found)
    edits = read_edits(asked)
    corrections = _no_as_without(found) or ((Correction(edits, 1.0),) if edits else ())
    return replace(meaning, parts=_parts(named), corrections=corrections)


def _intent(kinds: list[str]) -> Intent | None:
    if "pronounced" in kinds or "mispronounced" in kinds:
        return Intent.PRONUNCIATION
    if command := next((intent for intent in _COMMANDS if intent.value in kinds), None):
        return command
    if "unsure" in kinds and kinds[0] != "no":
        return None
    return Intent.NO if "no" in kinds else Intent.YES if "yes" in kinds else None


def _parted(found: list[Phrase]) -> tuple[list[Phrase], list[Phrase]]:
    """The word itself, and the phrases that ask for changes."""
    named: list[Phrase] = []
    asked: list[Phrase] = []
    for at, phrase in enumerate(found):
        cued = next((p.kind for p in reversed(found[:at]) if p.kind != "article"), "") in CUES
        cues_next = any(later.kind == "becomes" for later in found[at + 1 : at + 2])
        is_spelling = phrase.kind == LETTERS and len(phrase.text) > _LONGEST_HINT and bool(named) and not asked
        is_word = phrase.kind in (SOUND, WORDS, "given", "family") or is_spelling
        if is_word and not cued and not cues_next:
            named.append(phrase)
        elif phrase.kind not in ("yes", "no", "name", "um") or asked:
            asked.append(phrase)
            continue
        named.append(Phrase("um"))
    return named, asked


def _no_as_without(found: list[Phrase]) -> tuple[Correction, ...]:
    """Both readings of "no E" and "no E at the end". Which of them can be obeyed depends on the word."""
    at = next((at for at in range(len(found) - 1) if (found[at].kind, found[at + 1].kind) == ("no", LETTERS)), None)
    if at is None or len(found[at + 1].text) > _LONGEST_HINT or any(phrase.kind in CUES for phrase in found):
        return ()
    edits = read_edits(found[at + 1 :])
    if not edits or edits[0].action not in (Action.PUT, Action.RECASE):
        return ()
    first = edits[0]
    without = Edit(Action.REMOVE, "", first.wanted, first.place)
    if first.action is Action.RECASE:
        return (Correction(edits, 1.0),)
    return Correction((without, *edits[1:]), _NO_AS_WITHOUT), Correction(edits, 1 - _NO_AS_WITHOUT)


def _parts(found: list[Phrase]) -> tuple[NamePart, ...]:
    parts = {"given": NamePart(), "": NamePart(), "family": NamePart()}
    which = previous = ""
    for phrase in found:
        part = parts[which]
        if phrase.kind in parts:
            which = phrase.kind
        elif phrase.kind == LETTERS:
            parts[which] = replace(part, letters=part.letters + phrase.text)
        elif phrase.kind in (SOUND, WORDS):
            earlier = "" if previous in ("sorry", "name") else part.said.rstrip(",.")
            parts[which] = replace(part, said=f"{earlier} {phrase.text}".strip())
        previous = phrase.kind
    return tuple(
        NamePart(part.said, part.letters.strip() or part.letters) for part in parts.values() if part != NamePart()
    )
