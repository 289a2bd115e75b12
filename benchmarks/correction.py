"""Spelling correction beside Aspell and Hunspell on the dev lists: accuracy, each model's part, and speed."""

import argparse
import random
import resource
import subprocess
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from rapidfuzz.distance import OSA

from dialogue.cli.output import table_lines
from dialogue.correction.corrector import Corrector
from dialogue.lexicon.index import WordIndex
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.accent import AccentProfile, load_accent
from dialogue.spellnemes.model import SpellnemeModel
from recipes.correction.misspellings import BY_EAR, HUMAN_LISTS, Misspelling, read_misspellings
from recipes.data import read_records

System = Callable[[Sequence[str]], list[list[str]]]
TOP = 6
FAR_OFF = 3  # edits
PEERS = {"Aspell": ["aspell", "-a", "-l", "en_US"], "Hunspell": ["hunspell", "-a", "-d", "en_US"]}


def ask_peer(command: list[str], words: Sequence[str]) -> list[list[str]]:
    """A word that the peer accepts is its own first suggestion, as it is ours."""
    script = "".join(f"^{word}\n" for word in words)
    output = subprocess.run(command, input=script, capture_output=True, encoding="utf-8", check=True).stdout
    answers: list[list[str]] = [[]]
    for line in output.splitlines()[1:]:
        if not line:
            answers.append([])
        elif line[0] != "#" and not answers[-1]:
            answers[-1] = line.partition(": ")[2].split(", ") if line[0] == "&" else [words[len(answers) - 1]]
    return answers[:-1]


def ask(corrector: Corrector, accent: AccentProfile | None, words: Sequence[str]) -> list[list[str]]:
    return [[s.spelling for s in corrector.correct(word, accent=accent, n=TOP).suggestions] for word in words]


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def show_accuracy(pairs: Sequence[Misspelling], systems: dict[str, System]) -> None:
    groups = {name: [pair for pair in pairs if pair.source == name] for name in (*HUMAN_LISTS, BY_EAR)}
    groups["far off"] = [
        pair
        for pair in pairs
        if pair.source != BY_EAR and OSA.distance(pair.written.lower(), pair.intended.lower()) >= FAR_OFF
    ]
    words, rows = [pair.written for pair in pairs], []
    for name, system in systems.items():
        start = cpu_seconds()
        answers = dict(zip(words, system(words), strict=True))
        speed = len(words) / (cpu_seconds() - start)
        cells = [" / ".join(f"{_top(k, group, answers):.1f}" for k in (1, TOP)) for group in groups.values()]
        rows.append([name, *cells, f"{speed:,.0f}"])
    print(f"Top-1 / top-{TOP}, %. The by-ear list is model-written; far off is {FAR_OFF} edits or more, human lists.")
    print(*table_lines(["", *(f"{name} ({len(g)})" for name, g in groups.items()), "words/CPU s"], rows), sep="\n")


def _top(k: int, pairs: Sequence[Misspelling], answers: dict[str, list[str]]) -> float:
    hits = sum(pair.intended.lower() in map(str.lower, answers[pair.written][:k]) for pair in pairs)
    return 100 * hits / max(len(pairs), 1)


def show_calibration(pairs: Sequence[Misspelling], corrector: Corrector) -> None:
    firsts = [(s, pair.intended.lower()) for pair in pairs for s in corrector.correct(pair.written, n=1).suggestions]
    for low, high in ((0, 0.5), (0.5, 0.8), (0.8, 0.95), (0.95, 1)):
        if band := [(s.probability, s.spelling.lower() == word) for s, word in firsts if low < s.probability <= high]:
            given, right = (sum(column) / len(band) for column in zip(*band, strict=True))
            print(f"First suggestions given {given:.0%} on average: {right:.0%} of {len(band)} are right")


def show_questions(data: Path, pairs: Sequence[Misspelling], corrector: Corrector, limit: int) -> None:
    slips = [pair for pair in pairs if OSA.distance(pair.written.lower(), pair.intended.lower()) == 1][:limit]
    asked = [(s.spelling, pair.intended) for pair in slips if (s := corrector.did_you_mean(pair.written.lower()))]
    right = sum(spelling == intended.lower() for spelling, intended in asked)
    print(f"Did you mean: asked for {len(asked)} of {len(slips)} one-slip misspellings, with the right word in {right}")
    surnames = [row["name"].lower() for row in read_records(data / "text/names/names.tsv") if row["kind"] == "surname"]
    for kind, is_known in (("inside", True), ("outside", False)):
        names = random.Random(0).sample(
            [name for name in surnames if bool(shipped_lexicon().attested(name)) == is_known], limit
        )
        questioned = sum(corrector.did_you_mean(name) is not None for name in names)
        print(f"  and for {questioned} of {limit} census surnames {kind} CMUdict, all spelled right")


def show_growth(words: Sequence[str], corrector: Corrector) -> None:
    entries = list(shipped_lexicon())
    for size in (1_000, 10_000, 100_000):
        directory = WordIndex(random.Random(0).sample(entries, size))
        directory.prepare()
        start = time.process_time()
        for word in words:
            corrector.correct(word, [directory], shipped=False)
        print(f"Directory of {size:,} words: {1000 * (time.process_time() - start) / len(words):.1f} CPU ms a word")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=200, help="words in each sample; the dev lists are used whole")
    arguments = parser.parse_args()
    pairs = [pair for name in (*HUMAN_LISTS, BY_EAR) for pair in read_misspellings(arguments.data, name, "dev")]
    model, mandarin = SpellnemeModel.load(), load_accent("mandarin")
    combined, letters, phones = (Corrector(model, evidence=kind) for kind in ("combined", "letters", "phones"))
    combined.warm_up()
    systems: dict[str, System] = {name: partial(ask_peer, command) for name, command in PEERS.items()}
    systems |= {
        "letters only": partial(ask, letters, None),
        "phones only": partial(ask, phones, None),
        "phones with variation": partial(ask, phones, mandarin),
        "combined (the default)": partial(ask, combined, None),
        "combined with variation": partial(ask, combined, mandarin),
    }
    show_accuracy(pairs, systems)
    human = [pair for pair in pairs if pair.source != BY_EAR]
    random.Random(0).shuffle(human)
    show_calibration(human, combined)
    show_questions(arguments.data, human, combined, arguments.limit)
    show_growth([pair.written for pair in human[: arguments.limit]], combined)


if __name__ == "__main__":
    main()
