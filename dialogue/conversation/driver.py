"""Holds the dialogue with one caller: hears their turns, steps the state machine, and stores what they confirm.

Every transport (gRPC, telephone, web page, terminal) drives this one class.
"""

import os
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import overload

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.audio.io import Samples
from dialogue.conversation.turn_taking import Listener, hear_clip
from dialogue.engine import Engine
from dialogue.engine.hearing import Hearing
from dialogue.engine.text import TextCommands
from dialogue.errors import InvalidInputError
from dialogue.limits import DEFAULT_CANDIDATES
from dialogue.phonology.phones import strip_stress
from dialogue.resources import GRAMMARS
from dialogue.results import Candidate
from dialogue.session import machine, saving
from dialogue.session.prompts import Prompts
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Choice, Options, Outcome, Question
from dialogue.session.turns import KEYPAD, HangUp, Keys, Silence, Turn, TypedSpelling
from dialogue.session.typed import read_typed
from dialogue.speech.hypotheses import RecognitionResult
from dialogue.text.files import read_text

_CHARACTERS_SAID_A_SECOND = 10


@dataclass(frozen=True)
class Utterance:
    """A whole spoken turn."""

    samples: Samples


@dataclass(frozen=True)
class Text:
    """A whole turn: a transcript of what the caller said, or the word as they typed it."""

    text: str


@dataclass(frozen=True)
class Audio:
    """The next piece of a live stream."""

    samples: Samples
    over_prompt: bool | None = None
    """Whether the prompt is still playing. When that is not known, the time it takes is estimated."""


@dataclass(frozen=True)
class KeyPress:
    """The next key of a live stream."""

    key: str

    def __post_init__(self) -> None:
        if len(self.key) != 1 or self.key not in KEYPAD:
            raise InvalidInputError(f"a key must be one digit, * or #, not {self.key!r}", reason="INVALID_KEYS")


WholeTurn = Utterance | Text | TypedSpelling | Keys | Silence | HangUp | RecognitionResult
Event = WholeTurn | Audio | KeyPress


class Conversation:
    def __init__(
        self, engine: Engine, scope: Scope, options: Options | None = None, state: bytes | None = None
    ) -> None:
        """`state`, from `to_bytes`, continues a dialogue with the options that it began with."""
        self._engine = engine
        self._scope = scope
        self._ranker = _Ranker(engine.hearing, engine.text, scope)
        self._prompts = load_prompts()
        self._state = machine.start(options or Options()) if state is None else saving.state_from_bytes(state)
        self._reply: Reply | None = None
        self._heard = ""
        self._listener: Listener | None = None
        self._lock = threading.RLock()  # a call may be closed while a worker is still in its turn

    @property
    def options(self) -> Options:
        return self._state.options

    @property
    def reply(self) -> Reply:
        """The latest, which at first is the opening question."""
        state = self._state
        self._reply = self._reply or Reply(
            prompt=self._prompts.for_state(state),
            question=None if state.outcome else state.question,
            outcome=state.outcome,
            candidates=tuple(map(self._engine.results.with_playback, state.candidates)),
            turns=state.turns,
            reason=state.reason,
            heard=self._heard,
            noun=state.options.noun,
        )
        return self._reply

    @property
    def choice(self) -> Choice | None:
        """The alternatives, while the caller is being asked to choose."""
        return self._state.choice if self.reply.question is Question.CHOICE else None

    @property
    def caller_is_answering(self) -> bool:
        """When this turns true, stop playing the prompt."""
        return bool(self._listener and self._listener.answering)

    @overload
    def handle(self, event: WholeTurn) -> Reply: ...
    @overload
    def handle(self, event: Event) -> Reply | None: ...
    def handle(self, event: Event) -> Reply | None:
        """None means that the caller's turn goes on. `Silence` also ends the speech or keys that are under way.

        After an error, the same question still stands.
        """
        with self._lock:
            if self._state.outcome:
                return self.reply
            if isinstance(event, HangUp) and self._state.question is Question.CONFIRM and self.caller_is_answering:
                self.handle(Silence())  # a caller may say yes and put the phone down at once
            turn = self._turn(event)
            if turn is None:
                return None
            self.close()
            self._take(turn)
            self._heard = event.text if isinstance(event, Text) else ""
            return self.reply

    def to_bytes(self) -> bytes:
        return saving.to_bytes(self._state)

    def close(self) -> None:
        """Free the decoder of a turn that is under way."""
        with self._lock:
            if self._listener:
                self._listener.close()
                self._listener = None

    def __enter__(self) -> "Conversation":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _turn(self, event: Event) -> Turn | None:
        match event:
            case Audio():
                return self._listening().hear(event.samples, event.over_prompt)
            case KeyPress():
                return self._listening().press(event.key)
            case Utterance():
                return hear_clip(
                    self._engine.models.recognizer,
                    self._engine.models.letter_sound,
                    event.samples,
                    self._state.question.mode,
                )
            case Text():
                return read_typed(event.text, self._state)
            case Silence() if self._listener:
                return self._listener.finish()
        return event

    def _listening(self) -> Listener:
        if self._listener is None:
            prompt_seconds = len(self.reply.prompt.text) / _CHARACTERS_SAID_A_SECOND
            self._listener = Listener(
                self._engine.models.recognizer, self._engine.models.letter_sound, self._state.question, prompt_seconds
            )
        return self._listener

    def _take(self, turn: Turn) -> None:
        try:
            state = machine.step(self._state, turn, self._ranker)
        except InvalidInputError:
            # A caller's word that cannot be one, such as "???", is no fault of the application's.
            state = machine.step(self._state, RecognitionResult(), self._ranker)
        if state.outcome is Outcome.LEARNED and not self._state.outcome:
            # Stored first: if this fails, the caller is not told that the word was learned, and can say yes again.
            self._engine.learn(state.candidates[0].spelling, state.candidates[0].phones, self._scope.lexicon)
        self._state, self._reply = state, None


@dataclass(frozen=True)
class _Ranker:
    hearing: Hearing
    text: TextCommands
    scope: Scope

    def rank(self, evidence: Evidence) -> Sequence[Candidate]:
        return self.hearing.rank(evidence, self.scope, DEFAULT_CANDIDATES, playback=False).candidates

    def as_said(self, spelling: str, evidence: Evidence) -> Candidate | None:
        return self.hearing.as_said(spelling, evidence.phone_nbests, self.scope)

    def did_you_mean(self, spelling: str, phones: str | None = None) -> str | None:
        meant = self.text.did_you_mean(spelling, self.scope)
        if meant is None or (phones and strip_stress(phones.split()) != strip_stress(meant.phones)):
            return None
        return meant.spelling


def failure_prompt(options: Options) -> Prompt:
    """For a transport that has no way to report an error but to say so."""
    return load_prompts().compose(["failed"], {"noun": options.noun})


def load_prompts() -> Prompts:
    """The shipped prompts, under those of the file that SPELLNEME_PROMPTS names."""
    return _read_prompts(os.environ.get("SPELLNEME_PROMPTS"))


@cache
def _read_prompts(own_file: str | None) -> Prompts:
    path = Path(own_file) if own_file else GRAMMARS / "prompts.txt"
    return Prompts(read_text(path).splitlines(), str(path), _read_prompts(None) if own_file else None)
