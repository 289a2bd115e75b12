"""Draw clips from the mixture of sources and pack them into batches of one fixed shape."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from recipes.acoustic.augment import Manner, augment, non_speech
from recipes.acoustic.corpus import Clip, Label, load_samples, training_clips
from recipes.acoustic.features import Floats
from recipes.acoustic.network import LENGTH_STEP, SUBSAMPLING
from recipes.acoustic.teacher import SIZE, Teacher

BATCH_FRAMES = 24 * LENGTH_STEP
NON_SPEECH_CHANCE = 0.25  # of one such clip in a batch
SENTENCES = Manner(pitch=(0.88, 1.12), pace=(0.65, 1.05))  # drawn out towards the pace of single words
WORDS = Manner(pitch=(0.86, 1.14), pace=(0.75, 1.2))
WOMENS_WORDS = Manner(pitch=(0.76, 1.08), pace=(0.75, 1.3))  # lowered to stand in for men's
# Shares of the training time. Accented speech is drawn again by itself, since it is scarce.
MIXTURE = {
    "librispeech": (0.25, SENTENCES),
    "commonvoice": (0.30, SENTENCES),
    "accented": (0.06, SENTENCES),
    "words-us": (0.13, WOMENS_WORDS),
    "an4": (0.06, WORDS),
    "speechocean762": (0.04, WORDS),
    "flite": (0.04, WORDS),
    "espeak": (0.03, WORDS),
    "piper": (0.09, WOMENS_WORDS),
}
ACCENTS = ("england", "australia", "newzealand", "african", "wales", "scotland", "ireland")


@dataclass
class Source:
    clips: list[Clip]
    share: float
    manner: Manner
    frames_drawn: int = 0
    queue: list[int] = field(default_factory=list)

    def draw(self, room_seconds: float, rng: np.random.Generator) -> Clip | None:
        """The next clip of a shuffled pass that is no longer than the room left."""
        if len(self.queue) < 20:
            self.queue += rng.permutation(len(self.clips)).tolist()
        for place, index in enumerate(self.queue[:20]):
            if self.clips[index].seconds <= room_seconds:
                return self.clips[self.queue.pop(place)]
        return None


@dataclass(frozen=True)
class Batch:
    features: Tensor
    clip: Tensor
    position: Tensor
    output_lengths: list[int]
    words: list[tuple[tuple[Label, ...], ...]]
    teacher: Tensor
    has_teacher: Tensor


class Piece(NamedTuple):
    features: Floats
    words: tuple[tuple[Label, ...], ...]
    teacher: Floats | None


def read_sources(data: Path, work: Path) -> dict[str, Source]:
    clips = training_clips(data, work)
    clips["accented"] = [clip for clip in clips["commonvoice"] if clip.accent in ACCENTS]
    return {name: Source(found, *MIXTURE[name]) for name, found in clips.items()}


def batches(sources: list[Source], teacher: Teacher, rng: np.random.Generator) -> Iterator[Batch]:
    while True:
        pieces = []
        if rng.random() < NON_SPEECH_CHANCE:
            pieces.append(Piece(augment(non_speech(rng), WORDS, rng).features, (), None))
        while piece := _draw(sources, teacher, BATCH_FRAMES - sum(len(piece.features) for piece in pieces), rng):
            pieces.append(piece)
        yield _pack(pieces, rng)


def _draw(sources: list[Source], teacher: Teacher, room: int, rng: np.random.Generator) -> Piece | None:
    for source in sorted(sources, key=lambda source: source.frames_drawn / source.share):
        if clip := source.draw((room / 100 - 0.3) * source.manner.pace[0], rng):
            features, seconds = augment(load_samples(clip.path), source.manner, rng)
            if len(features) <= room:
                source.frames_drawn += len(features)
                return Piece(features, clip.words, teacher.targets(clip, seconds))
    return None


def _pack(pieces: list[Piece], rng: np.random.Generator) -> Batch:
    features, lengths = np.concatenate([piece.features for piece in pieces]), [len(piece.features) for piece in pieces]
    teacher = torch.zeros(BATCH_FRAMES // SUBSAMPLING, SIZE)
    has_teacher = torch.zeros(len(teacher), dtype=torch.bool)
    for piece, first in zip(pieces, np.cumsum([0, *lengths]) // SUBSAMPLING, strict=False):
        if piece.teacher is not None:
            teacher[first : first + len(piece.teacher)] = torch.from_numpy(piece.teacher)
            has_teacher[first : first + len(piece.teacher)] = True
    lengths[-1] += BATCH_FRAMES - len(features)
    # Most clips start where Vosk's clock does; the others cover the positions of long utterances.
    starts = [rng.integers(0, 30 if rng.random() < 0.75 else 1200) for _ in pieces]
    return Batch(
        torch.from_numpy(np.pad(features, ((0, BATCH_FRAMES - len(features)), (0, 0)), "edge")),
        torch.cat([torch.full((length,), i) for i, length in enumerate(lengths)]),
        torch.cat([start + torch.arange(length) / 2 for start, length in zip(starts, lengths, strict=True)]),
        [length // SUBSAMPLING for length in lengths],
        [piece.words for piece in pieces],
        teacher,
        has_teacher,
    )
