"""The English readings of a name, by the letter-to-sound model together with models trained on the world's names.

The candidates of all are pooled, and each model scores every one. CMUdict's Americanised surnames and Wiktionary's
names want those scores weighed differently, so there are two sets of weights, mixed by how much the word looks like one
of Wiktionary's.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dialogue.lexicon.nearby import plain_letters
from dialogue.logmath import softmax
from dialogue.names.hints import origin_hints
from dialogue.names.network import NameNetwork
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import check_format
from dialogue.spellnemes.joint_ngram import JointNgram
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.model_files import BY_LETTER, BY_PHONE, PRONOUNCE, reading
from dialogue.spellnemes.neural_rescorer import letter_steps

FORMAT = 1
WEIGHTS = "weights.json"
NGRAMS = (BY_LETTER, BY_PHONE)
FEATURES = (
    *("spellnemes", "by letter", "by phone", "length", "network"),
    *("name network", "names by letter", "names by phone", "rules"),
)

_PROPOSED = 12
_UNRULY = 0.01  # added to a reading's probability by the rules, before its logarithm is taken
_WORST_GAP = -30.0  # behind the best candidate, for one that the names' n-grams have no phones for

Floats = NDArray[np.float64]


class Pool(NamedTuple):
    candidates: list[Phones]
    features: Floats
    """[candidate, FEATURES]"""


class Ensemble:
    def __init__(self, model: SpellnemeModel, folder: Path) -> None:
        self._scorer = model.scorer
        with reading(folder):
            stored = json.loads((folder / WEIGHTS).read_bytes())
            check_format(stored["format"], FORMAT, folder / WEIGHTS)
            self._weights = np.array([stored["weights"][name] for name in FEATURES])
            self._coverage = np.array(stored["coverage"])
            self._ngrams = [JointNgram(folder, spec, model.scorer.codes) for spec in NGRAMS]
        self._network = NameNetwork(folder)

    def pool(
        self,
        name: str,
        origins: Mapping[str, float],
        by_rules: Mapping[Phones, float],
        proposed: Iterable[Phones],
        n: int,
    ) -> Pool:
        """`by_rules` has the rules' probability of each reading, without stress."""
        letters, scorer = plain_letters(name), self._scorer
        encoded = self._network.encode(letters, origin_hints(name, origins))
        scored = scorer.candidates(PRONOUNCE, letters, n, fast=True)
        further = {scorer.codes.encode(phones) for phones in (*self._network.propose(encoded, _PROPOSED), *proposed)}
        scored += scorer.score([(letters, codes) for codes in sorted(further - {"", *(c.codes for c in scored)})])
        candidates = [scorer.codes.decode(candidate.codes) for candidate in scored]
        if not candidates:
            return Pool([], np.zeros((0, len(FEATURES))))
        steps = [letter_steps(scorer.letter_ngram.segment(candidate.by_letter)) for candidate in scored]
        words = [(letters, candidate.codes) for candidate in scored]
        columns: list[ArrayLike] = [
            scorer.features(PRONOUNCE, scored, fast=False),
            self._network.score(encoded, [[chunk for _, chunk in word] for word in steps]),
            *(_gaps([found[0] if found else -1e9 for found in ngram.score(words)]) for ngram in self._ngrams),
            np.log([by_rules.get(strip_stress(phones), 0) + _UNRULY for phones in candidates]),
        ]
        return Pool(candidates, np.column_stack(columns))

    def probabilities(self, pool: Pool, world: float) -> Floats:
        """`world` is the probability that the word is like Wiktionary's names. The rest is for unfound readings."""
        mixture = np.array([1 - world, world])
        found: Floats = softmax(pool.features @ self._weights @ mixture) * float(self._coverage @ mixture)
        return found


def _gaps(scores: list[float]) -> Floats:
    return np.array([max(score - max(scores), _WORST_GAP) for score in scores])
