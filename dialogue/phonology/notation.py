"""Reads and writes English pronunciations: ARPAbet, IPA and X-SAMPA."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from dialogue.errors import InvalidInputError
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.phonology.phones import ARPABET, ARPABET_VOWELS, Phones, strip_stress
from dialogue.resources import grammar_rows

VOWELS = frozenset(vowel + stress for vowel in ARPABET_VOWELS for stress in ("", "0", "1", "2"))
"""Every ARPAbet vowel, with and without a stress digit."""
_PHONES = VOWELS | set(ARPABET)

_ROWS = grammar_rows("playback/notation.txt")
_IPA = {row[0]: row[1] for row in _ROWS}
_X_SAMPA = {row[0]: row[2] for row in _ROWS}
_FROM_IPA = {unicodedata.normalize("NFD", symbol): row[0].rstrip("0") for row in _ROWS for symbol in (row[1], *row[3:])}
_REWRITES = [(re.compile(pattern), result) for pattern, result in grammar_rows("playback/ipa-rewrites.txt")]
_CLUSTERS = {tuple(row) for row in grammar_rows("playback/onsets.txt")}

_STRESS_MARKS = {"ˈ": "1", "'": "1", "’": "1", "ˌ": "2"}
_IPA_TOKEN = re.compile("|".join(sorted(_FROM_IPA, key=len, reverse=True)) + "|.", re.DOTALL)
_IPA_DETAIL = re.compile(r"(?!(?<=c)\u0327)[\u0300-\u036fːˑ:ʰʲʷˠˤ‿()]")  # the cedilla of ç is no detail
_SPACED_DIPHTHONG = re.compile(r"(?<!\S)([aeoɔ]) ([ɪʊ])(?!\S)")
_ARPABET_SIGNS = re.compile(r"[A-Z\d]|^\w+\s.*\w\w|^\w{2,}\s")  # capitals, digits, or spaced runs of letters
_SPACED_ASCII_IPA = re.compile(r"(?:(?:[a-z]|[aeo]j|[ao]w)(?: +|$))+")
_IPA_BREAKS = ".-|‖·"
_MARK_AFTER_SYLLABLE = re.compile(r"[ˈˌ]\s*(?:\.|$)")
_LONGEST_TEXT = 10 * MAX_PHONES


def parse_phones(text: str) -> Phones:
    """Read ARPAbet, in either case, or IPA. If any vowel is stressed, all get a digit; otherwise none does."""
    check_at_most(len(text), _LONGEST_TEXT, "characters of pronunciation")
    text = text.strip()
    tokens = text.upper().split()
    if not is_arpabet(tokens):
        if not (text.isascii() and _ARPABET_SIGNS.search(text)) or is_spaced_ipa(text.strip("/[]")):
            return parse_ipa(text)
        tokens = text.strip("/[]").upper().split()
        check_arpabet(tokens)
    return _completed(tokens)


def parse_ipa(text: str) -> Phones:
    """As `parse_phones`, for text that is known to be IPA."""
    check_at_most(len(text), _LONGEST_TEXT, "characters of pronunciation")
    return _completed(_read_ipa(text))


def is_spaced_ipa(text: str) -> bool:
    """Such as "m aj k": all ASCII, with a diphthong that ARPAbet does not have."""
    return bool(re.search("[aeo]j", text) and _SPACED_ASCII_IPA.fullmatch(text))


def _completed(phones: Sequence[str]) -> Phones:
    if not phones:
        raise InvalidInputError("the pronunciation is empty; give phones such as 'K AE1 T' or 'kæt'")
    check_at_most(len(phones), MAX_PHONES, "phones")
    if has_stress(phones):
        return tuple(phone + "0" if phone in ARPABET_VOWELS else phone for phone in phones)
    return tuple(phones)


def is_arpabet(phones: Sequence[str]) -> bool:
    return _PHONES.issuperset(phones)


def check_arpabet(phones: Sequence[str]) -> None:
    for phone in phones:
        if phone not in _PHONES:
            raise InvalidInputError(
                f"{phone!r} is not an ARPAbet phone; put spaces between phones, as in 'K AE1 T', and choose from "
                f"{' '.join(ARPABET)} (a vowel may end in 0, 1 or 2)",
                reason="UNKNOWN_PHONE",
            )


def has_stress(phones: Sequence[str]) -> bool:
    return any(phone[-1].isdigit() for phone in phones)


def is_onset(consonants: Phones) -> bool:
    """Whether an English syllable may begin so."""
    return consonants in _CLUSTERS if len(consonants) > 1 else consonants != ("NG",)


def to_ipa(phones: Sequence[str]) -> str:
    """Broad General American IPA: K AH0 M IY1 L is kəˈmil."""
    return _write(tuple(phones), _IPA, {"1": "ˈ", "2": "ˌ"})


def to_syllabified_ipa(phones: Sequence[str], other_symbols: Mapping[str, str]) -> str:
    """With a full stop at every boundary between syllables: tə.ˈmeɪ.toʊ."""
    check_arpabet(phones)
    phones, symbols = tuple(phones), {**_IPA, **other_symbols}
    stresses = {_syllable_start(phones, at): phone[-1] for at, phone in enumerate(phones) if phone in VOWELS}
    marks = {at: "." * (at > 0) + {"1": "ˈ", "2": "ˌ"}.get(stress, "") for at, stress in stresses.items()}
    return "".join(marks.get(at, "") + (symbols.get(phone) or symbols[phone[:-1]]) for at, phone in enumerate(phones))


def to_x_sampa(phones: Sequence[str]) -> str:
    return _write(tuple(phones), _X_SAMPA, {"1": '"', "2": "%"})


def _write(phones: Phones, symbols: Mapping[str, str], stress_marks: Mapping[str, str]) -> str:
    check_arpabet(phones)
    plain = strip_stress(phones)
    marks = {_syllable_start(phones, at): stress_marks.get(p[-1], "") for at, p in enumerate(phones) if p in VOWELS}
    written = []
    for at, phone in enumerate(phones):
        mark = marks.get(at, "")
        if at and not mark and _would_fuse(phones[at - 1 : at + 2]):
            mark = "."
        written.append(mark + (symbols.get(phone) or symbols[plain[at]]))
    return "".join(written)


def _syllable_start(phones: Phones, vowel: int) -> int:
    start = vowel
    while start and phones[start - 1] not in VOWELS:
        start -= 1
    if start == 0:
        return 0
    return next(at for at in range(start, vowel + 1) if is_onset(phones[at:vowel]))


def _would_fuse(phones: Phones) -> bool:
    """Whether the first two phones would be read as one, as the t and ʃ of "nutshell" would."""
    first, second = (_IPA.get(phone) or _IPA[phone[:-1]] for phone in phones[:2])
    return first + second[0] in _FROM_IPA or (first + second in ("əɹ", "ɔj", "əw") and phones[-1] not in VOWELS)


def _read_ipa(text: str) -> list[str]:
    ipa = _SPACED_DIPHTHONG.sub(r"\1\2", unicodedata.normalize("NFD", text.strip("/[] ")))
    for pattern, result in _REWRITES:
        ipa = pattern.sub(result, ipa)
    phones: list[str] = []
    stress = ""
    marks_follow = _MARK_AFTER_SYLLABLE.search(ipa)  # as some synthesisers have it: kə.milˈ
    for symbol in _IPA_TOKEN.findall(_IPA_DETAIL.sub("", ipa)):
        if symbol in _STRESS_MARKS:
            stress = _STRESS_MARKS[symbol]
            if marks_follow and _stress_last_vowel(phones, stress):
                stress = ""
        elif _FROM_IPA.get(symbol) in VOWELS:
            phones.append(_FROM_IPA[symbol] + stress)
            stress = ""
        elif symbol in _FROM_IPA:
            phones.append(_FROM_IPA[symbol])
        elif not symbol.isspace() and symbol not in _IPA_BREAKS:
            raise InvalidInputError(
                f"{symbol!r} in {text!r} is not an IPA symbol for an English sound; "
                "give IPA such as 'kæt', or ARPAbet such as 'K AE1 T'",
                reason="UNKNOWN_PHONE",
            )
    if stress:
        _stress_last_vowel(phones, stress)
    return phones


def _stress_last_vowel(phones: list[str], stress: str) -> bool:
    """False if there is none, or it has its stress already."""
    last = next((at for at in reversed(range(len(phones))) if phones[at] in VOWELS), None)
    if last is None or phones[last] not in ARPABET_VOWELS:
        return False
    phones[last] += stress
    return True
