import functools
import json
import shutil

import numpy as np
import pytest
from click.testing import CliRunner

from dialogue.audio.io import to_wav
from dialogue.cli.main import main
from dialogue.engine.models import LazyModels
from dialogue.evaluation import evaluator
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.tts.voice import load_voice

# The model was trained on "cat", and never on "blorf"; "dog" is listed wrongly.
LEXICON = "cat K AE1 T\nblorf B L AO1 R F\ndog Z IY1 B R AH0\n"
needs_espeak = pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")


@pytest.fixture(scope="module")
def shared_parts(engine):
    """Each run would otherwise load the same models again."""
    model, recognizer = engine.models.letter_sound, engine.models.recognizer
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(SpellnemeModel, "load", lambda folder: model)
        patch.setattr(LazyModels, "recognizer", recognizer)
        patch.setattr(evaluator, "read_training_entries", functools.cache(evaluator.read_training_entries))
        yield


@pytest.fixture
def evaluate(tmp_path, shared_parts):
    def run(text, *options, status=0):
        (tmp_path / "in.txt").write_text(text, encoding="utf-8")
        result = CliRunner().invoke(main, ["eval", str(tmp_path / "in.txt"), *options], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return {task["task"]: task for task in json.loads(result.stdout)["tasks"]} if "--json" in options else result

    return run


def test_a_lexicon_is_tested_both_ways_with_the_same_result_on_any_number_of_cores(evaluate):
    tasks = evaluate(LEXICON, "--json", "--fast", "--no-lexicon")
    assert list(tasks) == ["pronounce", "spell"]
    assert [tasks["pronounce"][group]["top"]["1"]["value"] for group in ("known", "new")] == [0.5, 1]
    assert [task["worst"][0]["input"] for task in tasks.values()] == ["dog", "Z IY1 B R AH0"]
    assert evaluate(LEXICON, "--json", "--fast", "--no-lexicon", "--jobs", "2") == tasks


def test_a_word_list_makes_a_round_trip_and_a_report(evaluate, tmp_path):
    table = evaluate("Cat\nДжонс\n", "--fast", "--html", str(tmp_path / "report.html")).stdout
    rows = {line.split("  ")[1]: line.split() for line in table.splitlines() if line.startswith("  ")}
    assert table.startswith("Round trip")
    assert [cell for cell in rows["top 1"] if "%" in cell] == ["50.0%", "100.0%", "0.0%"]
    assert "cannot pronounce 'Д'" in table
    assert "Джонс" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("word", "options", "group"),
    [
        ("pickles", [], "known"),
        ("pickles", ["--forget"], "new"),  # only the lexicon has it
        ("cat", ["--forget"], "forgotten"),
        ("cat", ["--no-lexicon"], "forgotten"),
    ],
)
def test_words_are_grouped_as_the_glossary_has_it(evaluate, word, options, group):
    assert list(evaluate(word, "--json", "--fast", *options)["round_trip"]["groups"]) == [group]
    table = evaluate(word, "--fast", *options).stdout
    assert [name for name in ("known", "forgotten", "new") if name in table] == [group]


def test_a_word_that_only_the_model_was_taught_is_neither_known_nor_new(evaluate, monkeypatch):
    monkeypatch.setattr(evaluator.Evaluator, "_trained_on", {"blorf"})
    assert list(evaluate("blorf", "--json", "--fast")["round_trip"]["groups"]) == ["trained"]


@needs_espeak
def test_recordings_are_heard_and_a_silent_one_is_a_miss(evaluate, tmp_path):
    (tmp_path / "a.wav").write_bytes(to_wav(load_voice("espeak").say_phones(("M", "AA1", "R", "K", "AH0", "T"))))
    (tmp_path / "b.wav").write_bytes(to_wav(np.zeros(8000, np.float32)))
    (tmp_path / "names.txt").write_text("market\nsilence\nvolunteer\n")
    options = ("--json", "--telephone", "--directory", str(tmp_path / "names.txt"))
    figures = evaluate("path,text\na.wav,market\nb.wav,silence", *options)["hear"]["all"]
    assert (figures["top"]["1"]["value"], figures["refused"]) == (0.5, 1)
    assert figures["phone_error"]["value"] < 1


def test_workers_use_the_rescorer_and_the_report_names_it(evaluate, with_tiny, recordings):
    manifest = f"path,text\n{recordings / 'camille.wav'},camille"
    alone = evaluate(manifest, "--json", "--no-lexicon", "--rescorer", "none")
    rescored = evaluate(manifest, "--json", "--no-lexicon")
    assert rescored != alone
    assert evaluate(manifest, "--json", "--no-lexicon", "--rescorer", "whisper-tiny", "--jobs", "2") == rescored
    assert "Second pass: whisper-tiny." in evaluate(manifest).stdout


def test_workers_expect_the_kind(evaluate):
    surname = "weekes W IY1 K S\n"
    as_name = evaluate(surname, "--json", "--fast", "--kind", "name")
    assert as_name["spell"] != evaluate(surname, "--json", "--fast")["spell"]
    assert evaluate(surname, "--json", "--fast", "--kind", "name", "--jobs", "2") == as_name


@needs_espeak
def test_a_synthetic_voice_is_labelled_as_one(evaluate, tmp_path, monkeypatch):
    monkeypatch.setenv("SPELLNEME_VOICE", "espeak")
    tasks = evaluate("market\nvolunteer\n", "--json", "--synthesise", "--directory", str(tmp_path / "in.txt"))
    assert tasks["hear_synthetic"]["known"]["top"]["1"]["value"] == 1


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--telephone"], 2, "needs an audio manifest"),
        (["--rescorer", "whisper-base"], 2, "needs an audio manifest"),
        (["--synthesise", "--rescorer", "whisper-base"], 1, "spellneme models fetch whisper-base"),
        (["--kind", "words", "--format", "lexicon"], 2, "disagree"),
        (["--kind", "manifest"], 1, "a manifest needs a column"),
        (["--format", "manifest", "--kind", "name"], 1, "a manifest needs a column"),
        (["--html", "no/such/folder/report.html"], 1, "No such file"),
        (["--directory", "absent.txt", "--jobs", "2"], 1, "absent.txt: no such file"),
    ],
)
def test_bad_options(evaluate, options, status, message):
    assert message in evaluate(LEXICON, *options, status=status).stderr
