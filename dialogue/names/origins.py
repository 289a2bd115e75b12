"""The origins of names, each with the rules that grammars/names gives for it. The format is in common.txt there."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from dialogue.errors import InvalidInputError
from dialogue.phonology.phones import ARPABET, ARPABET_VOWELS, Phones
from dialogue.resources import GRAMMARS

ENGLISH = "en"
"""The origin that has no rules, since the letter-to-sound model reads it."""
OTHER = "und"
PLAIN_VOWELS = frozenset("aeiou")
VOWELS = PLAIN_VOWELS | set(ARPABET_VOWELS)

_FOLDER = GRAMMARS / "names"
_SOUNDS = {*ARPABET, *(vowel + stress for vowel in VOWELS for stress in ("", "0", "1"))}


class Rule(NamedTuple):
    letters: str
    before: re.Pattern[str] | None
    after: re.Pattern[str]
    readings: tuple[Phones, ...]
    """The usual one first."""

    def fits(self, name: str, at: int) -> bool:
        return bool(
            name.startswith(self.letters, at)
            and self.after.match(name, at + len(self.letters))
            and (self.before is None or self.before.search(name, 0, at))
        )


class VowelRule(NamedTuple):
    vowel: str
    stress: str
    place: str
    readings: tuple[Phones, ...]


@dataclass(eq=False)
class Origin:
    code: str
    name: str = ""
    other_codes: list[str] = field(default_factory=list)
    accents: str = ""
    ignored_marks: dict[int, None] = field(default_factory=dict)
    shape: re.Pattern[str] | None = None
    telltale: re.Pattern[str] | None = None
    trust: tuple[float, float] = (0, 0)
    """For a name without accents, and for one with them."""
    rules: dict[str, list[Rule]] = field(default_factory=lambda: defaultdict(list))
    """By first letter."""
    stresses: list[tuple[re.Pattern[str], list[int]]] = field(default_factory=list)
    other_stress: str = ""
    vowels: list[VowelRule] = field(default_factory=list)

    def writes(self, name: str, letters: str) -> bool:
        """Whether a name, which is `letters` without its accents, could be of this origin."""
        has_the_accents = self.accents == "*" or all(c.isascii() or c in self.accents for c in name)
        return has_the_accents and (self.shape is None or bool(self.shape.fullmatch(letters)))

    def is_told_by(self, letters: str) -> bool:
        return self.telltale is not None and bool(self.telltale.search(letters))

    def without_tones(self, letter: str) -> str:
        return unicodedata.normalize("NFC", unicodedata.normalize("NFD", letter).translate(self.ignored_marks))


@cache
def origins() -> dict[str, Origin]:
    common = (_FOLDER / "common.txt").read_text(encoding="utf-8")
    files = sorted((_FOLDER / "origins").glob("*.txt"))
    return {path.stem: parse_origin(path.stem, path.read_text(encoding="utf-8"), common) for path in files}


def origin_code(text: str) -> str:
    """From a language tag (es, pt-BR, ta) or a name (Spanish)."""
    tag = "-".join(text.lower().replace("_", " ").split())
    codes = {name: code for code, origin in origins().items() for name in (code, *origin.other_codes)}
    codes |= {ENGLISH: ENGLISH, "english": ENGLISH}
    if code := codes.get(tag) or codes.get(tag.partition("-")[0]):
        return code
    known = ", ".join(f"{code} ({origin.name})" for code, origin in origins().items())
    raise InvalidInputError(
        f"unknown origin {text[:40]!r}; the known ones are {ENGLISH} (English), {known}", reason="UNKNOWN_LANGUAGE"
    )


def parse_origin(code: str, text: str, common: str) -> Origin:
    origin = Origin(code)
    lines = [(f"{code}.txt", *line) for line in enumerate(text.splitlines(), 1)]
    lines += [("common.txt", *line) for line in enumerate(common.splitlines(), 1)]
    sets = {words[1]: words[2] for *_, line in lines[::-1] if len(words := line.split()) == 3 and words[0] == "set"}
    for file, number, line in lines:
        try:
            expanded = re.sub(r"\{([A-Z]+)\}", lambda name: sets[name[1]], line.partition("#")[0])
            head, _, choices = expanded.partition(" -> ")
            _add_line(origin, head.split(), [tuple(choice.split()) for choice in choices.split("|")])
        except (KeyError, ValueError, re.error) as error:
            raise InvalidInputError(f"{file}, line {number}: cannot read {line.strip()!r} ({error})") from error
    return origin


def _add_line(origin: Origin, head: list[str], choices: list[tuple[str, ...]]) -> None:
    match head:
        case [] | ["set", _, _]:
            pass
        case ["origin", name, *codes]:
            origin.name, origin.other_codes = name.replace("-", " "), codes
        case ["accents", letters]:
            origin.accents = letters
        case ["ignore", *marks]:
            origin.ignored_marks = dict.fromkeys(int(mark, 16) for mark in marks)
        case ["shape", pattern]:
            origin.shape = re.compile(pattern)
        case ["telltale", pattern]:
            origin.telltale = re.compile(pattern)
        case ["trust", plain, accented]:
            origin.trust = float(plain), float(accented)
        case ["others", "0" | "2" as stress]:
            origin.other_stress = origin.other_stress or stress
        case ["stress", pattern]:
            origin.stresses.append((re.compile(pattern), [int(place) for (place,) in choices]))
        case [
            "vowel",
            vowel,
            "stressed" | "unstressed" | "*" as stress,
            "end" | "r" | "closed" | "open" | "*" as place,
        ]:
            origin.vowels.append(VowelRule(vowel, stress, place, _readings(choices)))
        case [letters]:
            origin.rules[letters[0]].append(Rule(letters, None, re.compile(""), _readings(choices)))
        case [letters, "/", context]:
            before, after = context.split("_")
            left = re.compile(f"(?:{before})$") if before else None
            origin.rules[letters[0]].append(Rule(letters, left, re.compile(after), _readings(choices)))
        case _:
            raise ValueError("it is no kind of rule")


def _readings(choices: list[tuple[str, ...]]) -> tuple[Phones, ...]:
    for choice in choices:
        if choice != ("-",) and not (choice and _SOUNDS.issuperset(choice)):
            raise ValueError(f"{' '.join(choice)!r} is not a reading")
    return tuple(() if choice == ("-",) else choice for choice in choices)
