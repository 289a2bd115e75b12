"""Everything the product does, for the entrances to share: library, command line and network."""

import dataclasses
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from dialogue.acquisition import conversion
from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.keypad import check_keys
from dialogue.acquisition.ranking import Ranked, Ranking
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import hearing_weights
from dialogue.errors import InvalidInputError, NoSpeechError, NotFoundError
from dialogue.lexicon.accent import AccentProfile, load_accent
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.index import WordIndex
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.lexicon.words import clean_word
from dialogue.limits import MAX_PHONES, check_at_most, check_candidate_count
from dialogue.parts import Parts
from dialogue.phonology.notation import to_ipa, to_x_sampa
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.respelling.playback import doubtful_positions, phoneme_ssml, read_back, spelled_ssml
from dialogue.respelling.reading import read_pronunciation, with_stress
from dialogue.results import Candidate, Result
from dialogue.speech.heard import Heard, Hypothesis, NBest
from dialogue.spellnemes.model import Guess
from dialogue.transliteration.reranker import LIST_LENGTH
from dialogue.transliteration.scripts import check_transliterations

if TYPE_CHECKING:
    from dialogue.correction.corrector import Suggestion

HYPOTHESES_SHOWN = 10
CLOSE_RIVAL = 0.1  # a spelling at least this likely, against the one read back, puts their differences in doubt


