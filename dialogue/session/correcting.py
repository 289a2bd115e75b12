"""Obeys a correction: the next offer has the change that was asked for, or else the caller is asked to spell."""

from dataclasses import replace

from dialogue.acquisition.differences import Difference, edit_odds, obedience
from dialogue.acquisition.edits import holds
from dialogue.acquisition.evidence import Evidence
from dialogue.limits import DEFAULT_CANDIDATES
from dialogue.phonology.phones import strip_stress
from dialogue.session import offers
from dialogue.session.forms import recased, with_capitals_of
from dialogue.session.offers import Ranker
from dialogue.session.state import Question, State
from dialogue.speech.hypotheses import Correction, Hypothesis
from dialogue.text.words import word_key

Corrections = tuple[Correction, ...]


def is_already_so(spelling: str, corrections: Corrections) -> bool:
    edits = corrections[0].edits
    return all(holds(edit, word_key(spelling)) for edit in edits) and recased(spelling, edits) == spelling


def correct(state: State, base: str, corrections: Corrections, ranker: Ranker, *, is_exact: bool) -> State:
    """`is_exact` says that all else about `base` is right, so that only the edits themselves may change it."""
    difference, edits = Difference(base, corrections, is_exact), corrections[0].edits
    if (spelling := recased(base, edits)) != base and not edit_odds(difference):
        return offers.offer_written(offers.unrefused(state, spelling), spelling, ranker, may_suggest=False)
    if not state.options.kind.is_word:
        edited = tuple(Hypothesis(*pair) for pair in edit_odds(difference).items())
        return offers.offer_characters(state, edited, is_exact=True) if edited else offers.ask_to_spell(state)

    if not is_exact:
        evidence = replace(state.evidence, differences=(*state.evidence.differences, difference))
        obeying = [each for each in offers.ranked(evidence, ranker) if obedience(difference, each.spelling)]
        if obeying:
            formed = (replace(each, spelling=recased(with_capitals_of(base, each.spelling), edits)) for each in obeying)
            state = replace(state, evidence=evidence, candidates=tuple(formed), is_exact=False)
            is_as_told = word_key(obeying[0].spelling) in edit_odds(difference)
            return offers.ask(state, Question.CONFIRM) if is_as_told else offers.decide(state)
    if best := _likeliest(replace(difference, is_exact=True), state.evidence, ranker):
        state = offers.offer_written(state, recased(with_capitals_of(base, best), edits), ranker, may_suggest=False)
        if state.question is not Question.CONFIRM or obedience(difference, state.candidates[0].spelling):
            return state
    return offers.ask_to_spell(state)


def _likeliest(difference: Difference, evidence: Evidence, ranker: Ranker) -> str | None:
    """Of the edited spellings, the one that is most like a word, and sounds most like the one that was edited."""
    spellings = list(edit_odds(difference))
    open_to_us = [spelling for spelling in spellings if not offers.is_refused(spelling, evidence)]
    if len(open_to_us) > 1 and (base := ranker.as_said(difference.offered, Evidence())):
        sound = (Hypothesis(" ".join(strip_stress(base.phones.split())), 1.0),)
        ranking = ranker.rank(Evidence(phone_nbests=(sound,), differences=(difference,), refused=evidence.refused))
        open_to_us[:0] = [
            key for each in ranking[:DEFAULT_CANDIDATES] if (key := word_key(each.spelling)) in open_to_us
        ]
    return next(iter(open_to_us or spellings), None)
