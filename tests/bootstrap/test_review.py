import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dialogue.bootstrap.effort import progress
from dialogue.bootstrap.ledger import Ledger
from dialogue.bootstrap.palette import palette
from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import AlignedEntry, ProjectWord, Verdict
from dialogue.bootstrap.review import MODEL, NGRAM, RULES, Review
from dialogue.errors import IncompatibleFormatError, InvalidInputError, NotFoundError
from dialogue.lexicon.entry import Entry
from dialogue.phonology.notation import VOWELS
from dialogue.phonology.phones import ARPABET, strip_stress
from tests.fixtures.toy_language import new_project, said, verify, words


@pytest.fixture
def project(tmp_path):
    with new_project(tmp_path / "toy.project", words(200)) as made:
        yield made


@pytest.fixture
def review(project):
    return Review(project)


def test_it_gets_better_and_resumes_where_it_stopped(review, project):
    verify(review, 150)
    curve = progress(review.ledger)
    assert curve[0].accuracy < 0.5 < 0.9 < curve[-1].accuracy
    with Project(project.path) as again:
        resumed = Review(again)
        assert resumed.next_step() == review.next_step()
        assert progress(resumed.ledger) == curve


def test_undo_goes_back_to_the_start_and_the_history_keeps_all(review, project):
    first = review.next_step()
    verify(review, 20)
    review.set_aside(review.next_step().word, wrong=True)
    for _ in range(21):
        review.undo()
    assert review.next_step() == first
    assert (review.ledger.entries(), list(review.trainer.learner.rules), len(project.history())) == ([], [], 42)
    with pytest.raises(InvalidInputError, match="no verdict to undo"):
        review.undo()


def test_undoing_a_second_look_brings_back_the_first_verdict(review):
    word = review.next_step().word
    review.accept(word, [("a",), ("o",)])
    review.accept(word, [("u",)])
    review.undo()
    assert review.ledger.entries() == [Entry(word, ("a",)), Entry(word, ("o",))]


def test_what_was_called_wrong_is_set_aside_and_not_offered_again(review):
    verify(review, 30)
    step = review.next_step()
    review.set_aside(step.word, wrong=True)
    assert review.next_step().word != step.word
    assert [decision.word for decision in review.ledger.set_aside()] == [step.word]
    assert step.offers[0] not in review.step(step.word).offers
    review.accept(step.word, [("a",)])
    assert review.ledger.set_aside() == []


def test_effort_follows_the_papers_costs(tmp_path):
    with new_project(tmp_path / "p", ["tam", "sha", "mat"], in_order=True) as project:
        review = Review(project)
        verify(review, 2)
        review.set_aside("mat", wrong=False)
    assert [it.verdict for it in review.ledger.standing] == [Verdict.RIGHT, Verdict.CORRECTED, Verdict.UNSURE]
    end = progress(review.ledger)[-1]
    assert (end.hours * 3600, end.manual_hours * 3600) == pytest.approx((30 + 45 + 15, 2 * 150))


@pytest.mark.parametrize(("model", "leaders"), [(said, {MODEL}), (lambda _: ("a",), {RULES, NGRAM})])
def test_a_trained_model_leads_until_the_learner_does_better(project, model, leaders):
    review = Review(project, lambda word, _: [model(word)])
    step = review.next_step()
    assert step.offers[0] == model(step.word)
    verify(review, 40)
    assert review.leader() in leaders


def test_rules_hand_over_to_the_ngram_when_it_is_better(tmp_path):
    """The verifier sides with the n-gram whenever the two differ."""
    with new_project(tmp_path / "p", words(200)) as project:
        review = Review(project)
        assert review.leader() == RULES
        while review.leader() == RULES:
            step = review.next_step()
            differ = step.guesses[NGRAM] != step.guesses[RULES]
            review.accept(step.word, [step.guesses[NGRAM] if differ else said(step.word)])
        hits = [name for decision in review.ledger.standing for name in decision.foreseen_by]
        assert (review.leader(), hits.count(NGRAM) - hits.count(RULES)) == (NGRAM, 3)


