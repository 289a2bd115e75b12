"""Word errors on the test split's names, with and without their transliterations. Stress is ignored."""

import argparse
import math
import random
import time
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from dialogue.acquisition.presenting import Ranked
from dialogue.acquisition.scope import Scope
from dialogue.engine import Engine
from dialogue.limits import DEFAULT_CANDIDATES
from dialogue.phonology.phones import strip_stress
from recipes.data import read_split
from recipes.names.wiktionary import merged, read_part
from recipes.transliteration.names import commonest, read_transliterations

GROUPS = {"1 or 2": (1, 2), "3 or 4": (3, 4), "5 or more": (5, 99), "**3 or more**": (3, 99), "any": (1, 99)}
CONTROL_EVERY = 8  # names


class Answers(NamedTuple):
    word: str
    scripts: int
    alone: Ranked
    aided: Ranked


def show_errors(reference: str, outcomes: Sequence[tuple[int, bool, bool]]) -> None:
    """Each outcome is the number of scripts, and whether the answer was wrong without them and with them."""
    for name, (least, most) in GROUPS.items():
        group = [(alone, aided) for scripts, alone, aided in outcomes if least <= scripts <= most]
        before, after = sum(alone for alone, _ in group), sum(aided for _, aided in group)
        if before:
            margin = 1.96 * math.sqrt(sum(alone != aided for alone, aided in group)) / before
            print(
                f"| {reference} | {name} | {len(group):,} | {before / len(group):.1%} | {after / len(group):.1%} "
                f"| {1 - after / before:.1%} ± {margin:.1%} |"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, help="of the test names that have transliterations")
    arguments = parser.parse_args()
    test, forms = read_split(arguments.data, "test"), read_transliterations(arguments.data)
    wiktionary = {name.lower(): set(map(merged, s)) for name, s in read_part(arguments.data, "also-in-cmudict").items()}
    words = sorted(test.keys() & forms.keys())
    words = random.Random(0).sample(words, len(words))[: arguments.limit]
    with closing(Engine()) as engine:

        def first(word: str, also: Mapping[str, str] | None = None) -> Ranked:
            return engine.text.pronunciations(word.capitalize(), Scope(use_lexicon=False), DEFAULT_CANDIDATES, also)[0]

        started = time.process_time()
        found = [Answers(word, len(forms[word]), first(word), first(word, commonest(forms[word]))) for word in words]
        print(f"{1000 * (time.process_time() - started) / len(words):.0f} CPU ms a name, for both answers\n")
        controls = range(0, len(words), CONTROL_EVERY)
        misled = [first(words[at], commonest(forms[words[at - 1]])) for at in controls]

    def is_wrong(answer: Ranked) -> bool:
        return strip_stress(answer.phones) not in test[answer.spelling.lower()]

    print(
        "| reference | scripts | names | letters alone | with transliterations | errors removed |\n" + "|---" * 6 + "|"
    )
    show_errors("CMUdict", [(a.scripts, is_wrong(a.alone), is_wrong(a.aided)) for a in found])
    show_errors(
        "Wiktionary",
        [
            (a.scripts, merged(a.alone.phones) not in right, merged(a.aided.phones) not in right)
            for a in found
            if (right := wiktionary.get(a.word))
        ],
    )
    before, after = sum(is_wrong(found[at].alone) for at in controls), sum(map(is_wrong, misled))
    print(f"\nGiven another name's transliterations: {after} of {len(controls)} wrong, against {before} without any")
    stated, right_share = (sum(a.aided.probability for a in found), sum(not is_wrong(a.aided) for a in found))
    print(f"Mean probability of the first answer: {stated / len(found):.1%}; {right_share / len(found):.1%} are right")


if __name__ == "__main__":
    main()
