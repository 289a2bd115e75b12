import random

import pytest

from dialogue.correction.accent_learning import count_confusions, learn_accent, load_confusions, save_confusions
from dialogue.correction.recordings import Recording, TranscribedUtterance, closest_reading, read_manifest, split_words
from dialogue.errors import IncompatibleFormatError, InvalidInputError
from dialogue.phonology.phones import ARPABET

RECOGNIZER = {"M": ("N", 0.3), "P": ("", 0.2)}
ACCENT = {"TH": ("S", 0.5), "D": ("", 0.3), "K": ("K AH", 0.4)}


def speak(changes, seed, speakers=range(6), clips=25):
    choose, utterances = random.Random(seed), []
    for speaker in speakers:
        for _ in range(clips):
            phones = tuple(choose.choices(ARPABET, k=25))
            ways = [(phone, *changes.get(phone, (phone, 0))) for phone in phones]
            heard = " ".join(said if choose.random() < chance else phone for phone, said, chance in ways)
            utterances.append(TranscribedUtterance((phones,), tuple(heard.split()), str(speaker)))
    return utterances


@pytest.fixture(scope="module")
def native():
    return count_confusions(speak(RECOGNIZER, 0))[0]


def test_learns_the_accent_and_not_the_recognizer(native):
    variations = learn_accent(speak(RECOGNIZER | ACCENT, 1), native).variations
    assert variations == {phone: {said: pytest.approx(chance, abs=0.12)} for phone, (said, chance) in ACCENT.items()}


def test_native_speakers_have_no_accent(native):
    assert learn_accent(speak(RECOGNIZER, 2), native).variations == {}


def test_one_speakers_habit_counts_only_in_a_profile_of_their_own(native):
    lisping = speak({"S": ("TH", 0.9)}, 3, speakers=[9])
    assert "S" not in learn_accent(speak(RECOGNIZER, 2) + lisping, native).variations
    assert list(learn_accent(lisping, native).variations["S"]) == ["TH"]


def test_too_little_speech_is_refused(native):
    with pytest.raises(InvalidInputError, match="only 50 phones"):
        learn_accent(speak({}, 0, speakers=[0], clips=2), native)


def test_confusions_of_version_1_are_read_and_later_ones_refused(tmp_path):
    path = tmp_path / "native.tsv"
    text = "# spellneme recogniser confusions, format 1: phone, heard as, count\nT\t\t2\nT\tT AH\t3\n"
    path.write_text(text)
    assert load_confusions(path) == {"T": {"": 2, "T AH": 3}}
    save_confusions(load_confusions(path), path)
    assert path.read_text() == text
    path.write_text(text.replace("format 1", "format 2"))
    with pytest.raises(IncompatibleFormatError):
        load_confusions(path)


def test_a_listed_variant_is_no_accent():
    choices = [[("DH", "AH"), ("DH", "IY")], [("EH", "N", "D")]]
    assert closest_reading(choices, ("Z", "IY", "EH", "N")) == (("DH", "IY"), ("EH", "N", "D"))


def test_sentences_lose_their_punctuation():
    assert split_words("“Don’t go,” said Mary-Ann.") == ["don't", "go", "said", "mary", "ann"]


def test_a_manifest_may_come_from_a_spreadsheet(tmp_path):
    (tmp_path / "a.wav").touch()
    (tmp_path / "m.csv").write_text('Speaker;Sentence;File\r\nli;"Yes; no";a.wav\r\n', encoding="utf-16")
    assert read_manifest(tmp_path / "m.csv") == [Recording(tmp_path / "a.wav", "Yes; no", "li")]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "needs a column 'path'"),
        ("path\tspeaker\na.wav\tli\n", "a column 'text'"),
        ("path\ttext\n", "no recordings"),
        ("path\ttext\na.wav\thello\nb.wav\thello\n", r"m.tsv:3: there is no audio file .*b\.wav"),
        ("path\ttext\na.wav\t?\n", "m.tsv:2: the text has no words"),
    ],
)
def test_bad_manifests(tmp_path, text, problem):
    (tmp_path / "a.wav").touch()
    (tmp_path / "m.tsv").write_text(text)
    with pytest.raises(InvalidInputError, match=problem):
        read_manifest(tmp_path / "m.tsv")
