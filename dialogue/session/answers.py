"""What a spoken or written answer does to the dialogue, by the question that it answers."""

from dataclasses import replace

from rapidfuzz.distance import Indel

from dialogue.acquisition.differences import Difference
from dialogue.acquisition.evidence import Evidence
from dialogue.phonology.phones import strip_stress
from dialogue.session import offers, pieces
from dialogue.session.characters import completed, with_said_parts
from dialogue.session.choice import NEGLIGIBLE, chosen_alternative, settle, spells_whole_word
from dialogue.session.correcting import correct, is_already_so
from dialogue.session.forms import bare, with_part_replaced
from dialogue.session.offers import Ranker
from dialogue.session.policy import is_going_astray
from dialogue.session.state import Choice, Kind, Outcome, Question, Remark, State
from dialogue.session.turns import Transcript
from dialogue.speech.hypotheses import Action, Correction, Edit, Hypothesis, Intent, NBest, RecognitionResult
from dialogue.speech.interpretation import PHONES_A_LETTER
from dialogue.text.words import word_key

CLEAR_ANSWER = 0.9
_WHOLE_SPELLING = 5
"""Letters. After so many, as many again in answer to a new question are the word once more."""
_SAME_SOUND = 0.35
"""The share of phones that what follows a no has in common with the offer, if it is the word again and not chatter."""


def on_answer(state: State, heard: RecognitionResult, ranker: Ranker) -> State:
    if not state.options.kind.is_word:
        heard = _as_characters(heard, ranker)
    if heard.intent is Intent.PRONUNCIATION or state.asks_pronunciation:
        return _on_pronunciation(state, heard, ranker)
    if _continues_spelling(state, heard):
        if state.evidence.letter_nbests[-1:] == (state.spelled,):
            evidence = replace(state.evidence, letter_nbests=state.evidence.letter_nbests[:-1], rescored_nbests=())
            state = replace(state, evidence=evidence)
        letters = pieces.joined(state.spelled, heard.letter_nbest)
        return _on_word(state, replace(heard, letter_nbest=letters, rescored=()), ranker)
    if state.question is Question.CONFIRM:
        return _on_confirmation(state, heard, ranker)
    if state.question is Question.CHOICE and state.choice:
        return _on_choice(state, state.choice, heard, ranker)
    if heard.corrections and not _gives_word(heard) and state.evidence.refused:  # "no" ... "with a K"
        return correct(state, state.evidence.refused[-1], heard.corrections, ranker, is_exact=state.is_exact)
    return _on_word(state, heard, ranker)


def _on_word(state: State, heard: RecognitionResult, ranker: Ranker) -> State:
    """The word itself: said, spelled, written, or some of each."""
    if not _gives_word(heard):
        return offers.misunderstood(state)
    letters, written = heard.letter_nbest, _written(heard)
    if state.disputed and bare(state.disputed) == bare(written or (letters[0].text if letters else "")):
        state = replace(offers.unrefused(state, state.disputed), has_suggested=True)
    state = replace(state, choice=None, spelled=() if written else letters, disputed="")
    if isinstance(heard, Transcript):
        spelling = written or letters[0].text
        if not (written or spelling.islower()) and state.options.kind is Kind.NAME:  # "m c capital d"
            spelling = spelling[:1].upper() + spelling[1:]
        if heard.corrections and not is_already_so(spelling, heard.corrections):
            return correct(state, spelling, heard.corrections, ranker, is_exact=True)
        return offers.offer_written(state, spelling, ranker, may_suggest=not heard.corrections)
    if not state.options.kind.is_word:
        return offers.offer_characters(state, letters, is_exact=False)

    evidence = state.evidence
    if letters:  # a whole spelling overrules the corrections before it, which may have been misheard
        evidence = replace(evidence, differences=tuple(each for each in evidence.differences if not each.offered))
        if state.question is Question.CODE_WORDS and letters[0].probability >= CLEAR_ANSWER:
            evidence = offers.unrefused(replace(state, evidence=evidence), letters[0].text).evidence
    evidence = evidence.with_heard(heard)
    state = offers.weigh(state, evidence, ranker)
    if state.question is not Question.CONFIRM or not letters or (offer := state.candidates[0]).known:
        return state
    # Where the word as said can tell a slip from a new word, the ranking has already done so.
    is_as_spelled = word_key(offer.spelling) == word_key(letters[0].text)
    return offers.suggest(state, offer.phones if evidence.phone_nbests else None, ranker) if is_as_spelled else state


