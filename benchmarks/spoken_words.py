"""What the hearing benchmarks share: the dev words, and the figures of a run."""

import random
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.audio.io import Samples, read_audio
from dialogue.engine import Engine
from dialogue.evaluation.estimates import proportion
from dialogue.results import Result
from dialogue.speech.hypotheses import Mode, RecognitionResult
from recipes.conditions import Conditions
from recipes.data import read_records

UNSEEN_VOICE_SETS = ("words-au", "words-asterisk", "words-art4apps", "places-gcompris")
NEWER_VOICE_SETS = ("words-eccc", "words-small", "speech-commands", "wake-words")


class Clip(NamedTuple):
    path: Path
    text: str
    speaker: str


class Answer(NamedTuple):
    depth: int
    """Of the right spelling, from 1; 0 if it is not among the candidates."""
    probability: float
    """Given to the first candidate."""


class Utterance(NamedTuple):
    samples: Samples
    mode: Mode
    heard: RecognitionResult


class Listener:
    """Hears clips in a condition. Each is decoded once, however many scopes it is ranked in."""

    def __init__(self, engine: Engine, data: Path) -> None:
        self.engine, self._conditions = engine, Conditions.for_measuring(data)
        self._words: dict[tuple[Clip, str], Utterance] = {}

    def utter(self, samples: Samples, name: str, condition: str, mode: Mode) -> Utterance:
        samples = self._conditions.apply(condition, samples, name)
        return Utterance(samples, mode, self.engine.models.recognizer.recognize(samples, mode))

    def hear(self, utterances: Sequence[Utterance], scope: Scope, n: int) -> Result:
        """With no candidates if no word was heard."""
        evidence = Evidence()
        for samples, mode, heard in utterances:
            evidence = evidence.with_heard(
                self.engine.hearing.second_pass(samples, heard, mode, scope, earlier=evidence)
            )
        if not (evidence.phone_nbests or evidence.letter_nbests):
            return Result(candidates=())
        return self.engine.hearing.rank(evidence, scope, n, playback=False)

    def hear_word(self, clip: Clip, condition: str, scope: Scope, n: int = 5) -> Result:
        if (clip, condition) not in self._words:
            self._words[clip, condition] = self.utter(read_audio(clip.path), clip.path.name, condition, Mode.WORD)
        return self.hear([self._words[clip, condition]], scope, n)


@contextmanager
def fresh_engine(rescorer: str = "none") -> Iterator[Engine]:
    """With no learned words."""
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Engine(db=Path(folder) / "learned.db", rescorer=rescorer)) as engine,
    ):
        yield engine


def dev_clips(data: Path, sets: Sequence[str] = UNSEEN_VOICE_SETS) -> list[Clip]:
    """In an order that is random but always the same, so that the first n are a fair sample."""
    clips = [
        Clip(data / "speech" / name / row["path"], row["text"], row["speaker"])
        for name in sets
        for row in read_records(data / "speech" / name / "dev.tsv")
    ]
    random.Random(0).shuffle(clips)
    return clips


def judge(result: Result, truth: str) -> Answer:
    spellings = [candidate.spelling.lower() for candidate in result.candidates]
    depth = spellings.index(truth) + 1 if truth in spellings else 0
    return Answer(depth, result.candidates[0].probability if spellings else 0)


def percentage(hits: int, trials: int) -> str:
    share = proportion(hits, trials)
    return f"{100 * share.value:.1f} ({100 * share.low:.0f}-{100 * share.high:.0f})"


def within(answers: Sequence[Answer], depth: int) -> str:
    return percentage(sum(0 < answer.depth <= depth for answer in answers), len(answers))
