"""Spelled words, with no lexicon: AN4's real ones, and spliced ones that are said and then spelled over a telephone."""

import argparse
import random
from collections import defaultdict
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from benchmarks.simulated_caller import Recordings, splice
from benchmarks.spoken_words import fresh_engine, percentage
from benchmarks.tables import print_header, print_row
from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.audio.io import read_audio, through_telephone
from dialogue.engine import Engine
from dialogue.speech.hypotheses import Mode, RecognitionResult
from recipes.acoustic.corpus import is_kept_for_tuning
from recipes.data import read_records

NAME_PROMPTS = ("cen1", "cen2", "cen4", "cen5")  # surname, first name, street, town


def best_spelling(engine: Engine, *heard: RecognitionResult) -> str:
    evidence = Evidence()
    for utterance in heard:
        evidence = evidence.with_heard(utterance)
    candidates = engine.hearing.rank(evidence, Scope(use_lexicon=False), 1, playback=False).candidates
    return candidates[0].spelling.lower() if candidates else ""


def report(name: str, pairs: list[tuple[str, str]]) -> None:
    errors = sum(Levenshtein.distance(*pair) for pair in pairs) / sum(len(truth) for truth, _ in pairs)
    print_row(
        name, len(pairs), percentage(sum(truth == found for truth, found in pairs), len(pairs)), f"{100 * errors:.1f}"
    )


def an4(engine: Engine, data: Path) -> None:
    for split, name in (("dev", "AN4 dev names"), ("train", "AN4 names, speakers kept out of training")):
        rows = [
            row
            for row in read_records(data / f"speech/an4/{split}.tsv")
            if row["letters_only"] == "1"
            and row["prompt"] in NAME_PROMPTS
            and (split == "dev" or is_kept_for_tuning(row))
        ]
        heard = (
            engine.models.recognizer.recognize(read_audio(data / "speech/an4" / row["path"]), Mode.LETTERS)
            for row in rows
        )
        report(
            name, [(row["text"].replace(" ", ""), best_spelling(engine, h)) for row, h in zip(rows, heard, strict=True)]
        )


def said_and_spelled(engine: Engine, data: Path, limit: int) -> None:
    recordings, pairs = Recordings(data), defaultdict(list)
    for word in random.Random(0).sample(recordings.words, limit):
        letters = recordings.letters(word.speaker, word.text)
        said, spelled, both = (
            engine.models.recognizer.recognize(through_telephone(splice(clips)), mode)
            for clips, mode in (((word.clip,), Mode.WORD), (letters, Mode.LETTERS), ((word.clip, *letters), Mode.BOTH))
        )
        conditions = {
            "said": [said],
            "spelled": [spelled],
            "said, then spelled": [said, spelled],
            "in one breath": [both],
        }
        for name, heard in conditions.items():
            pairs[name].append((word.text, best_spelling(engine, *heard)))
    for name, found in pairs.items():
        report(f"spliced, 8 kHz: {name}", found)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=100, help="spliced words")
    arguments = parser.parse_args()
    print_header("speech", "clips", "whole word right, %", "letter error, %")
    with fresh_engine() as engine:
        an4(engine, arguments.data)
        said_and_spelled(engine, arguments.data, arguments.limit)
