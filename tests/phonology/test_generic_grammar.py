import pytest

from dialogue.phonology.generic_grammar import generic_grammar
from dialogue.phonology.syllable_grammar import compile_grammar


def test_vowels_may_be_written_in_capitals():
    assert "Vowel -> 'AA'\n" in generic_grammar([("T", "AA"), ("AA", "K")])


def test_clusters_are_split_as_the_edges_of_words_allow():
    parser = compile_grammar(generic_grammar([tuple("tra"), tuple("ins"), tuple("pa")]))
    assert ["".join(phones) for _, phones in parser.parse(tuple("instrapta"))] == ["ins", "tr", "ap", "t", "a"]


@pytest.mark.parametrize("pronunciations", [[("01", "02")], [("a", "i")], [("k", "t"), ("k", "a")]])
def test_there_is_no_grammar_where_vowels_cannot_be_told(pronunciations):
    assert generic_grammar(pronunciations) is None
