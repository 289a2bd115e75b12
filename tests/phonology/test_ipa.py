import pytest

from dialogue.phonology.ipa import is_nucleus, is_vowel


@pytest.mark.parametrize("phone", [*"iyɨʉɯuɪʏʊeøɘɵɤoəɚɛœɜɝɞʌɔæɐaɶɑɒ", "ɑ̃", "øː", "ˈa", "aɪ̯", "ɪ̯a", "u̯ɔ", "ja"])
def test_vowels(phone):
    assert is_vowel(phone)
    assert is_nucleus(phone)


@pytest.mark.parametrize("phone", ["i̯", "ɐ̯", "ỹ̯", "y̑", "j", "t͡ʃ", "tʲ", "ç", ""])
def test_glides_and_consonants(phone):
    assert not is_vowel(phone)
    assert not is_nucleus(phone)


@pytest.mark.parametrize("phone", ["n̩", "r̩", "ŋ̍"])
def test_a_syllabic_consonant_makes_a_syllable_but_is_no_vowel(phone):
    assert is_nucleus(phone)
    assert not is_vowel(phone)
