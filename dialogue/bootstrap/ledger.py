"""Where a project stands: its history played over its words, less what was undone."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timezone

from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import AlignedEntry, Decision, Verdict
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.phonology.phones import Phones


def now() -> str:
    return datetime.now(timezone.utc).isoformat(timespec="seconds")


class Ledger:
    def __init__(self, project: Project) -> None:
        self._project = project
        history = project.history()  # before the words, which another process may be adding to
        self.words = {word.spelling: word for word in project.words()}
        self.lines = 0
        """The length of the history, undone lines included."""
        self.standing: list[Decision] = []
        self.first_hearings: list[Decision] = []
        """The first standing verdict on each word, seed words aside."""
        self.decisions: dict[str, list[Decision]] = {}
        self._seeds = sum(word.seed for word in self.words.values())
        for decision in history:
            self._play(decision)

    def record(self, decision: Decision, alignments: Iterable[AlignedEntry] = ()) -> None:
        self._project.append(self.lines + 1, decision, alignments)
        self._play(decision)

    def undo(self) -> Decision:
        """Returns the verdict taken back."""
        if not self.standing:
            raise InvalidInputError("there is no verdict to undo")
        undone = self.standing[-1]
        self.record(Decision(word=undone.word, verdict=Verdict.UNDO, time=now()))
        return undone

    def accepted(self, word: str) -> tuple[Phones, ...]:
        if word in self.decisions:
            return self.decisions[word][-1].pronunciations
        return self.words[word].given if self.words[word].seed else ()

    def is_waiting(self, word: str) -> bool:
        return word not in self.decisions and not self.words[word].seed

    def has_had_second_look(self, word: str) -> bool:
        acceptances = sum(bool(decision.pronunciations) for decision in self.decisions.get(word, ()))
        return acceptances + self.words[word].seed > 1

    def set_aside(self) -> list[Decision]:
        """The words last called wrong or unsure, longest ago first."""
        return [it for it in self.standing if not it.pronunciations and self.decisions[it.word][-1] is it]

    def entries(self) -> list[Entry]:
        return [Entry(word, phones) for word in self.words for phones in self.accepted(word)]

    def tally(self) -> Counter[str]:
        """The words by their latest verdict, or else as "seed" or "waiting"."""
        tally = Counter(decisions[-1].verdict.value for decisions in self.decisions.values())
        tally["seed"] = self._seeds - sum(self.words[word].seed for word in self.decisions)
        tally["waiting"] = len(self.words) - tally.total()
        return tally

    def _play(self, decision: Decision) -> None:
        self.lines += 1
        if decision.verdict is not Verdict.UNDO:
            if self.is_waiting(decision.word):
                self.first_hearings.append(decision)
            self.standing.append(decision)
            self.decisions.setdefault(decision.word, []).append(decision)
            return
        word = self.standing.pop().word
        self.decisions[word].pop()
        if not self.decisions[word]:
            del self.decisions[word]
        if self.is_waiting(word):
            self.first_hearings.pop()
