import json

import pytest
from click.testing import CliRunner

from dialogue.acquisition.scope import Scope
from dialogue.cli.main import main
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import LexiconId
from dialogue.names.sayable import is_sayable, keeps_the_letters

MODELS_ALONE = Scope(use_lexicon=False)


def said(engine, word, scope=None, **options):
    return engine.text.pronounce(word, scope or Scope(), 5, playback=False, **options).candidates


def sounds(phones):
    """The consonants, and the stressed vowel. Speakers differ over the weak vowels."""
    return [phone if phone[-1] not in "02" else "." for phone in phones.split()]


@pytest.mark.parametrize(
    ("name", "phones"),
    [
        ("Siobhan", "SH AH0 V AO1 N"),
        ("Niamh", "N IY1 V"),
        ("Airbnb", "EH2 R B IY0 EH0 N B IY1"),
        ("Nunez", "N UW1 N Y EH0 Z"),
        ("Saoirse", "S IY1 R SH AH0"),
        ("Gonçalves", "G OW0 N S AA1 L V EH0 S"),
        ("Miloš", "M IY1 L OW0 SH"),
        ("Núñez", "N UW1 N Y EH0 Z"),
        ("Kwame", "K W AA1 M EY0"),
        ("Daisuke", "D AY1 S K EH0"),
        ("Rajesh", "R AA0 JH EH1 SH"),
        ("DeAndre", "D IY0 AA1 N D R EY0"),
        ("José", "HH OW0 Z EY1"),
        ("Zoë", "Z OW1 IY0"),
        ("Dr. Núñez", "D AA1 K T ER0 N UW1 N Y EH0 Z"),
        ("Mike", "M AY1 K"),
    ],
)
def test_names_are_said_by_their_origin(engine, name, phones):
    assert sounds(said(engine, name)[0].phones) == sounds(phones)


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize(
    ("name", "phones"),
    [("Ibáñez", "IY0 B AA1 N Y EH0 Z"), ("shinnosuke", "SH IY0 N OW1 S K EY0"), ("Aoibhe", "IY1 V AH0")],
)
def test_the_origin_is_inferred_without_any_lexicon(engine, name, phones, fast):
    assert sounds(said(engine, name, MODELS_ALONE, fast=fast)[0].phones) == sounds(phones)


@pytest.mark.parametrize(
    ("name", "origin", "start", "anglicised"),
    [("Jorge", "es", "HH", "JH AO1 R JH"), ("Jean", "fr", "ZH", "JH IY1 N"), ("Wagner", "de-AT", "V", "W AE1 G N ER0")],
)
def test_a_given_origin_comes_first_and_the_anglicised_reading_stays(engine, name, origin, start, anglicised):
    first, *others = said(engine, name, origin=origin)
    assert (first.phones.split()[0], first.origin) == (start, origin[:2])
    assert anglicised in [other.phones for other in others]
    assert sum(candidate.probability for candidate in (first, *others)) <= 1


def test_a_learned_word_keeps_its_pronunciation(engine):
    lexicon = LexiconId("origins")
    engine.learn("Jorge", "JH AO1 R JH IY0", lexicon)
    assert said(engine, "Jorge", Scope(lexicon), origin="es")[0].phones == "JH AO1 R JH IY0"


@pytest.mark.parametrize("word", ["Airbnb", "Deandre", "Smrt", "Brzeczyszczykiewicz", "Mbappe", "Xkcdq"])
def test_every_guess_can_be_said_and_keeps_its_letters(engine, word):
    guesses = [tuple(candidate.phones.split()) for candidate in said(engine, word, MODELS_ALONE)]
    assert guesses
    assert all(is_sayable(phones) and keeps_the_letters(word.lower(), phones) for phones in guesses)


def test_a_guess_says_that_it_is_one(engine):
    guessed, listed = said(engine, "Mireya")[0], said(engine, "Smith")[0]
    assert (guessed.known, guessed.guessed, listed.guessed) == (True, True, None)
    assert guessed.probability < 0.9 < listed.probability


@pytest.mark.parametrize(("name", "also", "origin"), [("Yuze", {"zh": "宇泽"}, "zh"), ("Mine", {"ja": "みね"}, "ja")])
def test_another_script_tells_the_origin(engine, name, also, origin):
    assert said(engine, name, MODELS_ALONE, also=also)[0].origin == origin


def test_an_unknown_origin_lists_the_known_ones(engine):
    with pytest.raises(InvalidInputError, match=r"unknown origin 'tlh'.*es \(Spanish\)"):
        said(engine, "Worf", origin="tlh")


@pytest.mark.parametrize(
    ("arguments", "field", "value"),
    [
        (["pronounce", "--origin", "es", "Jorge"], "origin", "es"),
        (["spell", "--kind", "name", "W UH1 D"], "spelling", "Wood"),
        (["spell", "M IH0 R EY1 Y AH0"], "spelling", "mireya"),
        (["correct", "--kind", "name", "deshwan"], "spelling", "DeShawn"),
    ],
)
def test_commands(arguments, field, value):
    result = CliRunner().invoke(main, [*arguments, "--json"], catch_exceptions=False)
    assert json.loads(result.stdout)["candidates"][0][field] == value
