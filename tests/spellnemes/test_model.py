import math
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from dialogue.errors import InvalidInputError
from dialogue.phonology.phones import ARPABET, strip_stress
from dialogue.spellnemes.model_files import read_training_entries

KEYS = ["abc", "def", "ghi", "jkl", "mno", "pqrs", "tuv", "wxyz"]
both_settings = pytest.mark.parametrize("fast", [True, False], ids=["fast", "accurate"])


def exact(symbols):
    return [{symbol: 0.0} for symbol in symbols]


def keyed(word):
    return [dict.fromkeys(next(key for key in KEYS if letter in key), 0.0) for letter in word]


def heard(phones):
    """Every phone is possible everywhere, and one may be put in before each."""
    insertion = {**dict.fromkeys(ARPABET, -9.0), "": 0.0}
    return [slot for phone in phones.split() for slot in (insertion, {**insertion, "": -7.0, phone: 0.0})]


@both_settings
@pytest.mark.parametrize(
    ("word", "phones"),
    [("cat", "K AE1 T"), ("nation", "N EY1 SH AH0 N"), ("blorping", "B L AO1 R P IH0 NG"), ("flix", "F L IH1 K S")],
)
def test_converts_both_ways(shipped, word, phones, fast):
    assert shipped.pronounce(word, 1, fast=fast)[0].phones == tuple(phones.split())
    for given in (phones.split(), strip_stress(phones.split())):
        assert (word, tuple(phones.split())) in [(g.spelling, g.phones) for g in shipped.spell(given, 5, fast=fast)]


@both_settings
@pytest.mark.parametrize("n", [1, 30, 100])
def test_lists_are_full_distinct_and_in_order(shipped, n, fast):
    for guesses in (
        shipped.pronounce("camille", n, fast=fast),
        shipped.spell(["K", "AH", "M", "IY", "L"], n, fast=fast),
    ):
        probabilities = [guess.probability for guess in guesses]
        assert len({(guess.spelling, strip_stress(guess.phones)) for guess in guesses}) == len(guesses) == n
        assert probabilities == sorted(probabilities, reverse=True)
        assert 0 < sum(probabilities) < 1


def test_given_stress_is_kept(shipped):
    phones = ("K", "AE0", "M", "IY2", "L")
    assert {guess.phones for guess in shipped.spell(phones, 10)} == {phones}


@both_settings
def test_any_letters_and_any_phones_get_an_answer(shipped, fast):
    rng, letters = random.Random(0), sorted(shipped.alphabet)
    for word in [*letters, "h" * 100, *("".join(rng.choices(letters, k=k)) for k in (2, 3, 5, 9, 20, 100))]:
        (guess,) = shipped.pronounce(word, 1, fast=fast)
        assert guess.phones
        assert "".join(unit.letters for unit in guess.units) == word
    for phones in [*([phone] for phone in ARPABET), *(rng.choices(ARPABET, k=k) for k in (2, 3, 5, 9, 20, 100))]:
        (guess,) = shipped.spell(phones, 1, fast=fast)
        assert guess.spelling
        assert strip_stress(guess.phones) == tuple(phones)


@pytest.mark.parametrize(
    ("method", "given", "cause"),
    [
        ("pronounce", "", "empty"),
        ("pronounce", "caté", "no letter 'é'"),
        ("pronounce", "a" * 101, "over the limit"),
        ("spell", [], "no phones"),
        ("spell", ["K", "QQ"], "no phone 'QQ'"),
        ("spell", ["K"] * 101, "over the limit"),
    ],
)
def test_bad_input_is_named(shipped, method, given, cause):
    with pytest.raises(InvalidInputError, match=cause):
        getattr(shipped, method)(given, 1)


def test_score_adds_stress_and_agrees_with_the_other_calls(shipped):
    scored = shipped.score("nation", ["N", "EY", "SH", "AH", "N"])
    assert scored.phones == ("N", "EY1", "SH", "AH0", "N")
    assert scored.log_joint == pytest.approx(shipped.pronounce("nation", 1)[0].log_joint)
    assert scored.log_joint == pytest.approx(shipped.search(exact("nation"), None, 1)[0].log_joint)


def test_score_fits_any_pair_but_a_misfit_scores_low(shipped):
    fit, odd, misfit = (shipped.score(word, ["SH", "AH", "V", "AO", "N"]) for word in ("shavawn", "siobhan", "quickly"))
    assert fit.log_joint > odd.log_joint > misfit.log_joint > -math.inf
    assert shipped.score("naïve", ["N"]) is None
    assert shipped.score("cat", ["QQ"]) is None


@pytest.mark.parametrize(
    ("letters", "phones", "expected"),
    [
        (None, heard("S T R IY T"), "street"),
        (keyed("morning"), None, "morning"),
        (keyed("cat"), heard("K AE T"), "cat"),
        (keyed("cat"), heard("B AE T"), "bat"),
        (exact("stand"), heard("S T AE N"), "stand"),
        (exact("sand"), heard("S T AE N D"), "sand"),
        ([*exact("ca"), {"q": 0.0, "": -1.0}, {"t": 0.0, "?": 0.0}], exact(["K", "AE", "T"]), "cat"),
    ],
)
def test_search_joins_both_sides(shipped, letters, phones, expected):
    assert shipped.search(letters, phones, 5)[0].spelling == expected


def test_search_ranks_by_joint_and_slot_weights(shipped):
    for weights in ({"b": 0.0, "c": -6.0}, {"b": -6.0, "c": 0.0}):
        guesses = shipped.search([weights, *exact("at")], None, 10)
        totals = [guess.log_joint + weights[guess.spelling[0]] for guess in guesses]
        assert totals == sorted(totals, reverse=True)
        assert weights[guesses[0].spelling[0]] == 0


@pytest.mark.parametrize("letters", [[], [{}], [{"?": 0.0}], [{"": 0.0}], [{"a": -math.inf}], [{"a": math.nan}]])
def test_search_through_impassable_slots_finds_nothing(shipped, letters):
    assert shipped.search(letters, None, 5) == []


def test_explains_in_columns(shipped):
    assert shipped.explain(shipped.score("cats", ["K", "AE1", "T", "S"])).splitlines() == [
        "phones  | K           | AE1 T        | S",
        "parse   | first_onset | closed_rhyme | affix",
        "letters | c           | at           | s",
    ]


def test_threads_get_the_same_answers(shipped):
    words = ["camille", "strength", "nguyen", "photograph"] * 5
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda word: shipped.pronounce(word, 5), words)) == [
            shipped.pronounce(w, 5) for w in words
        ]


def test_was_trained_on_no_test_or_tuning_word(shipped, data):
    from recipes.data import read_split, tuning_words

    trained = {entry.spelling for entry in read_training_entries(shipped.folder)}
    assert len(trained) > 100_000
    assert trained.isdisjoint({*read_split(data, "test"), *tuning_words(data)})
