"""Fits lm/transliteration/weights.json on n-best lists for names that neither model was trained on."""

import argparse
import json
import random
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from dialogue.limits import DEFAULT_CANDIDATES
from dialogue.logmath import softmax
from dialogue.names.pronouncer import NamePronouncer
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.transliteration.evidence import FORMAT, EvidenceModel
from dialogue.transliteration.reranker import FEATURES, LIST_LENGTH, SHIPPED, Reading, list_features
from dialogue.transliteration.scripts import SCRIPTS
from recipes.names.examples import read_corpora
from recipes.transliteration.names import commonest, read_transliterations

SCRIPT_PENALTY = 3000.0
"""Holds each script's weight near the mean of all: there are too few names to fit them freely."""
LEAST_WEIGHTS = dict.fromkeys(SCRIPTS, 0.04) | {"consonants": 0.3}
"""CMUdict's Americanised readings would have the scripts count for less than whoever supplies them expects."""

Floats = NDArray[np.float64]


class Listed(NamedTuple):
    word: str
    also: dict[str, str]
    guesses: list[Reading]
    as_english: list[Reading]
    right: list[Phones]

    def is_right(self, guess: Reading) -> bool:
        return strip_stress(guess.phones) in self.right


def n_best_lists(data: Path, words: Mapping[str, list[Phones]], names: NamePronouncer) -> Iterator[Listed]:
    """For those of the words that have transliterations, with the readings that these propose."""
    forms = read_transliterations(data)
    for word, right in words.items():
        if word in forms:
            also = commonest(forms[word])
            analysis = names.analyse(word.capitalize(), also=also)
            readings = names.pronounce(analysis, DEFAULT_CANDIDATES, also=also)
            yield Listed(word, also, readings[:LIST_LENGTH], names.as_english(analysis), list(map(strip_stress, right)))


def fit_weights(lists: Sequence[Listed], evidence: EvidenceModel) -> dict[str, float]:
    """Maximises the probability of the right guesses. Each name counts twice: with all its scripts, and with one."""
    rng = random.Random(0)
    problems = []
    for listed in lists:
        right = np.array([listed.is_right(guess) for guess in listed.guesses])
        for also in (listed.also, dict([rng.choice(list(listed.also.items()))])) if right.any() else ():
            features = list_features(evidence, listed.word, listed.guesses, also, listed.as_english)
            if features is not None:
                problems.append((features, right))
    is_script = np.isin(FEATURES, SCRIPTS)

    def loss_and_gradient(weights: Floats) -> tuple[float, Floats]:
        spread = (weights - weights[is_script].mean()) * is_script
        loss, gradient = SCRIPT_PENALTY * float(spread @ spread) / 2, SCRIPT_PENALTY * spread
        for features, right in problems:
            scores = features @ weights
            posteriors = softmax(scores) + 1e-300
            loss -= np.log(posteriors[right].sum() / posteriors.sum())
            gradient += (posteriors / posteriors.sum() - posteriors * right / posteriors[right].sum()) @ features
        return loss, gradient

    # The unaided network may only cancel the aided one's own leanings; as a second opinion it drowns the scripts.
    bounds = [(LEAST_WEIGHTS.get(name), 0 if name == "unaided" else None) for name in FEATURES]
    fitted = minimize(loss_and_gradient, np.eye(len(FEATURES))[0], jac=True, method="L-BFGS-B", bounds=bounds).x
    return {name: round(float(weight), 4) for name, weight in zip(FEATURES, fitted, strict=True)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    model = SpellnemeModel.load()
    tuning = read_corpora(data, model)[1]
    words = {word: right + tuning.second_opinions.get(word, []) for word, right in tuning.cmudict.items()}
    lists = list(n_best_lists(data, words, NamePronouncer(model)))
    weights = fit_weights(lists, EvidenceModel.load(SHIPPED / "evidence.npz"))
    (SHIPPED / "weights.json").write_text(json.dumps({"format": FORMAT, "weights": weights}, indent=2) + "\n")
    print(f"{len(lists):,} names:", weights)


if __name__ == "__main__":
    main()
