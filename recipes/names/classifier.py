"""Trains lm/names/origins.npz."""

import argparse
import random
import zlib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.linear_model import LogisticRegression

from dialogue.lexicon.nearby import plain_letters
from dialogue.names.classifier import BUCKETS, CLASSIFIER, WORLD, OriginClassifier, ngram_buckets
from dialogue.names.origins import ENGLISH, OTHER
from dialogue.resources import MODELS
from dialogue.spellnemes.model import SpellnemeModel
from recipes.data import read_split
from recipes.names.examples import Corpus, read_corpora
from recipes.names.origin_lists import labelled_names, people, towns
from recipes.names.sources import SCOWL, read_scowl
from recipes.names.wiktionary import read_part

# Roughly the percentage of each among the words that an English-speaking service is asked to say.
PRIORS = {ENGLISH: 42.0, OTHER: 12, "es": 8, "de": 7, "it": 6, "fr": 4, "hi": 4, "pl": 3, "ja": 3, "zh": 3, "yo": 2}
PRIORS |= {"pt": 1.5, "cs": 1.5, "tr": 1, "ga": 1, "vi": 1}
ORDINARY_WORDS = 20_000
TOWN, PERSON, LABELLED = 1, 3, 10  # weights: callers give people's names, and Faker's lists have many immigrants
WITH_ACCENTS = 0.5  # the share of an accented name's weight; the rest is for the name as typed without them
INVERSE_PENALTY, WORLD_INVERSE_PENALTY = 0.25, 0.1
HELD_OUT = 20  # one name in so many


class Example(NamedTuple):
    name: str
    origin: str
    weight: float


def examples(data: Path, scowl: Path) -> list[Example]:
    ordinary = sorted(word for word in read_scowl(scowl)[0] if word.isalpha())
    english = [*random.Random(0).sample(ordinary, ORDINARY_WORDS), *(word for word in ordinary if not word.isascii())]
    sources = ((towns(), TOWN), ({ENGLISH: english}, TOWN), (people(), PERSON), (labelled_names(), LABELLED))
    barred = {*read_split(data, "test"), *map(plain_letters, read_part(data, "dev"))}
    weights = {
        (name, origin): weight for lists, weight in sources for origin in lists for name in sorted(lists[origin])
    }
    found = []
    for (name, origin), weight in weights.items():
        if (letters := plain_letters(name)) not in barred:
            forms = {name: WITH_ACCENTS, letters: 1 - WITH_ACCENTS} if name != letters else {name: 1}
            found += [Example(form, origin, weight * share) for form, share in forms.items()]
    return found


def ngram_table(names: list[str]) -> csr_matrix:
    rows = [ngram_buckets(name) for name in names]
    starts = np.cumsum([0, *map(len, rows)])
    return csr_matrix((np.ones(starts[-1], np.float32), np.concatenate(rows), starts), (len(rows), BUCKETS))


def world_column(corpus: Corpus) -> NDArray[np.float64]:
    names = [*corpus.wiktionary, *random.Random(0).sample(sorted(corpus.cmudict), ORDINARY_WORDS)]
    is_world = [name in corpus.wiktionary for name in names]
    fitted = LogisticRegression(C=WORLD_INVERSE_PENALTY, class_weight="balanced").fit(ngram_table(names), is_world)
    return np.append(fitted.coef_, fitted.intercept_)


def train(training: list[Example], corpus: Corpus) -> OriginClassifier:
    features = ngram_table([example.name for example in training])
    totals: Counter[str] = Counter()
    for example in training:
        totals[example.origin] += example.weight  # type: ignore[assignment]
    weights = [e.weight / totals[e.origin] * PRIORS[e.origin] / 100 * len(training) for e in training]
    fitted = LogisticRegression(C=INVERSE_PENALTY, max_iter=120).fit(features, [e.origin for e in training], weights)
    columns = np.column_stack([np.vstack([fitted.coef_.T, fitted.intercept_]), world_column(corpus)])
    return OriginClassifier([*fitted.classes_.tolist(), WORLD], columns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scowl", type=Path, default=SCOWL)
    arguments = parser.parse_args()
    found = examples(arguments.data, arguments.scowl)
    held_out = {
        e for e in found if e.weight < LABELLED / 2 and not zlib.crc32(plain_letters(e.name).encode()) % HELD_OUT
    }
    classifier = train(
        [example for example in found if example not in held_out],
        read_corpora(arguments.data, SpellnemeModel.load())[0],
    )
    classifier.save(MODELS / "names" / CLASSIFIER)
    for origin in PRIORS:
        guesses = [classifier.probabilities(example.name) for example in held_out if example.origin == origin]
        right = sum(max(guess, key=guess.__getitem__) == origin for guess in guesses)
        print(f"{origin}: {right / len(guesses):.0%} of {len(guesses)} held-out names")


if __name__ == "__main__":
    main()
