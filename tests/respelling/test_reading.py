from types import SimpleNamespace

import pytest

from dialogue.errors import InvalidInputError, LimitExceededError
from dialogue.respelling.reading import read_pronunciation


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("shuh-VAWN", "SH AH0 V AO1 N"),
        (" shuh–VAWN ", "SH AH0 V AO1 N"),
        ("shuh VAWN", "SH AH0 V AO1 N"),
        ("shuh-vawn", "SH AH V AO N"),
        ("Shuh-vawn", "SH AH V AO N"),
        ("SHUH-VAWN", "SH AH V AO N"),
        ("luke uhss", "L UW K AH S"),
        ("mə-REE-ə", "M AH0 R IY1 AH0"),
        ("PEE-tər", "P IY1 T ER0"),
        ("(shuh-VAWN)", "SH AH0 V AO1 N"),
        ("shuhVAWN", "SH AH0 V AO1 N"),
        ("/spajk/", "S P AY K"),
        ("s p aj k", "S P AY K"),
        ("kə-ˈmil", "K AH0 M IY1 L"),
        ("SHAWN", "SH AO1 N"),
        ("kat", "K AE1 T"),
        ("SEER-shuh", "S IH1 R SH AH0"),
        ("MIL-ler", "M IH1 L ER0"),
        ("muh-REE-a", "M AH0 R IY1 AH0"),
        ("ZHAHN-ruh", "ZH AA1 N R AH0"),
        ("EYE-zik", "AY1 Z IH0 K"),
        ("wah-KEEN", "W AA0 K IY1 N"),
        ("her-MY-uh-nee", "HH ER0 M AY1 AH0 N IY0"),
        ("MAIR-ee AN", "M EH1 R IY0 AE1 N"),
        ("K AE1 T", "K AE1 T"),
        ("AY", "AY"),
        ("kæt", "K AE T"),
        ("/kit/", "K IY T"),
    ],
)
def test_reads_any_notation(model, text, phones):
    assert read_pronunciation(text, model) == tuple(phones.split())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("-", "empty"),
        ("K AE1 XX", "'XX' is not an ARPAbet phone"),
        ("K AE TT", "'TT' is not an ARPAbet phone"),
        ("k ae tt", "'TT' is not an ARPAbet phone"),
        ("sh-VAWN", "'sh' is not a syllable"),
        ("siobhan", "hyphens"),
        ("XYZ", "XYZ"),
    ],
)
def test_names_what_is_wrong(model, text, message):
    with pytest.raises(InvalidInputError, match=message):
        read_pronunciation(text, model)


@pytest.mark.parametrize("text", ["la-" * 60, "la-" * 6000])
def test_limits(model, text):
    with pytest.raises(LimitExceededError):
        read_pronunciation(text, model)


def test_another_language_has_its_own_phones():
    dutch = SimpleNamespace(is_english=False, phones={"ɣ", "aː", "n"})
    assert read_pronunciation("ɣ aː n", dutch) == ("ɣ", "aː", "n")
    with pytest.raises(InvalidInputError, match="'K' is not among the model's phones: aː n ɣ"):
        read_pronunciation("K", dutch)
