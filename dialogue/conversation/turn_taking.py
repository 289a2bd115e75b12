"""Turns a live stream of audio and key presses into the caller's next turn."""

import math
import time
from collections.abc import Callable

import numpy as np

from dialogue.audio.endpointing import QUIETEST_SPEECH, Endpointer
from dialogue.audio.io import RATE, Samples
from dialogue.conversation.understanding import Understanding
from dialogue.limits import MAX_CLIP_SECONDS
from dialogue.session.characters import completed
from dialogue.session.state import Kind, Question, Remark
from dialogue.session.turns import MAX_KEY_PRESSES, OPERATOR_KEY, REPEAT_KEY, Keys, Silence, Turn
from dialogue.speech.hypotheses import SAID_PART, Intent, Mode, RecognitionResult
from dialogue.speech.interpretation import PHONES_A_LETTER
from dialogue.speech.recognizer import Decoding

# All in seconds of the caller's audio, so that a slow network or a busy server cuts nobody off.
NO_INPUT_TIMEOUT = 6.0
HOLD_TIMEOUT = 30.0
INTER_DIGIT_TIMEOUT = 5.0
PAUSE_BETWEEN_TAPS = 1.5
"""Ends a multi-tap letter."""
ENDPOINT_SILENCE = {Mode.WORD: 0.8, Mode.REPLY: 0.8, Mode.LETTERS: 1.6, Mode.BOTH: 1.6, Mode.EMAIL: 1.6, Mode.CODE: 1.6}
PAUSE_BETWEEN_CODE_WORDS = 2.2
"""People have to think of a word."""
WAIT_FOR_THE_REST = 2.5
"""After the pause, when the answer is plainly unfinished."""
MAX_UTTERANCE_SECONDS = dict.fromkeys(Mode, MAX_CLIP_SECONDS - 1) | {Mode.WORD: 15, Mode.REPLY: 15}

ECHO_LEVEL = -38.0
"""In decibels below full scale. While a prompt plays, anything quieter is taken for its echo."""
SECOND_PASS_GRACE = 0.15
"""In seconds on the clock: how long after the end of the pause the second pass may still be running."""

_MAX_EARLY_FINISHES = 2
_HEAD_START = 0.9
"""Before the end of the pause, the earliest that a turn is finished, to make time for the work that follows."""
_TAIL = 0.3
"""The part of a pause that the endpointer still hands over as speech."""
_FAR_SHORT = 0.75
"""Of the letters that the word as said should have."""
_REPLY_KEYS = "123"


