"""The dialogue: a state and a caller's turn give the next state. No input, output, clock or randomness."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from dialogue.acquisition.evidence import Difference, Evidence
from dialogue.limits import MAX_WORD_CHARACTERS
from dialogue.phonology.phones import strip_stress
from dialogue.results import Candidate
from dialogue.session.choice import chosen_alternative, settle, spells_whole_word
from dialogue.session.multi_tap import read_taps
from dialogue.session.policy import SUCCESS, next_question, ways_to_spell
from dialogue.session.state import Choice, Options, Outcome, Question, Reason, Remark, State, Strategy
from dialogue.session.turns import HangUp, Keys, Silence, Turn, TypedSpelling
from dialogue.speech.hypotheses import Hypothesis, Intent, NBest, RecognitionResult
from dialogue.text.words import word_key

MAX_SILENCES = 3
MAX_MISUNDERSTANDINGS = 2
"""Of one question, before another way of spelling is tried."""
CLEAR_ANSWER = 0.9
REPEAT_KEY = "*"
_REPLY_KEYS = {"1": Intent.YES, "2": Intent.NO}


class Ranker(Protocol):
    """What the dialogue needs to know about words."""

    def rank(self, evidence: Evidence) -> Sequence[Candidate]:
        """Best first, with calibrated probabilities."""

    def as_said(self, spelling: str, evidence: Evidence) -> Candidate | None:
        """This very spelling with the caller's pronunciation, or None if it cannot be an answer."""

    def did_you_mean(self, spelling: str, phones: str | None = None) -> str | None:
        """A likely known word one slip away, which sounds like `phones` if they are given."""


def start(options: Options) -> State:
    if options.strategy is Strategy.WITH_WORD:
        return State(options=options, question=Question.WORD_AND_LETTERS, asked=(Question.LETTERS,))
    return State(options=options, question=Question.WORD)


def step(state: State, turn: Turn, ranker: Ranker) -> State:
    """A dialogue that has ended stays as it is."""
    if state.outcome:
        return state
    if isinstance(turn, HangUp):
        return replace(state, outcome=Outcome.HUNG_UP, remark=None)

    silences = state.silences + 1 if isinstance(turn, Silence) else 0
    state = replace(state, turns=state.turns + 1, silences=silences, remark=None)
    match turn:
        case RecognitionResult():
            state = _on_speech(state, turn, ranker)
        case Keys():
            state = _on_keys(state, turn.digits.strip("# "), ranker)
        case TypedSpelling():
            if turn.refuses and state.question is Question.CONFIRM:
                state = _ask(_refuse_offer(state), Question.WORD)
            state = _on_written(state, turn.spelling, ranker)
        case Silence():
            state = replace(state, remark=Remark.NOT_HEARD)

    if not state.outcome and (state.turns >= state.options.max_turns or silences >= MAX_SILENCES):
        reason = Reason.SILENCE if silences >= MAX_SILENCES else Reason.OUT_OF_TURNS
        return replace(state, outcome=Outcome.GAVE_UP, reason=reason, remark=None)
    return state


def _on_speech(state: State, heard: RecognitionResult, ranker: Ranker) -> State:
    if heard.intent is Intent.CANCEL:
        return replace(state, outcome=Outcome.CANCELLED)
    if heard.intent is Intent.REPEAT:
        return state
    if heard.intent is Intent.START_OVER:
        kept = Evidence(refused=state.evidence.refused)
        return replace(start(state.options), evidence=kept, turns=state.turns, remark=Remark.STARTING_OVER)
    if state.question is Question.CONFIRM:
        return _on_confirmation(state, heard, ranker)
    if state.question is Question.CHOICE and state.choice:
        return _on_choice(state, state.choice, heard, ranker)
    if not (heard.phone_nbest or heard.letter_nbest):
        return _misunderstood(state)
    state = _weigh(replace(state, choice=None), state.evidence.with_heard(heard), ranker)
    if state.question is Question.CONFIRM and heard.letter_nbest and not (offer := state.candidates[0]).known:
        # Where the word as said can tell a slip from a new word, the ranking has already done so.
        spelled_so = word_key(offer.spelling) == word_key(heard.letter_nbest[0].text)
        return _suggest(state, offer.phones if state.evidence.phone_nbests else None, ranker) if spelled_so else state
    return state


def _on_confirmation(state: State, heard: RecognitionResult, ranker: Ranker) -> State:
    offer = state.candidates[0]
    offered = offer.spelling
    named = word_key(heard.letter_nbest[0].text) if heard.letter_nbest else ""
    if heard.intent is Intent.YES and named in word_key(offered):
        return replace(state, outcome=Outcome.LEARNED, candidates=state.candidates[:1])
    if heard.intent is not Intent.NO:
        # Letters alone refuse nothing: they may be a misheard yes, and a refusal is for good.
        if named in word_key(offered):
            return _misunderstood(state)
        return _weigh(state, _with_letters(state.evidence, offer, heard.letter_nbest), ranker)

    state = _refuse_offer(state)
    if state.suggesting and not named:
        return _ask(state, Question.CONFIRM)
    state = replace(state, remark=Remark.WRONG, wrong_offers=0 if named else state.wrong_offers + 1)
    return _weigh(state, _with_letters(state.evidence, offer, heard.letter_nbest), ranker)


