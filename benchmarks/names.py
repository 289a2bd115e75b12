"""How often `pronounce` is right on names that no model was trained on, beside the letter-to-sound model alone."""

import argparse
import random
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path

from dialogue.acquisition.scope import Scope
from dialogue.cli.output import table_lines
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.text.pronounce import Weighted, pronounce_written
from recipes.data import read_records, read_split
from recipes.names.wiktionary import merged, read_part

System = Callable[[str], Sequence[Weighted]]
TOP = 5
BINS = 10


def measure(words: Mapping[str, list[Phones]], form: Callable[[Phones], Phones], system: System) -> list[str]:
    started, firsts, among = time.process_time(), [], 0
    for word, listed in words.items():
        try:
            found = system(word)
        except InvalidInputError:
            found = []
        is_right = [form(phones) in set(map(form, listed)) for phones, _ in found]
        firsts.append((found[0][1], is_right[0]) if found else (0.0, False))
        among += any(is_right)
    speed = len(words) / (time.process_time() - started)
    gaps = [sum(p - right for p, right in firsts if min(int(p * BINS), BINS - 1) == at) for at in range(BINS)]
    stated, right = (sum(column) / len(words) for column in zip(*firsts, strict=True))
    error = sum(map(abs, gaps)) / len(words)
    return [f"{right:.1%}", f"{among / len(words):.1%}", f"{stated:.2f}", f"{error:.3f}", f"{speed:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, help="of the CMUdict test words; 0 leaves them out")
    arguments = parser.parse_args()
    dev, test = read_part(arguments.data, "dev"), read_split(arguments.data, "test")
    rows = read_records(arguments.data / "text/names/cmudict-test-names.tsv")
    test_names = {next(iter(row.values())).lower() for row in rows}
    test = dict(random.Random(0).sample(sorted(test.items()), len(test))[: arguments.limit])
    capitalised = {word.capitalize(): test[word] for word in list(test)[::3] if word in test_names}
    sets = {
        "Wiktionary dev": (dev, merged),
        "the same in lower case": ({name.lower(): listed for name, listed in dev.items()}, merged),
        "CMUdict test": (test, strip_stress),
        "a third of its names, capitalised": (capitalised, strip_stress),
    }
    with closing(Engine()) as engine:
        model = engine.models.letter_sound

        def alone(word: str) -> list[Weighted]:
            return pronounce_written(
                word, lambda w: [(g.phones, g.probability) for g in model.pronounce(w, TOP)], TOP, model
            )

        def by_origin(word: str) -> list[Weighted]:
            return [(r.phones, r.probability) for r in engine.text.pronunciations(word, Scope(use_lexicon=False), TOP)]

        table = [
            [f"{name} ({len(words):,})", label, *measure(words, form, system)]
            for name, (words, form) in sets.items()
            for label, system in (("model alone", alone), ("pronounce", by_origin))
            if words
        ]
    header = ["words", "system", "first", "among five", "mean probability", "calibration error", "words/CPU s"]
    print(*table_lines(header, table), sep="\n")


if __name__ == "__main__":
    main()
