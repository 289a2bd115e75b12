"""Whisper as a witness: how well each spelling fits a clip, and which others would fit."""

import heapq
import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from dialogue.audio.io import RATE, Samples
from dialogue.errors import IncompatibleFormatError
from dialogue.limits import MAX_CLIP_SECONDS, check_at_most
from dialogue.second_pass.features import log_mel, speech_only
from dialogue.second_pass.network import Network
from dialogue.second_pass.search import Format, Score, beam_search, score
from dialogue.second_pass.tokens import END_OF_TEXT, PREVIOUS_TEXT, Tokenization
from dialogue.second_pass.trie import Tokens, TokenTrie
from dialogue.second_pass.written_forms import letters_form, spellings_of, word_forms

BEAM = 8.0
"""Nats behind the best spelling at which scoring gives way to estimating."""

_PROPOSAL_WIDTH, _PROPOSAL_BEAM = 4, 3.0
_LETTERS_WIDTH = 3
_WORD_TOKENS = 8
_TOKENS_A_SECOND, _LETTERS_A_SECOND = 7, 5  # more than anybody says: they stop Whisper when it loops
_MOST_LETTERS = 64
_RUNS_INTO_LETTERS = re.compile(r"\w[ -]\w\b(?!')")


class Rescorer:
    """One loaded model. Threads may share it."""

    def __init__(self, name: str, folder: Path, layers: int) -> None:
        self.name = name
        try:
            self._network, self._tokens = Network(folder, layers), Tokenization(folder)
        except Exception as error:  # the errors of onnxruntime and tokenizers share no narrower base
            raise IncompatibleFormatError(
                f"{folder} is damaged ({error}); run `spellneme models fetch {name} --force`"
            ) from error

    def listen(self, samples: Samples, *, abandoned: Callable[[], bool] | None = None) -> "Listening":
        """Encode a clip. Once `abandoned` returns true, work on it stops with AbandonedError."""
        check_at_most(len(samples) / RATE, MAX_CLIP_SECONDS, "seconds of audio")
        speech = speech_only(samples)
        trie = TokenTrie(self._network, self._network.encode(log_mel(speech)), abandoned)
        return Listening(trie, self._tokens, len(speech) / RATE)


class Listening:
    """One encoded clip. Whatever one method computes, the others reuse."""

    def __init__(self, trie: TokenTrie, tokens: Tokenization, speech_seconds: float) -> None:
        self._trie, self._tokens, self.speech_seconds = trie, tokens, speech_seconds
        self._proposals: dict[Format, dict[str, list[Tokens]]] = {}

    def propose_words(self, n: int = 5, *, then_spelled: bool = False, after: str = "") -> list[str]:
        """Up to n spellings in lower case, best first.

        `then_spelled` says that letters follow the word, and `after` gives the words that lead up to it.
        """
        return list(self._word_proposals(self._word_format(then_spelled, after)))[:n]

    def score_words(
        self, spellings: Sequence[str], *, then_spelled: bool = False, after: str = "", beam: float = BEAM
    ) -> list[Score]:
        """That each was said as a word. The forms in which Whisper proposes a spelling count towards it."""
        format = self._word_format(then_spelled, after)
        proposed = self._word_proposals(format)
        forms = [
            [*proposed.get(spelling.lower(), ()), *(self._tokens.encode(f" {form}") for form in word_forms(spelling))]
            for spelling in spellings
        ]
        return score(self._trie, format, [list(dict.fromkeys(own)) for own in forms], beam)

    def propose_letters(self, n: int = 3, *, after_word: bool = False) -> list[str]:
        """Up to n spellings in lower case, best first. Much quicker after `score_letters`, whose nodes it meets."""
        if not self.speech_seconds:
            return []
        tokens, format = self._tokens, self._letters_format(after_word)
        found = beam_search(
            self._trie,
            format,
            lambda path: tokens.first_letters if path == format.prompt else tokens.later_letters,
            width=_LETTERS_WIDTH,
            beam=_PROPOSAL_BEAM,
            steps=min(_MOST_LETTERS, math.ceil(self.speech_seconds * _LETTERS_A_SECOND)),
        )
        near = [text for text, total in found if total > found[0][1] - 2 * _PROPOSAL_BEAM]
        return [tokens.decode(text).strip().replace("-", "").lower() for text in near[:n]]

    def score_letters(self, spellings: Sequence[str], *, after_word: bool = False, beam: float = BEAM) -> list[Score]:
        """That each was spelled by the names of its letters. `after_word` says that the word was said first."""
        forms = [[self._tokens.encode(f" {form}")] if form else [] for form in map(letters_form, spellings)]
        return score(self._trie, self._letters_format(after_word), forms, beam)

    def transcript(self) -> str:
        """Whisper's plain reading, with its capitals and punctuation. Empty for silence."""
        if not self.speech_seconds:
            return ""
        path = prompt = self._tokens.word.prompt
        for _ in range(_WORD_TOKENS + math.ceil(self.speech_seconds * _TOKENS_A_SECOND)):
            self._trie.expand([path])
            likely = self._trie.likely(path)
            ranked = sorted(likely, key=likely.__getitem__, reverse=True)
            token = next((t for t in ranked if t == END_OF_TEXT or self._tokens.is_speech(t)), END_OF_TEXT)
            if token == END_OF_TEXT:
                break
            path += (token,)
        return self._tokens.decode(path[len(prompt) :]).strip()

    def _word_format(self, then_spelled: bool, after: str) -> Format:
        format = self._tokens.word_before_letters if then_spelled else self._tokens.word
        lead_in = self._tokens.encode(f" {after.strip()}")[-self._trie.max_tokens // 2 :] if after.strip() else ()
        return format._replace(prompt=format.prompt + lead_in)

    def _letters_format(self, after_word: bool) -> Format:
        """All spellings follow the same word, Whisper's own, so they share nodes and none is helped by its own word."""
        before = self._tokens.word_before_letters
        word = next(iter(self._word_proposals(before)), "") if after_word else ""
        if not word:
            return self._tokens.letters
        return self._tokens.letters._replace(prompt=before.prompt + self._tokens.encode(f" {word_forms(word)[0]},"))

    def _word_proposals(self, format: Format) -> dict[str, list[Tokens]]:
        """Spellings, best first, each with the forms in which it was found."""
        if format in self._proposals or not self.speech_seconds:
            return self._proposals.get(format, {})
        found = beam_search(
            self._trie, format, self._word_pieces, width=_PROPOSAL_WIDTH, beam=_PROPOSAL_BEAM, steps=_WORD_TOKENS
        )
        before_letters = format.prompt[0] == PREVIOUS_TEXT
        proposals: dict[str, list[Tokens]] = {}
        for text, total in found:
            if total > found[0][1] - 2 * _PROPOSAL_BEAM:
                written = self._tokens.decode(text)
                if before_letters and _RUNS_INTO_LETTERS.search(written):
                    continue
                for spelling in spellings_of(written):
                    proposals.setdefault(spelling, []).append(text)
        self._proposals[format] = proposals
        return proposals

    def _word_pieces(self, path: Tokens) -> list[int]:
        likely = self._trie.likely(path)
        best = heapq.nlargest(3 * _PROPOSAL_WIDTH, likely, key=likely.__getitem__)
        return [token for token in best if self._tokens.is_word_piece(token)]
