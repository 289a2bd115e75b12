"""Hearing Mandarin speakers' words with and without the accent profile, on speechocean762 dev.

The clips are sentences. Each is recognized whole, and the phones heard are shared out among its words by alignment
with the text. Each word's phones are then ranked against the whole lexicon, as `spellneme hear` would rank them.
"""

import argparse
import random
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.correction.accent_learning import align
from dialogue.correction.recordings import TranscribedUtterance, read_manifest
from dialogue.engine import Engine
from dialogue.evaluation.estimates import Ratio
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.speech.hypotheses import Hypothesis
from recipes.correction.accent import transcribe_all


def heard_words(utterances: Sequence[TranscribedUtterance]) -> Iterator[tuple[Phones, Phones]]:
    """Each word's dictionary phones, and those heard in its place."""
    for utterance, alignment in zip(utterances, align(utterances), strict=True):
        owners = iter([at for at, word in enumerate(utterance.words) for _ in word])
        heard: list[Phones] = [() for _ in utterance.words]
        owner = 0
        for meant, said in alignment:
            owner = next(owners) if meant else owner
            heard[owner] += said
        yield from zip(utterance.words, heard, strict=True)


def best_phones(engine: Engine, heard: Phones, accent: str | None) -> Phones:
    if not heard:
        return ()
    evidence = Evidence(phone_nbests=((Hypothesis(" ".join(heard), 1),),))
    best = engine.hearing.rank(evidence, Scope(accent=accent), 1, playback=False).candidates
    return strip_stress(best[0].phones.split()) if best else ()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=100, help="clips")
    arguments = parser.parse_args()
    clips = random.Random(0).sample(read_manifest(arguments.data / "speech/speechocean762/dev.tsv"), arguments.limit)
    with tempfile.TemporaryDirectory() as folder, closing(Engine(db=Path(folder) / "empty.db")) as engine:
        words = list(heard_words(transcribe_all(clips)))
        answers = {"as recognized": [heard for _, heard in words]}
        for label, accent in (("best word, no profile", None), ("best word, mandarin", "mandarin")):
            answers[label] = [best_phones(engine, heard, accent) for _, heard in words]
    phones = sum(len(meant) for meant, _ in words)
    print(f"{len(clips)} clips, {len(words)} words, {phones} phones")
    errors = {}
    for label, found in answers.items():
        errors[label] = [Levenshtein.distance(meant, answer) for (meant, _), answer in zip(words, found, strict=True)]
        right = errors[label].count(0) / len(words)
        print(f"{label}: phone error {sum(errors[label]) / phones:.1%}, words with every phone right {right:.1%}")
    gain = Ratio(least=-1)
    for (meant, _), _, without, with_profile in zip(words, *errors.values(), strict=True):
        gain.add(without - with_profile, len(meant))
    if estimate := gain.estimate():
        print("The profile takes off {:.1f} points (95%: {:.1f} to {:.1f})".format(*(100 * x for x in estimate)))


if __name__ == "__main__":
    main()
