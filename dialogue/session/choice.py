"""Finds the place where likely spellings differ, and reads the caller's answer about it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from dialogue.acquisition.edits import holds
from dialogue.results import Candidate
from dialogue.session.state import Choice
from dialogue.speech.hypotheses import Correction, Hypothesis, NBest, RecognitionResult

MAX_ALTERNATIVES = 3
MAX_LETTERS = 2
"""In one alternative: PH or F, EY or IE."""
NEGLIGIBLE = 0.05
"""A spelling less likely than this is not worth the caller's attention."""


def find_choice(candidates: Sequence[Candidate]) -> tuple[Choice, float] | None:
    """The question that takes in the best spelling and its likeliest near rivals, and their total probability."""
    if not candidates:
        return None
    members, choice = [candidates[0]], None
    for rival in candidates[1:]:
        if rival.probability < NEGLIGIBLE or len(members) == MAX_ALTERNATIVES:
            break
        if wider := _one_place([member.spelling.lower() for member in (*members, rival)]):
            members.append(rival)
            choice = wider
    return (choice, sum(member.probability for member in members)) if choice else None


def chosen_alternative(choice: Choice, answer: RecognitionResult, candidates: Sequence[Candidate]) -> Hypothesis | None:
    """The alternative that the caller named, alone or in the whole spelling. None if they more likely named another."""
    letters = answer.letter_nbest or tuple(_named(choice, correction) for correction in answer.corrections)
    before = {candidate.spelling.lower(): candidate.probability for candidate in candidates}
    heard = {
        alternative: sum(p for text, p in letters if text.lower() in (alternative, choice.spelling(alternative)))
        for alternative in choice.alternatives
    }
    best = max(heard, key=lambda alternative: heard[alternative] * before[choice.spelling(alternative)])
    # The question has told us what to expect, so an alternative need not be the recognizer's first guess.
    return Hypothesis(best, heard[best]) if letters and heard[best] >= letters[0].probability / 4 else None


def settle(choice: Choice, chosen: str, candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
    """The chosen spelling comes first, with the probability of the rivals that it has ruled out."""
    spellings = [choice.spelling(alternative) for alternative in choice.alternatives]
    asked = [candidate for candidate in candidates if candidate.spelling.lower() in spellings]
    winner = next(candidate for candidate in asked if candidate.spelling.lower() == choice.spelling(chosen))
    others = (candidate for candidate in candidates if candidate not in asked)
    return (replace(winner, probability=sum(candidate.probability for candidate in asked)), *others)


def spells_whole_word(letters: NBest, offered: str) -> bool:
    """Letters in a reply either spell the word again or only name the wrong place, as in "with a k"."""
    return bool(letters) and len(letters[0].text) > max(MAX_LETTERS, len(offered) // 2)


def _named(choice: Choice, correction: Correction) -> Hypothesis:
    """ "With a K" names an alternative, and so does "without the E" if only one is without it."""
    wanted = correction.edits[0].wanted.lower()
    obeying = [a for a in choice.alternatives if all(holds(edit, choice.spelling(a)) for edit in correction.edits)]
    is_singled_out = len(obeying) == 1 and wanted not in choice.alternatives
    return Hypothesis(obeying[0] if is_singled_out else wanted, correction.probability)


def _one_place(spellings: list[str]) -> Choice | None:
    start = _shared_start(spellings)
    end = _shared_start([spelling[start:][::-1] for spelling in spellings])
    # "Nothing" cannot be said as an answer, so a neighbour joins in: "L or double L", "N or N E".
    if any(start + end == len(spelling) for spelling in spellings):
        start, end = (start - 1, end) if start else (start, end - 1)
    alternatives = tuple(spelling[start : len(spelling) - end] for spelling in spellings)
    if len(set(alternatives)) < len(spellings) or not all(a.isalpha() and len(a) <= MAX_LETTERS for a in alternatives):
        return None
    return Choice(spellings[0][:start], alternatives, spellings[0][len(spellings[0]) - end :])


def _shared_start(texts: list[str]) -> int:
    return len(list(takewhile(lambda column: len(set(column)) == 1, zip(*texts, strict=False))))
