"""The ways to cut a pronunciation into syllables, under Hauer and Kondrak's four violable constraints.

From strongest to weakest: a syllable has one vowel; its onset is well formed; a lax vowel other than schwa is
followed by a consonant; its coda is well formed. The edges of the word are not a choice, so they are not tested.
"""

from functools import lru_cache
from itertools import pairwise

from dialogue.phonology.notation import VOWELS, is_onset
from dialogue.phonology.phones import Phones
from dialogue.resources import grammar_rows

PHONE_SETS = {name: frozenset(phones) for name, *phones in grammar_rows("respelling/sets.txt")}
_SONORITY = {
    phone: rank
    for rank, name in enumerate(("stop", "fricative", "nasal", "lateral", "rhotic", "glide"))
    for phone in PHONE_SETS[name]
}


def syllable_ends(phones: Phones) -> list[list[int]]:
    """For each syllable, the indexes at which it may end, earliest first. Any choice of one from each is allowed."""
    vowels = [at for at, phone in enumerate(phones) if phone in VOWELS]
    inner = [
        [vowel + 1 + kept for kept in _coda_lengths(phones[vowel], phones[vowel + 1 : following])]
        for vowel, following in pairwise(vowels)
    ]
    return [*inner, [len(phones)]]


@lru_cache(maxsize=4096)
def _coda_lengths(vowel: str, cluster: Phones) -> list[int]:
    """How many of the consonants between two vowels may stay with the first: the cuts that violate least."""
    needs_coda = vowel != "AH0" and vowel[:2] in PHONE_SETS["lax"]
    violations = [
        (
            not PHONE_SETS["never-coda"].isdisjoint(cluster[:kept]),
            not is_onset(cluster[kept:]),
            needs_coda and kept == 0,
            not _is_coda(cluster[:kept]),
        )
        for kept in range(len(cluster) + 1)
    ]
    least = min(violations)
    return [kept for kept, violated in enumerate(violations) if violated == least]


def _is_coda(consonants: Phones) -> bool:
    return all(
        _SONORITY[first] > _SONORITY[second] or (second in PHONE_SETS["appendix"] and first != second)
        for first, second in pairwise(consonants)
    )
