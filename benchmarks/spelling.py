"""Spelled words, with no lexicon: AN4's real ones, and spliced ones that are said and then spelled."""

import argparse
import random
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from benchmarks.spoken_words import Listener, Utterance, dev_clips, fresh_engine, percentage
from benchmarks.tables import print_header, print_row
from dialogue.acquisition.scope import Scope
from dialogue.audio.foreground import foreground
from dialogue.audio.io import Samples, read_audio
from dialogue.speech.hypotheses import Mode
from recipes.conditions import CONDITIONS
from recipes.data import read_records

NAME_PROMPTS = ("cen1", "cen2", "cen4", "cen5")  # surname, first name, street, town


def best_spelling(listener: Listener, *utterances: Utterance) -> str:
    candidates = listener.hear(utterances, Scope(use_lexicon=False), n=1).candidates
    return candidates[0].spelling.lower() if candidates else ""


def report(name: str, condition: str, pairs: list[tuple[str, str]]) -> None:
    errors = sum(Levenshtein.distance(*pair) for pair in pairs) / sum(len(truth) for truth, _ in pairs)
    right = percentage(sum(truth == found for truth, found in pairs), len(pairs))
    print_row(name, condition, len(pairs), right, f"{100 * errors:.1f}")


def an4(listener: Listener, data: Path, condition: str) -> None:
    pairs = []
    for row in read_records(data / "speech/an4/dev.tsv"):
        if row["letters_only"] == "1" and row["prompt"] in NAME_PROMPTS:
            path = data / "speech/an4" / row["path"]
            spelled = listener.utter(read_audio(path), path.name, condition, Mode.LETTERS)
            pairs.append((row["text"].replace(" ", ""), best_spelling(listener, spelled)))
    report("AN4 names", condition, pairs)


def splice(clips: Sequence[Path]) -> Samples:
    return np.concatenate([foreground(read_audio(clip)) for clip in clips])


def said_and_spelled(listener: Listener, data: Path, condition: str, limit: int) -> None:
    """In the voices that recorded both words and letters."""
    rows = [row for row in read_records(data / "speech/letters/dev.tsv") if row["kind"] == "letter"]
    letters = {(row["speaker"], row["letter"]): data / "speech/letters" / row["path"] for row in rows}
    words = [clip for clip in dev_clips(data) if all((clip.speaker, letter) in letters for letter in clip.text)]
    pairs = defaultdict(list)
    for word in random.Random(0).sample(words, limit):
        spelling = [letters[word.speaker, letter] for letter in word.text]
        said, spelled, both = (
            listener.utter(splice(clips), word.path.name, condition, mode)
            for clips, mode in (([word.path], Mode.WORD), (spelling, Mode.LETTERS), ([word.path, *spelling], Mode.BOTH))
        )
        manners = {"said": [said], "spelled": [spelled], "said, then spelled": [said, spelled], "in one breath": [both]}
        for name, utterances in manners.items():
            pairs[name].append((word.text, best_spelling(listener, *utterances)))
    for name, found in pairs.items():
        report(f"spliced: {name}", condition, found)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=80, help="spliced words")
    parser.add_argument("--conditions", nargs="+", choices=CONDITIONS, default=CONDITIONS)
    parser.add_argument("--rescorer", default="none")
    arguments = parser.parse_args()
    print_header("speech", "condition", "clips", "whole word right, %", "letter error, %")
    with fresh_engine(arguments.rescorer) as engine:
        for chosen in arguments.conditions:
            an4(Listener(engine, arguments.data), arguments.data, chosen)
            said_and_spelled(Listener(engine, arguments.data), arguments.data, chosen, arguments.limit)
