import json

import pytest
from click.testing import CliRunner

from dialogue.cli.main import main
from dialogue.correction import accent_learning
from dialogue.phonology.accent import load_accent


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input=stdin)


def test_a_line_of_json_for_each_line_in_spite_of_a_bad_one():
    result = run("correct", "--json", "-n", 2, "--accent", "mandarin", stdin="Recieve\n\nword\n")
    wrong, bad, right = map(json.loads, result.stdout.splitlines())
    assert result.exit_code == 1
    assert (wrong["candidates"][0]["spelling"], len(wrong["candidates"]), wrong["already_right"]) == (
        "Receive",
        2,
        False,
    )
    assert bad["error"] == "the word is empty"
    assert right["already_right"]


def test_the_table_says_when_a_name_is_in_the_directory(tmp_path):
    (tmp_path / "staff.txt").write_text("Kathryn\nGeoffrey\n")
    result = run("correct", "--directory", tmp_path / "staff.txt", "-n", 1, "jefry", "Kathryn")
    lines = result.stdout.splitlines()
    assert (lines[0], lines[2].split()[0], lines[3]) == ("jefry", "Geoffrey", "Kathryn is already right")


def test_lists_and_shows_profiles():
    assert "mandarin" in run("accent", "list").stdout
    assert len(run("accent", "show", "mandarin").stdout.splitlines()) == 1 + len(load_accent("mandarin").variations)


def test_learns_a_profile_and_skips_a_bad_recording(tmp_path, recordings, monkeypatch):
    monkeypatch.setattr(accent_learning, "LEAST_PHONES", 10)
    (tmp_path / "bad.wav").write_text("no sound")
    # A speaker who says "yes" where the text has "yeth".
    rows = ["path\ttext", *[f"{recordings / 'yes.wav'}\tyeth"] * 6, "bad.wav\tyes"]
    (tmp_path / "clips.tsv").write_text("\n".join(rows))
    result = run("accent", "learn", tmp_path / "clips.tsv", "-o", tmp_path / "mine.json")
    assert result.exit_code == 0, result.output
    assert f"Skipped {tmp_path / 'bad.wav'}" in result.stderr
    assert list(load_accent(tmp_path / "mine.json").variations["TH"]) == ["S"]


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (["correct", "--accent", "klingon", "word"], "no accent profile 'klingon'"),
        (["hear", "--accent", "klingon", "word.wav"], "Error: there is no accent profile 'klingon'"),
        (["accent", "learn", "clips.tsv", "-o", "old.json"], "--force"),
        (["accent", "learn", "clips.tsv", "-o", "nowhere/new.json"], "not a folder"),
        (["accent", "learn", "clips.tsv", "-o", "new.json"], "clips.tsv: no such file"),
        (["accent", "learn", "clips.tsv", "-o", "new.json", "--vosk-model", "."], "needs --native"),
    ],
)
def test_errors(tmp_path, monkeypatch, arguments, problem):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.json").write_text("kept")
    result = run(*arguments)
    assert result.exit_code != 0
    assert problem in result.stderr
    assert [path.read_text() for path in tmp_path.glob("*.json")] == ["kept"]
