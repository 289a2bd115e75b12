import pytest

from dialogue.errors import InvalidInputError
from dialogue.evaluation.cases import Case, FileKind, detect_kind, read_words, sample
from dialogue.phonology.notation import VOWELS
from dialogue.phonology.phones import ARPABET


@pytest.fixture
def file(tmp_path):
    (tmp_path / "a.wav").touch()

    def write(text):
        (tmp_path / "in.txt").write_text(text, encoding="utf-8")
        return tmp_path / "in.txt"

    return write


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Plan B\nJohn F Kennedy\nLi Ng\nZoë", FileKind.WORDS),
        ("name,count\nAnn,3", FileKind.WORDS),
        ("cat K AE1 T\ndog\n", FileKind.LEXICON),
        ("word,phones,note\ncat,k ae1 t,a pet", FileKind.LEXICON),
        ("word\tipa\nship\tʃɪp", FileKind.LEXICON),
        ("<?xml version='1.0'?>\n<lexicon/>", FileKind.LEXICON),
        ("path\ttext\tphones\nA.WAV\tcat\tK AE T", FileKind.MANIFEST),
    ],
)
def test_the_kind_of_file_is_detected(file, text, kind):
    assert detect_kind(file(text), {*ARPABET, *VOWELS}) is kind


def test_a_lexicon_gathers_each_words_pronunciations(file):
    words = read_words(file("Read R IY D\nread R EH D\nread R IY D"), FileKind.LEXICON, english=True)
    assert words == [Case("Read", (("R", "IY", "D"), ("R", "EH", "D")))]


@pytest.mark.parametrize("text", ["a.wav,Zoë", "Zoë\ta.wav", "Speaker;Text;Audio_Filepath\n7;Zoë;a.wav"])
def test_a_manifests_paths_start_from_its_folder(file, tmp_path, text):
    assert read_words(file(text), FileKind.MANIFEST, english=True) == [Case("Zoë", (), tmp_path / "a.wav")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("path,text\na.wav,cat\nb.wav,dog", r"in\.txt:3: 'dog': there is no audio file .*b\.wav"),
        ("path,text\na.wav,", r":2: the word is empty"),
        ("path,speaker\na.wav,7", "a column 'text'"),
        ("path,text", "nothing to test"),
    ],
)
def test_a_bad_manifest_is_refused_before_any_work(file, text, message):
    with pytest.raises(InvalidInputError, match=message):
        read_words(file(text), FileKind.MANIFEST, english=True)


def test_a_sample_is_fixed_and_is_not_the_top_of_the_file():
    assert sample(range(100), 5) == sample(range(100), 5) != list(range(5))
