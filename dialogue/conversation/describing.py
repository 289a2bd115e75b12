"""Puts the caller's turn into words, to show to a person."""

from contextlib import suppress

from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.session.turns import Keys, Transcript, Turn, TypedSpelling
from dialogue.speech.hypotheses import SAID_PART, Action, Edit, NBest, RecognitionResult
from dialogue.speech.phrases import UNSURE_ZERO

_VERBS = {Action.ADD: "add", Action.SWAP: "swap"}
_PLACES = {None: "", 1: "at the start", -1: "at the end", 0: "in the middle"}


def describe_turn(turn: Turn, engine: Engine) -> str:
    """Empty for silence, and for speech in which nothing was understood."""
    match turn:
        case Keys():
            return turn.digits
        case TypedSpelling():
            return turn.spelling
        case RecognitionResult():
            return ", ".join(filter(None, _parts(turn, engine)))
    return ""


def _parts(heard: RecognitionResult, engine: Engine) -> list[str]:
    """A word is given as it sounded, since its spelling is the very thing in doubt."""
    letters = " ".join(heard.letter_nbest[0].text.replace(UNSURE_ZERO, "O").upper()) if heard.letter_nbest else ""
    for sound in heard.said_parts:
        letters = letters.replace(SAID_PART, _respelled(sound, engine), 1)
    return [
        heard.intent.value.replace("_", " ") if heard.intent else "",
        heard.written if isinstance(heard, Transcript) else _respelled(heard.phone_nbest, engine),
        *([letters] if letters or not heard.corrections else map(_worded, heard.corrections[0].edits)),
    ]


def _respelled(sound: NBest, engine: Engine) -> str:
    with suppress(InvalidInputError):  # too long to respell
        return engine.models.respeller.respell(tuple(sound[0].text.split())) if sound else ""
    return sound[0].text


def _worded(edit: Edit) -> str:
    wanted, unwanted = (" ".join(letters.upper()).replace("  ", "") for letters in (edit.wanted, edit.unwanted))
    words = [
        f"{_VERBS.get(edit.action, 'with')} {wanted}" if wanted else "",
        f"{'without' if edit.action is Action.REMOVE else 'not'} {unwanted}" if unwanted else "",
        _PLACES.get(edit.place, f"as letter {edit.place}"),
    ]
    return " ".join(filter(None, words))
