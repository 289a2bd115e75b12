"""Aligning the network's output with a label."""

from itertools import chain, groupby

import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from recipes.acoustic.corpus import Label


def best_phones(log_probabilities: Tensor) -> Label:
    return tuple(phone for phone, _ in groupby(log_probabilities.argmax(-1).tolist()) if phone)


def best_variants(words: tuple[tuple[Label, ...], ...], log_probabilities: Tensor) -> list[Label]:
    """Of each word, the pronunciation nearest to what the network heard."""
    heard = best_phones(log_probabilities)
    chosen = [variants[0] for variants in words]
    for place, variants in enumerate(words):
        if len(variants) > 1:
            before, after = list(chain(*chosen[:place])), list(chain(*chosen[place + 1 :]))
            distances = [Levenshtein.distance([*before, *variant, *after], heard) for variant in variants]
            chosen[place] = variants[distances.index(min(distances))]
    return chosen


def occupancy(frames: Tensor, label: list[int]) -> Tensor:
    """[frame, output]: the chance that the alignment is there. The last output is the wildcard, which fits anything."""
    extended = functional.pad(frames, (0, 1)).requires_grad_()
    targets = torch.tensor(label, dtype=torch.long)
    loss = functional.ctc_loss(extended, targets, (len(frames),), (len(label),), reduction="sum")
    # What torch returns as the gradient is the probabilities less the occupancy.
    return (extended.exp() - torch.autograd.grad(loss, extended)[0]).detach()
