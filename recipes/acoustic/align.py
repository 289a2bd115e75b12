"""Find where each word of the training sentences lies, so that words can be cut out and learned alone.

The shipped model aligns each sentence with its phones. Words part midway between the last phone of one and the first
of the next, and each keeps a little of any pause.
"""

import argparse
import json
from functools import cache
from itertools import accumulate, chain
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from dialogue.resources import MODELS
from recipes.acoustic.corpus import SENTENCE_SETS, Clip, recorded_clips
from recipes.acoustic.ctc import best_variants, occupancy
from recipes.acoustic.excerpts import TIMES, Span
from recipes.acoustic.features import OUTPUT_FRAME, RATE, filter_bank
from recipes.acoustic.network import LENGTH_STEP, SUBSAMPLING, PhoneNetwork, mixed_precision
from recipes.acoustic.shipped_start import from_vosk_model

PAUSE_BEFORE, PAUSE_AFTER = 0.14, 0.24  # seconds; a phone is marked at one moment, and the last is drawn out


def word_spans(sentence: Clip, log_probabilities: Tensor) -> list[Span]:
    """Empty if the sentence has more phones than frames."""
    words = best_variants(sentence.words, log_probabilities)
    label = list(chain(*words))
    # A column for each place in the label, so that the occupancy tells a phone's occurrences apart.
    columns = torch.nn.functional.pad(log_probabilities, (0, 1), value=-1.0)[:, [0, *label]]
    is_there = occupancy(columns, list(range(1, len(label) + 1)))[:, 1:-1].numpy()
    if not np.isfinite(is_there).all():
        return []
    is_there = is_there >= is_there.max(axis=0) / 2
    firsts, lasts = is_there.argmax(axis=0), len(is_there) - is_there[::-1].argmax(axis=0)
    edges = np.array([0, *accumulate(map(len, words))])
    starts, ends = firsts[edges[:-1]] * OUTPUT_FRAME / RATE, lasts[edges[1:] - 1] * OUTPUT_FRAME / RATE
    partings = (ends[:-1] + starts[1:]) / 2
    starts = np.maximum(starts - PAUSE_BEFORE, [0, *partings])
    ends = np.minimum(ends + PAUSE_AFTER, [*partings, sentence.seconds])
    return list(zip(starts.round(2).tolist(), ends.round(2).tolist(), strict=True))


@cache
def _aligner() -> PhoneNetwork:
    network: PhoneNetwork = from_vosk_model(MODELS / "vosk")
    return network


def _align(sentence: Clip) -> list[Span]:
    features = filter_bank(sentence.samples())
    padded = torch.from_numpy(np.pad(features, ((0, -len(features) % LENGTH_STEP), (0, 0)), "edge"))
    network = _aligner()
    with torch.no_grad(), mixed_precision():
        output = network(padded, torch.zeros(len(padded), dtype=torch.long), torch.arange(len(padded)) / 2)
    return word_spans(sentence, output.log_probabilities[: len(features) // SUBSAMPLING])


def write_times(data: Path, work: Path) -> None:
    clips = recorded_clips(data, work)
    sentences = [clip for name in SENTENCE_SETS for clip in clips[name]]
    with Pool(initializer=torch.set_num_threads, initargs=(1,)) as pool:
        spans = pool.map(_align, sentences, chunksize=20)
    times = {sentence.key: own for sentence, own in zip(sentences, spans, strict=True)}
    (work / TIMES).write_text(json.dumps(times), encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    write_times(arguments.data, arguments.work)
