import json
import shutil
from pathlib import Path

import pytest

from dialogue.errors import IncompatibleFormatError, InvalidInputError, NotFoundError
from dialogue.lexicon.entry import Entry
from dialogue.resources import GRAMMARS
from dialogue.spellnemes.additions import add_entries, pronounce_new_words
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.model_files import Manifest, read_training_entries
from dialogue.spellnemes.training import extend_model, train_model
from dialogue.spellnemes.tuning import UNTUNED

VERSION_1 = Path(__file__).parent / "samples" / "version-1"
SCRIPTS = {
    "Cyrillic": {"ба": "b a", "шу": "ʂ u", "чок": "t͡ɕ o k", "ми": "m i", "дон": "d o n"},
    "Hangul, three phones to a letter": {"한": "h a n", "국": "k u k", "말": "m a l", "산": "s a n", "물": "m u l"},
    "digits as tones": {"ma": "m a1", "má": "m a2", "lu": "l u1", "lú": "l u2", "ni": "n i3"},
    "no vowels to be found": {"ka": "01 02", "to": "03 04", "ki": "01 05", "su": "06 07", "ne": "08 09"},
    "phones that look like syntax": {"ka": "<s> a", "to": "' o", "ki": '" i', "s u": "# u", "ne": "\\ e"},
}


def trained(entries, folder, **options):
    train_model(entries, folder, **options)
    return SpellnemeModel.load(folder)


def test_five_words_make_a_model(five_words, tmp_path):
    model = trained(five_words, tmp_path)
    assert model.is_english
    assert model.pronounce("bats", 1)[0].phones == ("B", "AE1", "T", "S")
    assert model.spell(["T", "AE", "B"], 1)[0].spelling == "tab"


def test_one_letter_makes_a_model(tmp_path):
    assert trained([Entry("a", ("a",))], tmp_path).pronounce("aa", 1)[0].phones == ("a", "a")


@pytest.mark.parametrize("script", SCRIPTS)
def test_learns_any_script(script, language, tmp_path):
    entries = language(SCRIPTS[script])
    unseen = entries.pop(7)
    model = trained(entries, tmp_path)
    assert not model.is_english
    assert model.pronounce(unseen.spelling, 1)[0].phones == unseen.phones
    assert model.spell(unseen.phones, 1)[0].spelling == unseen.spelling


def test_tuning_learns_how_sure_to_be(language, tmp_path):
    entries = language({onset + vowel: f"{onset} {vowel}" for onset in "ptkm" for vowel in "aeiu"})
    model = trained(entries, tmp_path)
    assert len(read_training_entries(tmp_path)) == len(entries)
    assert Manifest.load(tmp_path).weights["spell fast"].coverage > UNTUNED.coverage
    assert model.pronounce("patiku", 1)[0].probability > UNTUNED.coverage


def test_editing_the_grammar_changes_the_model(five_words, tmp_path):
    edited = tmp_path / "edited.cfg"
    edited.write_text(
        (GRAMMARS / "syllables.cfg").read_text().replace("closed_usyl -> ", "closed_usyl -> 'K' 'AE1' 'T' | ")
    )
    before, after = trained(five_words, tmp_path / "a"), trained(five_words, tmp_path / "b", grammar=edited)
    assert [unit.letters for unit in before.pronounce("cat", 1)[0].units] == ["c", "at"]
    assert [unit.letters for unit in after.pronounce("cat", 1)[0].units] == ["cat"]


def test_training_twice_gives_the_same_files(five_words, tmp_path):
    for name in "ab":
        train_model(five_words, tmp_path / name)
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in "ab")
    assert first == second


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ([], "no words"),
        ([Entry("cat", ())], "no phones"),
        ([Entry("cat", ("K AE", "T"))], "holds a space"),
        ([Entry("c\tat", ("K",))], "control character"),
    ],
)
def test_a_bad_lexicon_is_named_and_the_old_model_kept(entries, cause, five_words, tmp_path):
    train_model(five_words, tmp_path)
    with pytest.raises(InvalidInputError, match=cause):
        train_model(entries, tmp_path)
    assert read_training_entries(tmp_path) == five_words


def test_an_interrupted_run_keeps_the_old_model(five_words, tmp_path):
    def interrupt(_step, done):
        if done > 0.8:
            raise KeyboardInterrupt

    train_model(five_words, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(KeyboardInterrupt):
        train_model(five_words[:2], tmp_path, progress=interrupt)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_never_overwrites_files_that_are_not_a_model(five_words, tmp_path):
    (tmp_path / "model.json").write_text("{}")
    with pytest.raises(InvalidInputError, match=r"overwrite its model\.json"):
        train_model(five_words, tmp_path)


def test_added_entries_are_folded_stressed_and_learned(five_words, tmp_path):
    model = trained(five_words, tmp_path)
    assert model.spell(["B", "AE", "K"], 1)[0].spelling != "bakk"
    add_entries(model, [Entry("Bäkk", ("B", "AE", "K")), Entry("42", ("T", "AE"))], tmp_path)
    assert read_training_entries(tmp_path) == [*five_words, Entry("bakk", ("B", "AE1", "K"))]
    assert SpellnemeModel.load(tmp_path).spell(["B", "AE", "K"], 1)[0].spelling == "bakk"


def test_bare_words_are_looked_up_or_pronounced_unless_known(five_words, tmp_path):
    entries = pronounce_new_words(trained(five_words, tmp_path), ["Cat", "Stabat-Cast"])
    assert [(entry.spelling, " ".join(entry.phones)) for entry in entries] == [
        ("stabat", "S T AE1 B AE1 T"),
        ("cast", "K AE1 S T"),
    ]


def test_networks_are_kept_by_adding_and_dropped_by_retraining(five_words, tmp_path):
    train_model(five_words, tmp_path / "base")
    (tmp_path / "base" / "spell.onnx").write_bytes(b"network")
    extend_model(tmp_path / "base", five_words, tmp_path / "out")
    assert (tmp_path / "out" / "spell.onnx").read_bytes() == b"network"
    train_model(five_words, tmp_path / "out")
    assert not (tmp_path / "out" / "spell.onnx").exists()


def test_opens_a_version_1_model():
    assert SpellnemeModel.load(VERSION_1).pronounce("bats", 1)[0].phones == ("B", "AE1", "T", "S")


def test_refuses_a_later_version(tmp_path):
    manifest = json.loads((VERSION_1 / "model.json").read_text())
    (tmp_path / "model.json").write_text(json.dumps({**manifest, "version": 2}))
    with pytest.raises(IncompatibleFormatError, match="upgrade"):
        SpellnemeModel.load(tmp_path)


def test_a_folder_without_a_model_is_named(tmp_path):
    with pytest.raises(NotFoundError, match="holds no letter-sound model"):
        SpellnemeModel.load(tmp_path)


@pytest.mark.parametrize("file", ["model.json", "spellnemes.arpa", "spellnemes.npz", "by-letter.tsv", "by-phone.npz"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_truncated_file_is_reported_as_damage(file, kept, tmp_path):
    folder = shutil.copytree(VERSION_1, tmp_path / "model")
    whole = (folder / file).read_bytes()
    (folder / file).write_bytes(whole[: int(len(whole) * kept)])
    with pytest.raises(IncompatibleFormatError, match="damaged"):
        SpellnemeModel.load(folder)
