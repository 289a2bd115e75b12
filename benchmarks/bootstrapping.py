"""A simulated verifier builds German and Dutch dictionaries: effort, word selection, flagging and speed."""

import argparse
import random
import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from dialogue.bootstrap.effort import accuracy, progress
from dialogue.bootstrap.online_trainer import OnlineTrainer
from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import ProjectSettings, ProjectWord
from dialogue.bootstrap.review import NGRAM, RULES, Review, Step
from dialogue.bootstrap.selection import WordQueue
from dialogue.lexicon.formats import read_lexicon
from dialogue.phonology.phones import Phones

Dictionary = dict[str, list[Phones]]
Curve = dict[int, float]

MISTAKEN_SHARE = 0.05
HELD_OUT = 500
CHECKPOINTS = (25, 50, 100, 200, 400, 800, 1600, 3200)
# Wiktionary's contributors write each of these German sounds in several ways, whatever the word.
ONE_NOTATION = (
    ("ʔ ", ""),
    ("[ʀr] ", "ʁ "),
    ("χ ", "x "),
    ("t s |t͜s ", "t͡s "),
    ("p f |p͜f ", "p͡f "),
    ("t ʃ ", "t͡ʃ "),
    ("[nmŋɱ][\u0329\u030d] ", "ə n "),
    ("l̩ ", "ə l "),
    ("ɐ̯ ", "ʁ "),
    ("ə ʁ ", "ɐ "),
    ("ɔ [ɪʏ]̯? ", "ɔ ɪ̯ "),
    ("a ([ɪʊ]) ", "a \\1\u032f "),
)


def read_dictionaries(data: Path, limit: int) -> dict[str, Dictionary]:
    """Each in a random order."""
    folder = data / "text" / "wikipron"
    files = {"Dutch": sorted(folder.glob("sigmorphon2021/dut_*.tsv")), "German": [folder / "german.tsv"]}
    dictionaries = {}
    for language, paths in files.items():
        listed: Dictionary = {}
        for entry in (entry for path in paths for entry in read_lexicon(path, english=False)):
            listed.setdefault(entry.spelling, []).append(entry.phones)
        dictionaries[language] = dict(random.Random(0).sample(list(listed.items()), min(limit, len(listed))))
    return dictionaries


def in_one_notation(phones: Phones) -> Phones:
    text = " ".join(phones) + " "
    for pattern, replacement in ONE_NOTATION:
        text = re.sub(pattern, replacement, text)
    return tuple(text.split())


@dataclass
class Verifier:
    """Accepts any listed pronunciation, and otherwise corrects to the nearest."""

    dictionary: Dictionary
    mistaken_share: float = 0
    let_through: set[str] = field(default_factory=set)
    """Words whose wrong prediction was called right."""
    spoiled: set[str] = field(default_factory=set)
    """Words whose right prediction had one phone changed to another."""
    rng: random.Random = field(default_factory=lambda: random.Random(0))

    def judge(self, step: Step, phone_set: list[str]) -> Phones:
        offer, listed = step.offers[0] if step.offers else (), self.dictionary[step.word]
        if not offer or self.rng.random() >= self.mistaken_share:
            return min(listed, key=lambda phones: Levenshtein.distance(phones, offer))
        (self.spoiled if offer in listed else self.let_through).add(step.word)
        answer = offer
        while answer in listed:
            place = self.rng.randrange(len(offer))
            answer = (*offer[:place], self.rng.choice(phone_set), *offer[place + 1 :])
        return answer


@contextmanager
def new_review(dictionary: Dictionary) -> Iterator[Review]:
    phones = dict.fromkeys(phone for listed in dictionary.values() for phones in listed for phone in phones)
    with tempfile.TemporaryDirectory() as folder:
        path, words = Path(folder) / "project", [ProjectWord(word) for word in dictionary]
        with Project.create(path, ProjectSettings(), phones, words) as project:
            yield Review(project)


