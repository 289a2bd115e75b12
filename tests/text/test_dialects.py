"""The expected symbols and limits are those of each voice's documentation for American English."""

import json
import re
from xml.etree import ElementTree

import pytest

from dialogue.errors import InvalidInputError, LimitExceededError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats import read_lexicon
from dialogue.lexicon.formats.cloud import write_cloud_lexicons
from dialogue.phonology.phones import ARPABET, ARPABET_VOWELS
from dialogue.text.dialects import DIALECTS, adapt_ssml
from dialogue.text.playback import phoneme_ssml, read_back

SHARED = "b d ð f h j k l m n ŋ p ɹ s ʃ t θ v w z ʒ ə ɚ æ aɪ aʊ eɪ ɛ ɪ oʊ ɔɪ ʊ ʌ"
TABLES = {
    "polly": f"{SHARED} ɡ t͡ʃ d͡ʒ ɑ ɔ i u ɝ",
    "azure": f"{SHARED} g tʃ dʒ ɑ ɔ i u ɝ",
    "google": f"{SHARED} ɡ ʧ ʤ ɑː ɔː iː uː",
}
GEORGIE = ("JH", "AO1", "R", "JH", "IY0")
BERG = Entry("van der Berg", ("V", "AE2", "N", "D", "ER0", "B", "ER1", "G"))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_phone_is_written_with_a_symbol_of_the_voices_table(dialect):
    phones = [*ARPABET, *(vowel + stress for vowel in ARPABET_VOWELS for stress in "012")]
    assert {DIALECTS[dialect].ipa([phone]).lstrip("ˈˌ") for phone in phones} == set(TABLES[dialect].split())


@pytest.mark.parametrize(("dialect", "ipa"), [("polly", "ˈd͡ʒɔɹ.d͡ʒi"), ("azure", "ˈdʒɔɹ.dʒi"), ("google", "ˈʤɔːɹ.ʤiː")])
def test_an_element_stays_an_element_and_its_text_stays_text(dialect, ipa):
    element = ElementTree.fromstring(adapt_ssml(phoneme_ssml('G <&> ph="x"', GEORGIE), dialect))
    assert (element.get("ph"), element.text, len(element)) == (ipa, 'G <&> ph="x"', 0)


def test_azure_gets_its_root_a_voice_and_every_syllable():
    tomato = phoneme_ssml("tomato", ("T", "AH0", "M", "EY1", "T", "OW0"))
    root = ElementTree.fromstring(adapt_ssml(f"<speak>I have {tomato}.</speak>", "azure", voice='a"b'))
    assert root.tag == "{http://www.w3.org/2001/10/synthesis}speak"
    assert root.attrib == {"version": "1.0", "{http://www.w3.org/XML/1998/namespace}lang": "en-US"}
    assert (root[0].get("name"), root[0].text, root[0][0].get("ph")) == ('a"b', "I have ", "tə.ˈmeɪ.toʊ")


def test_letters_that_are_read_back_are_marked_and_words_are_not():
    text = f"I have it, spelled {read_back('Aisha')}. I'll ask: an I or an E?"
    root = ElementTree.fromstring(adapt_ssml(f"<speak>{text}</speak>", "polly"))
    assert ("".join(letter.text for letter in root), "".join(root.itertext())) == ("AISHAIE", text)


def test_ssml_stays_within_the_limit_or_is_refused():
    assert len(adapt_ssml(f"<speak>{read_back('bd' * 50)}</speak>", "google").encode()) <= 5000
    with pytest.raises(LimitExceededError, match="bytes of SSML for google"):
        adapt_ssml(f"<speak>{'é' * 2500}</speak>", "google")
    with pytest.raises(InvalidInputError, match="polly, azure, google"):
        adapt_ssml("<speak></speak>", "alexa")


def test_a_lexicon_has_capitals_and_the_likeliest_pronunciation():
    entries = [Entry("georgie", ("G", "IY1"), 0.5), Entry("georgie", GEORGIE), BERG]
    (polly,) = write_cloud_lexicons(entries, "polly")
    assert read_lexicon(polly.encode()) == [Entry("georgie", GEORGIE), Entry("Georgie", GEORGIE), BERG]


def test_azure_says_a_phrase_through_an_alias_that_is_no_other_word():
    other = Entry("vanderberg", ("V", "AA1"))
    (azure,) = write_cloud_lexicons([BERG, other], "azure")
    assert "<grapheme>van der Berg</grapheme><alias>vanderBergx</alias>" in azure
    assert not re.search("<phoneme>[^<]* ", azure)
    assert {BERG, other} <= set(read_lexicon(azure.encode()))


@pytest.mark.parametrize(("dialect", "size", "limit"), [("polly", len, 40_000), ("azure", str.encode, 100_000)])
def test_a_large_lexicon_is_split_and_nothing_is_lost(dialect, size, limit):
    entries = [Entry(f"Zoë{number}", GEORGIE) for number in range(1500)]
    files = write_cloud_lexicons(entries, dialect)
    sizes = [len(file) if size is len else len(size(file)) for file in files]
    assert len(files) > 1 and limit - 200 < max(sizes) <= limit
    assert [entry for file in files for entry in read_lexicon(file.encode())] == entries


def test_google_takes_json():
    (google,) = write_cloud_lexicons([Entry("Georgie", GEORGIE)], "google")
    expected = {"phrase": "Georgie", "phoneticEncoding": "PHONETIC_ENCODING_IPA", "pronunciation": "ˈʤɔːɹ.ʤiː"}
    assert json.loads(google) == {"pronunciations": [expected]}


@pytest.mark.parametrize(
    ("entries", "problem"),
    [([], "no words"), ([Entry("œuf", ("9", "f"))], "English"), ([Entry("x", GEORGIE * 10)], "100 characters")],
)
def test_what_a_voice_would_refuse_is_refused(entries, problem):
    with pytest.raises(InvalidInputError, match=problem):
        write_cloud_lexicons(entries, "polly")
