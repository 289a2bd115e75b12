import pytest

from dialogue.errors import InvalidInputError
from dialogue.phonology.sound_classes import parse_sound_classes, sound_classes


@pytest.mark.parametrize(
    ("phones", "classes"),
    [
        ("K AA1 R", "K start-aa coda-r"),
        ("K EH1 R IY0", "K square-eh R weak-iy"),
        ("B AH1 T ER0", "B AH flap-t weak-er"),
        ("AH0 T AE1 K", "schwa T AE K"),
        ("R EH D", "R EH final-d"),
        ("D EH1 D S", "D EH D final-s"),
    ],
)
def test_context_decides_the_class(phones, classes):
    encoded = sound_classes().encode(["AA1", phones, "AA1"], 32).splitlines()[1]
    assert " ".join(sound_classes().names[byte - 32] for byte in encoded) == classes


@pytest.mark.parametrize("line", ["class x = QQ / _", "AA -> QQ 0.1", "AA -> AO often", "nonsense"])
def test_a_bad_rule_is_named_by_its_line(line):
    with pytest.raises(InvalidInputError, match="line 2"):
        parse_sound_classes(f"# a comment\n{line}")
