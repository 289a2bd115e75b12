import pytest

from dialogue.correction.written import with_capitals_of
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import WordIndex
from dialogue.phonology.accent import AccentProfile

NAMES = ["Siobhan O'Brien", "Zoë", "McDonald", "Nguyen", "Kathryn", "Mary-Ann Smith", "R2D2", "Москва", "Phoebe"]


@pytest.fixture(scope="module")
def corrector(spellneme):
    return spellneme._engine.models.corrector


@pytest.fixture(scope="module")
def directory(spellneme):
    return WordIndex(map(spellneme._engine.words.index_names(NAMES).named, NAMES))


def spellings(correction):
    return [suggestion.spelling for suggestion in correction.suggestions]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("recieve", "receive"),
        ("teh", "the"),
        ("dont", "don't"),
        # An early edit, before the search has seen much of the word.
        ("inportant", "important"),
        ("adquire", "acquire"),
        # By ear.
        ("nolij", "knowledge"),
        ("fizix", "physics"),
        ("sykolojy", "psychology"),
        # CMUdict lists these misspellings, and lacks this word.
        ("goverment", "government"),
        ("thier", "their"),
        ("gramatically", "grammatically"),
        # Capitals.
        ("Recieve", "Receive"),
        ("RECIEVE", "RECEIVE"),
        ("McDonlad", "McDonald"),
        ("  Missisippi ", "Mississippi"),
        # Part by part.
        ("well-knwon", "well-known"),
        ("Teh Ocaen", "The Ocean"),
    ],
)
def test_corrects(corrector, written, meant):
    correction = corrector.correct(written)
    assert (spellings(correction)[0], correction.already_right) == (meant, False)


def test_reaches_a_far_word_past_near_ones(corrector):
    assert "scissors" in spellings(corrector.correct("sizers", n=3))


@pytest.mark.parametrize(
    "word",
    [
        "their",
        "I",
        "Smyth",
        "Kowalczyk",
        "grammatically",
        "colour",
        "cant",
        "don’t",
        "walrus's",
        "café",
        "iPhone",
        "sky-blue",
    ],
)
def test_a_right_word_comes_back_first_as_it_was_written(corrector, word):
    correction = corrector.correct(word)
    assert (spellings(correction)[0], correction.already_right) == (word, True)


@pytest.mark.parametrize("word", ["wrod", "cant", "xqzzzt", "x", "a" * 100, "R2D2", "Москва", "北京", "ab-", "'s"])
@pytest.mark.parametrize("n", [1, 30])
def test_any_word_gets_distinct_suggestions_in_order(corrector, word, n):
    correction = corrector.correct(word, n=n)
    shares = [suggestion.probability for suggestion in correction.suggestions]
    assert 0 < len(set(spellings(correction))) == len(shares) <= n
    assert shares == sorted(shares, reverse=True)
    assert sum(shares) <= 1 + 1e-9


def test_is_unsure_of_what_is_like_no_word(corrector):
    assert corrector.correct("xqzvkpwjt").suggestions[0].probability < 0.5


@pytest.mark.parametrize(
    ("word", "problem"), [("", "empty"), ("...", "no letters"), ("a\0b", "control"), ("a" * 101, "limit")]
)
def test_refuses(corrector, word, problem):
    with pytest.raises(InvalidInputError, match=problem):
        corrector.correct(word)


@pytest.mark.parametrize(
    ("written", "meant", "already_right"),
    [
        ("shivon obrian", "Siobhan O'Brien", False),
        ("zoe", "Zoë", False),
        ("mcdonald", "McDonald", True),
        ("catherine", "Kathryn", False),
        ("feebee", "Phoebe", False),
        ("maryanne smyth", "Mary-Ann Smith", False),
        ("r2d3", "R2D2", False),
        ("масква", "Москва", False),
    ],
)
def test_a_directory_gives_its_names_as_they_are_listed(corrector, directory, written, meant, already_right):
    correction = corrector.correct(written, [directory], shipped=False)
    assert (spellings(correction)[0], correction.already_right) == (meant, already_right)
    assert set(spellings(correction)) <= set(NAMES)


def test_with_no_words_there_is_no_suggestion(corrector):
    correction = corrector.correct("word", [WordIndex()], shipped=False)
    assert (correction.suggestions, correction.already_right) == ((), False)


def test_a_learned_word_counts_for_its_own_lexicon_only(spellneme):
    spellneme.learn("Xiaolinh", "SH AW1 L IH2 N", lexicon="corrected")
    assert spellneme.correct("showlin", lexicon="corrected").candidates[0].spelling == "Xiaolinh"
    assert spellneme.correct("xiaolinh", lexicon="corrected").already_right
    assert not spellneme.correct("xiaolinh").already_right


def test_an_accent_favours_the_words_its_speakers_would_say_so(corrector):
    words = WordIndex([Entry("Thorby", ("TH", "AO1", "R", "B", "IY0")), Entry("Corby", ("K", "AO1", "R", "B", "IY0"))])
    accent = AccentProfile({"TH": {"S": 0.5}})
    assert spellings(corrector.correct("sorby", [words], shipped=False))[0] == "Corby"
    assert spellings(corrector.correct("sorby", [words], shipped=False, accent=accent))[0] == "Thorby"


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("Jonhson", "Johnson"),
        ("recieve", "receive"),
        ("elizabteh", "elizabeth"),
        ("johnson", None),
        ("smyth", None),
        ("fizix", None),  # more than one slip
        ("oyelaran", None),
        ("--", None),
    ],
)
def test_did_you_mean(corrector, word, meant):
    suggestion = corrector.did_you_mean(word)
    assert (suggestion and suggestion.spelling) == meant


def test_did_you_mean_knows_the_directory(corrector, directory):
    assert corrector.did_you_mean("ngyuen", [directory], shipped=False).spelling == "Nguyen"
    assert corrector.did_you_mean("zoe", [directory], shipped=False) is None


@pytest.mark.parametrize(
    ("written", "spelling", "expected"),
    [
        ("teh", "the", "the"),
        ("Nolij", "knowledge", "Knowledge"),
        ("DONT", "don't", "DON'T"),
        ("X", "ex", "Ex"),
        ("O'Brein", "o'brien", "O'Brien"),
        ("MacDonlad", "mcdonald", "McDonald"),
        ("iPhnoe", "iphone", "iPhone"),
        ("THier", "their", "Their"),
        ("Tiss", "'tis", "'Tis"),
        ("MCDONLAD", "McDonald", "McDonald"),
    ],
)
def test_capitals(written, spelling, expected):
    assert with_capitals_of(written, spelling) == expected
