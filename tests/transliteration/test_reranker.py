import json
import shutil

import numpy as np
import pytest

from dialogue.errors import IncompatibleFormatError, InvalidInputError
from dialogue.transliteration.evidence import EvidenceModel
from dialogue.transliteration.reranker import FEATURES, SHIPPED, Reading, Reranker


@pytest.fixture(scope="module")
def reranker():
    return Reranker.load()


def guesses(*pronunciations):
    return [Reading(tuple(p.split()), 0.5 - 0.1 * at) for at, p in enumerate(pronunciations)]


GERBIN = guesses("G ER1 B IH0 N", "JH ER1 B IH0 N")
SIOBHAN = guesses("SH AW1 B AA2 N", "SH AH0 V AO1 N")
CHELMAN = guesses("CH EH1 L M AH0 N", "SH EH1 L M AH0 N", "K EH1 L M AH0 N")


@pytest.mark.parametrize(
    ("word", "listed", "also", "first"),
    [
        ("gerbin", GERBIN, {"ru": "Джербин"}, "JH"),
        ("gerbin", GERBIN, {"ru": "Гербин"}, "G"),
        ("gerbin", GERBIN, {"ja": "ジャービン"}, "JH"),
        ("siobhan", SIOBHAN, {"ru": "Шивон", "ja": "シヴォーン"}, "SH AH0"),
    ],
)
def test_the_transliteration_decides(reranker, word, listed, also, first):
    reranked = reranker.rerank(word, listed, also)
    assert " ".join(reranked[0].phones).startswith(f"{first} ")
    assert sum(guess.probability for guess in reranked) == pytest.approx(sum(guess.probability for guess in listed))


@pytest.mark.parametrize(
    ("tag", "with_sh", "with_k"),
    [
        ("ru", "Шелман", "Келман"),
        ("ja", "シェルマン", "ケルマン"),
        ("ko", "셸먼", "켈먼"),
        ("zh", "谢尔曼", "凯尔曼"),
        ("ar", "شيلمان", "كيلمان"),
        ("he", "שלמן", "קלמן"),
        ("el", "Σέλμαν", "Κέλμαν"),
        ("hi", "शेलमन", "केलमन"),
    ],
)
def test_every_script_moves_the_odds_its_way(reranker, tag, with_sh, with_k):
    def odds_of_k(text):
        found = {guess.phones[0]: guess.probability for guess in reranker.rerank("chelman", CHELMAN, {tag: text})}
        return found["K"] / found["SH"]

    assert odds_of_k(with_k) > odds_of_k(with_sh)


@pytest.mark.parametrize(
    "also", [{"ru": "Анна Джербин"}, {"ru": "Джербин", "bg": "Джербин"}, {"ru": "Джербин", "ko": "스미스"}]
)
def test_a_full_name_a_repeat_or_a_stray_adds_nothing(reranker, also):
    found, alone = (reranker.rerank("gerbin", GERBIN, given) for given in (also, {"ru": "Джербин"}))
    assert [guess.probability for guess in found] == pytest.approx([guess.probability for guess in alone])


@pytest.mark.parametrize("also", [{}, {"ru": "Джонсон"}, {"ru": "Gerbin"}, {"ja": "山田"}, {"ru": "дж" * 50}])
def test_another_name_changes_nothing(reranker, also):
    assert reranker.rerank("gerbin", GERBIN, also) == GERBIN


@pytest.mark.parametrize(("word", "listed"), [("x", []), ("'", GERBIN), ("w", guesses("W AH1", "D AH1 B AH0 L Y UW0"))])
def test_odd_lists_keep_their_order(reranker, word, listed):
    assert [guess.phones for guess in reranker.rerank(word, listed, {"ru": "в"})] == [guess.phones for guess in listed]


def test_a_transliteration_proposes_its_own_reading(reranker):
    def first_phone(text):
        return reranker.evidence.propose("gerbin", GERBIN[0].phones, {"ru": text})[0][0]

    assert (first_phone("Джербин"), first_phone("Гербин")) == ("JH", "G")
    assert reranker.evidence.propose("gerbin", GERBIN[0].phones, {"ru": "Смирнова"}) == []


def test_unknown_language(reranker):
    with pytest.raises(InvalidInputError, match="the known ones are"):
        reranker.rerank("gerbin", GERBIN, {"tlh": "x"})


def test_opens_format_1(tmp_path):
    tables = {"letters_to_phones": {"a": {"AA": 1.0}}, "from_letters": {}, "from_phones": {}}
    description = json.dumps({"format": 1, "features": ["a"], "labels": ["AA1"], **tables}).encode()
    weights = {"bytes/head.bias": np.array([2, -4], np.int8), "scale/head.bias": np.array([0.5], np.float32)}
    np.savez(tmp_path / "evidence.npz", description=np.frombuffer(description, np.uint8), **weights)
    (tmp_path / "weights.json").write_text(json.dumps({"format": 1, "weights": dict.fromkeys(FEATURES, 1)}))
    Reranker.load(tmp_path).evidence.save(tmp_path / "again.npz")
    evidence = EvidenceModel.load(tmp_path / "again.npz")
    assert evidence.network.weights["head.bias"] == pytest.approx([1, -2], abs=0.02)
    assert evidence.channels.segment_phones(("a",), ("AA1",)) == [("AA1",)]


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [("weights.json", '{"format": 2}', "format 2"), ("weights.json", "{", "damaged"), ("evidence.npz", "x", "damaged")],
)
def test_refuses_other_files(tmp_path, file, content, message):
    shutil.copytree(SHIPPED, tmp_path, dirs_exist_ok=True)
    (tmp_path / file).write_text(content)
    with pytest.raises(IncompatibleFormatError, match=message):
        Reranker.load(tmp_path)
