"""What Whisper itself makes of each clean training clip. The network is taught to keep that, as well as the phones.

Fine-tuning on phones alone forgets the many voices that Whisper has heard and our few hours lack.
"""

import argparse
import json
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from recipes.acoustic.corpus import Clip, recorded_clips
from recipes.acoustic.features import OUTPUT_FRAME, RATE, Floats
from recipes.acoustic.network import TAUGHT_BLOCKS, WIDTH, halve_rate, mixed_precision

WHISPER = "openai/whisper-base"
WINDOW_SECONDS = 30  # all that Whisper takes; clips of one source are joined to fill it
HOURS_A_SET = 4.0  # its other clips are learned from their phones alone
WINDOW_FRAMES = WINDOW_SECONDS * RATE // OUTPUT_FRAME
GAP = RATE // 10
SILENCE = 0.08  # seconds into the gap; the target for whatever is heard around the caller
FULL_RATE_BLOCKS = 2  # halving the rate after these saves a third of the time, and a phone probe barely notices
SIZE = WIDTH * len(TAUGHT_BLOCKS)


class Teacher:
    def __init__(self, work: Path) -> None:
        self._starts = json.loads((work / "teacher.json").read_text(encoding="utf-8"))
        self._frames = np.load(work / "teacher.npy", mmap_mode="r").reshape(-1, SIZE)

    def targets(self, clip: Clip, seconds: Floats) -> Floats | None:
        """The features at these moments of the clip, if Whisper has heard it."""
        if clip.key not in self._starts:
            return None
        moments = np.where((seconds >= 0) & (seconds <= clip.seconds), clip.start + seconds, -SILENCE)
        places = self._starts[clip.key] + moments * RATE / OUTPUT_FRAME - 0.25
        before, share = places.astype(int), (places % 1).astype(np.float32)[:, None]
        return np.asarray(self._frames[before] * (1 - share) + self._frames[before + 1] * share, np.float32)


@cache
def whisper() -> tuple[Any, Any]:
    """Its feature extractor and its encoder."""
    from transformers import WhisperFeatureExtractor, WhisperModel

    return WhisperFeatureExtractor(), WhisperModel.from_pretrained(WHISPER).encoder.float().eval()


@torch.no_grad()
def encode(window: Floats) -> Floats:
    extractor, encoder = whisper()
    bins = torch.tensor(extractor(window, sampling_rate=RATE).input_features[0])[None]
    taught = []
    with mixed_precision():
        x = functional.gelu(encoder.conv2(functional.gelu(encoder.conv1(bins))))[0].T + encoder.embed_positions.weight
        for index, layer in enumerate(encoder.layers):
            x = halve_rate(x) if index == FULL_RATE_BLOCKS else x
            x = layer(x[None], None)[0].reshape(x.shape)
            if index in TAUGHT_BLOCKS:
                taught.append(functional.layer_norm(x.float(), (WIDTH,)))
    frames = torch.cat(taught, dim=1)
    return np.asarray(frames - frames.mean(0))  # what is steady is the voice and the room, not the word


def write_targets(data: Path, work: Path) -> None:
    clips = [clip for source in recorded_clips(data, work).values() for clip in _sample(source)]
    with ThreadPoolExecutor(os.cpu_count()) as decoders:
        pieces = [np.pad(samples, GAP) for samples in decoders.map(Clip.samples, clips)]
    starts = np.cumsum([GAP, *map(len, pieces)]) / OUTPUT_FRAME
    audio = np.concatenate(pieces)
    windows = np.pad(audio, (0, -len(audio) % (WINDOW_SECONDS * RATE))).reshape(-1, WINDOW_SECONDS * RATE)
    frames = np.lib.format.open_memmap(work / "teacher.npy", "w+", np.float16, (len(windows), WINDOW_FRAMES, SIZE))
    with Pool(initializer=torch.set_num_threads, initargs=(1,)) as pool:
        for number, encoded in enumerate(pool.imap(encode, windows)):
            frames[number] = encoded
            if number % 100 == 0:
                print(f"{number} of {len(windows)} windows", flush=True)
    by_position = frames.mean(axis=0, dtype=np.float32)  # the place in Whisper's window says nothing of the clip
    spread = (frames[::20] - by_position).std(axis=(0, 1))
    for window in frames:
        window[:] = (window - by_position) / spread
    frames.flush()
    by_key = {clip.key: start for clip, start in zip(clips, starts, strict=False)}
    (work / "teacher.json").write_text(json.dumps(by_key), encoding="utf-8")


def _sample(clips: list[Clip]) -> list[Clip]:
    """Evenly spread, so that every speaker is among them."""
    share = min(1, HOURS_A_SET * 3600 / sum(clip.seconds for clip in clips))
    return [clips[int(place)] for place in np.arange(0, len(clips), 1 / share)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    write_targets(arguments.data, arguments.work)
