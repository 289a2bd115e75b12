import csv
import io
from xml.etree import ElementTree

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats import FORMATS, FORMATS_WITHOUT_WEIGHTS, read_lexicon, read_word_list, write_lexicon
from dialogue.phonology.phones import ARPABET, ARPABET_VOWELS
from dialogue.text.words import clean_word

quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)
ZOE, BERG = Entry("Zoë", ("Z", "OW1", "IY0")), Entry("de Berg", ("D", "AH0", "B", "ER1", "G"))
HALF_BERG = Entry(BERG.spelling, BERG.phones, 0.5)


def pls(body, alphabet="ipa", prolog=""):
    namespace = "http://www.w3.org/2005/01/pronunciation-lexicon"
    return f'<?xml version="1.0"?>\n{prolog}<lexicon xmlns="{namespace}" alphabet="{alphabet}">\n{body}</lexicon>\n'


def lexeme(grapheme, phoneme):
    return f"<lexeme><grapheme>{grapheme}</grapheme>\n<phoneme>{phoneme}</phoneme></lexeme>\n"


FILES = {
    "cmudict": (";;; notes, and more\nZoë  Z OW1 IY0 # name, greek\nde_Berg(2)  D AH0 B ER1 G\n", BERG),
    "kaldi": ("!SIL SIL\n<unk> SPN\nZoë z ow1 iy0\nde_Berg D AH0 B ER1 G\n", BERG),
    "spaced header": ("word pronunciation\nZoë Z OW1 IY0\nde_Berg D AH0 B ER1 G\n", BERG),
    "lexiconp": ("Zoë 1.0 Z OW1 IY0\nde_Berg 5e-1 D AH0 B ER1 G\n", HALF_BERG),
    "decimal commas": ("Zoë 1,0 Z OW1 IY0\nde_Berg 0,5 D AH0 B ER1 G\n", HALF_BERG),
    "mfa": ("Zoë\tz ˈoʊ i\nde Berg\t0.5\t0.1\t1.2\t1.0\tD AH0 B ER1 G\n", HALF_BERG),
    "tsv": ("IPA\tnote\tWord\n/ˈzoʊi/\t\tZoë\ndəˈbɝɡ\tDutch\tde Berg\n", BERG),
    "headless tsv": ("Zoë\tZ OW1 IY0\t1\nde Berg\tD AH0 B ER1 G\t0.5\n", HALF_BERG),
    "csv": ('word,phones,notes\nZoë, Z OW1 IY0,"two\nlines, ""quoted"""\n"de Berg" ,D AH0 B ER1 G\n,,\n', BERG),
    "headless csv": ("Zoë,Z OW1 IY0\nde Berg,D AH0 B ER1 G,５０%\n", HALF_BERG),
    "excel": ("sep=;\nOur names;;\nName;Phones;Weight\nZoë;Z OW1 IY0;\nde Berg;D AH0 B ER1 G;0,5\n", HALF_BERG),
    "pls": (pls(lexeme("Zo&#235;", "ˈzoʊi") + lexeme("de\n  Berg", "dəˈbɝɡ")), BERG),
    "x-sampa": (pls(lexeme("Zoë", '"zoU.i') + lexeme("de Berg", 'd@"b3`g'), "x-sampa"), BERG),
}
SAVED = {
    "plain": lambda text: text.encode(),
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").rstrip().encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "spacious": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_format_is_detected_however_it_was_saved(kind):
    text, second = FILES[kind]
    assert {way: read_lexicon(save(text)) for way, save in SAVED.items()} == {way: [ZOE, second] for way in SAVED}


def test_windows_1252():
    assert read_word_list("Zoë\nO’Dowd\nWeißmann".encode("cp1252")) == ["Zoë", "O’Dowd", "Weißmann"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"a AH0\n\n# note\ncat K AE1 TT\n", r"in\.txt:4: 'cat': 'TT' is not"),
        (b"a AH0\ncat\ndog 2 D AO1 G\n", r":2: 'cat': .*no pronunciation\nin\.txt:3: 'dog': .*probability"),
        (b"john smith\n", r":1: 'john': 'SMITH' is not"),
        (b"word,phones\n,K AE1 T\n", r":2: the word is empty"),
        (b"word,phones\nann,AE1 N,AA1 N\n", r":2: 'ann': .*too many cells"),
        (b'word,phones\n"cat,K AE1 T\na,AH0\n', r":2: a quotation mark"),
        (b"cat\n" * 25, r":10: .*\nand 15 more bad lines$"),
        ("Zoë Z OW1 IY0\n".encode() + b"Ren\xe9 R AH0 N EY1\n", r":2: .*UTF-8"),
        ("Джонс JH OW1 N Z\n".encode("cp1251"), r":1: .*unknown encoding"),
        ("到恫焊禾 AH0\n".encode("gbk"), r":1: .*unknown encoding"),
        (b"PK\3\4 a spreadsheet", r"not a plain text file"),
        (pls(lexeme("a", "ə") + lexeme("cat", "k!t")).encode(), r":6: 'cat': '!'"),
        (pls(lexeme("a", "ax"), "ups").encode(), r":4: 'a': .*'ups'"),
        (pls(lexeme("a", "ə"))[:-5].encode(), r":5: the XML is not well formed"),
        (pls(lexeme("&x;", "ə"), prolog='<!DOCTYPE l [<!ENTITY x "a">]>').encode(), r":2: XML entities are not"),
        (pls(lexeme("a&x;", "ə"), prolog='<!DOCTYPE l SYSTEM "l.dtd">').encode(), r":3: XML entities are not"),
        (b'<?xml version="1.0"?><speak/>', r"begins with <lexicon>"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_line_is_reported_with_file_line_and_word(data, message):
    with pytest.raises(InvalidInputError, match=message):
        read_lexicon(data, name="in.txt")


def test_pls_graphemes_preferences_and_aliases():
    sounds = '<phoneme>tu</phoneme><phoneme prefer="true">ˈtoʊ</phoneme>'
    body = f"<lexeme><grapheme>a</grapheme><grapheme>b</grapheme>{sounds}</lexeme>"
    data = pls(body + "<lexeme><grapheme>W3C</grapheme><alias>the web</alias></lexeme>").encode()
    entries = read_lexicon(data, pronounce=lambda text: tuple(text.split()))
    assert [" ".join((e.spelling, *e.phones)) for e in entries] == [
        "a T OW1",
        "a T UW",
        "b T OW1",
        "b T UW",
        "W3C the web",
    ]


def test_phones_of_another_language_stand_as_they_are():
    entries = [Entry("œuf", ("9", "f")), Entry("Straße", ("ʃ", "t", "ʁ", "aː", "s", "@")), Entry("de", ("@-", "--"))]
    for format in FORMATS:
        assert read_lexicon(write_lexicon(entries, format).encode(), english=False) == entries, format


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("chat\tS a\tchecked", "'chat': another column follows the phones"),
        ("chat\tS a\t1532", "'chat': another column follows the phones"),
        ("van der Berg\t", "'van der Berg': the word has no pronunciation"),
    ],
)
def test_other_cells_do_not_pass_for_another_languages_phones(line, complaint):
    with pytest.raises(InvalidInputError, match=f":3: {complaint}"):
        read_lexicon(f"il\ti l\nsi\ts i\n{line}\n".encode(), english=False)


