"""Isolated dev words in every condition: how often the right spelling comes first, or among five."""

import argparse
import random
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.spoken_words import NEWER_VOICE_SETS, Answer, Clip, Listener, dev_clips, fresh_engine, judge, within
from benchmarks.tables import calibration_error, print_header, print_row
from dialogue.acquisition.scope import Scope
from dialogue.lexicon.shipped import NAME
from recipes.acoustic.synthesize import speak_piper
from recipes.conditions import CONDITIONS
from recipes.data import read_records, test_words
from recipes.hearing.held_out import census_names

DIRECTORY_SIZE = 10_000
NAMES_VOICE = "john"  # neither training nor tuning hears it
PARTS = ("words", "new", "voices", "scopes", "names")


def directory_names(data: Path, clips: Sequence[Clip]) -> list[str]:
    """The words tested, among names drawn from the 50,000 commonest."""
    rows = sorted(read_records(data / "text/names/names.tsv"), key=lambda row: -int(row["count"]))[:50_000]
    random.Random(0).shuffle(rows)
    names = dict.fromkeys([*(clip.text for clip in clips), *(row["name"].lower() for row in rows)])
    return list(names)[:DIRECTORY_SIZE]


def synthetic_names(data: Path, count: int, folder: Path, *, rare: bool) -> list[Clip]:
    names = census_names(data, count, rare=rare, for_tuning=False)
    clips = [Clip(folder / f"{name}.wav", name, NAMES_VOICE) for name in names]
    for clip in clips:
        if not clip.path.exists():
            speak_piper(f"{clip.text.title()}.", NAMES_VOICE, clip.path, random.Random(clip.text))
    return clips


def print_answers(words: str, condition: str, answers: Sequence[Answer]) -> None:
    calibration = calibration_error((answer.probability, answer.depth == 1) for answer in answers)
    print_row(words, condition, len(answers), within(answers, 1), within(answers, 5), calibration)


def run(
    listener: Listener, data: Path, limit: int, parts: Sequence[str], conditions: Sequence[str], folder: Path
) -> None:
    everything, anything = dev_clips(data), Scope()
    clips, new = everything[:limit], [clip for clip in everything if clip.text in test_words(data)][:limit]

    def report(
        words: str, chosen: Sequence[Clip], condition: str, scope: Scope, *, forget: bool = False
    ) -> list[Answer]:
        scopes = [replace(scope, forgotten=frozenset([clip.text])) if forget else scope for clip in chosen]
        answers = [
            judge(listener.hear_word(clip, condition, own), clip.text) for clip, own in zip(chosen, scopes, strict=True)
        ]
        print_answers(words, condition, answers)
        return answers

    print_header("words", "condition", "clips", "first, %", "among five, %", "calibration error")
    for condition in conditions if "words" in parts else ():
        answers = report("known", clips, condition, anything)
        for speaker in sorted({clip.speaker for clip in clips}) if condition == "clean" else ():
            print_answers(
                f"- {speaker}", condition, [a for a, c in zip(answers, clips, strict=True) if c.speaker == speaker]
            )
    for condition in conditions if "new" in parts else ():
        report("new", new, condition, anything, forget=True)
    for name in NEWER_VOICE_SETS if "voices" in parts else ():
        words = [clip for clip in dev_clips(data, [name]) if len(clip.text) > 1][: limit // 10]
        for condition in conditions:
            report(name, words, condition, anything)
    if "scopes" in parts:
        directory = listener.engine.words.index_names(directory_names(data, everything))
        report("in a directory of 10,000", clips, conditions[0], Scope(directory=directory))
        report("new, no lexicon", new, conditions[0], Scope(use_lexicon=False))
    if "names" in parts:
        names = synthetic_names(data, limit // 2, folder, rare=True)
        common = synthetic_names(data, limit // 6, folder, rare=False)
        for condition in conditions[:1]:
            report("rare names (synthetic), as names", names, condition, Scope(kind=NAME))
            report("rare names (synthetic), as words", names, condition, anything)
            report("common names (synthetic), as names", common, condition, Scope(kind=NAME))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=600, help="clips of known words; the other rows are in proportion")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--conditions", nargs="+", choices=CONDITIONS, default=CONDITIONS)
    parser.add_argument("--rescorer", default="none")
    parser.add_argument("--work", type=Path, help="keeps the synthetic names, which differ each time they are made")
    arguments = parser.parse_args()
    with fresh_engine(arguments.rescorer) as engine, tempfile.TemporaryDirectory() as scratch:
        work = arguments.work or Path(scratch)
        run(
            Listener(engine, arguments.data),
            arguments.data,
            arguments.limit,
            arguments.parts,
            arguments.conditions,
            work,
        )
