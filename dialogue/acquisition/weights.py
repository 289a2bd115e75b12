"""What the ranking has learned about the recognizer's errors, and how it weighs its sources."""

import json
from dataclasses import asdict, dataclass, fields
from functools import cache
from pathlib import Path

import numpy as np

from dialogue.lexicon.nearby import Scores
from dialogue.phonology.phones import ARPABET
from dialogue.phonology.sound_classes import sound_classes
from dialogue.resources import MODELS, check_format

PATH = MODELS / "hearing" / "weights.json"
FORMAT = 1
_STORED_AS = {"posterior_scale": "flattening", "acoustic_scale": "sound"}


@dataclass(frozen=True)
class LogLinearWeights:
    """All fitted, by recipes/hearing/tune.py."""

    posterior_scale: float
    """The power to which the n-best probabilities are raised: the recognizer is too sure of itself."""
    phone_prior: float
    """How much of the recognizer's own liking for common phones is divided out."""
    acoustic_scale: float
    """The power to which the sound likelihood is raised."""
    missing_phone: float
    """Added to the log probability that a phone goes unheard."""
    frequency: float
    """The power to which word frequencies are raised: callers teach rarer words than text has."""
    known: float
    """With `frequency`, gives a known word's log prior."""
    new: float
    """Added to a new word's log probability under the spellneme model."""
    unlisted: float
    """The mass of the new words that were not found, over that of those that were."""


@dataclass(frozen=True, eq=False)
class HearingWeights:
    log_linear: LogLinearWeights
    confusion_matrix: Scores
    """[sound class, phone heard]: probabilities. The last column is for nothing heard."""
    insertion_probs: Scores
    """[phone]: the probability that it is heard where nothing was said."""
    prior: Scores
    """[phone]: its share of the phones heard."""

    def save(self, path: Path = PATH) -> None:
        def rounded(values: Scores) -> list[float]:
            return [float(f"{value:.3g}") for value in values]

        rows = {"extra": self.insertion_probs, "prior": self.prior} | dict(
            zip(sound_classes().names, self.confusion_matrix, strict=True)
        )
        log_linear = {
            _STORED_AS.get(name, name): round(float(value), 3) for name, value in asdict(self.log_linear).items()
        }
        lines = [f'"format": {FORMAT}', f'"factors": {json.dumps(log_linear)}']
        lines += [f'"{name}": {json.dumps(rounded(row))}' for name, row in rows.items()]
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


@cache
def hearing_weights() -> HearingWeights:
    stored = json.loads(PATH.read_text(encoding="utf-8"))
    check_format(stored["format"], FORMAT, PATH)
    classes = sound_classes()
    # A class added to the grammar since the recipe ran behaves as its plain phone.
    rows = [stored.get(name, stored[ARPABET[phone]]) for name, phone in zip(classes.names, classes.phones, strict=True)]
    arrays = (np.array(values, np.float32) for values in (rows, stored["extra"], stored["prior"]))
    log_linear = {f.name: stored["factors"][_STORED_AS.get(f.name, f.name)] for f in fields(LogLinearWeights)}
    return HearingWeights(LogLinearWeights(**log_linear), *arrays)
