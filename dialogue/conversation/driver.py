"""Holds the dialogue with one caller: hears their turns, steps the state machine, and stores what they confirm.

Every transport (gRPC, telephone, web page, terminal) drives this one class.
"""

import os
import threading
import time
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import overload

from dialogue.acquisition.scope import Scope
from dialogue.audio.io import Samples
from dialogue.conversation.describing import describe_turn
from dialogue.conversation.ranker import EngineRanker
from dialogue.conversation.turn_taking import SECOND_PASS_GRACE, Listener
from dialogue.conversation.understanding import Understanding
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.resources import GRAMMARS
from dialogue.results import Candidate
from dialogue.session import machine, saving
from dialogue.session.prompts import Prompts
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Choice, Kind, Options, Outcome, Question, State
from dialogue.session.turns import KEYPAD, HangUp, Keys, Silence, Turn, TypedSpelling
from dialogue.session.typed import read_typed
from dialogue.speech.hypotheses import RecognitionResult
from dialogue.text.files import read_text
from dialogue.text.playback import read_back, spelled_ssml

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
        self,
        engine: Engine,
        scope: Scope,
        options: Options | None = None,
        state: bytes | None = None,
        *,
        patience: float | None = None,
        grace: float = SECOND_PASS_GRACE,
    ) -> None:
        """`state`, from `to_bytes`, continues a dialogue with the options that it began with.

        `patience` is how many seconds the second pass may add to a turn that comes whole; None is as many as it needs.
        `grace` is the same for a streamed turn, whose second pass runs during the closing pause.
        """
        self._engine = engine
        self._patience, self._grace = patience, grace
        self._prompts = load_prompts()
        self._state = machine.start(options or Options()) if state is None else saving.state_from_bytes(state)
        self._scope = replace(scope, kind="word" if self._state.options.kind is Kind.WORD else "name")
        self._ranker = EngineRanker(engine, self._scope)
        self._caller_level: float | None = None
        self._reply: Reply | None = None
        self._heard = ""
        self._listener: Listener | None = None
        self._foreseen: tuple[Turn, State] | None = None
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
            candidates=tuple(map(self._with_playback, state.candidates)),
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
        with self._lock, self._engine.hearing.gate.caller():
            if self._state.outcome:
                return self.reply
            if isinstance(event, HangUp) and self._state.question is Question.CONFIRM and self.caller_is_answering:
                self.handle(Silence())  # a caller may say yes and put the phone down at once
            turn = self._turn(event)
            if turn is None:
                if self._listener and (likely := self._listener.likely_turn) is not None:
                    self._state_after(likely)  # ranked during the pause, so that the reply need not wait for that
                return None
            if self._listener:
                self._caller_level = self._listener.caller_level
            self.close()
            self._take(turn)
            self._heard = _shown(event.text) if isinstance(event, Text) else describe_turn(turn, self._engine)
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
                return self._understanding().of_clip(event.samples, self._deadline)
            case Text():
                return read_typed(event.text, self._state)
            case Silence() if self._listener:
                return self._listener.finish(self._patience)
        return event

    def _understanding(self) -> Understanding:
        return Understanding(self._engine, self._scope, self._state)

    def _deadline(self) -> float | None:
        return None if self._patience is None else time.monotonic() + self._patience

    def _with_playback(self, candidate: Candidate) -> Candidate:
        if candidate.phones:
            return self._engine.results.with_playback(candidate)
        return replace(
            candidate, read_back=read_back(candidate.spelling), spelled_ssml=spelled_ssml(candidate.spelling)
        )

    def _listening(self) -> Listener:
        if self._listener is None:
            prompt_seconds = len(self.reply.prompt.text) / _CHARACTERS_SAID_A_SECOND
            self._listener = Listener(self._understanding(), prompt_seconds, self._caller_level, self._grace)
        return self._listener

    def _state_after(self, turn: Turn) -> State:
        if not (self._foreseen and self._foreseen[0] is turn):
            try:
                self._foreseen = turn, machine.step(self._state, turn, self._ranker)
            except InvalidInputError:
                # A caller's word that cannot be one, such as "???", is no fault of the application's.
                self._foreseen = turn, machine.step(self._state, RecognitionResult(), self._ranker)
        return self._foreseen[1]

    def _take(self, turn: Turn) -> None:
        state, self._foreseen = self._state_after(turn), None
        if state.outcome is Outcome.LEARNED and not self._state.outcome and state.options.kind.is_word:
            # Stored first: if this fails, the caller is not told that the word was learned, and can say yes again.
            self._engine.learn(state.candidates[0].spelling, state.candidates[0].phones, self._scope.lexicon)
        self._state, self._reply = state, None


def _shown(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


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