def _on_choice(state: State, choice: Choice, heard: RecognitionResult, ranker: Ranker) -> State:
    if chosen := chosen_alternative(choice, heard.letter_nbest, state.candidates):
        # The letter that was misheard in the spelling may be misheard here too, so only a clear answer is kept.
        rivals = [a for a in choice.alternatives if chosen.text not in a and chosen.probability >= CLEAR_ANSWER]
        differences = (Difference(choice.spelling(rival), (Hypothesis(chosen.text, 1.0),)) for rival in rivals)
        evidence = replace(state.evidence, differences=(*state.evidence.differences, *differences))
        candidates = settle(choice, chosen.text, state.candidates)
        return _ask(replace(state, evidence=evidence, candidates=candidates), Question.CONFIRM)
    if heard.letter_nbest:
        return _weigh(state, _with_letters(state.evidence, state.candidates[0], heard.letter_nbest), ranker)
    if heard.intent is Intent.NO:
        return _ask(state, ways_to_spell(state)[0])
    return _misunderstood(state)


def _on_keys(state: State, keys: str, ranker: Ranker) -> State:
    digits = "".join(filter(str.isdigit, keys))
    if keys == REPEAT_KEY:
        return state
    if state.question is Question.CONFIRM:
        return _on_confirmation(state, RecognitionResult(intent=_REPLY_KEYS.get(digits)), ranker)
    if state.question is Question.CHOICE and state.choice:
        numbered = {str(n): (Hypothesis(letters, 1.0),) for n, letters in enumerate(state.choice.alternatives, 1)}
        return _on_choice(state, state.choice, RecognitionResult(letter_nbest=numbered.get(digits, ())), ranker)
    if state.question is Question.MULTI_TAP:
        # The last resort has to work even for a caller who once said no to the right spelling.
        tapped = read_taps(keys)
        refused = tuple(spelling for spelling in state.evidence.refused if word_key(spelling) != tapped)
        state = replace(state, evidence=replace(state.evidence, refused=refused), has_suggested=True)
        return _on_written(state, tapped, ranker)
    # A single key is more likely a late answer to the question before than a word of one letter.
    if not 1 < len(digits) <= MAX_WORD_CHARACTERS:
        return _misunderstood(state)
    return _weigh(state, replace(state.evidence, keys=(*state.evidence.keys, digits)), ranker)


def _on_written(state: State, spelling: str, ranker: Ranker) -> State:
    if len(spelling) > MAX_WORD_CHARACTERS or not any(map(str.isalnum, spelling)):
        return _misunderstood(state)
    if _is_refused(spelling, state.evidence):
        return _ask(replace(state, remark=Remark.ALREADY_REFUSED), ways_to_spell(state)[0])

    own = ranker.as_said(spelling, state.evidence)
    if own is None:
        return _weigh(
            state,
            state.evidence.with_heard(RecognitionResult(letter_nbest=(Hypothesis(spelling.lower(), 1.0),))),
            ranker,
        )
    return _suggest(_ask(replace(state, candidates=(own,)), Question.CONFIRM), None, ranker)


def _suggest(state: State, phones: str | None, ranker: Ranker) -> State:
    """Put a "did you mean" before the caller's own spelling, once, and only if both can still be confirmed."""
    own = state.candidates[0]
    if state.has_suggested or state.turns + 2 > state.options.max_turns:
        return state
    meant = ranker.did_you_mean(own.spelling, phones)
    if meant and not _is_refused(meant, state.evidence) and (suggestion := ranker.as_said(meant, state.evidence)):
        return replace(state, candidates=(suggestion, own), suggesting=True, has_suggested=True)
    return state


def _refuse_offer(state: State) -> State:
    evidence = replace(state.evidence, refused=(*state.evidence.refused, state.candidates[0].spelling))
    return replace(state, evidence=evidence, candidates=state.candidates[1:])


def _with_letters(evidence: Evidence, offer: Candidate, letters: NBest) -> Evidence:
    if not letters:
        return evidence
    if spells_whole_word(letters, offer.spelling):
        return evidence.with_heard(RecognitionResult(letter_nbest=letters))
    if not (evidence.phone_nbests or evidence.letter_nbests or evidence.keys):
        # A typed word left no evidence, but one that is being corrected was nearly right.
        phone_nbest = (Hypothesis(" ".join(strip_stress(offer.phones.split())), 1.0),)
        evidence = evidence.with_heard(RecognitionResult(phone_nbest, (Hypothesis(offer.spelling.lower(), 1.0),)))
    return replace(evidence, differences=(*evidence.differences, Difference(offer.spelling, letters)))


def _weigh(state: State, evidence: Evidence, ranker: Ranker) -> State:
    """Rank all the evidence, and ask whatever is best to ask next."""
    anything = evidence.phone_nbests or evidence.letter_nbests or evidence.keys
    ranked = ranker.rank(evidence) if anything else ()
    candidates = tuple(candidate for candidate in ranked if not _is_refused(candidate.spelling, evidence))
    state = replace(state, evidence=evidence, candidates=candidates)
    question, choice = next_question(state)
    return _ask(replace(state, choice=choice or state.choice), question)


def _misunderstood(state: State) -> State:
    state = replace(state, remark=Remark.NOT_UNDERSTOOD, misunderstandings=state.misunderstandings + 1)
    if state.misunderstandings < MAX_MISUNDERSTANDINGS or state.question is Question.CONFIRM:
        return state
    return _ask(state, ways_to_spell(state)[0])


def _ask(state: State, question: Question) -> State:
    if question in SUCCESS:
        state = replace(state, asked=(*state.asked, question), wrong_offers=0)
    return replace(state, question=question, misunderstandings=0, suggesting=False)


def _is_refused(spelling: str, evidence: Evidence) -> bool:
    return word_key(spelling) in map(word_key, evidence.refused)
