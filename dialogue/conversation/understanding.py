"""Makes the most of one spoken turn, once the recognizer has decoded it as the answer to the question asked."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from dialogue.acquisition.scope import Scope
from dialogue.audio.foreground import CORE_DB, FRAME, frame_levels
from dialogue.audio.io import RATE, Samples
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.limits import MAX_PHONES, MAX_WORD_CHARACTERS
from dialogue.phonology.phones import ARPABET_VOWELS, Phones, strip_stress
from dialogue.session.characters import completed
from dialogue.session.state import Question, State
from dialogue.session.turns import Transcript
from dialogue.session.typed import MAX_TEXT_CHARACTERS, read_typed
from dialogue.speech.hypotheses import Correction, Hypothesis, Intent, Mode, NBest, RecognitionResult
from dialogue.speech.jsgf import letter_names

_PHONES_IN_A_LONG_WORD = 10
_HYPOTHESES_COMPARED = 3  # the likeliest may part the word from its letters in the wrong place
_AGREEMENT = 0.5
"""The share of phones that a word as said has in common with its letters, if those are truly its spelling."""
_FEWEST_LETTERS = 3
_SECONDS_A_LETTER = 0.24
"""At the least. Emily sounds like M L E, but is said faster."""
_SOUNDS_LIKE_LETTERS = 0.7
_TRANSCRIPT_SHARE = 0.6
"""Of the probability, where the first pass and the second pass's transcript both have an answer."""


@dataclass(frozen=True)
class Understanding:
    engine: Engine
    scope: Scope
    state: State

    def of_clip(self, samples: Samples, deadline: Callable[[], float | None] = lambda: None) -> RecognitionResult:
        heard = self.first_pass(samples, self.engine.models.recognizer.recognize(samples, self.state.mode))
        return self.second_pass(samples, heard, deadline())

    def first_pass(self, samples: Samples, heard: RecognitionResult) -> RecognitionResult:
        """People who are used to being misspelled give the letters unasked, after the word or in its place."""
        if self.state.mode is not Mode.WORD or heard.intent or not heard.phone_nbest or self.state.asks_pronunciation:
            return heard
        recognize, phones = self.engine.models.recognizer.recognize, heard.phone_nbest[0].text.split()
        syllables, seconds = sum(phone in ARPABET_VOWELS for phone in phones), _seconds_spoken(samples)
        like_letters = sum(phone in _letter_vowels() for phone in phones) >= _FEWEST_LETTERS
        if not (len(phones) > _PHONES_IN_A_LONG_WORD or (like_letters and seconds >= _SECONDS_A_LETTER * syllables)):
            return heard
        if syllables > _FEWEST_LETTERS:
            both = recognize(samples, Mode.BOTH)
            if any(self._spells(text, both.phone_nbest) for text, _ in both.letter_nbest[:_HYPOTHESES_COMPARED]):
                return both
        alone = recognize(samples, Mode.LETTERS)
        letters = alone.letter_nbest[0].text.lower() if alone.letter_nbest else ""
        is_slow_enough = len(letters) >= _FEWEST_LETTERS and seconds >= _SECONDS_A_LETTER * len(letters)
        return alone if is_slow_enough and _sounds_like(letters, heard.phone_nbest) else heard

    def second_pass(self, samples: Samples, heard: RecognitionResult, deadline: float | None) -> RecognitionResult:
        """`heard` as it is when there is no rescorer, or no time before the deadline."""
        hearing, mode = self.engine.hearing, self.state.mode
        is_settled = heard.intent and not (heard.phone_nbest and mode is Mode.REPLY) and not heard.corrections
        if self.engine.models.rescorer is None or (is_settled and not heard.letter_nbest):
            return heard
        is_long = heard.phone_nbest and len(heard.phone_nbest[0].text.split()) > _PHONES_IN_A_LONG_WORD
        if mode in (Mode.REPLY, Mode.EMAIL, Mode.CODE) or (is_long and not heard.letter_nbest):
            text = hearing.transcript(samples, deadline=deadline) or ""
            read = read_typed(text[:MAX_TEXT_CHARACTERS], self.state)
            heard = self._with_transcript(heard, read) if isinstance(read, Transcript) else heard
        if mode in (Mode.REPLY, Mode.EMAIL, Mode.CODE) or heard.intent or self.state.asks_pronunciation:
            return heard
        if heard.phone_nbest and len(heard.phone_nbest[0].text.split()) > MAX_PHONES:
            return heard
        return hearing.second_pass(samples, heard, mode, self.scope, earlier=self.state.evidence, deadline=deadline)

    def _with_transcript(self, heard: RecognitionResult, read: Transcript) -> RecognitionResult:
        """The transcript tells what was meant. The sound of the word is still the first pass's."""
        if read.intent not in (None, Intent.YES, Intent.NO, Intent.PRONUNCIATION):
            return RecognitionResult(intent=read.intent)
        spelled = read.written or (read.letter_nbest[0].text if read.letter_nbest else "")
        if self.state.question not in (Question.CONFIRM, Question.CHOICE):
            if self.state.options.kind.is_word:
                return self._cut_to(heard, read.written, read.corrections)
            is_whole = spelled and completed(spelled, self.state.options)
            return replace(heard, letter_nbest=_mixed(spelled, heard.letter_nbest)) if is_whole else heard

        intent = heard.intent or read.intent
        if heard.intent is Intent.YES and read.intent is not Intent.YES:
            intent = read.intent
        if read.corrections:
            told = [each._replace(probability=each.probability * _TRANSCRIPT_SHARE) for each in read.corrections]
            ours = [each._replace(probability=each.probability * (1 - _TRANSCRIPT_SHARE)) for each in heard.corrections]
            sound = heard.phone_nbest if read.written else ()
            return RecognitionResult(sound, intent=intent, corrections=(*told, *ours))
        if read.letter_nbest or (read.written and not self.state.options.kind.is_word):
            return RecognitionResult(letter_nbest=_mixed(spelled, heard.letter_nbest), intent=intent)
        if read.written and not (heard.letter_nbest or heard.corrections):
            return replace(heard, intent=intent, is_amid_words=True) if heard.phone_nbest else read
        return replace(heard, intent=intent) if heard.intent or not read.intent else RecognitionResult(intent=intent)

    def _cut_to(self, heard: RecognitionResult, name: str, hints: tuple[Correction, ...]) -> RecognitionResult:
        """Leaves out the sound of words around the name that the spoken grammar does not know."""
        try:
            scope = replace(self.scope, directory=None)
            expected = strip_stress(self.engine.text.pronunciations(name, scope, 1, fast=True)[0].phones)
        except InvalidInputError:
            return heard
        if len(heard.phone_nbest[0].text.split()) <= len(expected) + _FEWEST_LETTERS:
            return heard
        sums: dict[str, float] = {}
        for text, probability in heard.phone_nbest:
            part = " ".join(_likest_part(tuple(text.split()), expected))
            sums[part] = sums.get(part, 0) + probability
        sound = tuple(Hypothesis(*pair) for pair in sorted(sums.items(), key=lambda pair: -pair[1]))
        return replace(heard, phone_nbest=sound, corrections=heard.corrections or hints, is_amid_words=True)

    def _spells(self, spelling: str, phone_nbest: NBest) -> bool:
        model = self.engine.models.letter_sound
        letters = "".join(c for c in spelling.lower() if c in model.alphabet)
        if not 1 < len(letters) <= MAX_WORD_CHARACTERS:
            return False
        return any(
            Levenshtein.normalized_similarity(said.text.split(), strip_stress(guess.phones)) >= _AGREEMENT
            for guess in model.pronounce(letters, _HYPOTHESES_COMPARED, fast=True)
            for said in phone_nbest[:_HYPOTHESES_COMPARED]
        )


