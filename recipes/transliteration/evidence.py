"""Trains the alignments and the network of lm/transliteration/evidence.npz."""

import argparse
import random
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import MODELS
from dialogue.transliteration.channel import ScriptChannel
from dialogue.transliteration.cnn import TransliterationCnn
from dialogue.transliteration.evidence import Channels, EvidenceModel
from dialogue.transliteration.features import phone_steps
from dialogue.transliteration.scripts import SCRIPTS, Symbols, letters_of, symbols_of
from recipes.data import tuning_words
from recipes.spellnemes.corpus import training_entries
from recipes.transliteration.names import read_transliterations
from recipes.transliteration.network import FEATURES_A_LETTER, Example, train_network

ALIGNED_PAIRS = 15_000
FORMS_A_SCRIPT = 3
MIN_FEATURE_COUNT = 20
MIN_LABEL_COUNT = 5
EPOCHS = 8


class Name(NamedTuple):
    word: str
    letters: Symbols
    pronunciations: list[Phones]
    forms: dict[str, list[Symbols]]


class Described(NamedTuple):
    letters: Symbols
    scripts: list[list[list[list[str]]]]
    """Feature names by script, form and letter."""
    segmentations: list[list[Symbols]]


def read_names(data: Path) -> list[Name]:
    """Those outside the test split."""
    pronunciations = defaultdict(list)
    for entry in training_entries(data):
        pronunciations[entry.spelling].append(entry.phones)
    return [
        Name(word, letters_of(word), pronunciations[word], {s: _distinct(texts, s) for s, texts in forms.items()})
        for word, forms in read_transliterations(data).items()
        if word in pronunciations
    ]


def train_channels(names: Sequence[Name]) -> Channels:
    shuffled = random.Random(0).sample(names, len(names))
    from_letters, from_phones = {}, {}
    for script in SCRIPTS:
        pairs = [(name, form) for name in shuffled for form in name.forms.get(script, ())][:ALIGNED_PAIRS]
        from_letters[script] = ScriptChannel.train((name.letters, form) for name, form in pairs)
        from_phones[script] = ScriptChannel.train((strip_stress(name.pronunciations[0]), form) for name, form in pairs)
    sounds = ScriptChannel.train(
        (name.letters, strip_stress(name.pronunciations[0])) for name in shuffled[:ALIGNED_PAIRS]
    )
    return Channels(sounds, from_letters, from_phones)


def describe(names: Sequence[Name], channels: Channels) -> list[Described]:
    described = []
    for _, letters, pronunciations, forms in names:
        scripts = [
            [found for form in choices if (found := channels.features(script, letters, form, pronunciations[0]))]
            for script, choices in forms.items()
        ]
        segmentations = [
            segmentation for phones in pronunciations if (segmentation := channels.segment_phones(letters, phones))
        ]
        if segmentations:
            described.append(Described(letters, [found for found in scripts if found], segmentations))
    return described


def train_evidence(training: Sequence[Name], held_out: Sequence[Name], epochs: int) -> EvidenceModel:
    channels = train_channels(training)
    described = describe(training, channels)
    features = Counter(
        feature for name in described for forms in name.scripts for letter in forms[0] for feature in letter
    )
    labels = Counter(
        label
        for name in described
        for segmentation in name.segmentations
        for step in phone_steps(segmentation)
        for label in step
    )
    vocabulary = [*ascii_lowercase, *_frequent(features, MIN_FEATURE_COUNT)], _frequent(labels, MIN_LABEL_COUNT)
    numbering = TransliterationCnn(*vocabulary, {})
    examples = [[_number(name, numbering) for name in part] for part in (described, describe(held_out, channels))]
    weights = train_network(examples[0], examples[1], len(vocabulary[0]) + 1, len(vocabulary[1]) + 1, epochs)
    return EvidenceModel(channels, TransliterationCnn(*vocabulary, weights))


def _distinct(texts: Sequence[tuple[str, str]], script: str) -> list[Symbols]:
    return list(dict.fromkeys(filter(None, (symbols_of(text, script) for _, text in texts))))[:FORMS_A_SCRIPT]


def _frequent(counts: Mapping[str, int], least: int) -> list[str]:
    return sorted(name for name, count in counts.items() if count >= least)


def _number(name: Described, network: TransliterationCnn) -> Example:
    def row(features: list[str]) -> list[int]:
        return [network.features.get(feature, 0) for feature in features] + [0] * (FEATURES_A_LETTER - len(features))

    return Example(
        [network.features[letter] for letter in name.letters],
        [[np.array([row(letter) for letter in form]) for form in forms] for forms in name.scripts],
        [network.number_steps(segmentation) for segmentation in name.segmentations],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--epochs", type=int, default=EPOCHS)
    parser.add_argument("--out", type=Path, default=MODELS / "transliteration" / "evidence.npz")
    arguments = parser.parse_args()
    names, tuning = read_names(arguments.data), tuning_words(arguments.data)
    training, held_out = [n for n in names if n.word not in tuning], [n for n in names if n.word in tuning]
    train_evidence(training, held_out, arguments.epochs).save(arguments.out)


if __name__ == "__main__":
    main()
