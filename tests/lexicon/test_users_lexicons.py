"""Lexicons as other tools and people really write them."""

import pytest

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats import read_lexicon, write_lexicon
from dialogue.text.files import read_lines


def said(text, **options):
    return [" ".join((entry.spelling, *entry.phones)) for entry in read_lexicon(text.encode(), name="in", **options)]


def pls(*lexemes, root='alphabet="ipa" xml:lang="en-US"'):
    body = "".join(f"<lexeme><grapheme>{word}</grapheme>{sounds}</lexeme>\n" for word, sounds in lexemes)
    return f'<lexicon xmlns="http://www.w3.org/2005/01/pronunciation-lexicon" {root}>\n{body}</lexicon>'


@pytest.mark.parametrize(
    ("word", "mfa", "arpabet"),
    [
        ("Myles", "m aj ɫ z", "M AY L Z"),
        ("Ike", "aj k", "AY K"),
        ("Owen", "ow ə n", "OW AH N"),
        ("Joe", "dʒ əw", "JH OW"),
        ("Maya", "m ej ɑ", "M EY AA"),
        ("Doyle", "d ɔj ɫ̩", "D OY AH L"),
        ("Browning", "b ɹ aw ɲ ɪ ŋ", "B R AW N IH NG"),
        ("Lisa", "ʎ iː s ə", "L IY S AH"),
        ("Lane", "ʎ ej n", "L EY N"),
        ("Sonia", "s ow ɲ ə", "S OW N Y AH"),
        ("Inga", "ɪ ɲ ɟ i", "IH NG G IY"),
        ("Gwen", "ɟʷ ɛ n", "G W EH N"),
        ("Quinn", "cʷ ɪ n", "K W IH N"),
        ("Twain", "tʷ ej n", "T W EY N"),
        ("Casey", "cʰ ej s i", "K EY S IY"),
        ("Vicky", "vʲ ɪ c i", "V IH K IY"),
        ("Cuba", "cʰ ʉː b ə", "K Y UW B AH"),
        ("Hugo", "ç ʉː ɡ ow", "HH Y UW G OW"),
        ("Heath", "ç iː θ", "HH IY TH"),
        ("Muir", "mʲ ʊ ɹ", "M Y UH R"),
        ("Paul", "pʰ ɒː ɫ", "P AO L"),
        ("Norm", "n ɒ ɹ m", "N AO R M"),
        ("Brady", "b ɹ ej ɾʲ i", "B R EY D IY"),
        ("Betty", "b ɛ ɾʲ i", "B EH T IY"),
        ("Benny", "b ɛ ɾ̃ i", "B EH N IY"),
        ("Thea", "t̪ iː ə", "TH IY AH"),
    ],
)
def test_mfa_phones(word, mfa, arpabet):
    assert said(f"{word}\t{mfa}\n") == said(f"{word}\t0.99\t0.1\t1.0\t1.0\t{mfa}\n") == [f"{word} {arpabet}"]


@pytest.mark.parametrize(
    "text",
    [
        "<eps> <eps> sil\n!SIL !SIL sil_S\nkai kai k_B ay_E\no o ow_S\n",
        "<UNK> SPN_S\nkai 1.0 K_B AY_E\no 1.0 OW_S #1\n",
        "!SIL !SIL SIL\nkai kai K AY\no o OW\n",
        "</s>\nkai\tK_B AY_E\no\tOW_S\n",
    ],
)
def test_kaldi_positions_and_repeated_words(text, caplog):
    assert said(text) == ["kai K AY", "o OW"]
    assert "1" in caplog.text and "silence or noise" in caplog.text


def test_a_letter_is_not_a_repeated_word():
    assert said("B B IY1\nD D IY1\n") == ["B B IY1", "D D IY1"]