def _on_confirmation(state: State, heard: RecognitionResult, ranker: Ranker) -> State:
    offer = state.candidates[0]
    heard = _about_offer(state, heard)
    if heard.intent is not Intent.NO and _asks_for_nothing_new(heard, offer.spelling):
        # Letters alone refuse nothing: they may be a misheard yes.
        if heard.intent is Intent.YES:
            return replace(state, outcome=Outcome.LEARNED, candidates=state.candidates[:1])
        return offers.misunderstood(state)

    is_exact, state = state.is_exact, replace(state, spelled=())
    if heard.intent is Intent.NO:
        was_suggesting, state = state.suggesting, offers.refuse_offer(state)
        if was_suggesting and not (_gives_word(heard) or heard.corrections):
            return offers.ask(state, Question.CONFIRM)
        state = replace(state, remark=Remark.WRONG)
        if _written(heard) != offer.spelling and word_key(_written(heard)) == word_key(offer.spelling):
            state = offers.unrefused(state, offer.spelling)  # only its capitals were wrong
    if heard.corrections and not _written(heard):
        if heard.phone_nbest:
            state = replace(state, evidence=state.evidence.with_heard(RecognitionResult(heard.phone_nbest)))
        is_clear = isinstance(heard, Transcript) or heard.corrections[0].probability >= CLEAR_ANSWER
        state = replace(state, wrong_offers=0 if is_clear else state.wrong_offers + 1)
        if is_going_astray(state):
            return offers.ask_to_spell(state)
        return correct(state, offer.spelling, heard.corrections, ranker, is_exact=is_exact)
    if isinstance(heard, Transcript) and _written(heard) == offer.spelling and heard.corrections:
        return correct(state, offer.spelling, heard.corrections, ranker, is_exact=True)
    if heard.letter_nbest or _written(heard):
        return _on_word(replace(state, wrong_offers=0, has_suggested=True), heard, ranker)  # no second-guessing

    state = replace(state, wrong_offers=state.wrong_offers + 1)
    if heard.phone_nbest:
        return _on_word(state, heard, ranker)
    if not state.options.kind.is_word:
        is_close = state.candidates and state.candidates[0].probability > (1 - offer.probability) / 2
        return (
            offers.ask(state, Question.CONFIRM) if is_close and state.wrong_offers == 1 else offers.ask_to_spell(state)
        )
    return offers.ask_to_spell(state) if is_exact else offers.weigh(state, state.evidence, ranker)


def _about_offer(state: State, heard: RecognitionResult) -> RecognitionResult:
    """Tells the whole word again from a change to it, and drops a sound that is only chatter."""
    offer, letters, corrections = state.candidates[0], heard.letter_nbest, heard.corrections
    if corrections and not letters and _is_whole_word(corrections[0].edits, offer.spelling):  # "with J E N S O N"
        letters = tuple(Hypothesis(edits[0].wanted, p) for edits, p in corrections if edits[0].wanted)
    if letters and (spells_whole_word(letters, offer.spelling) or _spells_a_part(letters, offer.spelling)):
        heard = replace(heard, letter_nbest=letters, corrections=())
        if isinstance(heard, Transcript) and not heard.written:
            respelled = with_part_replaced(offer.spelling, letters[0].text, spelled=True)
            is_same = respelled == offer.spelling and heard.intent is Intent.NO
            return replace(heard, written=letters[0].text if is_same else respelled)
        if "@" in offer.spelling:
            mended = (
                each._replace(text=with_part_replaced(offer.spelling, each.text, spelled=True)) for each in letters
            )
            heard = replace(heard, letter_nbest=tuple(mended))
    elif letters:
        corrections = corrections or tuple(Correction((Edit(wanted=text.lower()),), p) for text, p in letters)
        if state.spelled and heard.intent is None and not heard.corrections:  # or it is the spelling's last letter
            corrections += tuple(Correction((Edit(Action.ADD, text.lower(), place=-1),), p) for text, p in letters)
        heard = replace(heard, letter_nbest=(), corrections=corrections)
    if isinstance(heard, Transcript):
        is_word = heard.written and state.options.kind.is_word
        return replace(heard, written=with_part_replaced(offer.spelling, heard.written)) if is_word else heard
    if heard.intent is not Intent.YES and heard.corrections and not letters:  # it would not ask for what is there
        wanting = tuple(each for each in heard.corrections if not is_already_so(offer.spelling, (each,)))
        heard = replace(heard, corrections=wanting) if sum(p for _, p in wanting) >= NEGLIGIBLE else heard
    if heard.phone_nbest and not heard.is_amid_words:
        likeness = Indel.normalized_similarity(heard.phone_nbest[0].text.split(), strip_stress(offer.phones.split()))
        if likeness < _SAME_SOUND or heard.intent is not Intent.NO:
            return replace(heard, phone_nbest=())
    return heard


def _asks_for_nothing_new(heard: RecognitionResult, offered: str) -> bool:
    if heard.corrections and not is_already_so(offered, heard.corrections):
        return False
    if written := _written(heard):
        return written in (offered, offered.lower())
    if heard.letter_nbest:
        return bare(heard.letter_nbest[0].text) == bare(offered)
    if heard.corrections and heard.intent is None and isinstance(heard, Transcript):
        return not any(edit.unwanted or edit.action is Action.ADD for edits, _ in heard.corrections for edit in edits)
    return not heard.phone_nbest or heard.intent is Intent.YES