@pytest.mark.parametrize("line", ["chat\tS\ta", "chat S a", "chat\tS  a\t", "chat\tS a\t1", "chat\t1.0\t0.2\tS a"])
def test_another_languages_phones_may_be_set_off_by_tabs_or_spaces(line):
    assert read_lexicon(f"il\ti l\nsi\ts i\n{line}\n".encode(), english=False)[2] == Entry("chat", ("S", "a"))


def test_phones_are_checked_against_a_models_own():
    with pytest.raises(InvalidInputError, match=r":2: 'si': 's' is not one of the model's"):
        read_lexicon(b"il i l\nsi s i", english=False, phone_set={"i", "l"})


def is_word(text):
    try:
        return clean_word(text) == text
    except InvalidInputError:
        return False


AWKWARD = [
    "#",
    ";;;",
    "'",
    "=",
    "@",
    "-",
    '"',
    ",",
    ";",
    "|",
    " ",
    "_",
    "%20",
    "%5F",
    "(2)",
    "<",
    ">",
    "&",
    "0.5",
    "sep=",
    "name",
]
spellings = (st.lists(st.sampled_from([*AWKWARD, "a", "ë"]), max_size=4).map("".join) | st.text(max_size=5)).filter(
    is_word
)
phone_strings = st.lists(
    st.sampled_from([*ARPABET, *(v + s for v in ARPABET_VOWELS for s in "012")]), min_size=1, max_size=5
)
lexicons = st.lists(
    st.builds(Entry, spellings, phone_strings.map(tuple), st.just(1.0) | st.floats(1e-9, 1)), max_size=3
)


