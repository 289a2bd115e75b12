"""Reads a line of text, which may be a transcript ("no, with a k") or the word itself ("Kathryn")."""

from difflib import SequenceMatcher

from dialogue.limits import check_at_most
from dialogue.session.choice import spells_whole_word
from dialogue.session.policy import SUCCESS
from dialogue.session.state import Question, State
from dialogue.session.turns import Silence, Turn, TypedSpelling
from dialogue.speech.hypotheses import Intent, Mode, RecognitionResult
from dialogue.speech.interpretation import read_spoken

MAX_TEXT_CHARACTERS = 1000
_SHORTEST_UNASKED_SPELLING = 3
"""So that Oscar Romeo is a name, and not the letters O R."""
_RESEMBLANCE = 0.5


def read_typed(text: str, state: State) -> Turn:
    check_at_most(len(text), MAX_TEXT_CHARACTERS, "characters of text")
    text = " ".join(text.split())
    if not text:
        return Silence()
    if state.question.mode is Mode.REPLY:
        heard, offered = read_spoken(text, Mode.REPLY), state.candidates[0].spelling
        if heard.intent is not Intent.YES and spells_whole_word(heard.letter_nbest, offered):
            return TypedSpelling(heard.letter_nbest[0].text, refuses=heard.intent is Intent.NO)
        return heard or _correction(text, offered)

    if state.question in SUCCESS and read_spoken(text, Mode.REPLY).intent in (Intent.YES, Intent.NO):
        return RecognitionResult()
    spelled = read_spoken(text, Mode.LETTERS) or read_spoken(text, Mode.BOTH)
    if spelled.intent:
        return spelled
    asked_to_spell = state.question is not Question.WORD and not spelled.phone_nbest
    if spelled.letter_nbest and len(spelled.letter_nbest[0].text) >= (
        2 if asked_to_spell else _SHORTEST_UNASKED_SPELLING
    ):
        return TypedSpelling(spelled.letter_nbest[0].text)
    return TypedSpelling(text)


def _correction(text: str, offered: str) -> Turn:
    """As in "Kathryn" or "no, Kathryn" in answer to Catherine; "maybe" is nobody's correction of it."""
    opening, _, rest = text.partition(", ")
    refuses = read_spoken(opening, Mode.REPLY).intent is Intent.NO
    word = rest if refuses else text
    if SequenceMatcher(None, word.lower(), offered.lower()).ratio() >= _RESEMBLANCE and word.count(
        " "
    ) <= offered.count(" "):
        return TypedSpelling(word, refuses=refuses)
    return RecognitionResult(intent=Intent.NO if refuses else None)
