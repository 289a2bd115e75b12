"""Scores a respelling that someone wrote against the pronunciation it should convey."""

from collections.abc import Mapping, Sequence

from rapidfuzz.distance import Levenshtein

from dialogue.phonology.notation import VOWELS, has_stress
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.respelling.ambiguity import clarity
from dialogue.respelling.reading import SyllableReader, split_respelling, stressed_segments
from dialogue.results import Assessment, SyllableVerdict


def assess(respelling: str, phones: Phones, reader: SyllableReader, weights: Mapping[str, float]) -> Assessment:
    segments = split_respelling(respelling)
    readings = reader.read_segments(segments)
    stressed = stressed_segments(segments) if has_stress(phones) and len(segments) > 1 else set()
    verdicts = []
    for at, share in enumerate(_share_out(strip_stress(phones), readings)):
        intended = phones[share]
        verdicts.append(
            SyllableVerdict(
                letters=segments[at],
                intended=intended,
                read_as=next(iter(readings[at])),
                correctness=readings[at].get(strip_stress(intended), 0.0),
                clarity=clarity(segments[at].lower(), weights),
                stress_agrees=not stressed or (at in stressed) == any(phone.endswith("1") for phone in intended),
            )
        )
    return Assessment(tuple(verdicts))


def _share_out(phones: Phones, readings: Sequence[Mapping[Phones, float]]) -> tuple[slice, ...]:
    """The cut of `phones` nearest to the readings. Neighbours may share a consonant, as in MIL-ler."""
    best: dict[int, tuple[float, tuple[slice, ...]]] = {0: (0.0, ())}
    for choices in readings:
        likeliest = next(iter(choices))
        reached: dict[int, tuple[float, tuple[slice, ...]]] = {}
        for done, (cost, shares) in best.items():
            can_share = done > 0 and phones[done - 1] == likeliest[0] and likeliest[0] not in VOWELS
            for start in (done, done - 1) if can_share else (done,):
                for end in {*range(done, min(done + len(likeliest) + 3, len(phones))), len(phones)}:
                    total = cost + _misfit(phones[start:end], likeliest) - choices.get(phones[start:end], 0.0)
                    if end not in reached or total < reached[end][0]:
                        reached[end] = (total, (*shares, slice(start, end)))
        best = reached
    return best[len(phones)][1]


def _misfit(share: Phones, reading: Phones) -> int:
    """Edit distance, with vowels counted again so that each syllable keeps its own."""
    vowels = sum(phone in VOWELS for phone in share) - sum(phone in VOWELS for phone in reading)
    return Levenshtein.distance(share, reading) + abs(vowels)
