"""What each proposer and rescorer of new words adds to hearing, on the dev words that no model was trained on."""

import argparse
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from benchmarks.spoken_words import Listener, dev_clips, fresh_engine, judge, within
from benchmarks.tables import print_header, print_row
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.weights import hearing_weights
from dialogue.spellnemes.model import INTERPOLATION_WEIGHTS
from recipes.data import test_words


def run(listener: Listener, data: Path) -> None:
    clips, weights = [clip for clip in dev_clips(data) if clip.text in test_words(data)], hearing_weights()
    fitted = weights.log_linear
    # The trigram is a part of the joint score too, so its own weight must cancel that part.
    no_trigram = replace(fitted, trigram=-(1 + fitted.joint) * INTERPOLATION_WEIGHTS[0])
    systems = {
        "everything": fitted,
        "no proposals from the grammar and its trigram": replace(fitted, grammar_proposals=0),
        "nor KenLM's score": replace(no_trigram, grammar_proposals=0),
        "no neural rescorer": replace(fitted, neural=0, joint=0, trigram=0, letter_count=0),
    }
    print_header("system", "clips", "first, %", "among five, %", "among twenty, %")
    for name, log_linear in systems.items():
        with patch("dialogue.engine.hearing.hearing_weights", return_value=replace(weights, log_linear=log_linear)):
            answers = [judge(listener.hear_word(c, "clean", Scope(use_lexicon=False), n=20), c.text) for c in clips]
        print_row(name, len(clips), *(within(answers, depth) for depth in (1, 5, 20)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    arguments = parser.parse_args()
    with fresh_engine() as engine:
        run(Listener(engine, arguments.data), arguments.data)
