"""Re-ranks a name's pronunciations by its transliterations, after Bhargava and Kondrak (2011)."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dialogue.errors import IncompatibleFormatError
from dialogue.logmath import floored_log, softmax
from dialogue.phonology.phones import Phones
from dialogue.resources import MODELS, check_format
from dialogue.transliteration.evidence import FORMAT, SCORES, EvidenceModel
from dialogue.transliteration.scripts import check_transliterations

SHIPPED = MODELS / "transliteration"
LIST_LENGTH = 20
"""How many guesses to ask the model for: the length of the lists that the weights were fitted on."""
FEATURES = ("letter-to-sound", *SCORES)


@dataclasses.dataclass(frozen=True)
class Reading:
    phones: Phones
    probability: float
    origin: str | None = None
    """The origin whose rules read the name so, if any."""

    def scaled(self, factor: float) -> "Reading":
        return Reading(self.phones, factor * self.probability, self.origin)


class Reranker:
    def __init__(self, evidence: EvidenceModel, weights: Mapping[str, float]) -> None:
        self.evidence = evidence
        self.weights = {name: float(weights[name]) for name in FEATURES}

    @classmethod
    def load(cls, folder: Path = SHIPPED) -> "Reranker":
        path = folder / "weights.json"
        evidence = EvidenceModel.load(folder / "evidence.npz")
        try:
            stored = json.loads(path.read_bytes())
            check_format(stored["format"], FORMAT, path)
            return cls(evidence, stored["weights"])
        except (KeyError, TypeError, ValueError) as error:
            raise IncompatibleFormatError(f"{path} is damaged: {error}") from error

    def rerank(self, word: str, guesses: Sequence[Reading], also: Mapping[str, str]) -> list[Reading]:
        """Best first, with the same total probability shared out anew. `also` maps language tags to text.

        A transliteration of some other name is set aside; if all are, the guesses come back as they were.
        """
        check_transliterations(also)
        features = list_features(self.evidence, word, guesses, also)
        if features is None:
            return list(guesses)
        scores = features @ np.array(list(self.weights.values()))
        posteriors = softmax(scores) * sum(guess.probability for guess in guesses)
        reranked = [dataclasses.replace(g, probability=p) for g, p in zip(guesses, posteriors.tolist(), strict=True)]
        return sorted(reranked, key=lambda guess: -guess.probability)


def list_features(
    evidence: EvidenceModel, word: str, guesses: Sequence[Reading], also: Mapping[str, str]
) -> NDArray[np.float64] | None:
    """As [guess, FEATURES]."""
    scores = evidence.scores(word, [guess.phones for guess in guesses], also)
    if scores is None:
        return None
    return np.column_stack([[floored_log(guess.probability) for guess in guesses], scores])
