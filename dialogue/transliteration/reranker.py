"""Re-ranks a name's pronunciations by its transliterations, after Bhargava and Kondrak (2011)."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dialogue.errors import IncompatibleFormatError
from dialogue.logmath import floored_log, softmax
from dialogue.phonology.phones import ARPABET_VOWELS, Phones, strip_stress
from dialogue.resources import MODELS, check_format
from dialogue.transliteration.evidence import FORMAT, SCORES, EvidenceModel
from dialogue.transliteration.scripts import SCRIPTS, check_transliterations

SHIPPED = MODELS / "transliteration"
LIST_LENGTH = 20
"""How many guesses to ask the model for: the length of the lists that the weights were fitted on."""
FEATURES = ("letter-to-sound", "as English", "consonants", *SCORES)
_EXCUSED_GAP = 2.0  # nats; languages differ by this much over a consonant that they all heard alike
_UNLIKE_ENGLISH = 1e-3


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

    def rerank(
        self, word: str, guesses: Sequence[Reading], also: Mapping[str, str], as_english: Sequence[Reading] = ()
    ) -> list[Reading]:
        """Best first, with the same total probability shared out anew. `also` maps language tags to text.

        `as_english` is how the letters are read when the name's origin is left aside.
        A transliteration of some other name is set aside; if all are, the guesses come back as they were.
        """
        check_transliterations(also)
        features = list_features(self.evidence, word, guesses, also, as_english)
        if features is None:
            return list(guesses)
        scores = features @ np.array(list(self.weights.values()))
        posteriors = softmax(scores) * sum(guess.probability for guess in guesses)
        reranked = [dataclasses.replace(g, probability=p) for g, p in zip(guesses, posteriors.tolist(), strict=True)]
        return sorted(reranked, key=lambda guess: -guess.probability)


def list_features(
    evidence: EvidenceModel,
    word: str,
    guesses: Sequence[Reading],
    also: Mapping[str, str],
    as_english: Sequence[Reading],
) -> NDArray[np.float64] | None:
    """As [guess, FEATURES]."""
    scores = evidence.scores(word, [guess.phones for guess in guesses], also)
    if scores is None:
        return None
    english = [
        sum(each.probability for each in as_english if strip_stress(each.phones) == strip_stress(guess.phones))
        for guess in guesses
    ]
    own = [floored_log(guess.probability) for guess in guesses]
    return np.column_stack([own, np.log(np.add(english, _UNLIKE_ENGLISH)), _consonant_gaps(guesses, scores), scores])


def _consonant_gaps(guesses: Sequence[Reading], scores: NDArray[np.float64]) -> NDArray[np.float64]:
    """How far the scripts are from each guess's consonants. English keeps those of a name better than its vowels."""
    by_script = scores[:, -len(SCRIPTS) :]
    sounds = (" ".join(strip_stress(guess.phones)).replace("ER", "R").split() for guess in guesses)
    skeletons = np.array([" ".join(phone for phone in sound if phone not in ARPABET_VOWELS) for sound in sounds])
    best = np.array([by_script[skeletons == skeleton].sum(axis=1).max() for skeleton in skeletons])
    gaps: NDArray[np.float64] = np.minimum(best - best.max() + _EXCUSED_GAP, 0)
    return gaps / max(int(by_script.any(axis=0).sum()), 1)
