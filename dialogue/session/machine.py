"""The dialogue: a state and a caller's turn give the next state. No input, output, clock or randomness.

This file sorts the turns, and handles commands and keys. `answers` takes what was said or written, and `offers` finds
what to ask next.
"""

from dataclasses import replace

from dialogue.acquisition.evidence import Evidence
from dialogue.limits import MAX_WORD_CHARACTERS
from dialogue.session import offers
from dialogue.session.answers import on_answer
from dialogue.session.multi_tap import read_taps
from dialogue.session.offers import Ranker
from dialogue.session.state import Kind, Options, Outcome, Question, Reason, Remark, State, Strategy
from dialogue.session.turns import OPERATOR_KEY, REPEAT_KEY, HangUp, Keys, Silence, Transcript, Turn, TypedSpelling
from dialogue.speech.hypotheses import Hypothesis, Intent, RecognitionResult
from dialogue.text.words import word_key

MAX_SILENCES = 3
_REPLY_KEYS = {"1": Intent.YES, "2": Intent.NO}


def start(options: Options) -> State:
    if options.strategy is Strategy.WITH_WORD and options.kind.is_word:
        return State(options=options, question=Question.WORD_AND_LETTERS, asked=(Question.LETTERS,))
    return State(options=options, question=Question.WORD)


def step(state: State, turn: Turn, ranker: Ranker) -> State:
    """A dialogue that has ended stays as it is."""
    if state.outcome:
        return state
    if isinstance(turn, HangUp):
        return replace(state, outcome=Outcome.HUNG_UP, remark=None)

    before, silences = state, state.silences + 1 if isinstance(turn, Silence) else 0
    state = replace(state, turns=state.turns + 1, silences=silences, remark=None)
    match turn:
        case Transcript(intent=Intent.START_OVER, refuses=True) if state.question is Question.CONFIRM:
            state = _start_over(offers.refuse_offer(state))
        case RecognitionResult():
            state = _on_command(state, turn.intent, before.remark) or on_answer(state, turn, ranker)
        case Keys():
            state = _on_keys(state, turn.digits.strip("# "), ranker)
        case TypedSpelling():
            state = offers.offer_written(
                offers.unrefused(state, turn.spelling), turn.spelling, ranker, may_suggest=False
            )
        case Silence():
            state = replace(state, remark=Remark.NOT_HEARD)

    if not state.outcome and (state.turns >= state.options.max_turns or silences >= MAX_SILENCES):
        return _give_up(state, Reason.SILENCE if silences >= MAX_SILENCES else Reason.OUT_OF_TURNS)
    return _with_pronunciation(state, before, ranker)


def _on_command(state: State, intent: Intent | None, last_remark: Remark | None) -> State | None:
    match intent:
        case Intent.CANCEL:
            return replace(state, outcome=Outcome.CANCELLED)
        case Intent.OPERATOR:
            return _give_up(state, Reason.OPERATOR)
        case Intent.REPEAT:
            return state
        case Intent.HELP:
            return replace(state, remark=Remark.HELP)
        case Intent.HOLD:
            return replace(state, remark=Remark.HOLDING)
        case Intent.HESITATION:  # twice running, it may be a name that sounds like one
            is_again = last_remark is Remark.GO_ON and state.question is Question.WORD
            return offers.ask_to_spell(state) if is_again else replace(state, remark=Remark.GO_ON)
        case Intent.START_OVER:
            return _start_over(state)
    return None


def _start_over(state: State) -> State:
    kept = Evidence(refused=state.evidence.refused)
    return replace(start(state.options), evidence=kept, turns=state.turns, remark=Remark.STARTING_OVER)


def _on_keys(state: State, keys: str, ranker: Ranker) -> State:
    digits = "".join(filter(str.isdigit, keys))
    if keys == REPEAT_KEY:
        return state
    if keys == OPERATOR_KEY and not state.question.asks_for_keys:
        return _give_up(state, Reason.OPERATOR)
    if state.question is Question.MULTI_TAP:
        # The last resort has to work even for a caller who once said no to the right spelling.
        tapped = read_taps(keys, address=state.options.kind is Kind.EMAIL)
        return offers.offer_written(offers.unrefused(state, tapped), tapped, ranker, may_suggest=False)
    if state.options.kind is Kind.CODE and len(digits) > 1:
        return offers.offer_written(state, digits, ranker)
    if state.question is Question.CONFIRM:
        return on_answer(state, RecognitionResult(intent=_REPLY_KEYS.get(digits)), ranker)
    if state.question is Question.CHOICE and state.choice:
        numbered = {str(n): (Hypothesis(letters, 1.0),) for n, letters in enumerate(state.choice.alternatives, 1)}
        return on_answer(state, Transcript(letter_nbest=numbered.get(digits, ())), ranker)
    # A single key is more likely a late answer to the question before than a word of one letter.
    if not 1 < len(digits) <= MAX_WORD_CHARACTERS or not state.options.kind.is_word:
        return offers.misunderstood(state)
    return offers.weigh(
        replace(state, spelled=()), replace(state.evidence, keys=(*state.evidence.keys, digits)), ranker
    )


def _give_up(state: State, reason: Reason) -> State:
    return replace(state, outcome=Outcome.GAVE_UP, reason=reason, remark=None)


def _with_pronunciation(state: State, before: State, ranker: Ranker) -> State:
    """What is read back is what will be stored, so a new offer gets its final pronunciation here."""
    if state.outcome or state.question is not Question.CONFIRM or not state.options.kind.is_word:
        return state
    offer, evidence = state.candidates[0], state.evidence
    is_same_word = [word_key(each.spelling) for each in before.candidates[:1]] == [word_key(offer.spelling)]
    if state.pronunciation == before.pronunciation and not is_same_word:
        state = replace(state, pronunciation="")
    phones = state.pronunciation or offer.phones
    is_new = before.question is not Question.CONFIRM or before.candidates[0] != offer
    is_spelled = evidence.letter_nbests or evidence.keys or evidence.differences
    if is_new and is_spelled and not (state.pronunciation or state.is_exact):
        phones = (ranker.as_said(offer.spelling, evidence) or offer).phones
    return replace(state, candidates=(replace(offer, phones=phones), *state.candidates[1:]))
