"""The three losses. CTC is against the best-fitting pronunciation variants, with a wildcard for untaught words."""

from itertools import chain
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from recipes.acoustic.batches import Batch
from recipes.acoustic.corpus import WILDCARD
from recipes.acoustic.ctc import best_variants, occupancy
from recipes.acoustic.network import Output
from recipes.acoustic.rivals import SaidWord, rival_loss

WILDCARD_DOUBT = 0.01


class Losses(NamedTuple):
    phones: Tensor
    """Mean cross-entropy per phone against CTC's own alignment, which has CTC's gradient."""
    teacher: Tensor
    """The share of the teacher's variance that is not matched."""
    rivals: Tensor
    """Of the clips that are one word, on the scale of `phones`."""


def losses(output: Output, batch: Batch) -> Losses:
    """Frames that may belong to a wildcard are left out. Otherwise the network falls silent on those words."""
    total, phones, taught, single_words = torch.zeros(()), 0, [], []
    for words, frames in zip(batch.words, output.log_probabilities.split(batch.output_lengths), strict=True):
        label = list(chain(*best_variants(words, frames.detach())))
        aligned = occupancy(frames.detach(), label)
        taught.append((aligned[:, -1] < WILDCARD_DOUBT) & aligned.isfinite().all())
        total = total - (aligned[taught[-1], :-1] * frames[taught[-1]]).sum()
        phones += len(label)
        if len(words) == 1 and WILDCARD not in label and len(label) > 1:
            single_words.append(SaidWord(frames, words[0]))
    counted = torch.cat(taught) & batch.has_teacher
    errors = functional.mse_loss(output.like_teacher, batch.teacher, reduction="none").mean(dim=1)
    teacher = (errors * counted).sum() / counted.sum().clamp(min=1)
    return Losses(total / max(phones, 1), teacher, rival_loss(single_words) / max(phones, 1))
