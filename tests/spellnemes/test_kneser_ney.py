import random

import kenlm
import numpy as np
import pytest

from dialogue.spellnemes.kneser_ney import estimate

UNITS = 12
FIVE_WORDS = [[0, 1, 2], [0, 1, 2, 3], [4, 1, 2], [2, 1, 4], [3, 2, 1, 0]]


def random_words(count):
    rng = random.Random(0)
    return [rng.choices(range(UNITS - 1), range(1, UNITS), k=rng.randint(1, 7)) for _ in range(count)]


def in_kenlm(ngram, order, folder):
    ngram.write_arpa(folder / "model.arpa", order)
    return kenlm.Model(str(folder / "model.arpa"))


def next_probabilities(model, history):
    text = " ".join(map(str, history))
    ending = list(model.full_scores(text))[-1][0]
    return 10 ** np.array([*(list(model.full_scores(f"{text} {unit}"))[-2][0] for unit in range(UNITS)), ending])


@pytest.mark.parametrize("order", [3, 6])
@pytest.mark.parametrize("words", [[[0]], FIVE_WORDS, random_words(600)], ids=["one word", "five words", "600 words"])
def test_every_distribution_sums_to_one_in_kenlm(words, order, tmp_path):
    model = in_kenlm(estimate(words, UNITS, order), order, tmp_path)
    for history in {tuple(word[:end]) for word in [*words[:40], [11, 11, 0, 1]] for end in range(len(word) + 1)}:
        probabilities = next_probabilities(model, history)
        assert probabilities.min() > 0
        assert probabilities.sum() == pytest.approx(1, abs=0.003)  # logs are rounded to three places


def test_matches_a_bigram_worked_out_by_hand(tmp_path):
    # Distinct predecessors: 0 has one, 1 has two and the end has one. Discounts are 0.5 for one and 1 for two.
    unigram = (2 - 1) / 4 + (0.5 + 1 + 0.5) / 4 / 3
    bigram = (2 - 1) / 2 + 1 / 2 * unigram
    model = in_kenlm(estimate([[0, 1], [0, 1], [1]], 2, 2), 2, tmp_path)
    assert 10 ** list(model.full_scores("0 1"))[1][0] == pytest.approx(bigram, rel=0.002)
