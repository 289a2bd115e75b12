"""Moves the dialogue on to its next offer or question, once a turn has been understood."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from dialogue.acquisition.evidence import Evidence
from dialogue.limits import MAX_WORD_CHARACTERS
from dialogue.results import Candidate
from dialogue.session.characters import candidates_of
from dialogue.session.forms import RESEMBLANCE, bare, resemblance
from dialogue.session.policy import SPELLING_QUESTIONS, next_question, ways_to_spell
from dialogue.session.state import Question, Remark, State
from dialogue.speech.hypotheses import Hypothesis, NBest, RecognitionResult
from dialogue.text.words import word_key

MAX_MISUNDERSTANDINGS = 2
"""Of one question, before another way of spelling is tried."""
_MOST_PHONES_A_LETTER, _SPARE_PHONES = 1.2, 2
_FEWEST_PHONES_A_LETTER = 0.3


class Ranker(Protocol):
    """What the dialogue needs to know about words."""

    def rank(self, evidence: Evidence) -> Sequence[Candidate]:
        """Best first, with calibrated probabilities."""

    def as_said(self, spelling: str, evidence: Evidence) -> Candidate | None:
        """This very spelling, with the caller's pronunciation if that fits it. None if it cannot be an answer."""

    def did_you_mean(self, spelling: str, phones: str | None = None) -> str | None:
        """A likely known word one slip away, which sounds like `phones` if they are given."""

    def dictated(self, spelling: str, pronunciation: str | NBest) -> str | None:
        """The phones that a caller gave, in writing or aloud, when they said how to say the word."""


def ask(state: State, question: Question) -> State:
    if question in SPELLING_QUESTIONS:
        state = replace(state, asked=(*state.asked, question), wrong_offers=0)
    return replace(state, question=question, misunderstandings=0, suggesting=False, asks_pronunciation=False)


def ask_to_spell(state: State) -> State:
    return ask(state, ways_to_spell(state)[0])


def misunderstood(state: State, remark: Remark = Remark.NOT_UNDERSTOOD) -> State:
    state = replace(state, remark=remark, misunderstandings=state.misunderstandings + 1)
    if state.misunderstandings < MAX_MISUNDERSTANDINGS or state.question is Question.CONFIRM:
        return state
    return ask(state, Question.CONFIRM) if state.asks_pronunciation else ask_to_spell(state)


def refuse_offer(state: State) -> State:
    evidence = replace(state.evidence, refused=(*state.evidence.refused, state.candidates[0].spelling))
    return replace(state, evidence=evidence, candidates=state.candidates[1:], pronunciation="")


def is_refused(spelling: str, evidence: Evidence) -> bool:
    return word_key(spelling) in map(word_key, evidence.refused)


def unrefused(state: State, spelling: str) -> State:
    """A caller may have said no to the right spelling, or been heard to."""
    refused = tuple(each for each in state.evidence.refused if word_key(each) != word_key(spelling))
    return replace(state, evidence=replace(state.evidence, refused=refused))


def ranked(evidence: Evidence, ranker: Ranker) -> tuple[Candidate, ...]:
    """A sound that cannot be that of the letters, as when a whole sentence was taken for the name, is left out."""
    if not (evidence.phone_nbests or evidence.letter_nbests or evidence.keys):
        return ()
    letters = evidence.letter_nbests[-1][0].text if evidence.letter_nbests else ""
    length = len(evidence.keys[-1] if evidence.keys else bare(letters))
    fitting = tuple(sound for sound in evidence.phone_nbests if not length or could_be_spelled_in(sound, length))
    if fitting != evidence.phone_nbests:
        evidence = replace(evidence, phone_nbests=fitting, rescored_nbests=())
    candidates = ranker.rank(evidence)
    if letters and fitting and candidates and resemblance(candidates[0].spelling, letters) < RESEMBLANCE:
        candidates = ranker.rank(replace(evidence, phone_nbests=(), rescored_nbests=()))
    return tuple(candidate for candidate in candidates if not is_refused(candidate.spelling, evidence))


def could_be_spelled_in(sound: NBest, letters: int) -> bool:
    lengths = [(len(text.split()), probability) for text, probability in sound]
    most = _MOST_PHONES_A_LETTER * letters + _SPARE_PHONES
    return sum(p for phones, p in lengths if _FEWEST_PHONES_A_LETTER * letters <= phones <= most) > 0.1


def weigh(state: State, evidence: Evidence, ranker: Ranker) -> State:
    """Rank all the evidence, and ask whatever is best to ask next."""
    return decide(replace(state, evidence=evidence, candidates=ranked(evidence, ranker), is_exact=False))


def decide(state: State) -> State:
    question, choice = next_question(state)
    return ask(replace(state, choice=choice or state.choice), question)


def offer_written(state: State, spelling: str, ranker: Ranker, *, may_suggest: bool = True) -> State:
    """Offer a spelling that cannot have been misheard."""
    if len(spelling) > MAX_WORD_CHARACTERS or not any(map(str.isalnum, spelling)):
        return misunderstood(state)
    if not state.options.kind.is_word:
        return offer_characters(state, (Hypothesis(spelling, 1.0),), is_exact=True)
    if is_refused(spelling, state.evidence):
        return _already_refused(state, spelling)

    own = ranker.as_said(spelling, state.evidence)
    if own is None:
        spelled = RecognitionResult(letter_nbest=(Hypothesis(spelling.lower(), 1.0),))
        return weigh(state, state.evidence.with_heard(spelled), ranker)
    state = ask(replace(state, candidates=(own,), is_exact=True), Question.CONFIRM)
    return suggest(state, None, ranker) if may_suggest else state


def offer_characters(state: State, letters: NBest, *, is_exact: bool) -> State:
    found = candidates_of(letters, state.options, is_exact=is_exact)
    if not found:
        state = replace(state, spelled=letters, remark=Remark.INCOMPLETE)
        return ask_to_spell(state) if state.question is Question.CONFIRM else misunderstood(state, Remark.INCOMPLETE)
    candidates = tuple(candidate for candidate in found if not is_refused(candidate.spelling, state.evidence))
    if not candidates:
        return _already_refused(state, found[0].spelling)
    return ask(replace(state, candidates=candidates, is_exact=True), Question.CONFIRM)


def suggest(state: State, phones: str | None, ranker: Ranker) -> State:
    """Put a "did you mean" before the caller's own spelling, once, and only if both can still be confirmed."""
    own = state.candidates[0]
    if state.has_suggested or state.turns + 2 > state.options.max_turns:
        return state
    meant = ranker.did_you_mean(own.spelling, phones)
    if meant and not is_refused(meant, state.evidence) and (suggestion := ranker.as_said(meant, state.evidence)):
        return replace(state, candidates=(suggestion, own), suggesting=True, has_suggested=True)
    return state


def _already_refused(state: State, spelling: str) -> State:
    """Said once for each spelling: a caller who then gives it again means it."""
    return ask_to_spell(replace(state, remark=Remark.ALREADY_REFUSED, disputed=spelling))
