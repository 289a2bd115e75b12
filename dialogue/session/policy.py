"""Picks the next question: the one after which the fewest caller turns are expected.

Costs are in turns. The thresholds follow from these few figures and the calibrated probabilities of the candidates.
"""

from collections.abc import Sequence

from dialogue.session.choice import find_choice
from dialogue.session.state import Choice, Question, State, Strategy

# Preferences.
WRONG_OFFER = 0.4
"""On top of the turn itself: offering a wrong spelling is the only way in which a wrong word can be learned."""
KEYPAD_EFFORT = 3.0
"""On top of the turn itself: the caller has to take the phone from their ear and hunt for letters."""
CHOICE_TURN = 0.7
"""Less than a turn, since no word is read back."""

# Fitted on the simulated caller, with speakers kept out of the train splits: benchmarks/dialogues.py prints the turns
# that follow each question. Those for code words and keys rest on too few dialogues, and are assumed.
CORRECTED = 0.6
"""How often a wrong offer gets a correction or the spelling, and not a bare no."""
AFTER_CORRECTION = 2.2
SUCCESS = {Question.LETTERS: 0.9, Question.CODE_WORDS: 0.9, Question.KEYS: 0.9, Question.MULTI_TAP: 1.0}
"""How often each way of spelling is expected to make the next offer right."""
MAX_WRONG_OFFERS = 2
"""In a row. After that the evidence itself is suspect, whatever the probabilities say."""

SPELLING_QUESTIONS = (Question.LETTERS, Question.CODE_WORDS, Question.KEYS, Question.MULTI_TAP)
_TURNS_TO_SPELL = 2  # the spelling, and its confirmation


def next_question(state: State) -> tuple[Question, Choice | None]:
    methods = ways_to_spell(state)
    if state.candidates and _turns_left(state) < _TURNS_TO_SPELL:
        return Question.CONFIRM, None
    if _must_spell(state, methods[0]):
        return methods[0], None

    spell = _cost_of_spelling(methods)
    confirm = _cost_of_confirming([candidate.probability for candidate in state.candidates], spell)
    if state.choice is None and _turns_left(state) >= 2 * _TURNS_TO_SPELL and (found := find_choice(state.candidates)):
        choice, covered = found
        if CHOICE_TURN + 1 + (1 - covered) * (WRONG_OFFER + spell) < min(confirm, spell):
            return Question.CHOICE, choice
    return (Question.CONFIRM if confirm <= spell else methods[0]), None


def is_going_astray(state: State) -> bool:
    """One misheard correction breeds the next, so spelling aloud is then the shorter way."""
    can_spell = not ways_to_spell(state)[0].asks_for_keys and _turns_left(state) >= _TURNS_TO_SPELL
    return state.wrong_offers >= MAX_WRONG_OFFERS and can_spell


def ways_to_spell(state: State) -> tuple[Question, ...]:
    """Those left to try, gentlest first. The last can be asked for again and again."""
    ladder = [method for method in SPELLING_QUESTIONS if state.options.keypad or not method.asks_for_keys]
    if (
        Question.KEYS in ladder and not state.options.kind.is_word
    ):  # one press a letter needs a word to make sense of it
        ladder.remove(Question.KEYS)
    untried = max((ladder.index(method) + 1 for method in state.asked), default=0)
    # A dialogue that has dragged on must reach the last resort while there are turns left for it.
    if _turns_left(state) < 2 * _TURNS_TO_SPELL <= state.turns:
        untried = len(ladder)
    return tuple(ladder[untried:] or ladder[-1:])


def _must_spell(state: State, method: Question) -> bool:
    return (
        state.wrong_offers >= MAX_WRONG_OFFERS
        or (state.options.strategy is Strategy.ALWAYS and not state.asked and not state.evidence.letter_nbests)
        or (method is Question.MULTI_TAP and _turns_left(state) == _TURNS_TO_SPELL)
    )


def _turns_left(state: State) -> int:
    return state.options.max_turns - state.turns


def _cost_of_spelling(methods: Sequence[Question]) -> float:
    method = methods[0]
    cost = _TURNS_TO_SPELL + (KEYPAD_EFFORT if method.asks_for_keys else 0)
    failure = 1 - SUCCESS[method]
    if len(methods) == 1:
        return (cost + failure * WRONG_OFFER) / SUCCESS[method]
    return cost + failure * (WRONG_OFFER + _cost_of_spelling(methods[1:]))


def _cost_of_confirming(probabilities: Sequence[float], spell: float) -> float:
    """Offer the first spelling; after a bare no, offer the next or ask for the spelling, whichever is cheaper."""
    if not probabilities:
        return float("inf")
    wrong = 1 - probabilities[0]
    if wrong <= 0:
        return 1
    rest = [probability / wrong for probability in probabilities[1:]]
    after_no = min(spell, _cost_of_confirming(rest, spell))
    return 1 + wrong * (WRONG_OFFER + CORRECTED * AFTER_CORRECTION + (1 - CORRECTED) * after_no)
