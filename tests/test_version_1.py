"""What users stored with the first release opens whole. That release wrote the samples: never regenerate them."""

import shutil
from pathlib import Path

import pytest

from dialogue import Entry, Spellneme
from dialogue.audio.io import read_audio
from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import ProjectSettings, ProjectWord
from dialogue.bootstrap.review import Review
from dialogue.lexicon.entry import LexiconId
from dialogue.lexicon.store import open_store
from dialogue.phonology.accent import load_accent
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.model_files import Manifest, read_training_entries

TESTS = Path(__file__).parent


@pytest.fixture
def samples(tmp_path):
    """A copy, since opening a file may migrate it."""
    return shutil.copytree(TESTS / "samples" / "version-1", tmp_path / "samples")


def entry(spelling, phones, weight=1.0):
    return Entry(spelling, tuple(phones.split()), weight)


def test_learned_words(samples):
    with open_store(str(samples / "learned.db")) as store:
        assert list(store.entries(LexiconId())) == [
            entry("read", "R IY1 D"),
            entry("read", "R EH1 D", 0.5),
            entry("Siobhán", "SH AH0 V AO1 N"),
        ]
        assert list(store.entries(LexiconId("streets", "acme"))) == [entry("Qamille", "K AH0 M IY1 L")]
        assert sorted(store.directory_names("acme", "staff")) == ["Okafor", "Zoë Smith"]
    with Spellneme(db=samples / "learned.db", tenant="acme") as spellneme:
        assert spellneme.spell("K AH0 M IY1 L", lexicon="streets").candidates[0].spelling == "Qamille"


def test_bootstrap_project(samples):
    with Project(samples / "dictionary.project") as project:
        assert project.settings == ProjectSettings(language="de", in_order=True)
        assert project.phones() == {"a": None, "k": None, "S": "ʃ"}
        assert project.words() == [
            ProjectWord("sha", (("S", "a"),), True),
            *map(ProjectWord, ["ca", "shaca", "cash", "casha"]),
        ]
        assert [(line.word, line.verdict.value, " ".join(line.offered)) for line in project.history()] == [
            ("ca", "right", "k a"),
            ("shaca", "unsure", "S a k a"),
            ("shaca", "undo", ""),
            ("cash", "right", "k a S"),
            ("casha", "wrong", "k a S a"),
        ]
        assert {phone: len(read_audio(wav)) for phone, wav in project.recordings().items()} == {"a": 160}
        review = Review(project)
        accepted = [entry("sha", "S a"), entry("ca", "k a"), entry("cash", "k a S"), entry("cash", "k a k")]
        assert review.ledger.entries() == accepted
        assert review.next_step().word == "shaca"


def test_trained_model(tmp_path):
    folder = TESTS / "spellnemes" / "samples" / "version-1"
    model = SpellnemeModel.load(folder)
    assert [each.spelling for each in read_training_entries(folder)] == ["cat", "cats", "bat", "tab", "stack"]
    assert model.pronounce("bats", 1)[0].phones == ("B", "AE1", "T", "S")
    assert model.spell(("S", "T", "AE1", "B"), 1)[0].spelling == "stab"
    Manifest.load(folder).save(tmp_path)
    assert (tmp_path / "model.json").read_bytes() == (folder / "model.json").read_bytes()


def test_accent_profile(samples):
    profile = load_accent(samples / "accent.json")
    assert profile.variations == {"TH": {"S": 0.4, "T": 0.1}, "D": {"": 0.2, "D AH": 0.1}}
    assert profile.description == "A sample"
