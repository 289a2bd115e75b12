"""A server's API in Python, with the methods, records and errors of the in-process `Spellneme`."""

import os
from collections.abc import Iterable, Mapping
from itertools import chain

from dialogue.client import requests
from dialogue.client.batches import BatchCalls
from dialogue.client.connection import Connection
from dialogue.client.dialogue import RemoteDialogue
from dialogue.client.lexicons import LexiconCalls
from dialogue.client.requests import count
from dialogue.interface.arguments import Directory, Recording
from dialogue.lexicon.entry import DEFAULT_LEXICON
from dialogue.limits import DEFAULT_CANDIDATES
from dialogue.proto import dialogues_pb2, words_pb2
from dialogue.results import Assessment, Result, SyllableVerdict
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Options
from dialogue.wire import messages
from dialogue.wire.limits import DEFAULT_PORT
from dialogue.wire.messages import scope_to_wire, text

_USUAL = Options()


class Client(LexiconCalls, BatchCalls):
    """Thread-safe. It connects on first use, and again whenever it must.

    `tls` is True to trust the usual authorities, or the path of the PEM certificate to trust. `timeout` is in seconds.
    """

    def __init__(
        self,
        server: str = f"127.0.0.1:{DEFAULT_PORT}",
        *,
        api_key: str | None = None,
        tls: bool | str | os.PathLike[str] = False,
        timeout: float = 60,
    ) -> None:
        self._connection = connection = Connection(server, api_key, tls, timeout)
        self._call = connection.call
        self._words = connection.words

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
        scope = scope_to_wire(lexicon, use_lexicon, directory, accent, kind)
        config = requests.recognition(mode, scope, n, spelled, keys, refused)
        request = words_pb2.RecognizeRequest(config=config, audio=requests.audio(audio))
        with requests.naming_files(audio, spelled):
            return messages.result_from_wire(self._call(self._words.Recognize, request))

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
        scope = scope_to_wire(lexicon, use_lexicon, directory, accent, kind)
        config = words_pb2.StreamingRecognitionConfig(
            config=requests.recognition(mode, scope, n),
            raw_format=requests.raw_format(encoding, rate, channels),
            detect_end_of_speech=until_pause,
        )
        message = words_pb2.StreamingRecognizeRequest
        stream = chain([message(config=config)], (message(audio=chunk) for chunk in chunks))
        return messages.result_from_wire(self._connection.upload(self._words.StreamingRecognize, stream))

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
        scope = scope_to_wire(lexicon, use_lexicon, kind=kind)
        request = words_pb2.SpellRequest(phones=text(phones), scope=scope, max_candidates=count(n), fast=fast)
        return messages.result_from_wire(self._call(self._words.Spell, request))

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
        request = words_pb2.PronounceRequest(
            word=text(word),
            scope=scope_to_wire(lexicon, use_lexicon),
            max_candidates=count(n),
            fast=fast,
            origin=text(origin or ""),
            transliterations={text(tag): text(name) for tag, name in (also or {}).items()},
        )
        return messages.result_from_wire(self._call(self._words.Pronounce, request))

    def respell(
        self, word: str, phones: str | None = None, *, n: int = DEFAULT_CANDIDATES, lexicon: str = DEFAULT_LEXICON
    ) -> Result:
        request = words_pb2.RespellRequest(
            word=text(word), phones=phones and text(phones), scope=scope_to_wire(lexicon), max_candidates=count(n)
        )
        return messages.result_from_wire(self._call(self._words.Respell, request))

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
        scope = scope_to_wire(lexicon, directory=directory, accent=accent, kind=kind)
        request = words_pb2.CorrectRequest(word=text(word), scope=scope, max_candidates=count(n))
        return messages.result_from_wire(self._call(self._words.Correct, request))

    def score_respelling(self, respelling: str, phones: str) -> Assessment:
        """How well a respelling conveys a pronunciation, syllable by syllable."""
        request = words_pb2.ScoreRespellingRequest(respelling=text(respelling), phones=text(phones))
        return Assessment(
            tuple(
                SyllableVerdict(
                    letters=syllable.letters,
                    intended=tuple(syllable.intended.split()),
                    read_as=tuple(syllable.read_as.split()),
                    correctness=syllable.correctness,
                    clarity=syllable.clarity,
                    stress_agrees=syllable.stress_agrees,
                )
                for syllable in self._call(self._words.ScoreRespelling, request).syllables
            )
        )

    def say(self, what: str | Prompt, *, rate: int = 16000) -> bytes:
        """A WAV file of a pronunciation, or of a dialogue's prompt."""
        parts = messages.parts_to_wire(what.parts if isinstance(what, Prompt) else [(text(what),)])
        return self._call(self._words.Synthesize, words_pb2.SynthesizeRequest(parts=parts, sample_rate_hertz=rate)).wav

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
    ) -> RemoteDialogue:
        config = dialogues_pb2.DialogueConfig(
            scope=scope_to_wire(lexicon, use_lexicon, directory, accent),
            kind=requests.choice(kind, dialogues_pb2.DialogueConfig.Kind.items(), "kind"),
            pattern=text(pattern),
            noun=text(noun),
            strategy=requests.choice(strategy, dialogues_pb2.DialogueConfig.Strategy.items(), "strategy"),
            no_keypad=not keypad,
            max_turns=max_turns,
        )
        return RemoteDialogue(self._connection, dialogues_pb2.TakeTurnRequest(config=config))

    def resume_dialogue(self, state: bytes) -> RemoteDialogue:
        return RemoteDialogue(self._connection, dialogues_pb2.TakeTurnRequest(state=state))

    def call_result(self, call_id: str, capture_id: str = "") -> Reply:
        request = dialogues_pb2.GetCallResultRequest(call_id=text(call_id), capture_id=text(capture_id))
        return messages.reply_from_wire(self._call(self._connection.dialogues.GetCallResult, request))

    def warm_up(self) -> None:
        """Connect now, so that a wrong address, key or certificate shows before the first caller does."""
        self.spell("W AO1 R M", n=1, use_lexicon=False, fast=True)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
