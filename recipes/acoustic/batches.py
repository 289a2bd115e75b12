"""Draw clips from the mixture of sources and pack them into batches of one fixed shape."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from recipes.acoustic.augment import Manner, augment, non_speech, run_together
from recipes.acoustic.corpus import SENTENCE_SETS, Clip, Label, recorded_clips, synthetic_clips
from recipes.acoustic.excerpts import excerpts
from recipes.acoustic.features import RATE, Floats
from recipes.acoustic.network import LENGTH_STEP, SUBSAMPLING
from recipes.acoustic.teacher import SIZE, Teacher

BATCH_FRAMES = 24 * LENGTH_STEP
NON_SPEECH_CHANCE = 0.4  # of one such clip in a batch
SENTENCES = Manner(pitch=(0.88, 1.12), pace=(0.65, 1.05))  # drawn out towards the pace of single words
WORDS = Manner(pitch=(0.86, 1.14), pace=(0.75, 1.45))
WOMENS_WORDS = Manner(pitch=(0.76, 1.08), pace=(0.8, 1.6))  # lowered to stand in for men's
EXCERPTS = Manner(pitch=(0.86, 1.14), pace=(0.7, 1.2), final_lengthening=1.9)
SPELLINGS = Manner(pitch=(0.86, 1.14), pace=(0.8, 1.35))
# Shares of the training time. Accented speech is drawn again by itself, since it is scarce.
MIXTURE = {
    "librispeech": (0.04, SENTENCES),
    "commonvoice": (0.06, SENTENCES),
    "commonvoice-2": (0.04, SENTENCES),
    "accented": (0.03, SENTENCES),
    "speechocean762": (0.02, WORDS),
    "librispeech excerpts": (0.14, EXCERPTS),
    "commonvoice excerpts": (0.10, EXCERPTS),
    "commonvoice-2 excerpts": (0.06, EXCERPTS),
    "accented excerpts": (0.06, EXCERPTS),
    "speechocean762 excerpts": (0.015, WORDS),
    "words-us": (0.05, WOMENS_WORDS),
    "words-robotutor": (0.11, WORDS),
    "words-eccc": (0.04, WORDS),
    "words-small": (0.015, WOMENS_WORDS),
    "speech-commands": (0.02, WORDS),
    "an4": (0.11, SPELLINGS),
    "letters": (0.02, SPELLINGS),
    "flite": (0.025, SPELLINGS),
    "espeak": (0.025, SPELLINGS),
    "piper": (0.02, WOMENS_WORDS),
}
ACCENTS = ("england", "british", "australia", "zealand", "african", "wales", "scot", "ireland", "irish", "india")
OTHER_TALKERS = ("librispeech", "commonvoice")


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

    def spelling(self, first: Clip, rng: np.random.Generator) -> list[Clip]:
        """A few more letters in the same voice."""
        same = [clip for clip in self.clips if clip.speaker == first.speaker and clip.is_letter]
        return [first, *(same[index] for index in rng.integers(len(same), size=rng.integers(2, 7)))]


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
    clips = recorded_clips(data, work)
    clips["letters"] = [clip for found in clips.values() for clip in found if clip.is_letter]
    sentences = clips["commonvoice"] + clips["commonvoice-2"]
    clips["accented"] = [clip for clip in sentences if any(accent in clip.accent.lower() for accent in ACCENTS)]
    for name in (*SENTENCE_SETS, "accented"):
        clips[f"{name} excerpts"] = excerpts(clips[name], work)
    return {name: Source(found, *MIXTURE[name]) for name, found in (clips | synthetic_clips(data, work)).items()}


def batches(sources: dict[str, Source], teacher: Teacher, rng: np.random.Generator) -> Iterator[Batch]:
    others = [clip for name in OTHER_TALKERS for clip in sources[name].clips]

    def talker(length: int) -> Floats:
        other = others[rng.integers(len(others))]
        seconds = min(length / RATE, other.seconds)
        return np.resize(
            replace(other, start=rng.uniform(0, other.seconds - seconds), seconds=seconds).samples(), length
        )

    def draw(room: int) -> Piece | None:
        for source in sorted(sources.values(), key=lambda source: source.frames_drawn / source.share):
            if clip := source.draw((room / 100 - 0.3) * source.manner.pace[0], rng):
                if source is sources["letters"]:
                    letters = source.spelling(clip, rng)
                    samples = run_together([letter.samples() for letter in letters], rng)
                    words = tuple(letter.words[0] for letter in letters)
                    piece = Piece(augment(samples, source.manner, rng, talker).features, words, None)
                else:
                    features, seconds = augment(clip.samples(), source.manner, rng, talker)
                    piece = Piece(features, clip.words, teacher.targets(clip, seconds))
                if len(piece.features) <= room:
                    source.frames_drawn += len(piece.features)
                    return piece
        return None

    while True:
        pieces = []
        if rng.random() < NON_SPEECH_CHANCE:
            pieces.append(Piece(augment(non_speech(rng), WORDS, rng).features, (), None))
        while piece := draw(BATCH_FRAMES - sum(len(piece.features) for piece in pieces)):
            pieces.append(piece)
        yield _pack(pieces, rng)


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
