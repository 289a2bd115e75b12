"""Whether Spellneme's own recognizer hears the phones that each voice was given, and what speaking costs."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from benchmarks.respelling import sample_entries
from dialogue.audio.io import RATE, through_telephone
from dialogue.engine import Engine
from dialogue.lexicon.entry import Entry
from dialogue.phonology.phones import strip_stress
from dialogue.speech.hypotheses import Mode

VOICES = ("en_US-ljspeech-medium", "en_US-john-medium", "espeak")
PROMPT = ("I have", ("K", "AH0", "M", "IY1", "L"), ", spelled C, A, M as in mike, I, double L, E. Is that right?")


def cpu_seconds() -> float:
    """With child processes, as eSpeak NG is one."""
    return sum(os.times()[:4])


def report(engine: Engine, name: str, entries: Sequence[Entry]) -> None:
    voice = engine.models.voice(name)
    started = cpu_seconds()
    clips = [voice.say_phones(entry.phones) for entry in entries]
    cells = [f"{1000 * (cpu_seconds() - started) / len(entries):.0f} ms"]
    for _ in ("first time", "again"):
        started = cpu_seconds()
        voice.say(PROMPT)
        cells.append(f"{1000 * (cpu_seconds() - started):.0f} ms")
    for line in (clips, map(through_telephone, clips)):
        errors = 0
        for entry, clip in zip(entries, line, strict=True):
            heard = engine.models.recognizer.recognize(clip, Mode.WORD).phone_nbest
            errors += Levenshtein.distance(heard[0].text.split() if heard else [], strip_stress(entry.phones))
        cells.append(f"{errors / sum(len(entry.phones) for entry in entries):.1%}")
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=["test", "dev"], default="test")
    parser.add_argument("--limit", type=int, default=100)
    parser.add_argument("--voices", nargs="+", default=VOICES)
    arguments = parser.parse_args()
    entries = sample_entries(arguments.data, arguments.split, arguments.limit)
    engine = Engine()
    engine.models.voice("espeak").say(["Warm up"])  # loads the lexicon, which is no cost of any voice's
    print(f"| voice | CPU a word | a prompt | the prompt again | phone error, {RATE // 1000} kHz | by telephone |")
    print("|---" * 6 + "|")
    for name in arguments.voices:
        report(engine, name, entries)


if __name__ == "__main__":
    main()