class Core(Parts):
    def warm_up(self) -> None:
        """Load what hearing needs, so that the first caller does not wait for it."""
        self._once("warm", self._warm_up)

    def _warm_up(self) -> None:
        self.store.ping()
        if not self.model.is_english:
            return
        with ThreadPoolExecutor(1) as pool:  # Vosk loads outside the interpreter lock
            recognizer = pool.submit(lambda: self.recognizer)
            self.rank(Evidence(sounds=((Hypothesis("W AO R M", 1),),)), Scope(), 1)
            recognizer.result()

    def scope(
        self,
        lexicon: LexiconId,
        *,
        use_lexicon: bool = True,
        directory: str | Iterable[str] | None = None,
        accent: str | None = None,
    ) -> Scope:
        """`directory` is a list of names, or the id of a registered one."""
        names: WordIndex | None
        if isinstance(directory, str):
            names = self.learned.directory(lexicon.tenant, directory)
        else:
            names = None if directory is None else self.recent_directory(tuple(directory))
        scope = Scope(lexicon, use_lexicon, names, accent)
        _accent(scope)
        return scope

    def evidence(self, heard: Iterable[Heard], keys: str | None = None, refused: Iterable[str] = ()) -> Evidence:
        evidence = Evidence(keys=() if keys is None else (check_keys(keys),), refused=tuple(refused))
        for utterance in heard:
            if not (utterance.sounds or utterance.letters):
                raise NoSpeechError("no speech was heard" if not utterance else "no word or letters were heard")
            evidence = evidence.with_heard(utterance)
        if not (evidence.sounds or evidence.letters or evidence.keys):
            raise InvalidInputError("there is nothing to hear: give audio or keys", reason="EMPTY_INPUT")
        return evidence

    def rank(self, evidence: Evidence, scope: Scope, n: int, *, playback: bool = True) -> Result:
        check_candidate_count(n)
        return dataclasses.replace(
            self._result(self._ranking(evidence, scope).best(n), playback=playback),
            heard=_shown(evidence.sounds),
            heard_letters=_shown(evidence.letters),
        )

    def as_said(self, spelling: str, sounds: tuple[NBest, ...], scope: Scope) -> Candidate | None:
        """None if a directory lacks the spelling, or it cannot be said."""
        ranked = self._ranking(Evidence(sounds=sounds), scope).as_said(clean_word(spelling))
        return _candidate(ranked) if ranked else None

    def spell(self, text: str, scope: Scope, n: int, *, fast: bool = False, playback: bool = True) -> Result:
        check_candidate_count(n)
        phones, log_new = read_pronunciation(text, self.model), hearing_weights().factors.new
        ranked = conversion.spell(phones, self.model, self._vocabulary(scope), log_new, n, fast=fast)
        return self._result(ranked, playback=playback)

    def pronounce(
        self,
        word: str,
        scope: Scope,
        n: int,
        *,
        also: Mapping[str, str] | None = None,
        fast: bool = False,
        playback: bool = True,
    ) -> Result:
        return self._result(self._pronunciations(word, scope, n, also, fast), playback=playback)

    def respell(self, word: str, phones: str | None, scope: Scope, n: int) -> Result:
        """A respelling of the given phones, or of each of the word's likeliest pronunciations."""
        if not self.model.is_english:
            raise InvalidInputError("respellings are English, and this model is not")
        if phones is None:
            return self.pronounce(word, scope, n)
        check_candidate_count(n)
        word = clean_word(word)
        known = self._vocabulary(scope).written(word) is not None
        return self._result([Ranked(word, self._read_phones(phones), 1.0, known)])

    def correct(self, word: str, scope: Scope, n: int) -> Result:
        check_candidate_count(n)
        own, shipped = self._correction_words(scope)
        correction = self.corrector.correct(word, own, shipped=shipped, accent=_accent(scope), n=n)
        ranked = [Ranked(found.spelling, found.phones, found.probability, True) for found in correction.suggestions]
        return dataclasses.replace(self._result(ranked), already_right=correction.already_right)

    def did_you_mean(self, word: str, scope: Scope) -> "Suggestion | None":
        own, shipped = self._correction_words(scope)
        suggestion = self.corrector.did_you_mean(word, own, shipped=shipped) if own or shipped else None
        return None if suggestion and suggestion.spelling.lower() in scope.forgotten else suggestion

    def learn(self, word: str, phones: str | None, lexicon: LexiconId) -> Entry:
        """Durable on return. Without phones, the word's likeliest pronunciation is stored."""
        said = self._pronunciations(word, Scope(lexicon), 1)[0].phones if phones is None else self._read_phones(phones)
        entry = Entry(clean_word(word), said)
        self.store.add(lexicon, [entry])
        return entry

    def forget(self, word: str, lexicon: LexiconId) -> None:
        if not self.store.remove(lexicon, word):
            raise NotFoundError(f"the lexicon {lexicon.name!r} has no word {word!r}")

    def register_directory(self, tenant: str, directory_id: str, names: Iterable[str]) -> int:
        count = self.store.put_directory(tenant, directory_id, list(names))
        self.learned.directory(tenant, directory_id)  # indexed now, so that no caller waits for it
        return count

    def with_playback(self, candidate: Candidate, rivals: Iterable[str] = ()) -> Candidate:
        spelling, phones = candidate.spelling, tuple(candidate.phones.split())
        if not (self.model.is_english and phones and self.model.phones.issuperset(strip_stress(phones))):
            return dataclasses.replace(candidate, spelled_ssml=spelled_ssml(spelling))
        return dataclasses.replace(
            candidate,
            ipa=to_ipa(phones),
            x_sampa=to_x_sampa(phones),
            respelling=self.respeller.respell(phones, spelling),
            ssml=phoneme_ssml(spelling, phones),
            spelled_ssml=spelled_ssml(spelling),
            read_back=read_back(spelling, doubtful_positions(spelling, rivals)),
        )

    def _result(self, ranked: list[Ranked], *, playback: bool = True) -> Result:
        def rivals(of: Ranked) -> set[str]:
            return {other.spelling for other in ranked[:3] if other.probability >= CLOSE_RIVAL * of.probability}

        if not playback:
            return Result(candidates=tuple(map(_candidate, ranked)))
        return Result(candidates=tuple(self.with_playback(_candidate(r), rivals(r) - {r.spelling}) for r in ranked))

    def _pronunciations(
        self, word: str, scope: Scope, n: int, also: Mapping[str, str] | None = None, fast: bool = False
    ) -> list[Ranked]:
        check_candidate_count(n)
        depth = max(n, LIST_LENGTH) if also else n

        def guess(plain: str) -> list[Guess]:
            guesses = self.model.pronounce(plain, depth, fast=fast)
            return self.reranker.rerank(plain, guesses, also) if also else guesses

        if also:
            check_transliterations(also)
            if not self.model.is_english:
                raise InvalidInputError("transliterations help English pronunciations only, and this model is not")
        ranked = conversion.pronounce(clean_word(word), self.model, self._vocabulary(scope), guess, depth)
        return (conversion.reorder_listed(ranked, self.model, self.reranker, also) if also else ranked)[:n]

    def _read_phones(self, text: str) -> Phones:
        """With stress put on, if the user gave none."""
        phones = read_pronunciation(text, self.model)
        return with_stress(phones, self.model) if self.model.is_english else phones

    def _ranking(self, evidence: Evidence, scope: Scope) -> Ranking:
        if not self.model.is_english:
            raise InvalidInputError("hearing needs a model with English (ARPAbet) phones, and this one has others")
        for sounds in evidence.sounds:
            check_at_most(len(sounds[0].text.split()), MAX_PHONES, "phones heard for one word")
        return Ranking(evidence, self.model, self._vocabulary(scope), hearing_weights(), _accent(scope))

    def _vocabulary(self, scope: Scope) -> Vocabulary:
        return Vocabulary.of(
            hearing_weights().factors,
            learned=self.learned.index(scope.lexicon) if scope.use_lexicon else None,
            shipped=shipped_lexicon() if scope.use_lexicon and self.model.is_english else None,
            directory=scope.directory,
            forgotten=scope.forgotten,
        )

    def _correction_words(self, scope: Scope) -> tuple[list[WordIndex], bool]:
        if scope.directory is not None:
            return [scope.directory], False
        return ([self.learned.index(scope.lexicon)], self.model.is_english) if scope.use_lexicon else ([], False)


def _accent(scope: Scope) -> AccentProfile | None:
    return None if scope.accent is None else load_accent(scope.accent)


def _candidate(ranked: Ranked) -> Candidate:
    phones = " ".join(ranked.phones)
    return Candidate(spelling=ranked.spelling, phones=phones, probability=ranked.probability, known=ranked.known)


def _shown(lists: tuple[NBest, ...]) -> tuple[str, ...]:
    return tuple(hypothesis.text for hypothesis in lists[-1][:HYPOTHESES_SHOWN]) if lists else ()
