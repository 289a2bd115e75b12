import json
import math

import numpy as np
import pytest

from dialogue.errors import IncompatibleFormatError, NotFoundError
from dialogue.phonology.accent import AccentProfile, load_accent
from dialogue.phonology.phones import ARPABET

VERSION_1 = {
    "format": 1,
    "description": "a sample",
    "variations": {"TH": {"S": 0.4, "F": 0.1}, "IH": {"IY": 0.2}, "K": {"K AH": 0.15, "": 0.05}},
}
PROFILE = AccentProfile(VERSION_1["variations"])


@pytest.fixture
def path(tmp_path):
    (tmp_path / "Sample.json").write_text(json.dumps(VERSION_1))
    return tmp_path / "Sample.json"


def test_the_best_variants_keep_their_stress():
    variants = PROFILE.variants(("TH", "IH1", "K"), 5)
    assert {" ".join(phones): round(math.exp(odds), 3) for phones, odds in variants} == {
        "S IH1 K": 0.8,
        "TH IY1 K": 0.25,
        "S IY1 K": 0.2,
        "F IH1 K": 0.2,
        "TH IH1 K AH0": 0.188,
    }
    assert PROFILE.variants(("M", "IY1"), 5) == []


def test_the_tables_for_hearing():
    spoken = np.exp(PROFILE.log_spoken)
    assert spoken.sum(axis=1) == pytest.approx(1)
    assert spoken[ARPABET.index("TH"), ARPABET.index("S")] == pytest.approx(0.4)
    assert spoken[ARPABET.index("K"), -1] == pytest.approx(0.05)
    assert np.isfinite(PROFILE.log_inserted).tolist() == [phone == "AH" for phone in ARPABET]


def test_version_1_is_read_and_written(path):
    load_accent(path).save(path.with_name("again.json"))
    assert json.loads(path.with_name("again.json").read_text()) == VERSION_1


def test_an_edited_file_is_read_again(path):
    assert load_accent(path).description == "a sample"
    path.write_text(json.dumps(VERSION_1 | {"description": "edited"}))
    assert load_accent(path).description == "edited"


def test_names_from_the_network_reach_only_the_profile_folders(path, monkeypatch):
    monkeypatch.setenv("SPELLNEME_ACCENTS", str(path.parent))
    assert load_accent("SAMPLE", allow_path=False).description == "a sample"
    with pytest.raises(NotFoundError, match="mandarin, sample"):
        load_accent(str(path), allow_path=False)


@pytest.mark.parametrize("name", ["klingon", "", "x" * 5000, "a\0b"])
def test_unknown_names(name):
    with pytest.raises(NotFoundError, match="mandarin"):
        load_accent(name)


@pytest.mark.parametrize(
    ("stored", "problem"),
    [
        (VERSION_1 | {"format": 2}, "format 2"),
        ({"format": 1}, "no 'variations'"),
        ([], "not an accent profile"),
        ({"format": 1, "variations": {"TH": {"Q": 0.1}}}, "ARPAbet"),
        ({"format": 1, "variations": {"TH": {"S T": 0.1}}}, "must replace TH"),
        ({"format": 1, "variations": {"TH": {"S": 0}}}, "outside"),
        ({"format": 1, "variations": {"TH": {"S": "often"}}}, 'TH -> S needs a number as its probability, not "often"'),
        ({"format": 1, "variations": {"TH": {"S": None}}}, "needs a number as its probability, not null"),
        ({"format": 1, "variations": {"TH": {"S": True}}}, "needs a number"),
        ({"format": 1, "variations": {"TH": 0.4}}, "must be laid out"),
        ({"format": 1, "variations": None}, "must be laid out"),
        ({"format": 1, "variations": {"TH": {"S": 0.6, "F": 0.6}}}, "more than 1"),
    ],
)
def test_bad_files(path, stored, problem):
    path.write_text(json.dumps(stored))
    with pytest.raises(IncompatibleFormatError, match=problem):
        load_accent(path)
