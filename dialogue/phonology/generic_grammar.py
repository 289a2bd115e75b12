"""A syllable grammar for a language that has none written, derived from its vowels and its words' edges."""

from collections.abc import Iterable, Sequence

from dialogue.phonology.ipa import is_nucleus
from dialogue.phonology.phones import Phones

_MIN_SHARE_WITH_VOWEL = 0.8

_STRUCTURE = """\
# Derived from the lexicon: an onset is a cluster that starts a word, and a coda is one that ends a word.
Word -> Rhyme | Syllable
Syllable -> onset Rhyme
Rhyme -> open_rhyme | open_rhyme Rhyme | open_rhyme Syllable | closed_rhyme | closed_rhyme Syllable
onset -> Onset
open_rhyme -> Vowel
closed_rhyme -> Vowel Coda
"""


def generic_grammar(pronunciations: Sequence[Phones]) -> str | None:
    """The grammar in NLTK's format, or None where the phones do not show which are vowels."""
    phones = {phone for pronunciation in pronunciations for phone in pronunciation}
    # Judged as IPA, in lower case, so that sets which write their vowels with A, E, I, O and U pass too.
    vowels = {phone for phone in phones if is_nucleus(phone.lower())}
    onsets: set[Phones] = {(phone,) for phone in phones - vowels}
    codas = set(onsets)
    with_vowel = 0
    for pronunciation in pronunciations:
        if nuclei := [index for index, phone in enumerate(pronunciation) if phone in vowels]:
            with_vowel += 1
            onsets.add(pronunciation[: nuclei[0]])
            codas.add(pronunciation[nuclei[-1] + 1 :])
    if vowels == phones or with_vowel < _MIN_SHARE_WITH_VOWEL * len(pronunciations):
        return None
    if any("'" in phone and '"' in phone for phone in phones):
        return None  # NLTK's format cannot quote it
    return _STRUCTURE + _rule("Vowel", [(vowel,) for vowel in vowels]) + _rule("Onset", onsets) + _rule("Coda", codas)


def _rule(name: str, strings: Iterable[Phones]) -> str:
    alternatives = (" ".join(map(_quoted, phones)) for phones in sorted(strings) if phones)
    return f"{name} -> {' | '.join(alternatives)}\n"


def _quoted(phone: str) -> str:
    return f'"{phone}"' if "'" in phone else f"'{phone}'"
