"""Word errors on test names with and without their transliterations. Stress is ignored."""

import argparse
import math
import random
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dialogue.spellnemes.model import G2PHypothesis, SpellnemeModel
from dialogue.transliteration.evidence import Channels
from dialogue.transliteration.reranker import FEATURES, Reranker
from dialogue.transliteration.scripts import script_of, symbols_of
from recipes.data import read_split
from recipes.transliteration.weights import Listed, n_best_lists

GROUPS = {"1": (1, 1), "2": (2, 2), "3 or 4": (3, 4), "5 or more": (5, 99), "**3 or more**": (3, 99), "any": (1, 99)}


class Outcome(NamedTuple):
    """Whether each system had one name right."""

    base: bool
    similarity: bool
    unaided: bool
    reranked: bool
    oracle: bool
    all_wrong: bool
    one_wrong: bool


def most_similar(listed: Listed, channels: Channels) -> G2PHypothesis:
    forms = [(script_of(tag), symbols_of(text, script_of(tag))) for tag, text in listed.also.items()]
    candidates = [guess.phones for guess in listed.guesses]
    totals = np.sum([channels.similarities(script, candidates, form) for script, form in forms], axis=0)
    return listed.guesses[int(totals.argmax())]


def unaided(reranker: Reranker) -> Reranker:
    """The control: the same network as a second opinion on names, but blind to what the transliterations say."""
    weights = dict.fromkeys(FEATURES, 0.0) | {FEATURES[0]: reranker.weights[FEATURES[0]]}
    return Reranker(reranker.evidence, weights | {"unaided": reranker.weights["aided"] + reranker.weights["unaided"]})


def judge(listed: Listed, reranked: G2PHypothesis, other: Listed, reranker: Reranker) -> Outcome:
    """`other` lends its transliterations as wrong ones."""

    def right_with(also: dict[str, str]) -> bool:
        return listed.is_right(reranker.rerank(listed.word, listed.guesses, also)[0])

    return Outcome(
        base=listed.is_right(listed.guesses[0]),
        similarity=listed.is_right(most_similar(listed, reranker.evidence.channels)),
        unaided=listed.is_right(unaided(reranker).rerank(listed.word, listed.guesses, listed.also)[0]),
        reranked=listed.is_right(reranked),
        oracle=any(map(listed.is_right, listed.guesses)),
        all_wrong=right_with(other.also),
        one_wrong=right_with(listed.also | dict([random.Random(listed.word).choice(list(other.also.items()))])),
    )


def error_rates(outcomes: Sequence[Outcome]) -> dict[str, float]:
    return {name: 1 - sum(getattr(o, name) for o in outcomes) / len(outcomes) for name in Outcome._fields}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, help="of the test words, about a third of which have transliterations")
    arguments = parser.parse_args()
    words = list(read_split(arguments.data, "test").items())
    words = random.Random(0).sample(words, arguments.limit or len(words))
    lists = n_best_lists(arguments.data, dict(words), SpellnemeModel.load())
    reranker = Reranker.load()
    started = time.process_time()
    firsts = [reranker.rerank(listed.word, listed.guesses, listed.also)[0] for listed in lists]
    print(f"{1000 * (time.process_time() - started) / len(lists):.1f} CPU ms a name to re-rank\n")
    outcomes = [judge(listed, firsts[at], lists[at - 1], reranker) for at, listed in enumerate(lists)]

    print("| scripts | names | letters alone | similarity only | blind control | re-ranked | fewer errors | oracle |")
    print("|---" * 8 + "|")
    for name, (least, most) in GROUPS.items():
        group = [outcome for outcome, listed in zip(outcomes, lists, strict=True) if least <= len(listed.also) <= most]
        if group and (rates := error_rates(group))["base"]:
            changed = sum(outcome.base != outcome.reranked for outcome in group)
            margin = 1.96 * math.sqrt(changed) / len(group) / rates["base"]
            print(
                f"| {name} | {len(group):,} | {rates['base']:.1%} | {rates['similarity']:.1%} "
                f"| {rates['unaided']:.1%} | {rates['reranked']:.1%} "
                f"| {1 - rates['reranked'] / rates['base']:.1%} ± {margin:.1%} | {rates['oracle']:.1%} |"
            )
    rates = error_rates(outcomes)
    print(f"\nwith only another name's transliterations: {rates['all_wrong']:.1%}")
    print(f"with one of another name's among the right ones: {rates['one_wrong']:.1%}")
    confidence = sum(guess.probability for guess in firsts) / len(firsts)
    print(f"mean probability of the first answer: {confidence:.1%}, against {1 - rates['reranked']:.1%} right")


if __name__ == "__main__":
    main()
