"""Turns phones into a respelling that anybody can read, after Hauer and Kondrak (2013)."""

from collections.abc import Sequence

from dialogue.errors import InvalidInputError
from dialogue.phonology.notation import VOWELS, check_arpabet
from dialogue.phonology.phones import strip_stress
from dialogue.respelling.assessment import assess
from dialogue.respelling.candidates import Part, SyllableSpeller
from dialogue.respelling.rules import first_by_rule
from dialogue.respelling.stored import RespellingTables, load_tables
from dialogue.respelling.syllables import syllable_ends
from dialogue.results import Assessment
from dialogue.spellnemes.model import SpellnemeModel

# In log probability, like the syllables' scores.
_LOST_ONSET_COST = 0.3
"""For each consonant that could begin a syllable but ends the one before: kuh-MEEL is easier than kum-EEL."""
_STRESSED_ONSET_FACTOR = 3
_OWN_LETTERS_BONUS = 0.15


class Respeller:
    def __init__(self, model: SpellnemeModel, tables: RespellingTables | None = None, parts: Part = Part.ALL) -> None:
        self._model = model
        self._tables = tables or load_tables()
        self._speller = SyllableSpeller(model, self._tables, parts)

    def respell(self, phones: Sequence[str], spelling: str | None = None) -> str:
        """SH AH0 V AO1 N is shuh-VAWN. Syllables of `spelling` that are clear as they stand tend to be kept."""
        return self.respellings(phones, 1, spelling)[0]

    def respellings(self, phones: Sequence[str], n: int, spelling: str | None = None) -> list[str]:
        """Up to `n`, best first, over every syllabification that the constraints allow."""
        _check(phones)
        stressed = self._model.assign_stress(tuple(phones))
        plain = strip_stress(stressed)
        stresses = [phone[-1] for phone in stressed if phone in VOWELS]
        if not stresses:
            return [first_by_rule(plain)]
        own = (spelling or "").lower()
        paths: dict[int, list[tuple[float, tuple[str, ...]]]] = {0: [(0.0, ())]}
        for number, ends in enumerate(syllable_ends(stressed)):
            onset_cost = _LOST_ONSET_COST
            if stresses[number + 1 : number + 2] == ["1"]:
                onset_cost *= _STRESSED_ONSET_FACTOR
            paths = {
                end: sorted(
                    (
                        cost - score + onset_cost * (end - ends[0]) - _OWN_LETTERS_BONUS * (letters in own),
                        (*syllables, letters.upper() if stresses[number] == "1" else letters),
                    )
                    for start, before in paths.items()
                    for letters, score in self._speller.spellings(plain[start:end])
                    for cost, syllables in before
                )[:n]
                for end in ends
            }
        return list(dict.fromkeys("-".join(syllables) for _, syllables in paths[len(plain)]))

    def assess(self, respelling: str, phones: Sequence[str]) -> Assessment:
        """How well a respelling that someone wrote conveys the phones, syllable by syllable."""
        _check(phones)
        return assess(respelling, tuple(phones), self._speller.reader, self._tables.ambiguity)


def _check(phones: Sequence[str]) -> None:
    if not phones:
        raise InvalidInputError("there are no phones to respell")
    check_arpabet(phones)
