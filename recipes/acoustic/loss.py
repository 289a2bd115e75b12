"""CTC against the best-fitting pronunciation variants, with a wildcard for untaught words; and the teacher's loss."""

from itertools import chain
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from recipes.acoustic.batches import Batch
from recipes.acoustic.ctc import best_variants, occupancy
from recipes.acoustic.network import Output

WILDCARD_DOUBT = 0.01


class Losses(NamedTuple):
    phones: Tensor
    """Mean cross-entropy per phone against CTC's own alignment, which has CTC's gradient."""
    teacher: Tensor
    """The share of the teacher's variance that is not matched."""


def losses(output: Output, batch: Batch) -> Losses:
    """Frames that may belong to a wildcard are left out of both. Otherwise the network falls silent on those words."""
    total, phones, taught = torch.zeros(()), 0, []
    for words, frames in zip(batch.words, output.log_probabilities.split(batch.output_lengths), strict=True):
        label = list(chain(*best_variants(words, frames.detach())))
        aligned = occupancy(frames.detach(), label)
        taught.append((aligned[:, -1] < WILDCARD_DOUBT) & aligned.isfinite().all())
        total = total - (aligned[taught[-1], :-1] * frames[taught[-1]]).sum()
        phones += len(label)
    counted = torch.cat(taught) & batch.has_teacher
    errors = functional.mse_loss(output.like_teacher, batch.teacher, reduction="none").mean(dim=1)
    return Losses(total / max(phones, 1), (errors * counted).sum() / counted.sum().clamp(min=1))