@pytest.mark.parametrize(
    ("phoneme", "expected"),
    [
        ("ˈlaɪ‖ˈoʊ", "L AY1 OW1"),
        ("ˈæn | ˈli", "AE1 N L IY1"),
        ("lu.silˈ", "L UW0 S IY1 L"),
        ("luˈ.si", "L UW1 S IY0"),
        ("mæɡˌdəlinˈ", "M AE2 G D AH0 L IY1 N"),
        ("luˈsil", "L UW0 S IY1 L"),
        ("l u ˈ s i l", "L UW0 S IY1 L"),
        ("ni na", "N IY N AA"),
    ],
)
def test_pls_breaks_and_stress(phoneme, expected):
    assert said(pls(("x", f"<phoneme>{phoneme}</phoneme>"))) == [f"x {expected}"]


def test_the_first_preferred_pronunciation_wins_across_lexemes():
    preferred = '<phoneme prefer="true">{}</phoneme>'.format
    text = pls(("x", "<phoneme>ɑ</phoneme>"), ("x", preferred("ɛ") + preferred("ɪ")))
    assert said(text) == ["x EH", "x IH", "x AA"]


def test_an_alias_is_said_as_the_file_says():
    text = pls(("Zyx Ltd", "<alias>the big Zyx</alias>"), ("Zyx", "<alias>Zyx</alias><phoneme>ˈzaɪks</phoneme>"))
    assert said(text, pronounce=lambda words: (words,))[:2] == ["Zyx Ltd the big Z AY1 K S", "Zyx Z AY1 K S"]


def test_another_language_is_not_read_as_english():
    text = pls(("Bach", "<phoneme>ˈbaːx</phoneme>"), root='alphabet="ipa" xml:lang="de-DE"')
    with pytest.raises(InvalidInputError, match=r"in:1: .*'de-DE'.*--model"):
        said(text)
    assert said(text, english=False, phone_set={"b", "a", "aː", "x"}) == ["Bach b aː x"]


def test_microsofts_alphabet():
    text = pls(("Herbert", "<phoneme>h er 1 r - b ax r t</phoneme>"), root='alphabet="x-microsoft-sapi"')
    assert said(text) == ["Herbert HH ER1 B ER0 T"]


def test_respellings_need_a_header_or_a_clear_example():
    def read(text):
        return said(text, read_respelling=lambda respelling: (respelling,))

    assert read("First name,Surname,Sounds like\nNiamh,,NEEV\nTotal,,1\n") == ["Niamh NEEV"]
    assert read("Niamh\tNEEV\nAoife\tEE-fuh\nAl\tAE1 L\n") == ["Niamh NEEV", "Aoife EE-fuh", "Al AE1 L"]
    assert read("Name,Say it as\nNiamh,neev\nZoë,ˈzoʊ\nMeek,mik\n") == ["Niamh neev", "Zoë Z OW1", "Meek M IY K"]
    with pytest.raises(InvalidInputError, match="'SMITH' is not"):
        read("John,Smith\n")


def test_bad_lines_can_be_skipped_and_each_is_reported(caplog):
    bad = []
    assert said("a AH0\nb BB\n#c S IY1\nd\n", on_bad_line=bad.append) == ["a AH0"]
    assert [message[:5] for message in bad] == ["in:2:", "in:4:"]
    assert "line 3: taken for a comment" in caplog.text


def test_mfa_reads_an_export_as_one_word_a_probability_and_phones():
    """Its parser splits at any white space, and knows a probability only as digits around a point."""
    entries = [Entry("van der Berg", ("V", "AE1", "N"), 1e-5)]
    assert write_lexicon(entries, "mfa").split() == ["van_der_Berg", "0.00001", "V", "AE1", "N"]
    assert read_lexicon(write_lexicon(entries, "mfa").encode()) == entries


def test_outside_a_table_any_line_with_a_hash_is_a_comment():
    assert said("#1 first, then\na AH0\nb B IY1\nc S IY1\n") == ["a AH0", "b B IY1", "c S IY1"]
    assert read_lines(b"#1 old\tkey\n#,x\n") == []
