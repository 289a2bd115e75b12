import gzip
import json
import random
from functools import cache

import pytest

from dialogue.correction.channel import UNSEEN, EditChannel
from dialogue.correction.ordinary import NAME, ordinary_words
from dialogue.correction.stored import load_error_model
from dialogue.errors import IncompatibleFormatError
from recipes.correction.rules import ONE_TO_ONE, align_all, count_rules

RULES = {("ph", "f"): [-1, -2, -3], ("e", ""): [-6, -5, -0.5], ("", "h"): [-4, -3, -2], ("pe", "ep"): [-2, -2, -2]}
CHANNEL = EditChannel([meant for meant, _ in RULES], [written for _, written in RULES], list(RULES.values()))


@pytest.mark.parametrize(
    ("meant", "written", "score"),
    [
        ("phone", "phone", 0),
        ("phone", "fone", -1),
        ("aphid", "afid", -2),
        ("graph", "graf", -3),
        ("phone", "fon", -1.5),
        ("wen", "when", -3),
        ("cat", "cut", UNSEEN),
        ("", "", 0),
    ],
)
def test_a_rule_scores_by_its_position(meant, written, score):
    assert CHANNEL.score(written, [meant])[0] == pytest.approx(score)


def best_of_all_cuts(word, written):
    @cache
    def rest(i, j):
        if (i, j) == (len(word), len(written)):
            return 0
        steps = [(a, b, UNSEEN) for a in ("", word[i : i + 1]) for b in ("", written[j : j + 1])]
        steps.append((word[i : i + 1], word[i : i + 1], 0))
        steps += [(a, b, s[0 if i == 0 else 2 if i + len(a) == len(word) else 1]) for (a, b), s in RULES.items()]
        fitting = [(a, b, s) for a, b, s in steps if (a or b) and word.startswith(a, i) and written.startswith(b, j)]
        return max(score + rest(i + len(a), j + len(b)) for a, b, score in fitting)

    return rest(0, 0)


def test_the_score_is_that_of_the_best_cut():
    choose = random.Random(0)
    strings = ["".join(choose.choices("phef", k=choose.randint(1, 6))) for _ in range(40)]
    for written in strings:
        assert CHANNEL.score(written, strings).tolist() == [best_of_all_cuts(word, written) for word in strings]


def test_rules_are_learned_with_their_context_and_position():
    words = ["phone", "photo", "phase", "phrase", "physics", "phantom"]
    pairs = [(word, "f" + word[2:]) for word in words] + [(word, word + "s") for word in ("graph", "morph", "pot")] * 3
    channel = count_rules(align_all(pairs, ONE_TO_ONE, copies=True), 3, copies=True)
    at_start, without_context = channel.score("fat", ["phat", "pat"])
    assert at_start > without_context
    assert at_start > channel.score("taf", ["taph"])[0] > UNSEEN


def test_reads_version_1_and_refuses_the_rest(tmp_path):
    rules = {"meant": ["ph"], "written": ["f"], "scores": [[-1, -2, -3]], "copies": True}
    stored = {"format": 1, "letters": rules, "phones": rules, "by_ear": rules, "writers": {"letters": [{"edits": -1}]}}
    for name, content in {"first": stored, "later": stored | {"format": 2}, "cut": {"format": 1}}.items():
        (tmp_path / name).write_bytes(gzip.compress(json.dumps(content).encode()))
    assert load_error_model(tmp_path / "first").letters.score("fone", ["phone"])[0] == -1
    with pytest.raises(IncompatibleFormatError, match="format 2"):
        load_error_model(tmp_path / "later")
    with pytest.raises(IncompatibleFormatError, match="damaged"):
        load_error_model(tmp_path / "cut")


def test_reads_version_1_of_the_ordinary_words_and_refuses_the_rest(tmp_path):
    text = (
        "# spellneme ordinary words, format 1: word, level; then phones and log frequency where CMUdict has none\n"
        "ogling\t35\tOW1 G L IH0 NG\t-15.0\nparis\t0\t\t\n"
    )
    (tmp_path / "first").write_bytes(gzip.compress(text.encode()))
    (tmp_path / "later").write_bytes(gzip.compress(text.replace("format 1", "format 2").encode()))
    words = ordinary_words(tmp_path / "first")
    assert words.levels == {"ogling": 35, "paris": NAME}
    assert [entry.spelling for entry in words.beyond_lexicon] == ["ogling"]
    with pytest.raises(IncompatibleFormatError):
        ordinary_words(tmp_path / "later")
