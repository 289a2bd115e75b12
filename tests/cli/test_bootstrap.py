import json
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from click.testing import CliRunner

from dialogue.bootstrap.project import Project
from dialogue.bootstrap.review import Review
from dialogue.bootstrap.seed_model import SeedModel
from dialogue.cli.main import main
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.store import open_store
from dialogue.spellnemes.model import SpellnemeModel
from tests.fixtures.toy_language import PHONES, said, verify, words


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "words": "\n".join(words(160)[120:]),
        "phones": " ".join(PHONES),
        "seed": "".join(f"{word}\t{' '.join(said(word))}\n" for word in words(120)) + "tatata\tt a t a t u m\n",
        "strange": "tam\tt ɑ m\n",
        "commas": "a, e, i\n",
        "names": "Siobhan\nO'Neil 3000\n東京\n",
    }.items():
        Path(name).write_text(text, encoding="utf-8")


def run(line, status=0):
    result = CliRunner().invoke(main, ["bootstrap", *line.split()], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def rows(line):
    return [json.loads(row) for row in run(f"{line} --json").splitlines()]


def test_one_word_is_not_a_plural():
    Path("one").write_text("Siobhan\n")
    assert "Started with 1 English word\n" in run("new p --words one")


def test_from_a_word_list_to_a_dictionary_and_a_model():
    assert "161 words and 13 phones" in run("new p --words words --phones phones --seed seed")
    with Project(Path("p")) as project:
        verify(Review(project), 10)
    undone = run("undo p").split()[1]
    (status,) = rows("status p")
    assert (status["waiting"], status["seed"], status["right"] + status["corrected"]) == (31, 121, 9)
    assert [(it["word"], it["verdict"]) for it in rows("history p")[10:]] == [(undone, "undo")]
    assert rows("suspects p")[0] == {"word": "tatata", "accepted": ["t a t a t u m"], "expected": "t a t a t a"}
    exported = run("export p --format kaldi").splitlines()
    assert (len(exported), "tatata t a t a t u m" in exported) == (130, True)
    run("train p --out model")
    assert SpellnemeModel.load("model").pronounce("shoci", 1)[0].phones == said("shoci")
    assert "40 words and 13 phones" in run("new next --words words --model model")


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
def test_warns_of_phones_that_the_voice_lacks():
    Path("odd").write_text("a t ǂ\nSH\tʃ\n", encoding="utf-8")
    assert "eSpeak NG will leave out ǂ;" in run("new p --words words --phones odd --language it")
    assert "needs a phone set" in run("new q --words words --language it", 1)


def test_adding_keeps_the_verdicts():
    run("new p --words words --phones phones")
    with Project(Path("p")) as project:
        verify(Review(project), 2)
    Path("more").write_text("Phone\tIPA\nA\tɑ\nɑ\n", encoding="utf-16")
    assert run("add p --words words --unverified strange --phones more") == "New words: 1. New phones: 2.\n"
    with Project(Path("p")) as project:
        review = Review(project)
    assert (review.phones["A"], len(review.ledger.entries())) == ("ɑ", 2)
    assert review.step("tam").offers[0] == ("t", "ɑ", "m")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("new p", "there are no words"),
        ("new p --words absent", "absent: no such file"),
        ("new p --words words --phones commas", "commas:1: 'a,': not a phone"),
        ("new p --words words --phones seed", "seed:1:"),
        ("new p --phones phones --seed strange", "'tam' has the phone 'ɑ', which is not in the phone set"),
        ("new p --taught nobody", "'nobody' has no learned words"),
        ("new words --words words", "words exists already"),
        ("new absent/p --words words", "No such file"),
        ("status p", "there is no project at p"),
        ("export words", "not a project"),
    ],
)
def test_mistakes_are_named_and_leave_nothing_behind(line, message):
    assert message in run(line, 1)
    assert not Path("p").exists()
    assert Path("words").read_text().split() == words(160)[120:]


def test_english_names_are_predicted_by_the_shipped_model(engine):
    assert "3 English words" in run("new p --words names")
    assert "no accepted word yet" in run("export p", 1)
    assert "not begun with --taught" in run("apply p", 1)
    with Project(Path("p")) as project:
        review = Review(project, SeedModel(engine).pronounce)
        assert review.step("Siobhan").offers[0][0] == "SH"
        assert " ".join(review.step("O'Neil 3000").offers[0]).startswith("OW0 N IY1 L TH R IY1")
        assert review.step("東京").offers == ()


def test_verdicts_on_taught_words_go_back_to_their_lexicon():
    lexicon = LexiconId("callers", "acme")
    taught = {"Ann": "AE1 N", "Bo": "B UW1", "Cy": "K AA1", "Di": "D AY1", "Ed": "IY1 D", "Flo": "F L OW1"}
    with closing(open_store()) as store:
        store.add(lexicon, [Entry(word, tuple(phones.split())) for word, phones in taught.items()])
        run("new p --taught callers --tenant acme")
        with Project(Path("p")) as project:
            review = Review(project)
            review.accept("Ann", review.step("Ann").offers[:1])
            review.accept("Bo", [("B", "OW1")])
            review.set_aside("Cy", wrong=True)
            review.set_aside("Di", wrong=False)
            review.accept("Ed", [("EH1", "D")])
        store.remove(lexicon, "Ed")
        store.add(lexicon, [Entry("Bo", ("B", "AA1")), Entry("Gus", ("G", "AH1", "S"))])
        assert run("apply p") == "Pronunciations added: 1. Removed: 2.\n"
        assert run("apply p") == "Pronunciations added: 0. Removed: 0.\n"
        assert sorted(f"{it.spelling} {' '.join(it.phones)}" for it in store.entries(lexicon)) == [
            *("Ann AE1 N", "Bo B AA1", "Bo B OW1", "Di D AY1", "Flo F L OW1", "Gus G AH1 S")
        ]
    assert run("add p") == "New words: 1. New phones: 0.\n"
