"""Isolated dev words: how often the right spelling comes first, or among five."""

import argparse
import random
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from benchmarks.spoken_words import Answer, Clip, dev_clips, fresh_engine, judge, within
from benchmarks.tables import calibration_error, print_header, print_row
from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.audio.io import read_audio, through_telephone
from dialogue.engine import Engine
from dialogue.speech.hypotheses import RecognitionResult
from recipes.data import read_records, test_words

DIRECTORY_SIZE = 10_000


def directory_names(data: Path, clips: Sequence[Clip]) -> list[str]:
    """The words tested, among names drawn from the 50,000 commonest."""
    rows = sorted(read_records(data / "text/names/names.tsv"), key=lambda row: -int(row["count"]))[:50_000]
    random.Random(0).shuffle(rows)
    return list(dict.fromkeys([*(clip.text for clip in clips), *(row["name"].lower() for row in rows)]))[
        :DIRECTORY_SIZE
    ]


def run(engine: Engine, data: Path, limit: int | None) -> None:
    everything = dev_clips(data)
    clips, new = everything[:limit], [clip for clip in everything if clip.text in test_words(data)]

    @cache
    def hear(clip: Clip, telephone: bool) -> RecognitionResult:
        samples = read_audio(clip.path)
        return engine.models.recognizer.recognize(through_telephone(samples) if telephone else samples)

    @cache
    def answer(clip: Clip, scope: Scope, telephone: bool) -> Answer:
        return judge(
            engine.hearing.rank(Evidence().with_heard(hear(clip, telephone)), scope, 5, playback=False), clip.text
        )

    def report(
        name: str, chosen: Sequence[Clip], scope: Scope, *, telephone: bool = False, forget: bool = False
    ) -> None:
        scopes = [replace(scope, forgotten=frozenset([clip.text])) if forget else scope for clip in chosen]
        answers = [answer(clip, own, telephone) for clip, own in zip(chosen, scopes, strict=True)]
        calibration = calibration_error((answer.probability, answer.depth == 1) for answer in answers)
        print_row(name, len(chosen), within(answers, 1), within(answers, 5), calibration)

    print_header("condition", "clips", "first, %", "among five, %", "calibration error")
    report("unseen voices", clips, Scope())
    for speaker in sorted({clip.speaker for clip in clips}):
        report(f"- {speaker}", [clip for clip in clips if clip.speaker == speaker], Scope())
    report("through 8 kHz mu-law", clips, Scope(), telephone=True)
    report(
        "in a directory of 10,000", clips, Scope(directory=engine.words.index_names(directory_names(data, everything)))
    )
    report("no lexicon", clips, Scope(use_lexicon=False))
    report("new words", new, Scope(), forget=True)
    report("new words, no lexicon", new, Scope(use_lexicon=False))
    report("the voice heard in training", dev_clips(data, ["words-us"])[: limit and limit // 5], Scope())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, help="clips; new words are always tested whole")
    arguments = parser.parse_args()
    with fresh_engine() as engine:
        run(engine, arguments.data, arguments.limit)
