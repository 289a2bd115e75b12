"""Cut single words out of the sentences of speakers whom the acoustic model never heard.

They are the only real words in unseen voices that are not dev speech, so the ranking is tuned on them.
"""

import argparse
import random
from pathlib import Path

import numpy as np
import soundfile
import torch

from recipes.acoustic.corpus import dictionary, is_kept_for_tuning, load_samples, to_label
from recipes.acoustic.features import RATE, Floats, filter_bank
from recipes.acoustic.network import LENGTH_STEP, SUBSAMPLING, PhoneNetwork
from recipes.data import read_records, test_words

SETS = {"librispeech": 60, "commonvoice": 50}  # sentences of each
FRAME = RATE // 100 * SUBSAMPLING
SHORTEST_SPAN = 7  # frames from a word's first phone to its last; quicker words are nothing like those said alone
EDGE = 3


def phone_frames(log_probabilities: Floats, label: list[int]) -> list[int]:
    """The frame at which each phone begins, on CTC's best path."""
    states = np.array([0, *(output for phone in label for output in (phone, 0))])
    may_leap = np.r_[False, False, states[2:] != states[:-2]]
    scores, steps = np.where(np.arange(len(states)) < 1, 0, -np.inf), []
    for frame in log_probabilities:
        variants = [scores, np.r_[-np.inf, scores[:-1]], np.where(may_leap, np.r_[0, 0, scores[:-2]], -np.inf)]
        steps.append(np.argmax(variants, axis=0))
        scores = np.max(variants, axis=0) + frame[states]
    starts, state = [0] * len(states), len(states) - 1
    for time in reversed(range(len(steps))):
        starts[state] = time
        state -= steps[time][state]
    return starts[1::2]


@torch.no_grad()
def word_spans(network: PhoneNetwork, samples: Floats, words: list[str]) -> list[tuple[int, int]]:
    features = filter_bank(samples)
    features = np.pad(features, ((0, LENGTH_STEP - len(features) % LENGTH_STEP), (0, 0)), "edge")
    time = torch.arange(len(features))
    labels = [to_label(dictionary()[word][0]) for word in words]
    scores = network(torch.from_numpy(features), time * 0, time / 2).log_probabilities.numpy()
    frames = phone_frames(scores, [phone for label in labels for phone in label])
    ends = np.cumsum([len(label) for label in labels])
    return [(frames[end - len(label)], frames[end - 1]) for end, label in zip(ends, labels, strict=True)]


def cut_words(data: Path, work: Path) -> None:
    network = PhoneNetwork().eval()
    network.load_state_dict(torch.load(work / "checkpoint.pt")["network"])
    (work / "cut").mkdir(exist_ok=True)
    cut: dict[str, str] = {}
    for name, count in SETS.items():
        manifest = data / "speech" / name / "train.tsv"
        rows = [
            r for r in read_records(manifest) if is_kept_for_tuning(r) and set(r["text"].split()) <= dictionary().keys()
        ]
        for row in random.Random(0).sample(rows, min(count, len(rows))):
            samples, words = load_samples(manifest.parent / row["path"]), row["text"].split()
            spans = [(-99, -99), *word_spans(network, samples, words), (10**6, 10**6)]
            for word, before, (first, last), after in zip(words, spans, spans[1:], spans[2:], strict=False):
                if last - first >= SHORTEST_SPAN and word.isalpha() and word not in test_words(data):
                    start = max((before[1] + 1 + first) / 2, first - EDGE, 0)
                    stop = min((last + 1 + after[0]) / 2, last + 2 * EDGE)
                    soundfile.write(work / "cut" / f"{word}.wav", samples[int(start * FRAME) : int(stop * FRAME)], RATE)
                    cut[word] = f"cut/{word}.wav\t{row['speaker']}\t{word}\n"
    (work / "cut.tsv").write_text("path\tspeaker\ttext\n" + "".join(cut.values()), encoding="utf-8")
    print(len(cut), "words")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path, help="the acoustic recipe's work folder")
    arguments = parser.parse_args()
    cut_words(arguments.data, arguments.work)
