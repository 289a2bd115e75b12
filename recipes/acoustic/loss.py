"""CTC against the best-fitting pronunciation variants, with a wildcard for untaught words; and the teacher's loss."""

from itertools import chain, groupby
from typing import NamedTuple

import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from recipes.acoustic.batches import Batch
from recipes.acoustic.corpus import Label
from recipes.acoustic.network import Output

WILDCARD_DOUBT = 0.01


class Losses(NamedTuple):
    phones: Tensor
    """Mean cross-entropy per phone against CTC's own alignment, which has CTC's gradient."""
    teacher: Tensor
    """The share of the teacher's variance that is not matched."""


def best_label(words: tuple[tuple[Label, ...], ...], log_probabilities: Tensor) -> list[int]:
    heard = [phone for phone, _ in groupby(log_probabilities.argmax(-1).tolist()) if phone]
    chosen = [variants[0] for variants in words]
    for place, variants in enumerate(words):
        if len(variants) > 1:
            before, after = list(chain(*chosen[:place])), list(chain(*chosen[place + 1 :]))
            distances = [Levenshtein.distance([*before, *variant, *after], heard) for variant in variants]
            chosen[place] = variants[distances.index(min(distances))]
    return list(chain(*chosen))


def losses(output: Output, batch: Batch) -> Losses:
    """Frames that may belong to a wildcard are left out of both. Otherwise the network falls silent on those words."""
    total, phones, taught = torch.zeros(()), 0, []
    for words, frames in zip(batch.words, output.log_probabilities.split(batch.output_lengths), strict=True):
        label = best_label(words, frames.detach())
        occupancy = _occupancy(frames.detach(), label)
        taught.append((occupancy[:, -1] < WILDCARD_DOUBT) & occupancy.isfinite().all())
        total = total - (occupancy[taught[-1], :-1] * frames[taught[-1]]).sum()
        phones += len(label)
    counted = torch.cat(taught) & batch.has_teacher
    errors = functional.mse_loss(output.like_teacher, batch.teacher, reduction="none").mean(dim=1)
    return Losses(total / max(phones, 1), (errors * counted).sum() / counted.sum().clamp(min=1))


def _occupancy(frames: Tensor, label: list[int]) -> Tensor:
    """[frame, output]: the chance that the alignment is there. The last output is the wildcard, which fits anything."""
    extended = functional.pad(frames, (0, 1)).requires_grad_()
    targets = torch.tensor(label, dtype=torch.long)
    loss = functional.ctc_loss(extended, targets, (len(frames),), (len(label),), reduction="sum")
    # What torch returns as the gradient is the probabilities less the occupancy.
    return (extended.exp() - torch.autograd.grad(loss, extended)[0]).detach()