def measure_effort(dictionary: Dictionary) -> None:
    verifier, offered, handed_over = Verifier(dictionary), 0, 0
    seconds = []
    with new_review(dictionary) as review:
        step = review.next_step()
        while step:
            offered += any(offer in dictionary[step.word] for offer in step.offers)
            answer, started = verifier.judge(step, []), time.process_time()
            review.accept(step.word, [answer])
            step = review.next_step()
            seconds.append(time.process_time() - started)
            handed_over = len(seconds) if review.leader() == RULES else handed_over
        heard, end = review.ledger.first_hearings, progress(review.ledger)[-1]
        hits = Counter(name for decision in heard for name in decision.foreseen_by)
        started = time.process_time()
        Review(review.project)
        resumed = time.process_time() - started
        rules = sum(1 for _ in review.trainer.learner.rules)
    last = sorted(seconds[-1000:])
    print(
        f"  effort {end.hours / end.manual_hours:.1%}"
        f" ({end.hours:.1f} of {end.manual_hours:.0f} h); right first time {accuracy(heard):.1%}"
        f" (rules {hits[RULES] / len(heard):.1%}, n-gram {hits[NGRAM] / len(heard):.1%}),"
        f" among the offers {offered / len(heard):.1%}; n-gram leads from word {handed_over + 1}; {rules:,} rules\n"
        f"    CPU for each of the last 1,000 verdicts and next words: median {1000 * last[len(last) // 2]:.1f} ms,"
        f" worst {1000 * last[-1]:.0f} ms; to resume, {resumed:.1f} s"
    )


def measure_selection(dictionary: Dictionary, *, in_order: bool) -> Curve:
    """The n-gram's accuracy on words that are never offered."""
    held_out, pool = list(dictionary)[:HELD_OUT], list(dictionary)[HELD_OUT:]
    queue, trainer, curve = WordQueue(pool, in_order=in_order), OnlineTrainer((), {}), {}
    while len(trainer.alignments) < CHECKPOINTS[-1] and (word := queue.peek()):
        queue.set_waiting(word, False)
        queue.cover(word, +1)
        trainer.know(word, dictionary[word][:1])
        if len(trainer.alignments) in CHECKPOINTS:
            right = sum(trainer.learner.predict(it).by_ngram[0] in dictionary[it] for it in held_out)
            curve[len(trainer.alignments)] = right / HELD_OUT
    shares = ", ".join(f"{words}: {share:.1%}" for words, share in curve.items())
    print(f"  {'random order' if in_order else 'selected'}, held-out accuracy after {shares}")
    return curve


def measure_flagging(dictionary: Dictionary) -> None:
    verifier = Verifier(dictionary, MISTAKEN_SHARE)
    with new_review(dictionary) as review:
        while step := review.next_step():
            review.accept(step.word, [verifier.judge(step, list(review.phones))])
        review.look_for_suspects()
        flagged = set(review.suspects())
    kinds = {"let through": verifier.let_through, "spoiled": verifier.spoiled}
    mistakes = verifier.let_through | verifier.spoiled
    print(
        f"  {len(flagged) / len(dictionary):.1%} of entries flagged, holding {len(flagged & mistakes)} of"
        f" {len(mistakes)} mistakes ({len(flagged & mistakes) / len(mistakes):.1%}): "
        + ", ".join(f"{len(flagged & words)} of {len(words)} {kind}" for kind, words in kinds.items())
    )


def plot(selection: dict[str, list[Curve]], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import PercentFormatter

    figure = Figure(figsize=(4.5 * len(selection), 3.3), layout="constrained")
    for place, (language, curves) in enumerate(selection.items(), 1):
        axes = figure.add_subplot(1, len(selection), place)
        for curve, colour, order in zip(curves, ("#0d6b62", "#999999"), ("selected", "random order"), strict=True):
            axes.plot(list(curve), list(curve.values()), "o-", color=colour, markersize=4, label=order)
        axes.set(title=language, xlabel="words verified", ylabel="held-out words right", xscale="log", ylim=(0, 1))
        axes.set_xticks(CHECKPOINTS, [f"{words:,}" for words in CHECKPOINTS])
        axes.minorticks_off()
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", alpha=0.25)
        axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=10_000, help="words of each language")
    parser.add_argument("--plot", type=Path, help="a PNG to write")
    parser.add_argument("--one-notation", action="store_true", help="only the effort for German, its notation unified")
    arguments = parser.parse_args()
    if arguments.limit <= HELD_OUT + CHECKPOINTS[0]:
        parser.error(f"--limit must be over {HELD_OUT + CHECKPOINTS[0]}")
    dictionaries, selection = read_dictionaries(arguments.data, arguments.limit), {}
    if arguments.one_notation:
        measure_effort({word: list(map(in_one_notation, listed)) for word, listed in dictionaries["German"].items()})
        return
    for language, dictionary in dictionaries.items():
        print(f"{language}: {len(dictionary):,} words")
        measure_effort(dictionary)
        selection[language] = [measure_selection(dictionary, in_order=in_order) for in_order in (False, True)]
        measure_flagging(dictionary)
    if arguments.plot:
        plot(selection, arguments.plot)


if __name__ == "__main__":
    main()
