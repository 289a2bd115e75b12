"""Build lm/correction/ordinary.tsv.gz from SCOWL, as Debian's scowl package installs it, and the census names."""

import argparse
import gzip
import math
import re
from pathlib import Path

import wordfreq

from dialogue.correction.ordinary import HEADER, NAME, PATH, SURNAME
from dialogue.lexicon.nearby import plain_letters
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import word_key
from recipes.data import read_records
from recipes.lexicon import FLOOR, SHARES

LARGEST = 60  # the size of the Aspell and Hunspell dictionaries
LEAST_BEARERS = 1000
SPELLINGS = {"english": 0, "american": 0, "british": LARGEST, "variant_1": LARGEST}  # and the least level of each


def read_levels(scowl: Path) -> dict[str, int]:
    levels: dict[str, int] = {}
    names = set()
    for path in sorted(scowl.iterdir()):
        spelling, _, kind = path.stem.partition("-")
        size = int(path.suffix[1:])
        if spelling not in SPELLINGS or size > LARGEST or kind == "abbreviations":
            continue
        for listed in path.read_text(encoding="utf-8").split():
            word = plain_letters(listed)
            if not re.fullmatch("[a-z']+", word) or (word.endswith("'s") and not shipped_lexicon().attested(word)):
                continue
            if listed.islower() or kind == "contractions" or word == "i":
                level = min(levels.get(word, LARGEST), max(size, SPELLINGS[spelling]))
                levels |= dict.fromkeys({word, word_key(listed)}, level)
            else:
                names |= {word, word_key(listed)}
    return dict.fromkeys(names, NAME) | levels


def read_surnames(data: Path) -> dict[str, int]:
    rows = read_records(data / "text/names/names.tsv")
    names = (row["name"].lower() for row in rows if row["kind"] != "place" and int(row["count"]) >= LEAST_BEARERS)
    return {name: SURNAME for name in names if shipped_lexicon().attested(name)}


def build(data: Path, scowl: Path) -> None:
    model, frequency = SpellnemeModel.load(), wordfreq.get_frequency_dict("en")
    rows = [HEADER]
    for word, level in sorted((read_surnames(data) | read_levels(scowl)).items()):
        if shipped_lexicon().attested(word):
            rows.append(f"{word}\t{level}\t\t")
        elif said := shipped_lexicon().attested(plain_letters(word)) or model.pronounce(
            plain_letters(word), 1, fast=True
        ):
            log_frequency = math.log(SHARES["text"] * frequency.get(word, 0) + FLOOR)
            rows.append(f"{word}\t{level}\t{' '.join(said[0].phones)}\t{log_frequency:.1f}")
    PATH.parent.mkdir(exist_ok=True)
    PATH.write_bytes(gzip.compress("".join(f"{row}\n" for row in rows).encode(), mtime=0))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scowl", type=Path, default=Path("/usr/share/dict/scowl"))
    arguments = parser.parse_args()
    build(arguments.data, arguments.scowl)
