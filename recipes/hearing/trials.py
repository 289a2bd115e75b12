"""The held-out speech as the recognizer hears it, kept in the work folder since decoding is the slow part."""

import math
import pickle
import zlib
from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.ranking import Ranking
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import HearingWeights
from dialogue.audio.io import Samples
from dialogue.lexicon.shipped import NAME, WORD, shipped_lexicon
from dialogue.speech.hypotheses import Mode, RecognitionResult
from dialogue.speech.recognizer import Recognizer
from dialogue.spellnemes.model import SpellnemeModel
from recipes.conditions import CONDITIONS, Conditions
from recipes.hearing import held_out
from recipes.hearing.held_out import Utterance

# The groups, with each one's weight in the fit: how often, as we assume, callers bring such a word.
KNOWN, NEW, NAME_AS_WORD, NAME_ASKED, SPELLED, SPELLED_NEW, BOTH = (
    "known word", "new word", "rare name", "name asked for", "spelled", "spelled, new", "said and spelled",
)  # fmt: skip
SHARES = {KNOWN: 0.94, NEW: 0.045, NAME_AS_WORD: 0.015, NAME_ASKED: 0.2, SPELLED: 0.15, SPELLED_NEW: 0.15, BOTH: 0.15}
EASIER_CONDITIONS = (
    "clean",
    "line",
    "clean",
    "room",
)  # the synthetic voice is as hard when clean as real ones in noise
RARITY = 0.15
_MODES = {SPELLED: Mode.LETTERS, SPELLED_NEW: Mode.LETTERS, BOTH: Mode.BOTH}


class Trial(NamedTuple):
    group: str
    utterance: Utterance
    condition: str
    heard: RecognitionResult

    @property
    def kind(self) -> str:
        return NAME if self.group == NAME_ASKED else WORD

    @property
    def is_spelled(self) -> bool:
        return self.group in _MODES

    @property
    def rarity(self) -> float:
        """Its weight within its group: our known words are from children's books, and callers teach rarer ones."""
        return math.exp(-RARITY * shipped_lexicon().log_frequency(self.utterance.text)) if self.group == KNOWN else 1

    def samples(self, conditions: Conditions) -> Samples:
        return conditions.apply(self.condition, self.utterance.samples(), self.utterance.text)

    def ranking(self, model: SpellnemeModel, weights: HearingWeights) -> Ranking:
        forgotten = frozenset([self.utterance.text] if self.group in (NEW, SPELLED_NEW, BOTH) else [])
        vocabulary = Vocabulary.of(weights.log_linear, shipped=shipped_lexicon(self.kind), forgotten=forgotten)
        return Ranking(Evidence().with_heard(self.heard), model, vocabulary, weights)


def importances(trials: Sequence[Trial]) -> list[float]:
    totals: dict[str, float] = defaultdict(float)
    for trial in trials:
        totals[trial.group] += trial.rarity
    return [SHARES[trial.group] * trial.rarity / totals[trial.group] for trial in trials]


def _utterances(data: Path, work: Path, size: int) -> list[tuple[str, Utterance, str]]:
    """`size` known words, and the other groups in proportion. Each condition takes its turn."""
    said = list(
        {word.text: word for word in held_out.said_words(data) if shipped_lexicon().attested(word.text)}.values()
    )
    new, names = held_out.new_words(data, size // 4), held_out.rare_names(data, size // 8, for_tuning=True)
    new_said, spelled = held_out.synthetic(new[: size // 7], work), new[size // 7 :]
    in_one_breath = [
        Utterance((word.paths[0], *letters.paths), word.text, word.speaker)
        for word, letters in zip(
            new_said[: size // 24], held_out.synthetic(new[: size // 24], work, spelled=True), strict=True
        )
    ]
    groups = {
        KNOWN: [*said, *said[1:]][:size],  # the second time, each meets another condition
        NEW: new_said,
        NAME_ASKED: held_out.synthetic(names, work),
        SPELLED: [spelling for spelling in held_out.spelled_words(data) for _ in CONDITIONS][: size // 16],
        SPELLED_NEW: held_out.spliced_spellings(data, spelled[: size // 48])
        + held_out.synthetic(spelled[size // 48 : size // 16], work, spelled=True),
        BOTH: in_one_breath,
    }
    return [
        (group, utterance, condition)
        for group, utterances in groups.items()
        for utterance, condition in zip(
            utterances, cycle(CONDITIONS if group in (KNOWN, SPELLED) else EASIER_CONDITIONS)
        )
    ]


def recognized(data: Path, work: Path, vosk_model: Path, size: int) -> list[Trial]:
    kept = work / f"trials-{zlib.crc32((vosk_model / 'am/final.mdl').read_bytes()):x}-{size}.pickle"
    if not kept.exists():
        recognizer, conditions, trials = Recognizer(vosk_model), held_out.tuning_conditions(data), []
        for group, utterance, condition in tqdm(_utterances(data, work, size), "recognizing", disable=None):
            trial = Trial(group, utterance, condition, RecognitionResult())
            heard = recognizer.recognize(trial.samples(conditions), _MODES.get(group, Mode.WORD))
            trials.append(trial._replace(heard=heard))
        trials += [trial._replace(group=NAME_AS_WORD) for trial in trials if trial.group == NAME_ASKED][::3]
        kept.write_bytes(pickle.dumps(trials))
    found: list[Trial] = pickle.loads(kept.read_bytes())
    return found
