"""Pronounces one word as somebody who knows the name would.

1. The word's origin is given, or inferred from its letters, its accents and its forms in other scripts.
2. The likely origins' rules read it, and so do the English models.
3. The two are mixed, by how likely each origin is and how far its rules are trusted.
4. A dictionary's readings join them, and transliterations reorder the result.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from dialogue.lexicon.nearby import plain_letters
from dialogue.names.classifier import CLASSIFIER, OriginClassifier
from dialogue.names.ensemble import Ensemble, Pool
from dialogue.names.hints import likely_origins
from dialogue.names.origins import ENGLISH, OTHER, Origin, origins
from dialogue.names.rules import follows_rules, read_by_rules
from dialogue.names.sayable import is_sayable, keeps_the_letters, made_sayable, split_spelled_tail
from dialogue.names.scripts import DECISIVE, origin_evidence
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import MODELS
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.model_files import SHIPPED as SHIPPED_MODEL
from dialogue.text.pronounce import Weighted
from dialogue.text.verbalize import say_letters
from dialogue.transliteration.reranker import LIST_LENGTH, Reading, Reranker

SHIPPED = MODELS / "names"

# Assumed, not fitted.
GIVEN_TRUST = 0.85  # that a name is said by the rules of the origin that the user gave
RULES_COVERAGE = 0.75  # that one of the rules' readings is then exactly right
ENGLISH_SAY = 0.25  # the power of the English models' probability, which helps choose among the rules' readings
HEEDLESS = 0.4  # multiplies an English reading that takes no notice of the name's accents
LEAST_TRUST = 0.05  # below which the rules are not run, unless the ensemble wants them
SETTLED_TRUST = 0.6
LEAST_WORLD = 0.1  # below which the word is an ordinary one, and the letter-to-sound model answers alone
UNCAPITALISED = -2.0  # added to the log odds that a word is one of the world's names
UNCAPITALISED_TRUST = 0.4  # multiplies the trust in the rules, for a word with no other sign of its origin
BY_RULES = 6  # readings
SPARE = 3  # readings beyond those asked for, as some are dropped
UNPROPOSED = 1e-3  # the probability of a reading that the English models did not offer
MOSTLY = 0.5  # of the probability; if so much cannot be said, the readings are mended
_LONGEST_NAME = 40  # letters


class Analysis(NamedTuple):
    name: str
    """In lower case, with its accents."""
    origins: dict[str, float]
    trust: dict[str, float]
    """For each origin worth trying, the probability that its rules give the reading."""
    world: float
    """The probability that the word is like Wiktionary's names, rather than like CMUdict's words."""


class NamePronouncer:
    """For a model with English phones. A user's own model is not second-guessed, unless the word has an origin."""

    def __init__(self, model: SpellnemeModel, folder: Path = SHIPPED) -> None:
        self._model, self._folder = model, folder
        self._classifier = OriginClassifier.load(folder / CLASSIFIER)
        self._is_shipped = model.folder == SHIPPED_MODEL

    @cached_property
    def ensemble(self) -> Ensemble:
        return Ensemble(self._model, self._folder)

    @cached_property
    def reranker(self) -> Reranker:
        return Reranker.load()

    def analyse(self, written: str, origin: str | None = None, also: Mapping[str, str] | None = None) -> Analysis:
        name = written.lower()
        if origin:
            return Analysis(name, {origin: 1}, *(({}, 0) if origin == ENGLISH else ({origin: GIVEN_TRUST}, 1)))
        if len(name) > _LONGEST_NAME or (name.isascii() and not self._is_shipped):
            return Analysis(name, {ENGLISH: 1}, {}, 0)
        evidence = origin_evidence(plain_letters(name), also or {})
        found = self._classifier.probabilities(name, evidence)
        is_capitalised = written[0].isupper() and not written.isupper()
        trust = {code: _trust(name, origins()[code], found[code], is_capitalised) for code in likely_origins(found)}
        trust |= {code: GIVEN_TRUST * found[code] for code in trust if evidence.get(code) == DECISIVE}
        log_odds = self._classifier.world_log_odds(name) + UNCAPITALISED * (not is_capitalised)
        return Analysis(name, found, trust, 1 / (1 + math.exp(-max(log_odds, -30))))

    def pronounce(
        self, analysis: Analysis, n: int, *, also: Mapping[str, str] | None = None, fast: bool = False
    ) -> list[Reading]:
        """At least the n best, where there are so many. `also` only proposes readings here; `rerank` weighs it."""
        letters, is_foreign = plain_letters(analysis.name), sum(analysis.trust.values()) >= LEAST_TRUST
        use_ensemble = self._is_shipped and not fast and bool(is_foreign or also or analysis.world >= LEAST_WORLD)
        by_rules = self._by_rules(analysis) if is_foreign or use_ensemble else {}
        proposed = self._proposals(letters, also) if also else []
        if use_ensemble:
            pool = self._pool(analysis, by_rules, proposed, n)
            english = list(
                zip(pool.candidates, self.ensemble.probabilities(pool, analysis.world).tolist(), strict=True)
            )
        else:
            n = max(n, LIST_LENGTH) if also else n
            guesses = self._model.pronounce(letters, n, fast=fast)
            if not all(_is_sound(letters, guess.phones) for guess in guesses):
                guesses = self._model.pronounce(letters, n + SPARE, fast=fast)
            english = [*((g.phones, g.probability) for g in guesses), *((phones, UNPROPOSED) for phones in proposed)]
        readings = self._sound_readings(letters, english) if self._is_shipped else _summed(english)
        if not analysis.name.isascii():
            readings = [
                reading if self.knows_the_name(analysis, reading.phones) else reading.scaled(HEEDLESS)
                for reading in readings
            ]
        return _mixed(analysis, readings, by_rules)

    def pool(self, analysis: Analysis, n: int) -> Pool:
        return self._pool(analysis, self._by_rules(analysis), [], n)

    def as_english(self, analysis: Analysis) -> list[Reading]:
        guesses = self._model.pronounce(plain_letters(analysis.name), LIST_LENGTH // 2)
        return [Reading(guess.phones, guess.probability) for guess in guesses]

    def rerank(
        self, analysis: Analysis, readings: Sequence[Reading], also: Mapping[str, str], listed: Sequence[Phones] = ()
    ) -> list[Reading]:
        """The re-ranker leans to CMUdict's ways, so the readings of an origin that is settled keep their share."""
        groups = [readings[:LIST_LENGTH]]
        if sum(analysis.trust.values()) >= SETTLED_TRUST:
            groups = [[reading for reading in groups[0] if bool(reading.origin) == ruled] for ruled in (True, False)]
        english = [Reading(phones, 1) for phones in listed] or self.as_english(analysis)
        reranked = [each for group in groups for each in self.reranker.rerank(analysis.name, group, also, english)]
        return sorted([*reranked, *readings[LIST_LENGTH:]], key=lambda reading: -reading.probability)

    def knows_the_name(self, analysis: Analysis, phones: Phones) -> bool:
        """Whether a reading does justice to the accents, or to the origin given."""
        least = max([LEAST_TRUST, *(trust / 2 for trust in analysis.trust.values())])
        codes = [code for code, trust in analysis.trust.items() if trust >= least]
        return not codes or any(follows_rules(analysis.name, origins()[code], phones) for code in codes)

    def _by_rules(self, analysis: Analysis) -> dict[str, list[Weighted]]:
        found = {code: read_by_rules(analysis.name, origins()[code], BY_RULES) for code in analysis.trust}
        return {code: [(said, p) for phones, p in found[code] if (said := made_sayable(phones))] for code in found}

    def _pool(self, analysis: Analysis, by_rules: dict[str, list[Weighted]], proposed: list[Phones], n: int) -> Pool:
        shares: dict[Phones, float] = defaultdict(float)
        for code in by_rules.keys() - {OTHER}:
            for phones, probability in by_rules[code]:
                shares[strip_stress(phones)] += analysis.origins[code] * probability
        further = [*proposed, *(phones for readings in by_rules.values() for phones, _ in readings)]
        return self.ensemble.pool(analysis.name, analysis.origins, shares, further, max(n, BY_RULES))

    def _sound_readings(self, letters: str, english: list[Weighted]) -> list[Reading]:
        """Those that can be said and lose no letter. What the others had is not shared out: it is a sign of doubt."""
        kept = [(phones, p) for phones, p in english if _is_sound(letters, phones)]
        lost = sum(p for _, p in english) - sum(p for _, p in kept)
        if lost < MOSTLY and kept:
            return _summed(kept)
        head, tail = split_spelled_tail(letters)
        if tail:
            starts = (
                [(guess.phones, guess.probability) for guess in self._model.pronounce(head, 1)] if head else [((), 1)]
            )
            kept += [
                (start + say_letters(tail), lost * p / 2)
                for start, p in starts
                if is_sayable(start + say_letters(tail))
            ]
        mended = ((made_sayable(phones), p) for phones, p in english if not is_sayable(phones))
        kept += [(phones, p / 4) for phones, p in mended if phones and keeps_the_letters(letters, phones)]
        return _summed(kept or [(say_letters(letters.replace("'", "")), UNPROPOSED)])

    def _proposals(self, letters: str, also: Mapping[str, str]) -> list[Phones]:
        guesses = self._model.pronounce(letters, 1, fast=True)
        return self.reranker.evidence.propose(letters, guesses[0].phones, also) if guesses else []


def _trust(name: str, origin: Origin, probability: float, is_capitalised: bool) -> float:
    plain, accented = origin.trust
    if not name.isascii():
        return accented * probability
    if origin.is_told_by(name):
        return (plain + accented) / 2 * probability
    # A plain spelling that is only perhaps foreign is mostly said as English, hence the square.
    return plain * probability**2 * (1 if is_capitalised else UNCAPITALISED_TRUST)


def _is_sound(letters: str, phones: Phones) -> bool:
    return is_sayable(phones) and keeps_the_letters(letters, phones)


def _mixed(analysis: Analysis, english: list[Reading], by_rules: dict[str, list[Weighted]]) -> list[Reading]:
    as_english = {strip_stress(reading.phones): reading.probability for reading in english}
    trust = {code: analysis.trust[code] for code in by_rules if by_rules[code]}
    found = [reading.scaled(1 - sum(trust.values())) for reading in english]
    for code, share in trust.items():
        odds = [p * (as_english.get(strip_stress(said), 0) + UNPROPOSED) ** ENGLISH_SAY for said, p in by_rules[code]]
        label = code if share >= LEAST_TRUST and code != OTHER and analysis.origins[code] > 1 / 3 else None
        scale = share * RULES_COVERAGE / sum(odds)
        found += [Reading(said, scale * p, label) for (said, _), p in zip(by_rules[code], odds, strict=True)]
    return merged_readings(found)


def _summed(weighted: Iterable[Weighted]) -> list[Reading]:
    return merged_readings(Reading(phones, probability) for phones, probability in weighted)


def merged_readings(readings: Iterable[Reading]) -> list[Reading]:
    """Best first. Those that differ only in stress become one, with the stress of the likeliest."""
    found: dict[Phones, Reading] = {}
    for reading in sorted(readings, key=lambda reading: -reading.probability):
        if reading.probability > 0:
            first = found.setdefault(key := strip_stress(reading.phones), reading)
            if first is not reading:
                found[key] = Reading(
                    first.phones, first.probability + reading.probability, first.origin or reading.origin
                )
    return sorted(found.values(), key=lambda reading: -reading.probability)
