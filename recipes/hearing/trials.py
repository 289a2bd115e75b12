"""The held-out speech as the recognizer hears it, kept in the work folder since decoding is the slow part."""

import pickle
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache, partial
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

from tqdm.contrib.concurrent import process_map

from dialogue.acquisition.directory import Directory
from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.ranking import Ranking
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import HearingWeights
from dialogue.audio.io import Samples
from dialogue.lexicon.shipped import NAME, WORD, shipped_lexicon
from dialogue.limits import usable_cores
from dialogue.speech.hypotheses import Mode, RecognitionResult
from dialogue.speech.recognizer import Recognizer
from dialogue.spellnemes.model import SpellnemeModel
from recipes.conditions import CONDITIONS, Conditions
from recipes.data import tuning_words
from recipes.hearing import held_out
from recipes.hearing.held_out import Utterance

# The groups, with each one's weight in the fit: how often, as we assume, callers bring such a word.
KNOWN, NEW, NEW_IN_A_REAL_VOICE, NAME_AS_WORD = "known word", "new word", "new word, real", "rare name"
RARE_NAME_ASKED, COMMON_NAME_ASKED = NAMES_ASKED = "name asked for", "common name"
STRANGE_VOICE = "known, strange voice"  # the real voices share their corpora with training, and flatter the recognizer
SPELLED, SPELLED_NEW, BOTH, BOTH_REAL = "spelled", "spelled, new", "said and spelled", "both, real"
NEW_SAID = (NEW, NEW_IN_A_REAL_VOICE)
SHARES = {
    KNOWN: 0.62, STRANGE_VOICE: 0.3, NEW: 0.03, NEW_IN_A_REAL_VOICE: 0.035, NAME_AS_WORD: 0.015,
    RARE_NAME_ASKED: 0.12, COMMON_NAME_ASKED: 0.08,
    SPELLED: 0.15, SPELLED_NEW: 0.15, BOTH: 0.1, BOTH_REAL: 0.1,
}  # fmt: skip
# The synthetic voice is as hard when clean as real ones in noise.
EASIER_CONDITIONS = ("clean", "line", "clean", "room")
_IN_EVERY_CONDITION = (KNOWN, STRANGE_VOICE, NEW_IN_A_REAL_VOICE, SPELLED, BOTH_REAL)
_FORGOTTEN = (*NEW_SAID, SPELLED_NEW, BOTH)
_MODES = {SPELLED: Mode.LETTERS, SPELLED_NEW: Mode.LETTERS, BOTH: Mode.BOTH, BOTH_REAL: Mode.BOTH}


class Trial(NamedTuple):
    group: str
    utterance: Utterance
    condition: str
    heard: RecognitionResult

    @property
    def kind(self) -> str:
        return NAME if self.group in NAMES_ASKED else WORD

    @property
    def is_spelled(self) -> bool:
        return self.group in _MODES

    def samples(self, conditions: Conditions) -> Samples:
        return conditions.apply(self.condition, self.utterance.samples(), self.utterance.text)

    def ranking(
        self,
        model: SpellnemeModel,
        weights: HearingWeights,
        *,
        use_lexicon: bool = True,
        directory: Directory | None = None,
    ) -> Ranking:
        forgotten = frozenset([self.utterance.text] if self.group in _FORGOTTEN else [])
        shipped = shipped_lexicon(self.kind) if use_lexicon else None
        vocabulary = Vocabulary.of(weights.log_linear, shipped=shipped, directory=directory, forgotten=forgotten)
        return Ranking(Evidence().with_heard(self.heard), model, vocabulary, weights)


def importances(trials: Sequence[Trial], shares: Mapping[str, float] = SHARES) -> list[float]:
    sizes = Counter(trial.group for trial in trials)
    return [shares[trial.group] / sizes[trial.group] for trial in trials]


def _utterances(data: Path, work: Path, size: int) -> list[tuple[str, Utterance, str]]:
    """`size` known words, and the other groups in proportion. Each condition takes its turn."""
    said = list(
        {word.text: word for word in held_out.said_words(data) if shipped_lexicon().attested(word.text)}.values()
    )
    new = held_out.new_words(data, size // 4)
    new_said, spelled = held_out.synthetic(new[: size // 7], work), new[size // 7 :]
    untrained = tuning_words(data)
    to_spell = [word for word in said if word.text.isalpha() and len(word.text) > 3][: size // 20]
    real_letters = held_out.spliced_spellings(data, [word.text for word in to_spell])
    groups = {
        KNOWN: [*said, *said[1:]][:size],  # the second time, each meets another condition
        STRANGE_VOICE: held_out.synthetic(held_out.everyday_words(data, size // 4), work),
        NEW: new_said,
        NEW_IN_A_REAL_VOICE: [word for word in said if word.text in untrained for _ in CONDITIONS],
        RARE_NAME_ASKED: held_out.synthetic(held_out.census_names(data, size // 8, rare=True, for_tuning=True), work),
        COMMON_NAME_ASKED: held_out.synthetic(
            held_out.census_names(data, size // 16, rare=False, for_tuning=True), work
        ),
        SPELLED: [spelling for spelling in held_out.spelled_words(data) for _ in CONDITIONS][: size // 16],
        SPELLED_NEW: held_out.spliced_spellings(data, spelled[: size // 48])
        + held_out.synthetic(spelled[size // 48 : size // 16], work, spelled=True),
        BOTH: held_out.in_one_breath(new_said, held_out.synthetic(new[: size // 24], work, spelled=True)),
        BOTH_REAL: held_out.in_one_breath(to_spell, real_letters),
    }
    return [
        (group, utterance, condition)
        for group, utterances in groups.items()
        for utterance, condition in zip(
            utterances, cycle(CONDITIONS if group in _IN_EVERY_CONDITION else EASIER_CONDITIONS)
        )
    ]


@cache
def _listener(data: Path, vosk_model: Path) -> tuple[Recognizer, Conditions]:
    return Recognizer(vosk_model), held_out.tuning_conditions(data)


def _recognize(data: Path, vosk_model: Path, trial: Trial) -> Trial:
    recognizer, conditions = _listener(data, vosk_model)
    return trial._replace(heard=recognizer.recognize(trial.samples(conditions), _MODES.get(trial.group, Mode.WORD)))


def recognized(data: Path, work: Path, vosk_model: Path, size: int) -> list[Trial]:
    kept = work / f"trials-{zlib.crc32((vosk_model / 'am/final.mdl').read_bytes()):x}-{size}.pickle"
    if not kept.exists():
        unheard = [Trial(*planned, RecognitionResult()) for planned in _utterances(data, work, size)]
        trials = process_map(
            partial(_recognize, data, vosk_model), unheard, max_workers=usable_cores(), chunksize=16, disable=None
        )
        trials += [trial._replace(group=NAME_AS_WORD) for trial in trials if trial.group == RARE_NAME_ASKED][::3]
        kept.write_bytes(pickle.dumps(trials))
    found: list[Trial] = pickle.loads(kept.read_bytes())
    return found
