"""Turns Whisper's view of an utterance into one more piece of evidence for the ranking.

Whisper scores our best spellings and proposes a few of its own, which our models then score like any other. Its
scores become a factor on each spelling, log-linear in:

    own         its log probability of that very spelling
    homophone   its best for any spelling that sounds the same: what it heard, apart from how it likes to write it
    frequency   the word's log frequency in running text, by which its liking for common words is taken out
    first_pass  our own acoustic score, part of which it repeats and which must not count twice
    blunder     how far our acoustic score is against a word that it is sure of: ours has the heavier tail of errors

The factors are kept as an n-best list, so that a saved dialogue carries them. Its entry for UNSCORED holds for every
other spelling. Whisper has never met the user's own words, so it cannot vote far against a learned word, and a
directory's name takes the score of any homophone.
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

LETTERS = "letters"

# Chosen on speakers kept out of the train splits. Scores are in nats.
WORDS_SCORED, SPELLINGS_SCORED = 16, 10
FIRST_PASS_BEAM = 11.0
WHISPER_BEAM = 7.0
WORST_SCORE = 12.0  # under Whisper's best; below that it tells nothing more
LEAST_LETTERS_SCORE = -4.5  # code words and "double t" are far below, since it expects the letters' names
LEARNED_DOUBT = 1.0
RAREST_WORD = -17.0
USUAL_GAP = 4.0  # under the best acoustic score, within which the right word mostly lies


class Opinion(NamedTuple):
    spellings: list[str]
    """The last is UNSCORED."""
    features: Mapping[str, NDArray[np.float64]]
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
        features[kind] = _features([score.log_probability for score in scores], sound, words, ranking, said=True)
    if is_spelled:
        own = [s.log_probability for s in listening.score_letters(spellings, beam=WHISPER_BEAM, after_word=is_said)]
        if max(own) < LEAST_LETTERS_SCORE:
            return None
        features[LETTERS] = _features(own, utterance.letter_scores(spellings), words, ranking, said=False)
    return Opinion([*map(word_key, spellings), UNSCORED], features)


def _features(
    whisper: Sequence[float], first_pass: Sequence[float], words: Sequence[ScoredWord], ranking: Ranking, *, said: bool
) -> NDArray[np.float64]:
    own = np.maximum(whisper, max(whisper) - WORST_SCORE)
    sounds = [strip_stress(word.phones) for word in words]
    best: dict[Phones, float] = {}
    for sound, score in zip(sounds, own, strict=True):
        best[sound] = max(score, best.get(sound, -math.inf))
    homophone = np.array([best[sound] for sound in sounds]) if said else np.zeros(len(words))
    frequency = np.maximum([shipped_lexicon().log_frequency(word.spelling) for word in words], RAREST_WORD)
    learned, directory = ranking.vocabulary.learned, ranking.vocabulary.directory
    for place, word in enumerate(words if said else ()):
        if learned and word.spelling in learned.index:
            own[place] = homophone[place] = max(homophone[place], own.max() - LEARNED_DOUBT)
        elif directory and word.spelling in directory.index:
            own[place] = homophone[place]
    centred = [frequency - frequency.mean(), np.subtract(first_pass, np.mean(first_pass))]
    gaps = np.maximum(max(first_pass) - np.array(first_pass) - USUAL_GAP, 0)
    rows = np.column_stack([own, homophone, *centred, np.exp(whisper) * gaps * said, np.zeros(len(words))])
    return np.vstack([rows, np.eye(rows.shape[1])[-1]])
