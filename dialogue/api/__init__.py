"""The library: everything the service does, in your own process."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from typing import TypeVar

from dialogue.acquisition.scope import Scope
from dialogue.api.lexicons import LexiconMethods
from dialogue.audio.io import StreamDecoder, read_audio, to_wav
from dialogue.conversation.call_results import call_result
from dialogue.conversation.recognition import Clip, Recognition, StreamRecognition
from dialogue.engine import Engine
from dialogue.engine.lazy import Location
from dialogue.errors import InvalidInputError, SpellnemeError
from dialogue.interface.arguments import Answer, Directory, Recording
from dialogue.interface.dialogue import Dialogue
from dialogue.lexicon.entry import DEFAULT_LEXICON
from dialogue.lexicon.store.checks import check_lexicon
from dialogue.limits import DEFAULT_CANDIDATES, check_candidate_count
from dialogue.respelling.reading import read_pronunciation
from dialogue.results import Assessment, Result
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Kind, Options, Strategy
from dialogue.speech.hypotheses import Mode

T = TypeVar("T")

_MODES = {mode.value: mode for mode in (Mode.WORD, Mode.LETTERS, Mode.BOTH)}
_KINDS = {kind.value: kind for kind in Kind}
_STRATEGIES = {strategy.value: strategy for strategy in Strategy}
_USUAL = Options()


class Spellneme(LexiconMethods):
    """Models load when first needed. One instance serves any number of threads.

    >>> with Spellneme() as spellneme:
    ...     spellneme.spell("K AE1 T").candidates[0].spelling
    'cat'

    `model` is a folder made by `spellneme train`, and `vosk_model` any Vosk model. `db` is an SQLite file or a
    PostgreSQL URL, by default SPELLNEME_DB. `tenant` is the owner of the lexicons, as an API key would name it.
    `rescorer` is the second pass: "none", a fetched model, or "auto"; by default SPELLNEME_RESCORER, or else "auto".
    `voice` speaks for `say`: a Piper voice or "espeak", by default SPELLNEME_VOICE.
    """

    def __init__(
        self,
        *,
        model: Location | None = None,
        vosk_model: Location | None = None,
        db: Location | None = None,
        tenant: str = "",
        rescorer: str | None = None,
        voice: Location | None = None,
    ) -> None:
        self._engine = Engine(model=model, vosk_model=vosk_model, db=db, rescorer=rescorer)
        self._voice = voice
        self._tenant = tenant

    def hear(
        self,
        audio: Recording | None,
        *,
        mode: str = "word",
        kind: str = "word",
        spelled: Recording | None = None,
        keys: str | None = None,
        directory: Directory = None,
        refused: Iterable[str] = (),
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        accent: str | None = None,
    ) -> Result:
        """Spell a recording of a "word", its "letters", or "both" in one breath.

        `spelled` is a second recording, of the letters, and `keys` has one digit for each letter. `directory`, a list
        of names or the id of a registered one, holds the only answers allowed. With the `kind` "name", names are
        likelier than other words.
        """
        heard_as = _chosen(mode, _MODES, "mode")
        scope = self._scope(n, lexicon, use_lexicon, directory, accent, kind)
        said, letters = _clip(audio), _clip(spelled, "spelled audio")
        refused = [refused] if isinstance(refused, str) else list(refused)
        return Recognition(self._engine, scope, heard_as, n, letters, keys, refused).hear(said)

    def hear_stream(
        self,
        chunks: Iterable[bytes],
        *,
        rate: int = 16000,
        encoding: str = "linear16",
        channels: int = 1,
        until_pause: bool = False,
        mode: str = "word",
        kind: str = "word",
        directory: Directory = None,
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        accent: str | None = None,
    ) -> Result:
        """Hear bare samples as they come: until they end or, with `until_pause`, until the speaker stops."""
        scope = self._scope(n, lexicon, use_lexicon, directory, accent, kind)
        recognition = Recognition(self._engine, scope, _chosen(mode, _MODES, "mode"), n)
        decoder = StreamDecoder(encoding, rate, channels)
        with closing(StreamRecognition(recognition, until_pause=until_pause)) as stream:
            for chunk in chunks:
                if stream.feed(decoder.feed(chunk)):
                    break
            stream.feed(decoder.finish())
            return stream.finish()

    def spell(
        self,
        phones: str,
        *,
        kind: str = "word",
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        fast: bool = False,
    ) -> Result:
        """Spell ARPAbet, IPA or a respelling such as shuh-VAWN. `fast` leaves the neural rescorer out."""
        return self._engine.text.spell(
            phones, self._engine.words.scope(self._id(lexicon), use_lexicon=use_lexicon, kind=kind), n, fast=fast
        )

    def pronounce(
        self,
        word: str,
        *,
        also: Mapping[str, str] | None = None,
        origin: str | None = None,
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        fast: bool = False,
    ) -> Result:
        """`also` gives the name in other scripts, by language: {"ru": "Джонс"}.

        `origin` is where the name comes from, as a language tag such as "es"; by default it is inferred.
        """
        scope = self._engine.words.scope(self._id(lexicon), use_lexicon=use_lexicon)
        return self._engine.text.pronounce(word, scope, n, also=also, origin=origin or None, fast=fast)

    def respell(
        self, word: str, phones: str | None = None, *, n: int = DEFAULT_CANDIDATES, lexicon: str = DEFAULT_LEXICON
    ) -> Result:
        """Write a word as it sounds: with the given phones, or in each likely way."""
        return self._engine.text.respell(word, phones, self._engine.words.scope(self._id(lexicon)), n)

    def correct(
        self,
        word: str,
        *,
        kind: str = "word",
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        directory: Directory = None,
        accent: str | None = None,
    ) -> Result:
        """The known words that a misspelling may stand for."""
        return self._engine.text.correct(
            word, self._engine.words.scope(self._id(lexicon), directory=directory, accent=accent, kind=kind), n
        )

    def hear_many(
        self,
        recordings: Iterable[Recording],
        *,
        mode: str = "word",
        kind: str = "word",
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
    ) -> list[Answer]:
        """One answer for each item, in order. A bad item's answer is its error."""
        scope = self._scope(n, lexicon, use_lexicon, kind=kind)
        recognition = Recognition(self._engine, scope, _chosen(mode, _MODES, "mode"), n)
        return _answer_each(recordings, lambda one: recognition.hear(_clip(one)))

    def spell_many(
        self,
        pronunciations: Iterable[str],
        *,
        kind: str = "word",
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        fast: bool = False,
    ) -> list[Answer]:
        scope = self._scope(n, lexicon, use_lexicon, kind=kind)
        return _answer_each(pronunciations, lambda one: self._engine.text.spell(one, scope, n, fast=fast))

    def pronounce_many(
        self,
        words: Iterable[str],
        *,
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        fast: bool = False,
    ) -> list[Answer]:
        scope = self._scope(n, lexicon, use_lexicon)
        return _answer_each(words, lambda one: self._engine.text.pronounce(one, scope, n, fast=fast))

    def score_respelling(self, respelling: str, phones: str) -> Assessment:
        """How well a respelling conveys a pronunciation, syllable by syllable."""
        models = self._engine.models
        return models.respeller.assess(respelling, read_pronunciation(phones, models.letter_sound))

    def say(self, what: str | Prompt, *, rate: int = 16000) -> bytes:
        """A WAV file of a pronunciation, or of a dialogue's prompt."""
        models = self._engine.models
        parts = what.parts if isinstance(what, Prompt) else [read_pronunciation(what, models.letter_sound)]
        return to_wav(models.voice(self._voice).say(parts, rate), rate)

    def start_dialogue(
        self,
        *,
        kind: str = _USUAL.kind.value,
        pattern: str = "",
        noun: str = "",
        strategy: str = _USUAL.strategy.value,
        keypad: bool = _USUAL.keypad,
        max_turns: int = _USUAL.max_turns,
        directory: Directory = None,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        accent: str | None = None,
    ) -> Dialogue:
        """Ask a caller for a "name", "word", "email" or "code". A name or word goes into `lexicon` once confirmed."""
        from dialogue.api.dialogue import LocalDialogue  # only dialogues need protobuf
        from dialogue.wire.messages import scope_to_wire

        check_lexicon(self._id(lexicon))
        options = Options(
            kind=_chosen(kind, _KINDS, "kind"),
            pattern=pattern,
            noun=noun,
            strategy=_chosen(strategy, _STRATEGIES, "strategy"),
            keypad=keypad,
            max_turns=max_turns or _USUAL.max_turns,
        )
        scope = scope_to_wire(lexicon, use_lexicon, directory, accent)
        return LocalDialogue.start(self._engine, self._tenant, scope, options)

    def resume_dialogue(self, state: bytes) -> Dialogue:
        """Continue from a dialogue's `state`, which is good for 15 minutes."""
        from dialogue.api.dialogue import LocalDialogue

        return LocalDialogue.resume(self._engine, self._tenant, state)

    def call_result(self, call_id: str, capture_id: str = "") -> Reply:
        """How a telephone call to a server with the same store ended. The reply has no outcome while it goes on.

        `capture_id` picks one of several words asked for in a call; without it, the latest.
        """
        return call_result(self._engine.words.store, self._tenant, call_id, capture_id)

    def warm_up(self) -> None:
        """Load the models and open the store now, so that the first caller does not wait for them."""
        self._engine.warm_up()

    def close(self) -> None:
        self._engine.close()

    def __enter__(self) -> "Spellneme":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _scope(
        self,
        n: int,
        lexicon: str,
        use_lexicon: bool,
        directory: Directory = None,
        accent: str | None = None,
        kind: str = "word",
    ) -> Scope:
        check_candidate_count(n)
        if use_lexicon:
            check_lexicon(self._id(lexicon))
        return self._engine.words.scope(
            self._id(lexicon), use_lexicon=use_lexicon, directory=directory, accent=accent, kind=kind
        )


def _chosen(value: str, choices: Mapping[str, T], what: str) -> T:
    if value not in choices:
        raise InvalidInputError(f"the {what} must be one of {', '.join(choices)}, not {value!r}")
    return choices[value]


def _clip(audio: Recording | None, name_of_bytes: str = "audio") -> Clip | None:
    if audio is None:
        return None
    name = name_of_bytes if isinstance(audio, bytes) else os.fspath(audio)
    return Clip(read_audio(audio, name), name)


def _answer_each(items: Iterable[T], answer: Callable[[T], Result]) -> list[Answer]:
    answers: list[Answer] = []
    for item in items:
        try:
            answers.append(answer(item))
        except SpellnemeError as error:
            answers.append(error)
    return answers
