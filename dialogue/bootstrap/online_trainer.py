"""Keeps the learner in step with the dictionary, and goes back over what it learned when it knew less."""

import heapq
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from dialogue.bootstrap.learner import Learner
from dialogue.bootstrap.records import AlignedEntry
from dialogue.phonology.phones import Phones

MIN_WORDS_TO_SUSPECT = 100

# Assumed, not fitted.
_SUSPECT_LOG_ODDS = 4.0
_MOST_SUSPECT_SHARE = 0.1
_GROWTH_BEFORE_RECHECK = 1.2
# Early alignments are the least sure: the first new word revises up to 21 others, and the thousandth only one.
_REVISION_BUDGET, _REVISION_OFFSET = 1000, 50


class OnlineTrainer:
    def __init__(self, phone_set: Iterable[str], stored: Mapping[tuple[str, Phones], AlignedEntry]) -> None:
        self.learner = Learner(phone_set)
        self.alignments: OrderedDict[str, list[AlignedEntry]] = OrderedDict()  # the longest unrevised first
        self._stored = dict(stored)
        self._unsaved: dict[tuple[str, Phones], AlignedEntry] = {}

    def know(self, word: str, pronunciations: Iterable[Phones]) -> None:
        """Replace what is known of a word. Fresh knowledge is also tried on a few earlier alignments."""
        for aligned in self.alignments.pop(word, ()):
            self.learner.forget(word, aligned.sounds)
        for phones in pronunciations:
            stored = self._stored.pop((word, phones), None)
            if not stored:
                self._revise(1 + _REVISION_BUDGET // (_REVISION_OFFSET + len(self.alignments)))
            aligned = stored or self._changed(AlignedEntry(word, phones, self.learner.align(word, phones)))
            self.learner.learn(word, aligned.sounds)
            self.alignments.setdefault(word, []).append(aligned)

    def check(self, most: int | None = None) -> int:
        """Measure anew the suspicion of entries that the dictionary has outgrown. Returns how many."""
        known = len(self.alignments)
        outgrown = (aligned for aligned in self if aligned.checked_among * _GROWTH_BEFORE_RECHECK < known)
        due = list(islice(outgrown, most)) if known >= MIN_WORDS_TO_SUSPECT else []
        for aligned in due:
            aligned.suspicion, aligned.checked_among = self.learner.suspicion(aligned.word, aligned.sounds), known
            self._changed(aligned)
        return len(due)

    def suspects(self) -> list[AlignedEntry]:
        """Those that the other words speak against, the most suspect first."""
        doubted = [aligned for aligned in self if aligned.suspicion >= _SUSPECT_LOG_ODDS]
        return heapq.nlargest(int(_MOST_SUSPECT_SHARE * len(self.alignments)), doubted, key=lambda it: it.suspicion)

    def take_unsaved(self) -> list[AlignedEntry]:
        unsaved, self._unsaved = self._unsaved, {}
        return list(unsaved.values())

    def __iter__(self) -> Iterator[AlignedEntry]:
        return (aligned for alignments in self.alignments.values() for aligned in alignments)

    def _revise(self, count: int) -> None:
        for word in list(islice(self.alignments, count)):
            self.alignments.move_to_end(word)
            for aligned in self.alignments[word]:
                sounds = self.learner.realign(word, aligned.sounds)
                if sounds != aligned.sounds:
                    aligned.sounds = sounds
                    self._changed(aligned)

    def _changed(self, aligned: AlignedEntry) -> AlignedEntry:
        self._unsaved[aligned.word, aligned.phones] = aligned
        return aligned
