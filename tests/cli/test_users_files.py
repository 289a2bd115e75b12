"""Users' directories and written forms, from the command to its answer."""

import json
import shutil
import subprocess

import pytest
from click.testing import CliRunner

from dialogue.cli.main import main


def answers(*arguments):
    result = CliRunner().invoke(main, [*arguments, "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.fixture
def staff(tmp_path):
    (tmp_path / "staff.txt").write_text("Lind, Nora\nDiaz, Omar\nBrown, Peter\nWhite, Susan\n")
    return str(tmp_path / "staff.txt")


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng, which speaks the name, is not installed")
def test_a_name_listed_surname_first_is_heard_in_its_spoken_order(staff, tmp_path):
    subprocess.run(["espeak-ng", "-v", "en-us", "-w", tmp_path / "clip.wav", "Peter Brown"], check=True)
    (heard,) = answers("hear", str(tmp_path / "clip.wav"), "--directory", staff)
    assert heard["candidates"][0]["spelling"] == "Brown, Peter"


def test_corrections_are_names_as_they_are_listed(staff):
    found = answers("correct", "--directory", staff, "omar dias", "lindt", "White, Susan")
    assert [(each["candidates"][0]["spelling"], each["already_right"]) for each in found] == [
        ("Diaz, Omar", False),
        ("Lind, Nora", False),
        ("White, Susan", True),
    ]


def test_written_forms_are_said_with_the_lexicons_words():
    found = answers("pronounce", "Dr. Brown", "St. Paul", "Ft. Lee", "Otto II", "cat.com", "$2")
    assert [each["candidates"][0]["phones"] for each in found] == [
        "D AA1 K T ER0 B R AW1 N",
        "S EY1 N T P AO1 L",
        "F AO1 R T L IY1",
        "AA1 T OW2 DH AH0 S EH1 K AH0 N D",
        "K AE1 T D AA1 T K AA1 M",
        "T UW1 D AA1 L ER0 Z",
    ]


def test_a_learned_word_keeps_its_sound_in_the_possessive_and_the_plural():
    answers("lexicon", "add", "Caoimhe", "KEE-vuh")
    found = answers("pronounce", "Caoimhe's", "Caoimhes", "St. Caoimhe’s")
    assert all(each["candidates"][0]["phones"].endswith("K IY1 V AH0 Z") for each in found)
    assert answers("correct", "Caoimhe's")[0]["already_right"]