@quick
@given(lexicons)
@example(
    [Entry(word, ZOE.phones) for word in ["'til", "O’Dowd", "van der Berg", "Zoe\u0308", "Smith, John", "C#", "a", "a"]]
)
def test_export_then_import_loses_nothing(entries):
    for format in FORMATS:
        kept = [Entry(e.spelling, e.phones) for e in entries] if format in FORMATS_WITHOUT_WEIGHTS else entries
        data = write_lexicon(entries, format).encode()
        assert read_lexicon(data) == read_lexicon(data, format=format) == kept, format


@quick
@given(lexicons)
@example([Entry(word, ZOE.phones) for word in ["=1+1", "+1", "-1", "@A1", "a;=1", "'=1"]])
def test_other_programs_read_the_exports_as_text(entries):
    rows = list(csv.reader(io.StringIO(write_lexicon(entries, "csv"))))
    assert [len(row) for row in rows] == [3] * (len(entries) + 1)
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row)
    graphemes = ElementTree.fromstring(write_lexicon(entries, "pls")).findall("{*}lexeme/{*}grapheme")
    assert {grapheme.text for grapheme in graphemes} == {entry.spelling for entry in entries}


@settings(quick, max_examples=300)
@given(
    st.binary(max_size=30)
    | st.lists(st.sampled_from([*AWKWARD, "\n", "\t", "K", "word", "phones", "<lexicon>", "<phoneme>"])).map(
        lambda parts: "".join(parts).encode()
    )
)
def test_any_bytes_are_read_or_refused(data):
    for read in (read_lexicon, read_word_list):
        try:
            assert isinstance(read(data, name="any"), list)
        except InvalidInputError as error:
            assert str(error).startswith("any")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.txt", "# staff\nZoë\n\n van  der Berg \nZoë", ["Zoë", "van der Berg"]),
        ("a.txt", "Ann\nName\nBob", ["Ann", "Name", "Bob"]),
        ("a.txt", "Our staff\n\nName\nBob", ["Bob"]),
        ("a.txt", "Smith, John\nLee, Ann", ["Smith, John", "Lee, Ann"]),
        ("a.txt", "Ann\t12\nBob\t7", ["Ann", "Bob"]),
        ("a.tsv", 'name\tnote\nAnn\t"two\nlines"\nBob\t', ["Ann", "Bob"]),
        ("a.txt", '"Big" Joe\n"Ann', ['"Big" Joe', '"Ann']),
        ("a.csv", '1,Ann\n2,"Lee, Bob"', ["Ann", "Lee, Bob"]),
        ("a.csv", 'name\n"Lee, Bob"\nAnn', ["Lee, Bob", "Ann"]),
        ("a.csv", "Id;Full_Name;Town\n1;Ann Lee;York", ["Ann Lee"]),
        ("a.csv", "Last Name,First Name,Phone\nLee,Ann,5\n,Cher,6", ["Ann Lee", "Cher"]),
    ],
)
def test_word_lists(name, text, expected):
    assert read_word_list(text.encode(), name) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [("# none\n", "no words"), ("Ann,York\nBob,Hull", "add a header"), ("Ann\nB\ab", r"a\.csv:2: .*control")],
)
def test_bad_word_lists(text, message):
    with pytest.raises(InvalidInputError, match=message):
        read_word_list(text.encode(), "a.csv")


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("word", ["Total", "TOTAL", "Total Wine", "Grand Total"])
def test_a_last_word_that_looks_like_a_total_survives_an_export(word, format):
    entries = [Entry("Ann", ("AE1", "N")), Entry(word, ("T", "OW1", "T", "AH0", "L"))]
    assert read_lexicon(write_lexicon(entries, format).encode()) == entries
