import pytest

from dialogue.spellnemes.alignment import EmAligner

ROWS = ["ox AA K S", "on AA N", "no N OW", "box B AA K S", "bob B AA B", "knob N AA B", "sob S AA B", "son S AH N"]
PAIRS = [(word, tuple(phones)) for word, *phones in map(str.split, ROWS)]
BY_LETTER = [(1, 0), (1, 1), (1, 2)]


@pytest.mark.parametrize(
    ("word", "phones", "expected"),
    [
        ("box", "B AA K S", "b:B o:AA x:K+S"),
        ("knob", "N AA B", "k: n:N o:AA b:B"),
        ("knox", "N AA K S", "k: n:N o:AA x:K+S"),
        ("zob", "Z AA B", "z:Z o:AA b:B"),
        ("bobb", "B AA B", "b:B o:AA b:B b:"),
    ],
)
def test_aligns_seen_and_unseen_pairs(word, phones, expected):
    chunks = EmAligner(PAIRS, BY_LETTER).align(word, phones.split())
    assert " ".join(f"{''.join(source)}:{'+'.join(target)}" for source, target in chunks) == expected


def test_a_pair_that_the_shapes_cannot_cover_has_no_alignment():
    assert EmAligner(PAIRS, BY_LETTER).align("x", ("EH", "K", "S")) is None


def test_the_longest_word_is_learned_from_without_underflow():
    word = "".join(chr(0x4E00 + index) for index in range(100))
    assert EmAligner([(word, word)], [(1, 0), (0, 1), (1, 1)]).segment(word, word) == [(1, 1)] * 100


@pytest.mark.parametrize("shapes", [[], [(0, 0)], [(1, -1)]])
def test_refuses_shapes_that_hold_nothing(shapes):
    with pytest.raises(ValueError, match="shape"):
        EmAligner(PAIRS, shapes)