def _sounds_like(letters: str, sound: NBest) -> bool:
    """Whether the phones that were freely heard are those of these letters' names, or of their NATO words."""
    return any(
        Levenshtein.normalized_similarity(text.split(), [phone for c in letters for phone in names.get(c, ())])
        >= _SOUNDS_LIKE_LETTERS
        for names in (letter_names(), letter_names(nato=True))
        for text, _ in sound[:10]
    )


def _letter_vowels() -> set[str]:
    return {phone for name in letter_names().values() for phone in name if phone in ARPABET_VOWELS} - {"AH", "IH"}


def _seconds_spoken(samples: Samples) -> float:
    levels = frame_levels(samples)
    loud = np.flatnonzero(levels > levels.max(initial=-np.inf) - CORE_DB - 3)
    return float(loud[-1] - loud[0] + 1) * FRAME / RATE if len(loud) else 0


def _likest_part(phones: Phones, expected: Phones) -> Phones:
    found = fuzz.partial_ratio_alignment(expected, phones)
    return phones[found.dest_start : found.dest_end] or phones if found else phones


def _mixed(spelling: str, letters: NBest) -> NBest:
    sums = {text: probability * (1 - _TRANSCRIPT_SHARE) for text, probability in letters}
    sums[spelling.lower()] = sums.get(spelling.lower(), 0) + _TRANSCRIPT_SHARE
    total = sum(sums.values())
    return tuple(Hypothesis(text, sums[text] / total) for text in sorted(sums, key=lambda text: -sums[text]))
