"""Words cut out of the training sentences, at the times that `align` found.

Only six training voices say a large vocabulary word by word, and they speak slowly. Cut out of their sentences, the
words of several hundred more are quick and begin abruptly, and the network cannot guess them from their neighbours.
"""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from dialogue.audio.io import RATE
from recipes.acoustic.corpus import WILDCARD, Clip

TIMES = "word-times.json"
LEAST_PHONES, LEAST_SECONDS, LEAST_SECONDS_A_PHONE = 3, 0.25, 0.055  # quicker words are slurred
PLENTY = 8  # of a word that is said more often in a set, ever fewer are taken
WITH_NEXT_CHANCE = 0.25  # two words together stand in for a long name

Span = tuple[float, float]


def excerpts(sentences: Sequence[Clip], work: Path) -> list[Clip]:
    times: dict[str, list[Span]] = json.loads((work / TIMES).read_text(encoding="utf-8"))
    found = [word for sentence in sentences for word in _words(sentence, times[sentence.key])]
    counts, rng = Counter(clip.words for clip in found), np.random.default_rng(0)
    return [clip for clip in found if rng.random() < (PLENTY / counts[clip.words]) ** 0.75]


def _words(sentence: Clip, spans: Sequence[Span]) -> Iterator[Clip]:
    rng = np.random.default_rng(round(sentence.seconds * RATE))
    for first, (start, _) in enumerate(spans):
        words = sentence.words[first : first + 1 + (rng.random() < WITH_NEXT_CHANCE)]
        phones, seconds = sum(len(word[0]) for word in words), spans[first + len(words) - 1][1] - start
        is_clear = len(words[0][0]) >= LEAST_PHONES and seconds >= max(LEAST_SECONDS, LEAST_SECONDS_A_PHONE * phones)
        if is_clear and ((WILDCARD,),) not in words:
            yield replace(sentence, words=words, seconds=seconds, start=start)
