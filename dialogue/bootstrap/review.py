"""The loop: choose a word, predict its sounds, take the verdict, learn from it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dialogue.bootstrap.ledger import Ledger, now
from dialogue.bootstrap.online_trainer import OnlineTrainer
from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import Decision, Verdict, check_phones
from dialogue.bootstrap.selection import WordQueue
from dialogue.errors import NotFoundError
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.phonology.phones import Phones
from dialogue.text.words import word_key

OFFERS = 5
MAX_PRONUNCIATIONS = 20
MODEL, RULES, NGRAM = "model", "rules", "n-gram"

_CONTEST_WORDS = 300
_WINNING_MARGIN = 3

TrainedModel = Callable[[str, int], list[Phones]]
"""The n best pronunciations of a word."""


@dataclass(frozen=True, slots=True)
class Step:
    word: str
    offers: tuple[Phones, ...]
    """The first is played. Empty when none of the word's letters is known yet."""
    accepted: tuple[Phones, ...]
    """What the dictionary has now, when this is a second look."""
    guesses: dict[str, Phones]
    """The first guess of each predictor."""


class Review:
    """For one thread at a time."""

    def __init__(self, project: Project, trained: TrainedModel | None = None) -> None:
        self.project = project
        self._trained = trained
        self._shown: Step | None = None
        self._load()

    def refresh(self) -> None:
        """Catch up with what another process did to the project."""
        if self.project.extent() != (len(self.phones), len(self.ledger.words), self.ledger.lines):
            self._load()

    def next_step(self) -> Step | None:
        word = self._queue.peek()
        return None if word is None else self.step(word)

    def find(self, text: str) -> Step:
        """The word as written or, failing that, in any case and typography."""
        key = word_key(text)
        alike = (word for word in self.ledger.words if word_key(word) == key)
        return self.step(text if text in self.ledger.words else next(alike, text))

    def step(self, word: str) -> Step:
        if word not in self.ledger.words:
            raise NotFoundError(f"{word!r} is not a word of this project")
        if self._shown is None or self._shown.word != word:
            self._shown = self._predict(word)
        return self._shown

    def accept(self, word: str, pronunciations: Sequence[Phones]) -> Decision:
        """The word is right if the first offer is among these, and otherwise corrected."""
        check_at_most(len(pronunciations), MAX_PRONUNCIATIONS, "pronunciations of one word")
        for phones in pronunciations or [()]:
            check_phones(phones, self.phones)
        step = self.step(word)
        right = bool(step.offers) and step.offers[0] in pronunciations
        return self._decide(step, Verdict.RIGHT if right else Verdict.CORRECTED, tuple(dict.fromkeys(pronunciations)))

    def set_aside(self, word: str, *, wrong: bool) -> Decision:
        return self._decide(self.step(word), Verdict.WRONG if wrong else Verdict.UNSURE, ())

    def undo(self) -> Decision:
        undone = self.ledger.undo()
        self._follow(undone.word)
        return undone

    def leader(self) -> str:
        """The predictor that is played. One hands over to the next when that has been clearly better of late."""
        recent = self.ledger.first_hearings[-_CONTEST_WORDS:]
        hits = Counter(name for decision in recent for name in decision.foreseen_by)
        leader = MODEL if self._trained else RULES
        for challenger in (RULES, NGRAM):
            if hits[challenger] >= hits[leader] + _WINNING_MARGIN:
                leader = challenger
        return leader

    def look_for_suspects(self, most: int | None = None) -> int:
        """Work for idle moments. Returns the number of entries examined, 0 when none is left."""
        examined = self.trainer.check(most)
        if examined:
            self.project.save_alignments(self.trainer.take_unsaved())
        return examined

    def suspects(self) -> list[str]:
        words = dict.fromkeys(aligned.word for aligned in self.trainer.suspects())
        return [word for word in words if not self.ledger.has_had_second_look(word) and not self._model_agrees(word)]

    def _model_agrees(self, word: str) -> bool:
        """A trained model knows far more words than the few that speak against this one."""
        return any(MODEL in decision.foreseen_by for decision in self.ledger.decisions.get(word, [])[-1:])

    def _load(self) -> None:
        self.ledger = Ledger(self.project)
        self.phones = self.project.phones()
        self.trainer = OnlineTrainer(self.phones, self.project.alignments())
        self._queue = WordQueue(list(self.ledger.words), in_order=self.project.settings.in_order)
        self._shown = None
        for word in self.ledger.words:
            if not self.ledger.is_waiting(word):
                self._follow(word)
        self.project.save_alignments(self.trainer.take_unsaved())

    def _predict(self, word: str) -> Step:
        accepted = self.ledger.accepted(word)
        learner, own = self.trainer.learner, self.trainer.alignments.get(word, [])
        for aligned in own:  # a second look is offered what the other words suggest
            learner.forget(word, aligned.sounds)
        predicted = learner.predict(word)
        for aligned in own:
            learner.learn(word, aligned.sounds)
        ranked = {NGRAM: predicted.by_ngram, RULES: [predicted.by_rules]}
        if self._trained:
            ranked[MODEL] = [it for it in self._trained(word, OFFERS) if self.phones.keys() >= set(it)]
        rejected = [it.offered for it in self.ledger.decisions.get(word, ()) if it.verdict is Verdict.WRONG]
        standing = accepted or self.ledger.words[word].given
        offers = dict.fromkeys([*standing, *ranked[self.leader()], *(it for best in ranked.values() for it in best)])
        usable = [it for it in offers if 0 < len(it) <= MAX_PHONES and (it in accepted or it not in rejected)]
        guesses = {name: best[0] for name, best in ranked.items() if best}
        return Step(word, tuple(usable[: max(OFFERS, len(standing))]), accepted, guesses)

    def _decide(self, step: Step, verdict: Verdict, pronunciations: tuple[Phones, ...]) -> Decision:
        decision = Decision(
            word=step.word,
            verdict=verdict,
            time=now(),
            pronunciations=pronunciations,
            offered=step.offers[0] if step.offers else (),
            foreseen_by=tuple(name for name, guess in step.guesses.items() if guess in pronunciations),
        )
        self.ledger.record(decision, self.trainer.take_unsaved())
        self._follow(step.word)
        return decision

    def _follow(self, word: str) -> None:
        """Bring the learner and the queue in line with what the ledger now says of a word."""
        accepted = self.ledger.accepted(word)
        if change := bool(accepted) - (word in self.trainer.alignments):
            self._queue.cover(word, change)
        self._queue.set_waiting(word, self.ledger.is_waiting(word))
        self.trainer.know(word, accepted)
        self._shown = None
