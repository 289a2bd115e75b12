"""Maximum mutual information: a word must score above the dictionary words that sound most like it.

CTC spends as much on an unstressed vowel, which no two words differ by, as on the consonant that tells "fourteen" from
"forty". This loss has a gradient only where the mistake would be another word.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import torch
import wordfreq
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from recipes.acoustic.corpus import Label, dictionary, to_label
from recipes.acoustic.ctc import best_phones

VOCABULARY = 40_000
RIVALS = 30
ACOUSTIC_SCALE = 0.6
LARGEST_LOSS = 12  # beyond this the label is likelier wrong than the network


class SaidWord(NamedTuple):
    log_probabilities: Tensor
    variants: tuple[Label, ...]


@cache
def _vocabulary() -> list[bytes]:
    words = wordfreq.top_n_list("en", VOCABULARY)
    return list(dict.fromkeys(bytes(to_label(phones)) for word in words for phones in dictionary().get(word, ())))


def rival_loss(words: Sequence[SaidWord]) -> Tensor:
    """The rivals are the words nearest to both the label and what the network heard."""
    if not words:
        return torch.zeros(())
    queries = [bytes(label) for word in words for label in (word.variants[0], best_phones(word.log_probabilities))]
    distances = process.cdist(queries, _vocabulary(), scorer=Levenshtein.distance, dtype=np.int16)
    nearest = np.argpartition(distances[::2] + distances[1::2], RIVALS)[:, :RIVALS]
    return sum((_loss(word, rivals) for word, rivals in zip(words, nearest.tolist(), strict=True)), torch.zeros(()))


def _loss(word: SaidWord, rivals: list[int]) -> Tensor:
    labels = list(dict.fromkeys([*map(bytes, word.variants), *(_vocabulary()[rival] for rival in rivals)]))
    costs = functional.ctc_loss(
        word.log_probabilities[:, None].expand(-1, len(labels), -1),
        torch.tensor(list(b"".join(labels))),
        (len(word.log_probabilities),) * len(labels),
        tuple(map(len, labels)),
        reduction="none",
        zero_infinity=True,
    )
    scores = -ACOUSTIC_SCALE * costs.masked_fill(costs == 0, 1e3)  # zero marks a label that is too long for the frames
    return (scores.logsumexp(0) - scores[: len(word.variants)].logsumexp(0)).clamp(max=LARGEST_LOSS)
