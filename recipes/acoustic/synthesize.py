"""Synthetic speech for what the recordings lack: single words in more accents, names, spelled letters.

Writes one manifest for each engine. Flite's awb and Piper's john are left out, to tune and measure with.
"""

import argparse
import random
import string
import subprocess
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
import wordfreq

from recipes.acoustic.corpus import ISOLATED_WORD_SETS, dictionary
from recipes.data import read_records, test_words

NATO = (
    "alpha bravo charlie delta echo foxtrot golf hotel india juliet kilo lima mike november oscar papa quebec "
    "romeo sierra tango uniform victor whiskey yankee zulu"
)
REPLIES = ("yes", "no", "yeah", "nope", "correct", "repeat", "cancel", "start over", "hyphen", "double", "zed")
ESPEAK_ACCENTS = ("en-gb", "en-gb-x-rp", "en-gb-x-gbclan", "en-gb-x-gbcwmd", "en-us-nyc", "en-029")
ESPEAK_VARIANTS = ("m1", "m2", "m3", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2", "klatt3")
PIPER_FOLDERS = {"cori": "en_GB/cori/high", "ljspeech": "en_US/ljspeech/medium", "john": "en_US/john/medium"}
# manifest -> (engine, voice, clips)
PLAN = {
    "flite": [("flite", "slt", 400), ("flite", "rms", 400), ("flite", "kal16", 400)],
    "espeak": [("espeak", accent, 200) for accent in ESPEAK_ACCENTS],
    "piper": [("piper", "cori", 70), ("piper", "ljspeech", 200)],
}


def vocabulary(data: Path) -> list[str]:
    """Words and names with one pronunciation, frequent enough for a synthesiser to know them."""
    barred = test_words(data) | {
        row["text"] for name in ISOLATED_WORD_SETS for row in read_records(data / "speech" / name / "dev.tsv")
    }
    names = [row["name"].lower() for row in read_records(data / "text/names/names.tsv") if int(row["count"]) > 25000]
    words = dict.fromkeys(wordfreq.top_n_list("en", 18000) + names)
    return [w for w in words if w.isalpha() and len(w) > 2 and w not in barred and len(dictionary().get(w, ())) == 1]


def prompts(words: list[str], rng: random.Random) -> Iterator[str]:
    while True:
        kind = rng.random()
        word = rng.choice(words)
        if kind < 0.5:
            yield word
        elif kind < 0.58:
            yield rng.choice(string.ascii_lowercase)
        elif kind < 0.78:
            yield " ".join(word[:7])
        elif kind < 0.84:
            yield " ".join(rng.choices(string.ascii_lowercase, k=4))
        elif kind < 0.89:
            yield " ".join([word, *word[:7]])
        else:
            yield rng.choice([*NATO.split(), *REPLIES])


def as_read(text: str, rng: random.Random) -> str:
    """Letters are said apart, or run together. A lone "a" would be read as the article."""
    separator = rng.choice([", ", " ", " "])
    return separator.join("eigh" if word == "a" else word for word in text.split()) + "."


def speak_flite(text: str, voice: str, path: Path, rng: random.Random) -> None:
    stretch = f"duration_stretch={rng.uniform(1, 1.4):.2f}"
    subprocess.run(["flite", "-voice", voice, "--setf", stretch, "-t", text, "-o", str(path)], check=True)


def speak_espeak(text: str, voice: str, path: Path, rng: random.Random) -> None:
    settings = ["-s", str(rng.randint(120, 175)), "-p", str(rng.randint(30, 70))]
    voice = f"{voice}+{rng.choice(ESPEAK_VARIANTS)}"
    subprocess.run(["espeak-ng", "-z", "-v", voice, *settings, "-w", str(path), text], check=True)


@cache
def piper_voice(name: str) -> Any:
    import onnxruntime
    from huggingface_hub import hf_hub_download
    from piper import PiperVoice

    stem = f"en/{PIPER_FOLDERS[name]}/{PIPER_FOLDERS[name].replace('/', '-')}.onnx"
    model, config = (hf_hub_download("rhasspy/piper-voices", stem + suffix) for suffix in ("", ".json"))
    voice = PiperVoice.load(model, config)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    voice.session = onnxruntime.InferenceSession(model, options)
    return voice


def speak_piper(text: str, voice: str, path: Path, rng: random.Random) -> None:
    from piper import SynthesisConfig

    chunks = list(piper_voice(voice).synthesize(text, SynthesisConfig(length_scale=rng.uniform(1, 1.3))))
    soundfile.write(path, np.concatenate([chunk.audio_float_array for chunk in chunks]), chunks[0].sample_rate)


ENGINES: dict[str, Callable[[str, str, Path, random.Random], None]] = {
    "flite": speak_flite,
    "espeak": speak_espeak,
    "piper": speak_piper,
}


def synthesize(data: Path, folder: Path) -> None:
    words = vocabulary(data)
    for manifest, voices in PLAN.items():
        (folder / manifest).mkdir(parents=True, exist_ok=True)
        rows = ["path\tspeaker\ttext\tseconds"]
        for engine, voice, count in voices:
            rng = random.Random(voice)
            texts = prompts(words, random.Random(f"{voice} text"))
            for number, text in zip(range(count), texts, strict=False):
                path = folder / manifest / f"{voice}-{number}.wav"
                if not path.exists():
                    ENGINES[engine](as_read(text, rng), voice, path, rng)
                rows.append(f"{manifest}/{path.name}\t{voice}\t{text}\t{soundfile.info(path).duration:.2f}")
        (folder / f"{manifest}.tsv").write_text("\n".join(rows) + "\n", encoding="utf-8")
        print(manifest, len(rows) - 1, "clips", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Make the synthetic training speech.")
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    synthesize(arguments.data, arguments.work / "synthetic")
