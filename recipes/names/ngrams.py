"""Estimates the two joint n-grams of lm/names on Wiktionary's names alone."""

import argparse
import shutil
import tempfile
from pathlib import Path

from dialogue.lexicon.entry import Entry
from dialogue.lexicon.nearby import plain_letters
from dialogue.names.ensemble import NGRAMS
from dialogue.names.pronouncer import SHIPPED
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.training import train_model
from recipes.names.examples import read_corpora


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--final", action="store_true", help="train on the names kept for fitting the weights too")
    arguments = parser.parse_args()
    corpora = read_corpora(arguments.data, SpellnemeModel.load())[: 1 + arguments.final]
    lists = [names for corpus in corpora for names in (corpus.wiktionary, corpus.second_opinions)]
    entries = [Entry(plain_letters(name), phones) for names in lists for name in names for phones in names[name]]
    with tempfile.TemporaryDirectory() as draft:
        train_model(entries, Path(draft), tune=False)
        for spec in NGRAMS:
            for path in (spec.inventory(Path(draft)), spec.ngram(Path(draft))):
                shutil.copyfile(path, SHIPPED / path.name)


if __name__ == "__main__":
    main()
