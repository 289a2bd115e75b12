"""The engine, as the state machine needs it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.conversation.pronouncing import fitting_pronunciation
from dialogue.conversation.rudeness import is_rude
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.limits import DEFAULT_CANDIDATES
from dialogue.phonology.phones import strip_stress
from dialogue.respelling.reading import read_pronunciation
from dialogue.results import Candidate
from dialogue.session.forms import bare
from dialogue.session.offers import could_be_spelled_in
from dialogue.speech.hypotheses import NBest
from dialogue.text.words import word_key

READINGS_COMPARED = 5
_LIKELY_SAID = 0.2
"""Against the best hypothesis, the odds from which a dictated sound is taken to be a reading that we know."""


@dataclass(frozen=True)
class EngineRanker:
    engine: Engine
    scope: Scope

    def rank(self, evidence: Evidence) -> Sequence[Candidate]:
        found = self.engine.hearing.rank(evidence, self.scope, DEFAULT_CANDIDATES, playback=False).candidates
        spelled = {bare(letters[0].text) for letters in evidence.letter_nbests}
        found = tuple(each for each in found if bare(each.spelling) in spelled or self._may_volunteer(each))
        if any(not letters[0].text.islower() for letters in evidence.letter_nbests[-1:]) and self._writes_names:
            found = tuple(replace(each, spelling=each.spelling[0].upper() + each.spelling[1:]) for each in found)
        return [self._cased(each) for each in found]

    def as_said(self, spelling: str, evidence: Evidence) -> Candidate | None:
        sounds = tuple(sound for sound in evidence.phone_nbests if could_be_spelled_in(sound, len(bare(spelling))))
        own = self.engine.hearing.as_said(spelling, sounds, self.scope)
        if own is None:
            return None
        readings = self.engine.text.pronunciations(own.spelling, self._open_scope, READINGS_COMPARED)
        phones = readings[0].phones
        if sounds:
            is_attested = bool(self.engine.words.vocabulary(self.scope).attested(spelling))
            as_heard = tuple(own.phones.split())
            phones = fitting_pronunciation(spelling, as_heard, sounds[-1], readings, is_attested=is_attested)
        return self._cased(replace(own, phones=" ".join(phones)))

    def did_you_mean(self, spelling: str, phones: str | None = None) -> str | None:
        meant = self.engine.text.did_you_mean(spelling, self.scope)
        if meant is None or (phones and strip_stress(phones.split()) != strip_stress(meant.phones)):
            return None
        return None if is_rude(meant.spelling) or bare(meant.spelling) == bare(spelling) else meant.spelling

    def dictated(self, spelling: str, pronunciation: str | NBest) -> str | None:
        model = self.engine.models.letter_sound
        if isinstance(pronunciation, str):
            for written in (pronunciation, "-".join(pronunciation.split())):
                if (
                    "-" in written
                    or not written.replace(" ", "").isalpha()
                    or not written.isascii()
                    or written.isupper()
                ):
                    with suppress(InvalidInputError):
                        return " ".join(model.assign_stress(read_pronunciation(written, model)))
            with suppress(InvalidInputError):  # "pronounced like Shawn"
                return " ".join(self.engine.text.pronunciations(pronunciation, self._open_scope, 1)[0].phones)
            return None
        likely = [text for text, p in pronunciation if p >= _LIKELY_SAID * pronunciation[0].probability]
        readings = self.engine.text.pronunciations(spelling, self._open_scope, READINGS_COMPARED)
        known = {" ".join(strip_stress(reading.phones)): reading.phones for reading in readings}
        phones = next((known[text] for text in likely if text in known), None)
        if phones is None:  # the words that sound so tell a likely sound from a misheard one
            alike = self.engine.hearing.rank(Evidence((pronunciation,)), self._open_scope, 1, playback=False)
            phones = tuple(alike.candidates[0].phones.split())
            if " ".join(strip_stress(phones)) not in (text for text, _ in pronunciation):
                phones = tuple(likely[0].split())
        return " ".join(model.assign_stress(phones))

    @property
    def _open_scope(self) -> Scope:
        """A directory limits which words are answers, and not how they are said."""
        return replace(self.scope, directory=None)

    @property
    def _writes_names(self) -> bool:
        return self.scope.kind == "name" and self.scope.directory is None

    def _may_volunteer(self, candidate: Candidate) -> bool:
        if not is_rude(candidate.spelling, tuple(candidate.phones.split())) or self.scope.directory is not None:
            return True
        learned = self.engine.words.vocabulary(self.scope).learned
        return bool(learned and learned.lookup(candidate.spelling))

    def _cased(self, candidate: Candidate) -> Candidate:
        """A name that came without case gets a name's capitals."""
        spelling = candidate.spelling
        if not self._writes_names or any(sign in spelling for sign in ".@_"):
            return candidate
        if spelling.islower() and word_key(usual := shipped_lexicon().as_name(spelling)) == word_key(spelling):
            return replace(candidate, spelling=usual)
        return candidate