def test_a_slip_is_flagged_until_it_has_had_a_second_look(review):
    slip = review.next_step().word
    review.accept(slip, [("u", *said(slip)[1:])])
    verify(review, 150)
    assert review.look_for_suspects() == 151
    assert review.look_for_suspects() == 0
    assert review.suspects()[0] == slip
    assert review.step(slip).offers[1] == said(slip)
    review.accept(slip, review.step(slip).accepted)
    assert slip not in review.suspects()


def test_an_exception_that_a_trained_model_knows_is_not_flagged(project):
    exception = Review(project).next_step().word
    review = Review(project, lambda word, _: [("u",) if word == exception else said(word)])
    review.accept(exception, [("u",)])
    verify(review, 110)
    review.look_for_suspects()
    assert (review.trainer.suspects()[0].word, review.suspects()) == (exception, [])


@pytest.mark.parametrize(
    ("pronunciations", "message"),
    [([], "at least one phone"), ([()], "at least one phone"), ([("q",)], "'q' is not in"), ([("a",) * 101], "limit")],
)
def test_bad_corrections_change_nothing(review, project, pronunciations, message):
    with pytest.raises(InvalidInputError, match=message):
        review.accept(review.next_step().word, pronunciations)
    assert project.history() == []


def test_changes_from_another_process_are_never_overwritten(review, project):
    verify(review, 2)
    with Project(project.path) as other:
        undone = Ledger(other).undo()
        other.add({}, [ProjectWord("Lulu")])
    with pytest.raises(InvalidInputError, match="changed from elsewhere"):
        verify(review, 1)
    review.refresh()
    assert (review.next_step().word, review.find("LULU").word) == (undone.word, "Lulu")


def test_palette_has_vowels_first_and_a_word_for_each_sound(review):
    verify(review, 100)
    swatches = {it.symbol: it for it in palette(review.phones, review.trainer, english=False)}
    assert list(swatches)[:5] == ["a", "e", "i", "o", "u"]
    assert "sh" in swatches["ʃ"].keys
    assert swatches["t"].example[1] == "t"
    assert "".join(swatches["t"].example) in review.ledger.words


def test_an_example_shows_all_the_letters_of_its_sound():
    aligned = AlignedEntry("Leuchte", ("l", "ø", "ç", "t"), ("l", "", "ø", "", "ç", "t", ""))
    examples = {it.symbol: it.example[1] for it in palette(dict.fromkeys(aligned.phones), [aligned], english=False)}
    assert examples == {"l": "L", "ø": "eu", "ç": "ch", "t": "te"}


def test_every_english_phone_has_an_everyday_word_that_the_lexicon_says_with_it(engine):
    swatches = palette(dict.fromkeys([*VOWELS, *ARPABET]), [], english=True)
    assert len(swatches) == 15 * 4 + 24
    for swatch in swatches:
        listed = engine.models.language.lexicon.lookup("".join(swatch.example))
        assert any(strip_stress([swatch.symbol])[0] in strip_stress(entry.phones) for entry in listed), swatch
    examples = {it.symbol: (it.example, it.stress) for it in swatches}
    assert [examples[phone] for phone in ("AH0", "AH2", "NG")] == [
        (("", "a", "bout"), "0"), (("c", "u", "p"), "2"), (("si", "ng", ""), "")
    ]  # fmt: skip


def version_1(path, then=""):
    with closing(sqlite3.connect(path)) as database:
        database.executescript((Path(__file__).parent / "project-v1.sql").read_text(encoding="utf-8") + then)
    return path


def test_opens_version_1(tmp_path):
    with Project(version_1(tmp_path / "p")) as project:
        review = Review(project)
        assert review.ledger.entries() == [Entry("sha", ("ʃ", "a")), Entry("ca", ("k", "a"))]
        assert (project.settings.language, review.next_step().offers[0]) == ("de", ("ʃ", "a", "k", "a"))


def test_refuses_what_it_cannot_read(tmp_path):
    (tmp_path / "text").write_text("a list of words\n" * 20)
    (tmp_path / "empty").touch()
    with pytest.raises(IncompatibleFormatError, match=r"format 2 .* upgrade"):
        Project(version_1(tmp_path / "later", "PRAGMA user_version = 2;"))
    for name in ("text", "empty"):
        with pytest.raises(IncompatibleFormatError, match="not a project"):
            Project(tmp_path / name)
    with pytest.raises(NotFoundError, match="bootstrap new"):
        Project(tmp_path / "absent")
