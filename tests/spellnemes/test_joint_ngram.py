"""The compiled search, held against KenLM."""

import itertools
import math

import pytest

from dialogue.lexicon.entry import Entry
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.training import train_model


def by_kenlm(model, tokens):
    return model.scorer.trigram.score(" ".join(map(str, tokens))) * math.log(10)


def test_the_shipped_trigram_is_a_kenlm_model(shipped):
    assert shipped.scorer.trigram.order == 3


@pytest.mark.parametrize("word", ["cat", "strength", "camille", "kowalczyk", "blorf", "photograph"])
def test_the_compiled_trigram_agrees_with_kenlm(shipped, word):
    """The search sums over a word's cuts, so it gives at least the score of the best one, and rarely much more."""
    found = shipped.scorer.spellnemes.search(word, "", 5, 50, 12, True)
    single_stress = [row for row in found if "".join(shipped.scorer.codes.decode(row[1])).count("1") == 1]
    gaps = [score - by_kenlm(shipped, tokens) for _, _, score, _, tokens in single_stress]
    assert min(gaps) == pytest.approx(0, abs=0.05)
    assert all(-1e-3 < gap < math.log(3) for gap in gaps)


def test_the_search_equals_kenlm_summed_over_every_cut(tmp_path):
    rows = ["pt p t", "ptt p t", "tp t p", "tpp t b", "ppt b t", "ttp d p", "ptp p d b", "tt t"]
    train_model([Entry(word, tuple(phones)) for word, *phones in map(str.split, rows)], tmp_path)
    model = SpellnemeModel.load(tmp_path)
    trigram = model.scorer.spellnemes
    inventory = [line.split("\t") for line in (tmp_path / "spellnemes.tsv").read_text().splitlines()[1:]]
    seen = [int(row[0]) for row in inventory if row[-1] != "0"]
    assert all(trigram.units[token].letters for token in seen)

    exact = {}
    for tokens in itertools.chain.from_iterable(itertools.product(seen, repeat=length) for length in (1, 2, 3, 4)):
        segmentation = trigram.segment(tokens)
        if "".join(unit.letters for unit in segmentation) == "pttp":
            phones = sum((unit.phones for unit in segmentation), ())
            exact[phones] = exact.get(phones, 0) + math.exp(by_kenlm(model, tokens))
    found = trigram.search("pttp", "", 1000, 1000, 50, True)
    assert len(exact) > 5
    assert {model.scorer.codes.decode(row[1]): math.exp(row[2]) for row in found} == pytest.approx(exact, rel=1e-4)
