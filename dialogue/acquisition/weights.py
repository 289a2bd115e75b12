"""What the ranking has learned about the recognizer's errors, and how it weighs its sources.

All of it is fitted by recipes/hearing. A weight whose text says "added" is a log probability or log odds.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dialogue.lexicon.nearby import Scores
from dialogue.phonology.phones import ARPABET
from dialogue.phonology.sound_classes import sound_classes
from dialogue.resources import MODELS, check_format

PATH = MODELS / "hearing" / "weights.json"
FORMAT = 2


@dataclass(frozen=True)
class LogLinearWeights:
    # The sound
    posterior_scale: float
    """The power to which the n-best probabilities are raised: the recognizer is too sure of itself."""
    phone_prior: float
    """How much of the recognizer's own liking for common phones is divided out."""
    acoustic_scale: float
    """The power to which the sound likelihood is raised."""
    muddled_sound: float
    """Added to the log of that power for each nat by which the n-best list's entropy is above the usual."""
    missing_phone: float
    """Added to the log probability that a phone goes unheard."""
    matched_phone: float
    """Added for each phone that is heard, which offsets the liking of the priors for short words."""
    sound_when_spelled: float
    """The share of the sound's weight that it keeps beside letters, with which it shares a voice and its errors."""

    # Spoken letters
    letter_posterior_scale: float
    misheard_letter: float
    """The log probability that a letter is none of those in the n-best list."""
    lost_letter: float
    extra_letter: float
    matched_letter: float
    """Added for each place that is taken for a letter, so that a doubtful one is filled and not dropped."""

    # The priors
    frequency: float
    """The power to which word frequencies are raised: callers teach rarer words than text has."""
    known: float
    """With `frequency`, gives a known word's log prior."""
    guessed: float
    """Added for a name that no pronouncing dictionary has, when any word may be meant."""
    name_frequency: float
    name_known: float
    """These two take the place of the last three when a name is asked for."""
    new: float
    """Added to a new word's log probability under the spellneme model."""
    name_new: float
    """The same when a name is asked for: the lexicon lacks fewer names than words."""

    # Among the new words found by sound; see `CandidateSearch.new_by_sound`
    grammar_proposals: float
    """How many the syllable grammar proposes, as a share of the n-best size. Set for speed, and not fitted."""
    joint: float
    trigram: float
    neural: float
    letter_count: float

    # What no search found
    unfound: float
    """The log of the mass of the new words that were not found, over that of those that were."""
    unfound_when_spelled: float
    """The same, over the mass of all but the best."""
    filler: float
    filler_phone: float
    """With `filler`, the log prior of a sound of so many phones that no word explains."""

    # Calibration; see `calibration`
    clear_sound: float
    sound_entropy: float
    clear_sound_without_lexicon: float
    sound_entropy_without_lexicon: float


class SecondPassWeights(NamedTuple):
    """Of the features in `second_opinion`, for one model and one kind of utterance."""

    own: float
    homophone: float
    frequency: float
    first_pass: float
    tokens: float
    unscored: float


@dataclass(frozen=True, eq=False)
class HearingWeights:
    log_linear: LogLinearWeights
    confusion_matrix: Scores
    """[sound class, phone heard]: probabilities. The last column is for nothing heard."""
    insertion_probs: Scores
    """[phone]: the probability that it is heard where nothing was said."""
    prior: Scores
    """[phone]: its share of the phones heard."""
    second_pass: Mapping[str, SecondPassWeights] = field(default_factory=dict)
    """By the model's name and "word", "name", "directory" or "letters", as in "whisper-base letters"."""

    def save(self, path: Path = PATH) -> None:
        def rounded(weights: Mapping[str, float]) -> dict[str, float]:
            return {name: round(float(value), 3) for name, value in weights.items()}

        rows = {"insertion_probs": self.insertion_probs, "prior": self.prior}
        rows |= dict(zip(sound_classes().names, self.confusion_matrix, strict=True))
        stored = {
            "format": FORMAT,
            "log_linear": rounded(asdict(self.log_linear)),
            "second_pass": {name: rounded(weights._asdict()) for name, weights in self.second_pass.items()},
        } | {name: [float(f"{value:.3g}") for value in row] for name, row in rows.items()}
        lines = (f'"{name}": {json.dumps(value)}' for name, value in stored.items())
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")

    @classmethod
    def load(cls, path: Path = PATH) -> "HearingWeights":
        stored = json.loads(path.read_text(encoding="utf-8"))
        check_format(stored["format"], FORMAT, path)
        classes = sound_classes()
        # A class added to the grammar since the recipe ran behaves as its plain phone.
        pairs = zip(classes.names, classes.phones, strict=True)
        rows = [stored.get(name, stored[ARPABET[phone]]) for name, phone in pairs]
        return cls(
            LogLinearWeights(**stored["log_linear"]),
            np.array(rows, np.float32),
            np.array(stored["insertion_probs"], np.float32),
            np.array(stored["prior"], np.float32),
            {name: SecondPassWeights(**weights) for name, weights in stored["second_pass"].items()},
        )


@cache
def hearing_weights() -> HearingWeights:
    return HearingWeights.load()