def _on_choice(state: State, choice: Choice, heard: RecognitionResult, ranker: Ranker) -> State:
    if chosen := chosen_alternative(choice, heard, state.candidates):
        # The letter that was misheard in the spelling may be misheard here too, so only a clear answer is kept.
        rivals = [a for a in choice.alternatives if chosen.text not in a and chosen.probability >= CLEAR_ANSWER]
        told = (Correction((Edit(wanted=chosen.text),), 1.0),)
        differences = (Difference(choice.spelling(rival), told) for rival in rivals)
        evidence = replace(state.evidence, differences=(*state.evidence.differences, *differences))
        candidates = settle(choice, chosen.text, state.candidates)
        return offers.ask(replace(state, evidence=evidence, candidates=candidates, spelled=()), Question.CONFIRM)
    heard = _about_offer(state, heard)
    if heard.letter_nbest or _written(heard):
        return _on_word(state, heard, ranker)
    if heard.corrections:
        return correct(state, state.candidates[0].spelling, heard.corrections, ranker, is_exact=False)
    return offers.ask_to_spell(state) if heard.intent is Intent.NO else offers.misunderstood(state)


def _on_pronunciation(state: State, heard: RecognitionResult, ranker: Ranker) -> State:
    given = (heard.pronunciation or heard.written) if isinstance(heard, Transcript) else heard.phone_nbest
    if isinstance(heard, Transcript) and heard.pronunciation and (heard.written or heard.letter_nbest):
        state = on_answer(replace(state, asks_pronunciation=False), replace(heard, intent=None), ranker)
        state = replace(state, candidates=state.candidates[state.suggesting :], suggesting=False)
    if not (state.question is Question.CONFIRM or state.asks_pronunciation) or not state.options.kind.is_word:
        return (
            _on_word(state, replace(heard, intent=None), ranker) if heard.phone_nbest else offers.misunderstood(state)
        )
    if given and (phones := ranker.dictated(state.candidates[0].spelling, given)):
        return offers.ask(replace(state, pronunciation=phones, remark=None), Question.CONFIRM)
    if state.asks_pronunciation:
        return offers.misunderstood(state)
    return replace(offers.ask(state, Question.WORD), asks_pronunciation=True, remark=None)


def _as_characters(heard: RecognitionResult, ranker: Ranker) -> RecognitionResult:
    letters = with_said_parts(heard.letter_nbest, heard.said_parts, lambda sound: ranker.rank(Evidence((sound,))))
    return replace(heard, phone_nbest=(), letter_nbest=letters)


def _continues_spelling(state: State, heard: RecognitionResult) -> bool:
    earlier, letters = state.spelled, heard.letter_nbest
    if not (earlier and letters) or heard.intent or heard.corrections or heard.phone_nbest or _written(heard):
        return False
    if state.options.kind is Kind.EMAIL or state.options.pattern:
        together = pieces.joined(earlier, letters)[0].text
        is_unfinished = state.question is not Question.CONFIRM or letters[0].text[0] == "."
        return (
            is_unfinished
            and not completed(letters[0].text, state.options)
            and (bool(completed(together, state.options)) or pieces.goes_on(earlier, letters))
        )
    if state.question is Question.CHOICE and len(letters[0].text) <= 2:
        return False
    # A caller who was asked to spell again may do so, and be heard quite differently.
    is_unasked = state.question in (Question.CONFIRM, Question.CHOICE) and isinstance(heard, Transcript)
    return pieces.goes_on(earlier, letters) and (is_unasked or _fits_better_joined(state, letters))


def _fits_better_joined(state: State, letters: NBest) -> bool:
    before, new = len(bare(state.spelled[0].text)), len(bare(letters[0].text))
    if state.question is Question.CODE_WORDS and new >= before >= _WHOLE_SPELLING:
        return False
    if state.evidence.phone_nbests:
        expected = len(state.evidence.phone_nbests[-1][0].text.split()) / PHONES_A_LETTER
        return abs(before + new - expected) < abs(max(before, new) - expected) + 1
    return state.question in (Question.CONFIRM, Question.CHOICE) or new < before - 1


def _is_whole_word(edits: tuple[Edit, ...], offered: str) -> bool:
    edit = edits[0]
    is_plain = len(edits) == 1 and edit.action is Action.PUT and edit.place is None and not (edit.after or edit.before)
    is_long = len(edit.wanted) > 3 and spells_whole_word((Hypothesis(edit.wanted, 1.0),), offered)
    return is_plain and is_long and not (edit.unwanted and edit.unwanted in offered.lower())


def _spells_a_part(letters: NBest, offered: str) -> bool:
    """As "S M Y T H" does of John Smith."""
    text = letters[0].text
    return (
        len(text) > 2
        and any(mark in offered for mark in " @")
        and with_part_replaced(offered, text, spelled=True) != text
    )


def _gives_word(heard: RecognitionResult) -> bool:
    return bool(heard.phone_nbest or heard.letter_nbest or _written(heard))


def _written(heard: RecognitionResult) -> str:
    return heard.written if isinstance(heard, Transcript) else ""
