"""The library: everything the service does, in your own process."""

import os
from collections.abc import Iterable, Mapping

from dialogue.audio.io import read_audio
from dialogue.engine import Engine
from dialogue.engine.lazy import Location
from dialogue.errors import InvalidInputError, NoSpeechError
from dialogue.lexicon.entry import DEFAULT_LEXICON, Entry, LexiconId
from dialogue.limits import DEFAULT_CANDIDATES, check_candidate_count
from dialogue.results import Result
from dialogue.speech.hypotheses import Mode, RecognitionResult

Recording = str | os.PathLike[str] | bytes
"""The path of an audio file, or its bytes."""

_MODES = {mode.value: mode for mode in (Mode.WORD, Mode.LETTERS, Mode.BOTH)}


class Spellneme:
    """Models load when first needed. One instance serves any number of threads.

    >>> with Spellneme() as spellneme:
    ...     spellneme.spell("K AE1 T").candidates[0].spelling
    'cat'

    `model` is a folder made by `spellneme train`, and `vosk_model` any Vosk model. `db` is an SQLite file or a
    PostgreSQL URL, by default SPELLNEME_DB. `tenant` is the owner of the lexicons, as an API key would name it.
    """

    def __init__(
        self,
        *,
        model: Location | None = None,
        vosk_model: Location | None = None,
        db: Location | None = None,
        tenant: str = "",
    ) -> None:
        self._engine = Engine(model=model, vosk_model=vosk_model, db=db)
        self._tenant = tenant

    def hear(
        self,
        audio: Recording | None,
        *,
        mode: str = "word",
        spelled: Recording | None = None,
        keys: str | None = None,
        directory: str | Iterable[str] | None = None,
        refused: Iterable[str] = (),
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        accent: str | None = None,
    ) -> Result:
        """Spell a recording of a "word", its "letters", or "both" in one breath.

        `spelled` is a second recording, of the letters, and `keys` has one digit for each letter. `directory`, a list
        of names or the id of a registered one, holds the only answers allowed.
        """
        check_candidate_count(n)
        if mode not in _MODES:
            raise InvalidInputError(f"the mode must be one of {', '.join(_MODES)}, not {mode!r}")
        scope = self._engine.words.scope(self._id(lexicon), use_lexicon=use_lexicon, directory=directory, accent=accent)
        clips = ((audio, _MODES[mode]), (spelled, Mode.LETTERS))
        heard = [self._recognize(clip, clip_mode) for clip, clip_mode in clips if clip is not None]
        refused = [refused] if isinstance(refused, str) else refused
        return self._engine.hearing.rank(self._engine.hearing.evidence(heard, keys, refused), scope, n)

    def spell(
        self,
        phones: str,
        *,
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        fast: bool = False,
    ) -> Result:
        """Spell ARPAbet, IPA or a respelling such as shuh-VAWN. `fast` leaves the neural rescorer out."""
        return self._engine.text.spell(
            phones, self._engine.words.scope(self._id(lexicon), use_lexicon=use_lexicon), n, fast=fast
        )

    def pronounce(
        self,
        word: str,
        *,
        also: Mapping[str, str] | None = None,
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        fast: bool = False,
    ) -> Result:
        """`also` gives the name in other scripts, by language: {"ru": "Джонс"}."""
        scope = self._engine.words.scope(self._id(lexicon), use_lexicon=use_lexicon)
        return self._engine.text.pronounce(word, scope, n, also=also, fast=fast)

    def respell(
        self, word: str, phones: str | None = None, *, n: int = DEFAULT_CANDIDATES, lexicon: str = DEFAULT_LEXICON
    ) -> Result:
        """Write a word as it sounds: with the given phones, or in each likely way."""
        return self._engine.text.respell(word, phones, self._engine.words.scope(self._id(lexicon)), n)

    def correct(
        self,
        word: str,
        *,
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        directory: str | Iterable[str] | None = None,
        accent: str | None = None,
    ) -> Result:
        """The known words that a misspelling may stand for."""
        return self._engine.text.correct(
            word, self._engine.words.scope(self._id(lexicon), directory=directory, accent=accent), n
        )

    def learn(self, word: str, phones: str | None = None, *, lexicon: str = DEFAULT_LEXICON) -> Entry:
        """Store a word, by default with its likeliest pronunciation. It is heard from the next call on."""
        return self._engine.learn(word, phones, self._id(lexicon))

    def forget(self, word: str, *, lexicon: str = DEFAULT_LEXICON) -> None:
        """Remove a learned word, with all its pronunciations."""
        self._engine.words.forget(word, self._id(lexicon))

    def close(self) -> None:
        self._engine.close()

    def __enter__(self) -> "Spellneme":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _id(self, lexicon: str) -> LexiconId:
        return LexiconId(lexicon, self._tenant)

    def _recognize(self, audio: Recording, mode: Mode) -> RecognitionResult:
        samples = read_audio(audio)
        heard = self._engine.models.recognizer.recognize(samples, mode)
        if not heard and not isinstance(audio, bytes):
            raise NoSpeechError(f"{os.fspath(audio)}: no speech was heard")
        return heard
