from types import SimpleNamespace

import pytest

from dialogue.text.inflection import inflections
from dialogue.text.person_names import spoken_forms
from dialogue.text.pronounce import pronounce_written

ENGLISH = SimpleNamespace(is_english=True, alphabet="abcdefghijklmnopqrstuvwxyz'")


def said(text):
    """Plain words stand for themselves, in lower case."""
    return " ".join(pronounce_written(text, lambda word: [((word,), 1.0)], 3, ENGLISH)[0][0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Dr. Patel", "doctor patel"),
        ("dr patel", "doctor patel"),
        ("DR PATEL", "doctor patel"),
        ("Dr.Patel", "doctor patel"),
        ("Rev. Dr. Lee Jr.", "reverend doctor lee junior"),
        ("Mr. and Mrs. Lee", "mister and missus lee"),
        ("Elm Dr.", "elm drive"),
        ("St. John's", "saint john's"),
        ("Jill St. John", "jill saint john"),
        ("Main St.", "main street"),
        ("Main St, Dover", "main street dover"),
        ("St. Mark St. North", "saint mark street north"),
        ("9 Main St Dover", "N AY1 N main street dover"),
        ("9 St. Mark Ave", "N AY1 N saint mark avenue"),
        ("Ft. Worth", "fort worth"),
        ("Sault Ste. Marie", "sault saint marie"),
        ("Ste 9", "suite N AY1 N"),
        ("Roe v. Wade", "roe versus wade"),
        ("MS Word", "EH2 M EH1 S word"),
        ("Sen Gupta", "sen gupta"),
        ("Ave Maria", "ave maria"),
        ("John Smith III", "john smith DH AH0 TH ER1 D"),
        ("John Smith, II", "john smith DH AH0 S EH1 K AH0 N D"),
        ("Henry VIII's", "henry DH AH0 EY1 T TH S"),
        ("Henry V", "henry DH AH0 F IH1 F TH"),
        ("Louis XIV", "louis DH AH0 F AO2 R T IY1 N TH"),
        ("World War II", "world war T UW1"),
        ("Super Bowl XL", "super bowl F AO1 R T IY0"),
        ("JET LI", "jet li"),
        ("Wall St. Journal", "wall street journal"),
        ("Malcolm X", "malcolm EH1 K S"),
        ("George V. Higgins", "george V IY1 higgins"),
        ("JIN XI", "jin xi"),
        ("amazon.com", "amazon dot com"),
        ("ASP.NET", "EY2 EH2 S P IY1 dot net"),
        ("anna.bell@mail.co.uk", "anna dot bell at mail dot co dot Y UW1 K EY1"),
        ("ann_lee@my-school.edu", "ann underscore lee at my dash school dot IY1 D IY1 Y UW1"),
        ("example.org/help", "example dot org slash help"),
        ("J.R.Smith", "JH EY1 AA1 R smith"),
        ("$500", "F AY1 V HH AH1 N D R AH0 D dollars"),
        ("$1", "W AH1 N dollar"),
        ("$120.00", "W AH1 N HH AH1 N D R AH0 D T W EH1 N T IY0 dollars"),
        ("£2.05", "T UW1 pounds and F AY1 V pence"),
        ("$0.01", "W AH1 N cent"),
        ("$2.5M", "T UW1 P OY1 N T F AY1 V million dollars"),
        ("$2 billion", "T UW1 billion dollars"),
        ("$2,000,000,000", "T UW1 B IH1 L Y AH0 N dollars"),
        ("$5 meal", "F AY1 V dollars meal"),
        ("9 €", "N AY1 N euros"),
        ("110%", "W AH1 N HH AH1 N D R AH0 D T EH1 N percent"),
        ("2kg", "T UW1 kilograms"),
        ("#1", "number W AH1 N"),
    ],
)
def test_written_forms(text, expected):
    assert said(text) == expected


@pytest.mark.parametrize(
    ("word", "stem", "phones", "expected"),
    [
        ("Niamh’s", "Niamh", "N IY1 V", "N IY1 V Z"),
        ("Niamhs", "Niamh", "N IY1 V", "N IY1 V Z"),
        ("Tadhgs'", "Tadhg", "T AY1 K", "T AY1 K S"),
        ("Miloš's", "Miloš", "L OW1 SH", "L OW1 SH IH0 Z"),
        ("Ruizes", "Ruiz", "IY1 Z", "IY1 Z IH0 Z"),
        ("Ruiz'", "Ruiz", "IY1 Z", "IY1 Z"),
    ],
)
def test_an_ending_is_added_to_the_stem(word, stem, phones, expected):
    inflection = next(found for found in inflections(word) if found.stem == stem)
    assert " ".join(inflection.say(tuple(phones.split()))) == expected


@pytest.mark.parametrize(
    ("name", "forms"),
    [
        ("Cher", "Cher"),
        ("Al Green", "Al Green|Al|Green"),
        ("Nora Lind", "Nora Lind|Nora|Lind"),
        ("Smith, John", "John Smith|John|Smith John|Smith"),
        ("Smith,John A.", "John A. Smith|John Smith|John|Smith John A.|Smith"),
        ("John Smith, Jr.", "John Smith Jr.|John Smith|John|Smith"),
        ("Lee Jr., Dr. Ann", "Dr. Ann Lee Jr.|Ann Lee|Ann|Dr. Lee|Lee Ann|Lee"),
        ("Anna van der Berg", "Anna van der Berg|Anna|van der Berg|Berg"),
        ("van der Berg", "van der Berg|Berg"),
        ('Robert "Bob" Ng (Sales)', "Robert Ng|Robert|Bob Ng|Bob|Ng"),
        ("Tavi Okafor-Lindt", "Tavi Okafor-Lindt|Tavi|Okafor-Lindt|Okafor|Lindt"),
        ("Dr. Patel", "Dr. Patel|Patel"),
        ("Malcolm X", "Malcolm X|Malcolm"),
    ],
)
def test_the_forms_of_a_name(name, forms):
    found = spoken_forms(name)
    assert "|".join(found) == forms
    assert sum(found.values()) == pytest.approx(1)
