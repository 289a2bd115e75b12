"""Trains the name network of lm/names, starting from the letter-to-sound model's own."""

import argparse
import random
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from dialogue.lexicon.nearby import plain_letters
from dialogue.names.classifier import CLASSIFIER, OriginClassifier
from dialogue.names.hints import origin_hints
from dialogue.names.network import Hints, HintTable
from dialogue.resources import MODELS
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.model_files import NETWORKS, PRONOUNCE
from dialogue.spellnemes.neural_rescorer import Steps, letter_steps
from recipes.names.examples import Corpus, read_corpora
from recipes.names.transducer import HintedTransducer, export, start_from, stored_vocabulary

FOLDER = MODELS / "names"
EPOCHS = 8
BATCH = 48
RATE, HINT_RATE = 0.001, 0.005
WARM_UP = 0.03
DROPOUT = 0.2
CMUDICT_WORDS = 20_000  # shown again, so that the network does not forget them
WIKTIONARY, SECOND_OPINION, CMUDICT = 1, 0.4, 0.2  # how often an epoch shows a word of each kind
LEAST_COUNT = 2  # of a hint, or of a chunk that the first network lacks


class Example(NamedTuple):
    pronunciations: list[Steps]
    hints: Hints
    repeats: float


class Numbered(NamedTuple):
    steps: NDArray[np.int64]
    hints: NDArray[np.int64]
    strengths: NDArray[np.float32]
    repeats: float


def describe(corpora: Sequence[Corpus], model: SpellnemeModel) -> Iterator[Example]:
    classifier, ngram = OriginClassifier.load(FOLDER / CLASSIFIER), model.scorer.letter_ngram
    kinds = [(dict(random.Random(0).sample(sorted(corpora[0].cmudict.items()), CMUDICT_WORDS)), CMUDICT)]
    for corpus in corpora:
        kinds += [(corpus.second_opinions, SECOND_OPINION), (corpus.wiktionary, WIKTIONARY)]
    for words, repeats in kinds:
        for name, said in words.items():
            scored = ngram.score([(plain_letters(name), model.scorer.codes.encode(phones)) for phones in said])
            if steps := [letter_steps(ngram.segment(found[1])) for found in scored if found]:
                yield Example(steps, origin_hints(name, classifier.probabilities(name)), repeats)


def make_table(examples: Sequence[Example], base: Path) -> HintTable:
    def frequent(items: Iterator[str]) -> set[str]:
        return {item for item, count in Counter(items).items() if count >= LEAST_COUNT}

    vocabulary = stored_vocabulary(base)
    chunks = frequent(chunk for example in examples for steps in example.pronunciations for _, chunk in steps)
    hints = frequent(hint for example in examples for row in example.hints for hint in row)
    added = sorted(chunks - set(vocabulary["chunks"]))
    return HintTable(vocabulary["symbols"], vocabulary["chunks"] + added, sorted(hints))


def batches(examples: Sequence[Numbered], rng: random.Random) -> list[list[Numbered]]:
    """Each of words of one length, so that nothing is padded."""
    by_length: dict[int, list[Numbered]] = defaultdict(list)
    for example in examples:
        by_length[example.steps.shape[1]] += [example] * int(example.repeats + rng.random())
    found = []
    for group in by_length.values():
        rng.shuffle(group)
        found += [group[start : start + BATCH] for start in range(0, len(group), BATCH)]
    return rng.sample(found, len(found))


def tensors(batch: Sequence[Numbered], rng: random.Random) -> list[Tensor]:
    steps = np.stack([example.steps[..., rng.randrange(example.steps.shape[-1])] for example in batch], axis=-1)
    shape = (steps.shape[1], len(batch), max(example.hints.shape[1] for example in batch))
    hints, strengths = np.zeros(shape, np.int64), np.zeros(shape, np.float32)
    for word, example in enumerate(batch):
        width = example.hints.shape[1]
        hints[:, word, :width], strengths[:, word, :width] = example.hints, example.strengths
    return [torch.from_numpy(array) for array in (steps[0], steps[1], hints, strengths)]


def train(network: HintedTransducer, examples: Sequence[Numbered], epochs: int) -> None:
    others = [parameter for name, parameter in network.named_parameters() if not name.startswith("hints")]
    groups = [{"params": others}, {"params": [network.hints.weight]}]
    optimiser = torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0.05, fused=True)
    rng = random.Random(0)
    network.train()
    for epoch in range(epochs):
        started, total, shuffled = time.process_time(), 0.0, batches(examples, rng)
        for step, batch in enumerate(shuffled):
            progress = (epoch + (step + 0.5) / len(shuffled)) / epochs
            for group, rate in zip(optimiser.param_groups, (RATE, HINT_RATE), strict=True):
                group["lr"] = rate * min(progress / WARM_UP, 1 - progress)
            loss = -network.log_likelihood(*tensors(batch, rng)) / BATCH
            optimiser.zero_grad()
            loss.backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 5.0)
            optimiser.step()
            total += loss.item()
        print(f"epoch {epoch + 1}: {total / len(shuffled):.3f} nats a word, {time.process_time() - started:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--final", action="store_true", help="train on the names kept for fitting the weights too")
    arguments, model = parser.parse_args(), SpellnemeModel.load()
    base = model.folder / NETWORKS[PRONOUNCE]
    examples = list(describe(read_corpora(arguments.data, model)[: 1 + arguments.final], model))
    table = make_table(examples, base)
    numbered = [Numbered(table.encode(e.pronunciations), *table.encode_hints(e.hints), e.repeats) for e in examples]
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    network = HintedTransducer(table)
    network.dropout.p = DROPOUT
    start_from(network, base)
    train(network, numbered, EPOCHS)
    export(network, table, FOLDER)


if __name__ == "__main__":
    main()
