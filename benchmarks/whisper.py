"""Beside Whisper on the same clips: accuracy, CPU time and memory, each system in a process of its own."""

import argparse
import multiprocessing
import re
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.spoken_words import Clip, dev_clips, percentage
from benchmarks.tables import print_header, print_row
from dialogue import NoSpeechError, Spellneme
from dialogue.audio.io import RATE, read_audio

SYSTEMS = ("spellneme", "openai/whisper-base", "openai/whisper-small")


def load_spellneme(folder: str) -> Callable[[Path], str]:
    spellneme = Spellneme(db=Path(folder) / "learned.db")

    def transcribe(path: Path) -> str:
        try:
            return spellneme.hear(path).candidates[0].spelling
        except NoSpeechError:
            return ""

    return transcribe


def load_whisper(name: str) -> Callable[[Path], str]:
    import torch
    from transformers import WhisperForConditionalGeneration, WhisperProcessor

    torch.set_num_threads(1)
    processor, model = WhisperProcessor.from_pretrained(name), WhisperForConditionalGeneration.from_pretrained(name)

    def transcribe(path: Path) -> str:
        features = processor(read_audio(path), sampling_rate=RATE, return_tensors="pt").input_features
        tokens = model.generate(features, language="en", task="transcribe", max_new_tokens=12)
        return str(processor.batch_decode(tokens, skip_special_tokens=True)[0])

    return transcribe


def measure(system: str, clips: list[Clip], folder: str) -> None:
    """Case, spaces and punctuation are not judged."""
    transcribe = load_spellneme(folder) if system == "spellneme" else load_whisper(system)
    transcribe(clips[0].path)
    start = time.process_time()
    right = sum(re.sub(r"\W", "", transcribe(clip.path).lower()) == re.sub(r"\W", "", clip.text) for clip in clips)
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print_row(system, percentage(right, len(clips)), f"{seconds / len(clips):.2f}", peak // 1024)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=300)
    arguments = parser.parse_args()
    print_header("system", "right, %", "CPU s a clip", "peak MB")
    sample = dev_clips(arguments.data)[: arguments.limit]
    with tempfile.TemporaryDirectory() as scratch:
        for name in SYSTEMS:
            worker = multiprocessing.get_context("spawn").Process(target=measure, args=(name, sample, scratch))
            worker.start()
            worker.join()