class Listener:
    """Waits for the answer to one question. Speech is decoded as it comes, so the reply need not wait for that."""

    def __init__(
        self,
        understanding: Understanding,
        prompt_seconds: float,
        caller_level: float | None = None,
        grace: float = SECOND_PASS_GRACE,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._understanding, self._state, self._clock = understanding, understanding.state, clock
        self._prompt_seconds, self._grace = prompt_seconds, grace
        is_code_words = self._state.question is Question.CODE_WORDS
        self._pause = PAUSE_BETWEEN_CODE_WORDS if is_code_words else ENDPOINT_SILENCE[self._state.mode]
        self._speech: list[Samples] = []
        self._discarded = 0
        self._endpointer = self._new_endpointer(caller_level)
        self._decoding: Decoding | None = None
        self._spoken: RecognitionResult | Silence = Silence()
        self._early_finishes = 0
        self._keys = ""
        self._waited = self._since_speech = 0.0
        self._due = 0.0
        """The time on the clock at which the audio so far was due, had none of it been held up."""

    @property
    def answering(self) -> bool:
        return self._endpointer.started or bool(self._keys) or isinstance(self._spoken, RecognitionResult)

    @property
    def caller_level(self) -> float | None:
        """To hand to the listener of the next turn."""
        is_unchanged = self.answering and not self._endpointer.started
        return self._earlier_level if is_unchanged else self._endpointer.caller_level

    @property
    def likely_turn(self) -> RecognitionResult | None:
        """What the turn will be, unless the caller goes on before the pause is over."""
        is_ready = self._decoding is None and self._endpointer.started and not self._keys
        return self._spoken if is_ready and isinstance(self._spoken, RecognitionResult) else None

    def hear(self, samples: Samples, over_prompt: bool | None) -> Turn | None:
        seconds = len(samples) / RATE
        self._waited = 0 if over_prompt else self._waited + seconds
        if self._keys and not self._key_may_be_stray():
            return self.finish() if self._waited >= INTER_DIGIT_TIMEOUT else None

        self._due = min(self._due + seconds, self._clock()) if self._endpointer.started else self._clock()
        speech = self._endpointer.feed(samples, louder_than=ECHO_LEVEL if over_prompt else QUIETEST_SPEECH)
        if self._endpointer.cut_short:
            return RecognitionResult()
        self._since_speech = 0 if len(speech) else self._since_speech + seconds
        if len(speech):
            self._decode(speech)
        if self._endpointer.ended:
            return self._end_of_speech()
        # Finishing a turn is slow, so it is done during the pause, at the risk that the caller goes on.
        if self._decoding and self._early_finishes < _MAX_EARLY_FINISHES and self._is_time_to_finish():
            self._early_finishes += 1
            self._finish_decoding(self._decoding, self._pause - _TAIL - self._since_speech)
        if self._endpointer.started or self._waited < self._patience(over_prompt):
            return None
        return self.finish()

    def press(self, key: str) -> Turn | None:
        """Keys win over speech, which is most likely their own tones, but one key alone may be a slip of the cheek."""
        self._keys += (" " if self._keys and self._waited >= PAUSE_BETWEEN_TAPS else "") + key
        self._waited = 0
        question, is_first = self._state.question, len(self._keys) == 1
        is_reply = question.mode is Mode.REPLY
        may_begin_entry = question.asks_for_keys or (self._state.options.kind is Kind.CODE and not is_reply)
        if is_reply and key in _REPLY_KEYS + OPERATOR_KEY + REPEAT_KEY:
            return Keys(key)
        if self._keys == REPEAT_KEY or (self._keys == OPERATOR_KEY and not may_begin_entry):
            return Keys(key)
        if is_first and self._key_may_be_stray():
            return None
        self.close()
        return Keys(self._keys) if is_reply or key == "#" or len(self._keys) >= MAX_KEY_PRESSES - 1 else None

    def finish(self, seconds: float | None = 0) -> Turn:
        """`seconds` is how long the second pass may take; None is as long as it needs."""
        if self._decoding:
            self._due = self._clock()
            self._finish_decoding(self._decoding, seconds)
        if self._keys and not (
            self._key_may_be_stray() and isinstance(self._spoken, RecognitionResult) and self._spoken
        ):
            return Keys(self._keys)
        return self._spoken

    def close(self) -> None:
        if self._decoding:
            self._decoding.close()
            self._decoding = None

    def _key_may_be_stray(self) -> bool:
        return len(self._keys) == 1 and not self._state.question.asks_for_keys

    def _patience(self, over_prompt: bool | None) -> float:
        if self._speech:
            return WAIT_FOR_THE_REST
        if self._keys:
            return INTER_DIGIT_TIMEOUT
        timeout = HOLD_TIMEOUT if self._state.remark is Remark.HOLDING else NO_INPUT_TIMEOUT
        return timeout + (self._prompt_seconds if over_prompt is None else 0)

    def _is_time_to_finish(self) -> bool:
        is_early_enough = self._since_speech > max(self._pause - _HEAD_START - _TAIL, 0)
        return self._endpointer.ending or is_early_enough

    def _end_of_speech(self) -> Turn | None:
        if self._decoding:
            self._finish_decoding(self._decoding, 0)
        heard = self._spoken
        if self._keys and not heard:  # it was the key's own tone
            self._speech = []
        elif not (isinstance(heard, RecognitionResult) and self._is_unfinished(heard)) or self._seconds_left() < 1:
            return self.finish()
        self._endpointer, self._waited, self._early_finishes = self._new_endpointer(self._endpointer.caller_level), 0, 0
        return None

    def _is_unfinished(self, heard: RecognitionResult) -> bool:
        """After only "um" or "my name is", half an address, or far fewer letters than the word that was said has."""
        if heard.intent or not heard.letter_nbest or self._state.mode is Mode.REPLY:
            return heard.intent is Intent.HESITATION
        options, letters = self._state.options, heard.letter_nbest
        if not options.kind.is_word:
            before = self._state.spelled[0].text if self._state.spelled else ""
            texts = (start + text.replace(SAID_PART, "a") for text, _ in letters[:3] for start in {"", before})
            return not any(completed(text, options) for text in texts)
        sounds = [heard.phone_nbest] if heard.phone_nbest else self._state.evidence.phone_nbests[-1:]
        expected = sum(len(sound[0].text.split()) for sound in sounds) / PHONES_A_LETTER
        return len(letters[0].text) < math.floor(_FAR_SHORT * expected + 0.5)

    def _seconds_left(self) -> float:
        return MAX_UTTERANCE_SECONDS[self._state.mode] - (self._discarded + sum(map(len, self._speech))) / RATE

    def _new_endpointer(self, caller_level: float | None) -> Endpointer:
        self._earlier_level = caller_level
        return Endpointer(pause=self._pause, longest=self._seconds_left(), caller_level=caller_level)

    def _decode(self, speech: Samples) -> None:
        was_hesitation = isinstance(self._spoken, RecognitionResult) and self._spoken.intent is Intent.HESITATION
        if self._decoding is None and was_hesitation:  # nothing of it is needed, but the time that it took still counts
            self._discarded += sum(map(len, self._speech))
            self._speech = []
        self._speech.append(speech)
        if self._decoding is None:
            self._decoding = self._understanding.engine.models.recognizer.start(self._state.mode)
            speech = np.concatenate(self._speech)
        self._decoding.feed(speech)

    def _finish_decoding(self, decoding: Decoding, seconds: float | None) -> None:
        speech, self._decoding = np.concatenate(self._speech), None
        heard = self._understanding.first_pass(speech, decoding.finish())
        deadline = None if seconds is None else self._due + seconds + self._grace
        self._spoken = self._understanding.second_pass(speech, heard, deadline)
