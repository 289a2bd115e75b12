"""Rebuilds the shipped letter-sound model: the n-grams, both networks, then their weights."""

import argparse
from pathlib import Path

from dialogue.spellnemes.graphones import segment_by_letter, segment_by_phone
from dialogue.spellnemes.model_files import NETWORKS, PRONOUNCE, SHIPPED, SPELL
from dialogue.spellnemes.neural_rescorer import letter_steps, phone_steps
from dialogue.spellnemes.training import train_model
from dialogue.spellnemes.tuning import tune_model
from recipes.data import tuning_words
from recipes.spellnemes.corpus import training_entries
from recipes.spellnemes.export import export
from recipes.spellnemes.train_network import train_network

EPOCHS = {PRONOUNCE: 8, SPELL: 4}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path, help="for checkpoints; a stopped run resumes from them")
    parser.add_argument("--out", type=Path, default=SHIPPED)
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)

    entries, held_out = training_entries(arguments.data), tuning_words(arguments.data)
    training = [entry for entry in entries if entry.spelling not in held_out]
    print(train_model(training, arguments.out, tune=False))
    for direction, segment, steps in (
        (PRONOUNCE, segment_by_letter, letter_steps),
        (SPELL, segment_by_phone, phone_steps),
    ):
        words = [
            (entry.spelling in held_out, steps(units))
            for entry, units in zip(entries, segment(entries), strict=True)
            if units
        ]
        network, vocabulary = train_network(
            [word for is_held_out, word in words if not is_held_out],
            [word for is_held_out, word in words if is_held_out],
            EPOCHS[direction],
            arguments.work / f"{direction}.pt",
        )
        export(network, vocabulary, arguments.out / NETWORKS[direction])
    print(tune_model(arguments.out, [entry for entry in entries if entry.spelling in held_out]))


if __name__ == "__main__":
    main()
