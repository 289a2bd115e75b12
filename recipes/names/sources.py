"""The lists of names and words that the lexicon is made from."""

from collections import defaultdict
from pathlib import Path

from dialogue.text.words import word_key
from recipes.data import read_records

SCOWL = Path("/usr/share/dict/scowl")
"""Where Debian's scowl package puts its lists."""
_LARGEST_WORD_LIST = 60  # the size of the Aspell and Hunspell dictionaries


def read_counts(data: Path) -> dict[str, dict[str, int]]:
    """For "surname", "first" and "place": how many people bear each name, or live there."""
    counts: dict[str, dict[str, int]] = defaultdict(dict)
    for row in read_records(data / "text/names/names.tsv"):
        counts[row["kind"]][row["name"].lower()] = int(row["count"])
    return dict(counts)


def read_word_list(name: str) -> list[str]:
    """One of the lists in this folder."""
    lines = (Path(__file__).parent / name).read_text(encoding="utf-8").splitlines()
    return [word for line in lines for word in line.partition("#")[0].split()]


def read_scowl(folder: Path) -> tuple[set[str], dict[str, dict[str, int]]]:
    """The ordinary words; and for each name's key, its written forms with the size of the smallest list of each."""
    ordinary: set[str] = set()
    names: dict[str, dict[str, int]] = defaultdict(dict)
    for path in sorted(folder.glob("*.[1-9][0-9]")):
        size = int(path.suffix[1:])
        if path.stem.partition("-")[0] in ("english", "american") and "abbreviations" not in path.stem:
            for word in path.read_text(encoding="utf-8").split():
                if word[0].isupper() and not word.isupper() and "contractions" not in path.stem:
                    names[word_key(word)][word] = min(size, names[word_key(word)].get(word, size))
                elif size <= _LARGEST_WORD_LIST:
                    ordinary.add(word_key(word))
    return ordinary, dict(names)
