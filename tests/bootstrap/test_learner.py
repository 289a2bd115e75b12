import pytest

from dialogue.bootstrap.alignment import letters_of, phones_of
from dialogue.bootstrap.learner import Learner
from dialogue.bootstrap.ngram import END, START, LiveNgram
from dialogue.bootstrap.online_trainer import OnlineTrainer
from dialogue.bootstrap.rules import ContextRules
from dialogue.bootstrap.selection import WordQueue
from tests.fixtures.toy_language import PHONES, said, words

CYRILLIC = str.maketrans("aeioucshtmnlpx", "аеиоуцсхтмнлпж")


def taught(count, spelled=str):
    trainer = OnlineTrainer(PHONES, {})
    for word in words(count):
        trainer.know(spelled(word), [said(word)])
    return trainer


@pytest.fixture(scope="module")
def learner():
    return taught(300).learner


@pytest.mark.parametrize(
    ("word", "sounds"),
    [("taxi", ("t", "a", "k s", "i")), ("mace", ("m", "a", "s", "")), ("Coca", ("k", "o", "k", "a"))],
)
def test_alignment(learner, word, sounds):
    assert learner.align(word, said(word.lower())) == sounds


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("w", "d a b l j u"),
        ("東京", "t o o k j o o"),
        ("eaux", "o"),
        ("a" * 100, "a"),
        ("x", "k " * 100),
        ("İß", "i s"),
    ],
)
def test_any_word_aligns_with_any_phones(word, phones):
    sounds = Learner().align(word, tuple(phones.split()))
    assert (len(sounds), phones_of(sounds)) == (len(letters_of(word)), tuple(phones.split()))


@pytest.mark.parametrize(("word", "count"), [("한글", 6), ("Cafe\u0301", 4), ("a\tb", 3)])
def test_letters(word, count):
    assert len(letters_of(word)) == count


@pytest.mark.parametrize("spelled", [str, lambda word: word.translate(CYRILLIC)], ids=["Latin", "Cyrillic"])
def test_learns_a_spelling_in_any_alphabet(spelled):
    learner, unseen = taught(300, spelled).learner, words(400)[300:]
    predictions = [(learner.predict(spelled(word)), said(word)) for word in unseen]
    assert sum(it.by_rules == right for it, right in predictions) >= 90
    assert sum(it.by_ngram[0] == right for it, right in predictions) >= 95


def test_the_first_guess_goes_by_looks():
    assert Learner(["ɛ", "t", "ɑ", "aː"]).predict("Täte!").by_rules == ("t", "ɑ", "t", "ɛ")


def test_rules_have_the_smallest_context_and_none_is_redundant():
    rules = ContextRules()
    for letters, sounds in [("ca", "ka"), ("ce", "se"), ("aca", "aka"), ("ace", "ase")]:
        rules.count(letters, tuple(sounds), +1)
    assert {(it.left, it.letter, it.right, it.sound, it.cases) for it in rules} == {
        ("", "a", "", "a", 4),
        ("", "e", "", "e", 2),
        ("", "c", "a", "k", 2),
        ("", "c", "e", "s", 2),
    }


def test_forgetting_is_exact_and_order_does_not_matter(learner):
    alignments = [(word, learner.align(word, said(word))) for word in words(80)]
    noise = [(word, ("p",) * len(word)) for word in words(100)[60:]]
    plain, disturbed = Learner(), Learner()
    for aligned in alignments:
        plain.learn(*aligned)
    for aligned in noise + alignments[::-1]:
        disturbed.learn(*aligned)
    for aligned in noise:
        disturbed.forget(*aligned)
    assert set(disturbed.rules) == set(plain.rules)
    assert [disturbed.predict(word) for word in words(130)] == [plain.predict(word) for word in words(130)]


def test_ngram_chances_sum_to_one():
    ngram = LiveNgram(3)
    for tokens in ("abab", "abc", "ca", "abc"):
        ngram.count(tokens, +1)
    tokens = ["a", "b", "c", END, *map(chr, range(1000, 1496))]  # it spares room for 500 kinds
    for before in ("", "ab", "cc"):
        assert sum(ngram.probabilities(START + before, tokens)) == pytest.approx(1)


def test_selection_covers_the_commonest_unseen_contexts_first():
    queue = WordQueue(["zz", "ta", "tam", "tami", "ko", "kol"])
    assert queue.peek() == "tam"
    queue.cover("tam", +1)
    assert queue.peek() == "ko"
    queue.cover("tam", -1)
    assert queue.peek() == "tam"
    assert WordQueue(["zz", "ta", "tam"], in_order=True).peek() == "zz"
