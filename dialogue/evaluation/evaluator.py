"""Puts one word through the engine in every way that its file allows."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from dialogue.acquisition.scope import Scope
from dialogue.audio.io import Samples, read_audio, through_telephone
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.evaluation.cases import Case
from dialogue.evaluation.outcome import DEPTH, CaseOutcome, Familiarity, Task, find_depth, find_slips
from dialogue.lexicon.entry import DEFAULT_LEXICON, LexiconId
from dialogue.lexicon.formats import read_word_list
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.results import Result
from dialogue.speech.hypotheses import Mode
from dialogue.spellnemes.model_files import read_training_entries
from dialogue.text.words import word_key


@dataclass(frozen=True, kw_only=True)
class EvaluationSettings:
    model: Path | None = None
    vosk_model: Path | None = None
    rescorer: str = "none"
    lexicon: str = DEFAULT_LEXICON
    use_lexicon: bool = True
    kind: str = "word"
    forget: bool = False
    """Take each word out of the shipped lexicon while it is tested."""
    directory: Path | None = None
    fast: bool = False
    mode: Mode = Mode.WORD
    telephone: bool = False
    synthesise: bool = False


class Evaluator:
    def __init__(self, settings: EvaluationSettings) -> None:
        self._settings = settings
        self.engine = Engine(model=settings.model, vosk_model=settings.vosk_model, rescorer=settings.rescorer)

    def evaluate(self, word: Case) -> list[CaseOutcome]:
        return list(self._outcomes(word))

    def _outcomes(self, word: Case) -> Iterator[CaseOutcome]:
        key = word_key(word.spelling)
        scope = replace(self._scope, forgotten=frozenset({key})) if self._settings.forget else self._scope
        blank = CaseOutcome(
            task=Task.HEAR, familiarity=self._familiarity(key, scope), given=word.spelling, expected=word.spelling
        )
        pronounce = functools.cache(
            lambda n: self.engine.text.pronounce(word.spelling, scope, n, fast=self._settings.fast, playback=False)
        )

        def said() -> Phones:
            if word.pronunciations:
                return word.pronunciations[0]
            if not pronounce(1).candidates:
                raise InvalidInputError(f"the model has no pronunciation for {word.spelling!r}")
            return tuple(pronounce(1).candidates[0].phones.split())

        def spell(phones: Phones) -> Result:
            return self.engine.text.spell(" ".join(phones), scope, DEPTH, fast=self._settings.fast, playback=False)

        if audio := word.audio:
            truth = word.pronunciations or self._listed_pronunciations(key)
            yield _judge_spelling(replace(blank, given=str(audio)), lambda: self._hear(read_audio(audio), scope), truth)
            return
        if word.pronunciations:
            yield _judge_sound(replace(blank, task=Task.PRONOUNCE), lambda: pronounce(DEPTH), word.pronunciations)
            for phones in word.pronunciations:
                asked = replace(blank, task=Task.SPELL, given=" ".join(phones))
                yield _judge_spelling(asked, functools.partial(spell, phones))
        else:
            yield _judge_spelling(replace(blank, task=Task.ROUND_TRIP), lambda: spell(said()))
        if self._settings.synthesise:
            asked = replace(blank, task=Task.HEAR_SYNTHETIC)
            yield _judge_spelling(asked, lambda: self._hear(self.engine.models.voice().say_phones(said()), scope))

    def _hear(self, samples: Samples, scope: Scope) -> Result:
        line = through_telephone(samples) if self._settings.telephone else samples
        heard = self.engine.models.recognizer.recognize(line, self._settings.mode)
        heard = self.engine.hearing.second_pass(line, heard, self._settings.mode, scope)
        return self.engine.hearing.rank(self.engine.hearing.evidence([heard]), scope, DEPTH, playback=False)

    def _familiarity(self, key: str, scope: Scope) -> Familiarity:
        if self._is_known(key, scope):
            return Familiarity.KNOWN
        if key not in self._trained_on:
            return Familiarity.NEW
        return Familiarity.FORGOTTEN if self._is_shipped(key) else Familiarity.TRAINED

    def _is_known(self, key: str, scope: Scope) -> bool:
        if scope.directory is not None and key in scope.directory:
            return True
        is_shipped = scope.use_lexicon and key not in scope.forgotten and self._is_shipped(key)
        return is_shipped or (scope.use_lexicon and key in self.engine.words.learned.index(scope.lexicon))

    def _listed_pronunciations(self, key: str) -> tuple[Phones, ...]:
        """A pronunciation that the lexicon only guesses is no truth to measure against."""
        return tuple(entry.phones for entry in self.engine.models.language.lexicon.attested(key))

    def _is_shipped(self, key: str) -> bool:
        return bool(self.engine.models.language.lexicon.lookup(key))

    @functools.cached_property
    def _scope(self) -> Scope:
        settings = self._settings
        names = read_word_list(settings.directory) if settings.directory else None
        return self.engine.words.scope(
            LexiconId(settings.lexicon), use_lexicon=settings.use_lexicon, directory=names, kind=settings.kind
        )

    @functools.cached_property
    def _trained_on(self) -> frozenset[str]:
        return frozenset(
            word_key(entry.spelling) for entry in read_training_entries(self.engine.models.letter_sound.folder)
        )


def _ask(question: Callable[[], Result]) -> tuple[Result, str]:
    try:
        return question(), ""
    except (InvalidInputError, NotFoundError) as error:
        return Result(candidates=()), str(error)


def _judge_sound(blank: CaseOutcome, question: Callable[[], Result], truth: tuple[Phones, ...]) -> CaseOutcome:
    """Any listed pronunciation is right, and stress is not judged."""
    result, error = _ask(question)
    right = [strip_stress(phones) for phones in truth]
    answers = [strip_stress(candidate.phones.split()) for candidate in result.candidates]
    return replace(
        blank,
        expected=" | ".join(" ".join(phones) for phones in truth),
        answer=result.candidates[0].phones if answers else "",
        probability=result.candidates[0].probability if answers else None,
        depth=find_depth(answers, right),
        phones=find_slips(right, answers[0] if answers else ()),
        error=error,
    )


def _judge_spelling(blank: CaseOutcome, question: Callable[[], Result], said: tuple[Phones, ...] = ()) -> CaseOutcome:
    """Only that very word is right, not a homophone. `said` is what the recognizer's phones are held against."""
    result, error = _ask(question)
    right = [word_key(blank.expected)]
    answers = [word_key(candidate.spelling) for candidate in result.candidates]
    return replace(
        blank,
        answer=result.candidates[0].spelling if answers else "",
        probability=result.candidates[0].probability if answers else None,
        depth=find_depth(answers, right),
        letters=find_slips(right, answers[0] if answers else ""),
        phones=find_slips([strip_stress(p) for p in said], tuple(result.heard[0].split())) if result.heard else None,
        error=error,
    )
