"""A dialogue over a table of spellings, which stands in for the models."""

import pytest

from dialogue.acquisition.differences import obedience
from dialogue.acquisition.keypad import to_keys
from dialogue.conversation import load_prompts
from dialogue.results import Candidate
from dialogue.session import machine
from dialogue.session.state import Options
from dialogue.session.typed import read_typed


class TableRanker:
    """Each spelling starts at its probability in the table; what is left belongs to spellings not listed."""

    def __init__(self, table, slips=None):
        self.table = table
        self.slips = slips or {}

    def rank(self, evidence):
        weights = {word: p * self._fit(word, evidence) for word, p in self.table.items()}
        total = sum(weights.values()) + max(1 - sum(self.table.values()), 1e-9)
        ranked = sorted(filter(weights.get, weights), key=weights.get, reverse=True)
        return [
            Candidate(spelling=w, phones="K AE1 T", probability=weights[w] / total, known=w not in self.slips)
            for w in ranked
        ]

    def as_said(self, spelling, evidence):
        return Candidate(spelling=spelling, phones="K AE1 T", probability=1.0, known=False)

    def did_you_mean(self, spelling, phones=None):
        return self.slips.get(spelling)

    def dictated(self, spelling, pronunciation):
        return pronunciation if isinstance(pronunciation, str) else pronunciation[0].text

    @staticmethod
    def _fit(word, evidence):
        agreements = [word == letters[0].text for letters in evidence.letter_nbests]
        agreements += [to_keys(word) == keys for keys in evidence.keys]
        agreements += [obedience(d, word) > 0 for d in evidence.differences]
        return 0 if word in evidence.refused else 100 ** sum(agreements)


class Dialogue:
    def __init__(self, table, slips=None, **options):
        self.ranker = TableRanker(table, slips)
        self.state = machine.start(Options(**options))

    def answer(self, *turns):
        """A string is read as a transcript. Returns the text of the last prompt."""
        for turn in turns:
            turn = read_typed(turn, self.state) if isinstance(turn, str) else turn
            self.state = machine.step(self.state, turn, self.ranker)
        return self.prompt.text

    @property
    def prompt(self):
        return load_prompts().for_state(self.state)

    @property
    def offer(self):
        assert self.state.question == "confirm"
        return self.state.candidates[0].spelling


@pytest.fixture(scope="session")
def dialogue():
    return Dialogue
