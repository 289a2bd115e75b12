"""Look-up time among 100,000 and 1,000,000 learned words, beside a plain scan with RapidFuzz.

The words are made up: two words of the shipped lexicon joined. Times are this process's CPU time, so a
PostgreSQL server's own work and all waiting for the disk are left out.
"""

import argparse
import random
import statistics
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import psutil
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from dialogue.acquisition.evidence import Evidence
from dialogue.engine import Engine
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.nearby import EditProfile
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.lexicon.store import Store, open_store
from dialogue.phonology.phones import ARPABET, Phones, strip_stress
from dialogue.speech.hypotheses import Hypothesis

T = TypeVar("T")
QUERIES, SCANS, WRITES, NEIGHBOURS = 200, 20, 20, 5
_EDIT = np.full(len(ARPABET), -5, np.float32)
_ONE_MORE_EDIT = 6
_SUBSTITUTE = -5 * (1 - np.eye(len(ARPABET), dtype=np.float32))
_CHARACTERS = {phone: chr(65 + at) for at, phone in enumerate(ARPABET)}


def made_up_words(count: int, rng: random.Random) -> list[Entry]:
    short = [entry for entry in shipped_lexicon() if len(entry.phones) <= 5]
    words: dict[str, Entry] = {}
    while len(words) < count:
        first, second = rng.choice(short), rng.choice(short)
        words[first.spelling + second.spelling] = Entry(first.spelling + second.spelling, first.phones + second.phones)
    return list(words.values())


def misheard(entry: Entry, rng: random.Random) -> Phones:
    phones = list(strip_stress(entry.phones))
    phones[rng.randrange(len(phones))] = rng.choice(ARPABET)
    return tuple(phones)


def as_text(phones: Phones) -> str:
    return "".join(_CHARACTERS[phone] for phone in strip_stress(phones))


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def median_ms(work: Callable[[T], object], items: Iterable[T]) -> str:
    return f"{1000 * statistics.median(seconds(partial(work, item)) for item in items):.2f} ms"


def measure(store: Store, replica: Engine, lexicon: LexiconId, size: int) -> dict[str, str]:
    rng = random.Random(0)
    words = made_up_words(size + WRITES, rng)
    stored, later = words[:size], words[size:]
    asked = rng.sample(stored, QUERIES)
    heard = [misheard(entry, rng) for entry in asked]
    texts = [as_text(entry.phones) for entry in stored]
    learned = replica.words.learned

    def near(phones: Phones) -> list[Entry]:
        query = EditProfile.around([ARPABET.index(phone) for phone in phones], _SUBSTITUTE, _EDIT, _EDIT)
        return [match.entry for match in learned.index(lexicon).near_sound(query, NEIGHBOURS, beam=_ONE_MORE_EDIT)]

    def scan(phones: Phones) -> object:
        return process.extract(as_text(phones), texts, scorer=Levenshtein.distance, limit=NEIGHBOURS, score_cutoff=2)

    def rank(phones: Phones) -> object:
        evidence = Evidence(phone_nbests=((Hypothesis(" ".join(phones), 1),),))
        return replica.hearing.rank(evidence, replica.words.scope(lexicon), NEIGHBOURS, playback=False)

    def follow(write: Callable[[], int]) -> None:
        assert write() == 1
        learned.index(lexicon).prepare()

    without_words = median_ms(rank, heard[:SCANS])
    figures = {"import": f"{seconds(lambda: store.add(lexicon, stored)):.1f} s"}
    before = psutil.Process().memory_info().rss
    figures["load and index, once a process"] = f"{seconds(lambda: learned.index(lexicon).prepare()):.1f} s"
    figures["memory added by the index"] = f"{(psutil.Process().memory_info().rss - before) / 1e6:.0f} MB"
    found = sum(entry in near(phones) for entry, phones in zip(asked, heard, strict=True))
    return figures | {
        "by spelling, from the database": median_ms(lambda entry: store.get(lexicon, entry.spelling), asked),
        "by spelling, from the index": median_ms(lambda entry: learned.index(lexicon).lookup(entry.spelling), asked),
        "by sound, with one phone wrong": median_ms(near, heard),
        "the word was among the first five": f"{found / QUERIES:.1%}",
        "the same search by RapidFuzz's scan": median_ms(scan, heard[:SCANS]),
        "the whole ranking of a heard word": median_ms(rank, heard[:SCANS]),
        "the same before any word was learned": without_words,
        "learn a word; a replica follows": median_ms(lambda e: follow(lambda: store.add(lexicon, [e])), later),
        "forget a word; a replica follows": median_ms(
            lambda e: follow(lambda: store.remove(lexicon, e.spelling)), later
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--db", help="a PostgreSQL URL; the words go into a lexicon of their own, which is then erased")
    arguments = parser.parse_args()
    columns = []
    for size in arguments.sizes:
        lexicon = LexiconId(f"benchmark-{uuid.uuid4()}")
        with tempfile.TemporaryDirectory() as folder:
            location = arguments.db or Path(folder) / "learned.db"
            with open_store(location) as store, closing(Engine(db=location)) as replica:
                try:
                    columns.append(measure(store, replica, lexicon, size))
                finally:
                    if arguments.db:
                        store.erase(lexicon)
    print("| learned words |", " | ".join(f"{size:,}" for size in arguments.sizes), "|")
    print("|---" * (len(columns) + 1) + "|")
    for name in columns[0]:
        print(f"| {name} |", " | ".join(column[name] for column in columns), "|")


if __name__ == "__main__":
    main()
