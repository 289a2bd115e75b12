"""Turns a live stream of audio and key presses into the caller's next turn."""

import numpy as np
from rapidfuzz.distance import Levenshtein

from dialogue.audio.endpointing import QUIETEST_SPEECH, Endpointer
from dialogue.audio.io import RATE, Samples
from dialogue.limits import MAX_CLIP_SECONDS, MAX_WORD_CHARACTERS
from dialogue.phonology.phones import strip_stress
from dialogue.session.machine import REPEAT_KEY
from dialogue.session.state import Question
from dialogue.session.turns import MAX_KEY_PRESSES, Keys, Silence, Turn
from dialogue.speech.hypotheses import Mode, NBest, RecognitionResult
from dialogue.speech.recognizer import Decoding, Recognizer
from dialogue.spellnemes.model import SpellnemeModel

# All in seconds of the caller's audio, so that a slow network or a busy server cuts nobody off.
NO_INPUT_TIMEOUT = 6.0
INTER_DIGIT_TIMEOUT = 5.0
PAUSE_BETWEEN_TAPS = 1.5
"""Ends a multi-tap letter."""
ENDPOINT_SILENCE = {Mode.WORD: 0.8, Mode.REPLY: 0.8, Mode.LETTERS: 1.6, Mode.BOTH: 1.6}
PAUSE_BETWEEN_CODE_WORDS = 2.2
"""People have to think of a word."""
MAX_UTTERANCE_SECONDS = {
    Mode.WORD: 15,
    Mode.REPLY: 15,
    Mode.LETTERS: MAX_CLIP_SECONDS - 1,
    Mode.BOTH: MAX_CLIP_SECONDS - 1,
}

ECHO_LEVEL = -38.0
"""In decibels below full scale. While a prompt plays, anything quieter is taken for its echo."""

_MAX_EARLY_FINISHES = 2
_PHONES_IN_A_LONG_WORD = 12
_HYPOTHESES_COMPARED = 3  # the likeliest may part the word from its letters in the wrong place
_AGREEMENT = 0.5
"""The share of phones that a word as said has in common with its letters, if those are truly its spelling."""


def hear_clip(recognizer: Recognizer, model: SpellnemeModel, samples: Samples, mode: Mode) -> RecognitionResult:
    heard = recognizer.recognize(samples, mode)
    return _with_unasked_spelling(recognizer, model, samples, heard) if mode is Mode.WORD else heard


def _with_unasked_spelling(
    recognizer: Recognizer, model: SpellnemeModel, samples: Samples, heard: RecognitionResult
) -> RecognitionResult:
    """People who are used to being misspelled go straight on to the letters, which sounds like one very long word."""
    if not heard.phone_nbest or len(heard.phone_nbest[0].text.split()) <= _PHONES_IN_A_LONG_WORD:
        return heard
    both = recognizer.recognize(samples, Mode.BOTH)
    spellings = (hypothesis.text for hypothesis in both.letter_nbest[:_HYPOTHESES_COMPARED])
    return both if any(_spells(model, spelling, both.phone_nbest) for spelling in spellings) else heard


def _spells(model: SpellnemeModel, spelling: str, phone_nbest: NBest) -> bool:
    letters = "".join(c for c in spelling.lower() if c in model.alphabet)
    if not 0 < len(letters) <= MAX_WORD_CHARACTERS:
        return False
    return any(
        Levenshtein.normalized_similarity(said.text.split(), strip_stress(guess.phones)) >= _AGREEMENT
        for guess in model.pronounce(letters, _HYPOTHESES_COMPARED, fast=True)
        for said in phone_nbest[:_HYPOTHESES_COMPARED]
    )


class Listener:
    """Waits for the answer to one question. Speech is decoded as it comes, so the reply need not wait for that."""

    def __init__(
        self, recognizer: Recognizer, model: SpellnemeModel, question: Question, prompt_seconds: float
    ) -> None:
        self._recognizer = recognizer
        self._model = model
        self._question = question
        self._prompt_seconds = prompt_seconds
        pause = PAUSE_BETWEEN_CODE_WORDS if question is Question.CODE_WORDS else ENDPOINT_SILENCE[question.mode]
        self._endpointer = Endpointer(pause=pause, longest=MAX_UTTERANCE_SECONDS[question.mode])
        self._decoding: Decoding | None = None
        self._speech: list[Samples] = []
        self._spoken: RecognitionResult | Silence = Silence()
        self._early_finishes = 0
        self._keys = ""
        self._waited = 0.0

    @property
    def answering(self) -> bool:
        return self._endpointer.started or bool(self._keys)

    def hear(self, samples: Samples, over_prompt: bool | None) -> Turn | None:
        self._waited = 0 if over_prompt else self._waited + len(samples) / RATE
        if self._keys:
            return self.finish() if self._waited >= INTER_DIGIT_TIMEOUT else None

        speech = self._endpointer.feed(samples, louder_than=ECHO_LEVEL if over_prompt else QUIETEST_SPEECH)
        if self._endpointer.cut_short:
            return RecognitionResult()
        if len(speech):
            self._decode(speech)
        # Finishing a decode is slow, so it is done during the pause, at the risk that the caller goes on.
        if self._endpointer.ending and self._decoding and self._early_finishes < _MAX_EARLY_FINISHES:
            self._early_finishes += 1
            self._finish_decoding(self._decoding)
        if self._endpointer.started:
            return self.finish() if self._endpointer.ended else None
        return (
            Silence()
            if self._waited >= NO_INPUT_TIMEOUT + (self._prompt_seconds if over_prompt is None else 0)
            else None
        )

    def press(self, key: str) -> Turn | None:
        """Keys win over speech, which is most likely their own tones."""
        self.close()
        self._keys += (" " if self._keys and self._waited >= PAUSE_BETWEEN_TAPS else "") + key
        self._waited = 0
        one_key = self._question.mode is Mode.REPLY or self._keys == REPEAT_KEY
        return self.finish() if one_key or key == "#" or len(self._keys) >= MAX_KEY_PRESSES - 1 else None

    def finish(self) -> Turn:
        if self._keys:
            return Keys(self._keys)
        if self._decoding:
            self._finish_decoding(self._decoding)
        return self._spoken

    def close(self) -> None:
        if self._decoding:
            self._decoding.close()
            self._decoding = None

    def _decode(self, speech: Samples) -> None:
        self._speech.append(speech)
        if self._decoding is None:
            self._decoding = self._recognizer.start(self._question.mode)
            speech = np.concatenate(self._speech)
        self._decoding.feed(speech)

    def _finish_decoding(self, decoding: Decoding) -> None:
        self._spoken, self._decoding = decoding.finish(), None
        if self._question is Question.WORD:
            self._spoken = _with_unasked_spelling(
                self._recognizer, self._model, np.concatenate(self._speech), self._spoken
            )
