"""Learns an accent from what the recognizer hears in its speakers, and does not hear in native ones (Boyd 2009)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from dialogue.correction.recordings import TranscribedUtterance
from dialogue.errors import IncompatibleFormatError, InvalidInputError
from dialogue.phonology.accent import AccentProfile
from dialogue.phonology.phones import ARPABET
from dialogue.resources import MODELS
from dialogue.spellnemes.alignment import Alignment, EmAligner

Confusions = Mapping[str, Counter[str]]
"""How often each dictionary phone was heard as each thing: itself, "S", "" or "T AH"."""

NATIVE_PATH = MODELS / "accents" / "native.tsv"
_HEADER = "# spellneme recogniser confusions, format 1: phone, heard as, count"

LEAST_PHONES = 500  # about a minute of speech
_MOST_ERRORS = 0.9  # of a clip's phones; beyond this, its text is not what was said
_CUT_OFF = 0.2  # of the phone's commonest variation
_LEAST_PROBABILITY = 0.02
_LEAST_COUNT = 4
_STANDARD_ERRORS = 2.5


def learn_accent(
    utterances: Sequence[TranscribedUtterance], native: Confusions, description: str = ""
) -> AccentProfile:
    accented, speakers = count_confusions(utterances)
    check_enough(accented)
    # With many speakers, what only one of them does is not the accent.
    least_speakers = 2 if len({utterance.speaker for utterance in utterances}) > 2 else 1
    variations = {}
    for phone, counts in sorted(accented.items()):
        excess = {
            heard: _excess(heard, counts, native.get(phone, Counter()))
            for heard, count in counts.items()
            if heard != phone and count >= _LEAST_COUNT and len(speakers[phone, heard]) >= least_speakers
        }
        least = max(_LEAST_PROBABILITY, _CUT_OFF * max(excess.values(), default=0))
        kept = sorted((heard for heard in excess if excess[heard] >= least), key=lambda heard: (-excess[heard], heard))
        if kept:
            variations[phone] = {heard: math.floor(1000 * excess[heard]) / 1000 for heard in kept}
    return AccentProfile(variations, description)


def count_confusions(
    utterances: Sequence[TranscribedUtterance],
) -> tuple[Confusions, Mapping[tuple[str, str], set[str]]]:
    """The confusions, and the speakers in whom each was heard."""
    confusions: dict[str, Counter[str]] = defaultdict(Counter)
    speakers = defaultdict(set)
    for utterance, alignment in zip(utterances, align(utterances), strict=True):
        pairs = list(_by_dictionary_phone(alignment))
        if sum(phone != heard for phone, heard in pairs) <= _MOST_ERRORS * len(pairs):
            for phone, heard in pairs:
                confusions[phone][heard] += 1
                speakers[phone, heard].add(utterance.speaker)
    return dict(confusions), speakers


def align(utterances: Sequence[TranscribedUtterance]) -> list[Alignment]:
    """Phone by phone, under confusions that are estimated again from each pass's alignments."""
    pairs = [(utterance.canonical, utterance.heard) for utterance in utterances]
    unchanged = [((phone,), (phone,)) for phone in ARPABET] * (1 + len(pairs) // 10)
    aligner = EmAligner([*pairs, *unchanged], [(1, 1), (1, 0), (0, 1)], iterations=6)
    return [aligner.align(*pair) or () for pair in pairs]


def check_enough(confusions: Confusions) -> None:
    phones = sum(counts.total() for counts in confusions.values())
    if phones < LEAST_PHONES:
        raise InvalidInputError(
            f"only {phones} phones could be matched with their text, and a profile needs {LEAST_PHONES} "
            "(about a minute of speech); add recordings, and check that each text is what was said"
        )


def save_confusions(confusions: Confusions, path: Path = NATIVE_PATH) -> None:
    rows = sorted(f"{phone}\t{heard}\t{n}\n" for phone, counts in confusions.items() for heard, n in counts.items())
    path.write_text(f"{_HEADER}\n{''.join(rows)}", encoding="utf-8")


def load_confusions(path: Path = NATIVE_PATH) -> Confusions:
    """By default, the shipped recognizer's errors on native speech."""
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    if header != _HEADER:
        raise IncompatibleFormatError(f"{path} is not a table of confusions that this release can read")
    confusions: dict[str, Counter[str]] = defaultdict(Counter)
    for phone, heard, count in (row.split("\t") for row in rows):
        confusions[phone][heard] = int(count)
    return dict(confusions)


def _by_dictionary_phone(alignment: Alignment) -> Iterator[tuple[str, str]]:
    """An added phone is counted with the one before it, if that was heard right."""
    for (meant, heard), (next_meant, next_heard) in zip(alignment, (*alignment[1:], ((), ())), strict=False):
        if meant:
            yield meant[0], " ".join(heard + next_heard if heard == meant and not next_meant else heard)


def _excess(heard: str, accented: Counter[str], native: Counter[str]) -> float:
    """How much more often it is heard in accented speech; zero unless that is clearly more than chance."""
    trials = accented.total(), native.total() + 1
    difference = accented[heard] / trials[0] - native[heard] / trials[1]
    pooled = (accented[heard] + native[heard]) / sum(trials)
    standard_error = math.sqrt(pooled * (1 - pooled) * (1 / trials[0] + 1 / trials[1]))
    return difference if difference > _STANDARD_ERRORS * standard_error else 0
