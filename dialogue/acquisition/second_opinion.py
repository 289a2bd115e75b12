"""Turns Whisper's view of an utterance into one more piece of evidence for the ranking.

Whisper scores our best spellings and proposes a few of its own, which our models then score like any other. Its
scores become a factor on each spelling, log-linear in:

    own         its log probability of that very spelling
    homophone   its best for any spelling that sounds the same: what it heard, apart from how it likes to write it
    frequency   the word's log frequency in running text, by which its liking for common words is taken out
    first_pass  our own acoustic score, part of which it repeats and which must not count twice
    tokens      how many it takes to write, by which a name is paid back what Whisper charges for its length

The factors are kept as an n-best list, so that a saved dialogue carries them. Its entry for UNSCORED holds for every
other spelling. Whisper has never met the user's own words, so it cannot vote far against a learned word. A directory
has weights of its own, since its names are all alike in likelihood, however rare or oddly spelled.
"""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dialogue.acquisition.ranking import Hypotheses, Ranking
from dialogue.acquisition.scoring import UNSCORED, EvidenceScorer, ScoredWord
from dialogue.acquisition.weights import SecondPassWeights
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.logmath import softmax
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.speech.hypotheses import Hypothesis, NBest
from dialogue.speech.text_parser import lead_in_of
from dialogue.text.words import word_key

if TYPE_CHECKING:
    from dialogue.second_pass.rescorer import Listening
    from dialogue.second_pass.search import Score

LETTERS, DIRECTORY = "letters", "directory"

# Chosen on speakers kept out of the train splits. Scores are in nats.
WORDS_SCORED, SPELLINGS_SCORED = 16, 10
FIRST_PASS_BEAM = 11.0
WHISPER_BEAM = 7.0
WORST_SCORE = 12.0  # under Whisper's best; below that it tells nothing more
LEAST_LETTERS_SCORE = -4.5  # code words and "double t" are far below, since it expects the letters' names
LEARNED_DOUBT = 1.0
RAREST_WORD = -17.0
MOST_TOKENS = 3  # beyond that a name is longer, and no stranger

Floats = NDArray[np.float64]


class Opinion(NamedTuple):
    spellings: list[str]
    """The last is UNSCORED."""
    features: Mapping[str, Floats]
    """[spelling, feature], for each kind of weights that applies."""

    def nbest(self, weights: Mapping[str, SecondPassWeights]) -> NBest:
        scores = np.sum([rows @ np.array(weights[kind]) for kind, rows in self.features.items()], axis=0)
        found = map(Hypothesis, self.spellings, softmax(scores).tolist())
        return tuple(sorted(found, key=lambda hypothesis: -hypothesis.probability))


def second_opinion(
    listening: "Listening",
    ranking: Ranking,
    first_pass: Hypotheses,
    utterance: EvidenceScorer,
    kind: str,
    *,
    amid_words: bool = False,
) -> Opinion | None:
    """`ranking` holds all the evidence, and `utterance` only that of this clip. None if Whisper has nothing to say."""
    is_said, is_spelled = bool(utterance.sounds), bool(utterance.letters)
    near = [word for word in first_pass.words if word.score > first_pass.words[0].score - FIRST_PASS_BEAM]
    words = near[: SPELLINGS_SCORED if is_spelled else WORDS_SCORED]
    lead_in = lead_in_of(listening.transcript()) if amid_words and is_said else ""
    proposed = listening.propose_words(then_spelled=is_spelled, after=lead_in) if is_said else []
    if is_spelled:
        listening.score_letters([word.spelling for word in words], beam=WHISPER_BEAM, after_word=is_said)
        proposed += listening.propose_letters(after_word=is_said)
    scored = {word_key(word.spelling) for word in words}
    words += ranking.score(spelling for spelling in dict.fromkeys(proposed) if word_key(spelling) not in scored)
    spellings = [word.spelling for word in words]
    if not (words and listening.speech_seconds):
        return None

    features = {}
    if is_said:
        scores = listening.score_words(spellings, then_spelled=is_spelled, after=lead_in, beam=WHISPER_BEAM)
        sound = utterance.sound_scores([word.phones for word in words])
        features[DIRECTORY if ranking.vocabulary.directory else kind] = _said_features(scores, sound, words, ranking)
    if is_spelled:
        scores = listening.score_letters(spellings, beam=WHISPER_BEAM, after_word=is_said)
        if max(score.log_probability for score in scores) < LEAST_LETTERS_SCORE:
            return None
        nothing = np.zeros(len(words))
        features[LETTERS] = _rows(_floored(scores), nothing, words, utterance.letter_scores(spellings), nothing)
    return Opinion([*map(word_key, spellings), UNSCORED], features)


def _said_features(
    scores: Sequence["Score"], first_pass: Sequence[float], words: Sequence[ScoredWord], ranking: Ranking
) -> Floats:
    own, sounds = _floored(scores), [strip_stress(word.phones) for word in words]
    best: dict[Phones, float] = {}
    for sound, score in zip(sounds, own, strict=True):
        best[sound] = max(score, best.get(sound, -math.inf))
    homophone = np.array([best[sound] for sound in sounds])
    tokens = np.array([score.tokens for score in scores], float).clip(1, MOST_TOKENS)
    tokens -= tokens.min()
    learned = ranking.vocabulary.learned
    for place, word in enumerate(words):
        if learned and word.spelling in learned.index:
            own[place] = homophone[place] = max(homophone[place], own.max() - LEARNED_DOUBT)
            tokens[place] = 0
    return _rows(own, homophone, words, first_pass, tokens)


def _floored(scores: Sequence["Score"]) -> Floats:
    own = np.array([score.log_probability for score in scores])
    return np.asarray(np.maximum(own, own.max() - WORST_SCORE))


def _rows(
    own: Floats, homophone: Floats, words: Sequence[ScoredWord], first_pass: Sequence[float], tokens: Floats
) -> Floats:
    """In the order of SecondPassWeights, with a last row for UNSCORED."""
    frequency = np.maximum([shipped_lexicon().log_frequency(word.spelling) for word in words], RAREST_WORD)
    centred = [frequency - frequency.mean(), np.subtract(first_pass, np.mean(first_pass))]
    rows = np.column_stack([own, homophone, *centred, tokens, np.zeros(len(words))])
    return np.vstack([rows, np.eye(rows.shape[1])[-1]])
