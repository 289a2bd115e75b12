"""Scores the candidates: the three error models, joined with what is known of each word.

The model is a mixture of log-linear ones, one for each kind of writer: P(word) ~ sum_k exp(weights_k . features(word)).
"""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import OSA, Postfix, Prefix

from dialogue.correction.channel import phone_string, stressed_phone_string
from dialogue.correction.ordinary import NAME
from dialogue.correction.search import CandidateWord
from dialogue.correction.stored import ErrorModel, MixtureComponent
from dialogue.correction.written import WrittenWord
from dialogue.lexicon.nearby import Scores
from dialogue.logmath import softmax
from dialogue.phonology.accent import AccentProfile, Variant

Floats = NDArray[np.float64]

LIKENESS_FEATURES = (
    *("edits", "edits_per_letter", "consonant_edits", "letters_not_shared", "anagram"),
    *("same_first_letter", "same_start", "same_end", "longer", "shorter"),
)
LETTER_FEATURES = ("letters", *LIKENESS_FEATURES)
SOUND_FEATURES = ("phones", "by_ear", "new_plausibility", "as_written_plausibility")
WORD_FEATURES = (
    *("other_word", "written_length", "frequency", "high_frequency"),
    *("uncommon", "rare", "name", "capitalised_name", "unlisted"),
)
AS_WRITTEN_FEATURES = ("as_written", "as_written_frequency", "as_written_ordinary", "as_written_length")
FEATURES = (*LETTER_FEATURES, *SOUND_FEATURES, *WORD_FEATURES, *AS_WRITTEN_FEATURES, "new")

ACCENT_VARIANTS = 5
COMMON_LEVEL = 35
_RARE_LEVEL = 60
_USUAL_LOG_FREQUENCY = -12.0
_HIGH_FREQUENCY = 3.0  # above the usual
_VOWELS = str.maketrans("", "", "aeiouy")


def features(
    written: WrittenWord,
    words: Sequence[CandidateWord],
    errors: ErrorModel,
    levels: Mapping[str, int],
    accent: AccentProfile | None,
) -> Floats:
    """A row of FEATURES for each word, and a last row for "a word that we do not know"."""
    level = np.array([COMMON_LEVEL if word.is_own else levels.get(word.key, -1) for word in words])
    frequency = np.array([word.log_frequency for word in words]) - _USUAL_LOG_FREQUENCY
    same = np.array([word.key == written.key for word in words], bool)
    letters = [word.letters for word in words]
    misspelled = {
        "letters": errors.letters.score(written.letters, letters),
        **dict(zip(LIKENESS_FEATURES, _likenesses(written.letters, letters).T, strict=True)),
        **(_sound_scores(written, words, errors, accent) if written.sounds and words else {}),
        "other_word": 1,
        "written_length": len(written.letters),
        "frequency": frequency,
        "high_frequency": np.maximum(frequency - _HIGH_FREQUENCY, 0),
        "uncommon": level > COMMON_LEVEL,
        "rare": level >= _RARE_LEVEL,
        "name": level == NAME,
        "capitalised_name": (level <= NAME) & written.text[0].isupper(),
        "unlisted": level < NAME,
    }
    as_written = {
        "as_written": 1,
        "as_written_frequency": frequency,
        "as_written_ordinary": level >= NAME,
        "as_written_length": len(written.letters),
        "as_written_plausibility": written.log_plausibility,
    }
    table = np.zeros((len(words) + 1, len(FEATURES)))
    for columns, applies in ((misspelled, ~same), (as_written, same)):
        for name, values in columns.items():
            table[:-1, FEATURES.index(name)] = np.asarray(values) * applies
    table[-1, FEATURES.index("new")] = 1
    table[-1, FEATURES.index("new_plausibility")] = written.log_plausibility
    return table


def weight_matrix(components: Sequence[MixtureComponent]) -> Floats:
    return np.array([[component.get(name, 0) for component in components] for name in FEATURES])


def probabilities(table: Floats, weights: Floats) -> Floats:
    """Each row's share, summed over the kinds of writer: one may slip on the keys where another spells by ear."""
    return np.asarray(softmax(table @ weights).sum(axis=1))


def _likenesses(written: str, words: Sequence[str]) -> Floats:
    """LIKENESS_FEATURES: they see what a few thousand pairs are too few to teach the error models."""
    consonants, alphabet, in_order = _consonants(written), set(written), sorted(written)
    rows = [
        (
            edits := OSA.distance(written, word),
            edits / max(len(written), 1),
            OSA.distance(consonants, _consonants(word)),
            len(alphabet.symmetric_difference(word)),
            sorted(word) == in_order,
            word[:1] == written[:1],
            min(Prefix.similarity(written, word), 6),
            min(Postfix.similarity(written, word), 3),
            max(len(word) - len(written), 0),
            max(len(written) - len(word), 0),
        )
        for word in words
    ]
    return np.array(rows, float).reshape(len(words), len(LIKENESS_FEATURES))


def _consonants(word: str) -> list[str]:
    return [letter for letter, _ in groupby(word.translate(_VOWELS))]


def _sound_scores(
    written: WrittenWord, words: Sequence[CandidateWord], errors: ErrorModel, accent: AccentProfile | None
) -> dict[str, Floats]:
    """Each word scores by its best pronunciation, the accent's variants among them."""
    starts, variants = [], list[Variant]()
    for word in words:
        starts.append(len(variants))
        for entry in word.entries:
            variants.append(Variant(entry.phones, 0))
            if accent:
                variants += accent.variants(entry.phones, ACCENT_VARIANTS)
    log_odds = np.array([variant.log_odds for variant in variants])

    def best_of_each_word(scores: Scores) -> Floats:
        return np.maximum.reduceat(scores + log_odds, starts)

    plain = [phone_string(variant.phones) for variant in variants]
    readings = [
        errors.phones.score(sound, plain) + log_probability for sound, log_probability in written.sounds.items()
    ]
    by_ear = errors.by_ear.score(written.letters, [stressed_phone_string(variant.phones) for variant in variants])
    return {"phones": best_of_each_word(np.logaddexp.reduce(readings)), "by_ear": best_of_each_word(by_ear)}
