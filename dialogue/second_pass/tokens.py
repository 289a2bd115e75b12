"""Whisper's tokens, and the formats in which it is asked to write."""

import re
import string
from pathlib import Path

from tokenizers import Tokenizer

from dialogue.second_pass.search import Format
from dialogue.second_pass.trie import Tokens

TOKENIZER = "tokenizer.json"
VOCABULARY_SIZE = 51865
"""Of the multilingual models up to medium, which share the numbers below."""
END_OF_TEXT, START, ENGLISH, TRANSCRIBE, PREVIOUS_TEXT = 50257, 50258, 50259, 50359, 50361
NO_TIMESTAMPS = 50363

_TASK = (START, ENGLISH, TRANSCRIBE, NO_TIMESTAMPS)
_WORD_PIECE = re.compile(r" ?[A-Za-z0-9'-]+")
_SPEECH = re.compile(r"[A-Za-z0-9 '.,!?$%&-]+")  # not the brackets and stars in which Whisper describes noises


class Tokenization:
    def __init__(self, folder: Path) -> None:
        self._tokenizer = Tokenizer.from_file(str(folder / TOKENIZER))
        self._tokenizer.encode_special_tokens = True  # a name that looks like "<|en|>" is still text
        stops, (comma,) = (END_OF_TEXT, *(token for mark in ".!?" for token in self.encode(mark))), self.encode(",")
        # An example of the form, given as the text that came before, keeps Whisper to it. Words need none.
        self.word = Format(_TASK, (*stops, comma), stride=2, token_cost=2.0)
        self.letters = Format(self._after(" B-A-K-E-R."), stops, stride=6, token_cost=0.3, separator=self.encode("-"))
        self.word_before_letters = self.word._replace(prompt=self._after(" Baker, B-A-K-E-R."))
        self.first_letters = [token for letter in string.ascii_uppercase for token in self.encode(f" {letter}")]
        self.later_letters = [token for c in string.ascii_uppercase + string.digits for token in self.encode(c)]

    def encode(self, text: str) -> Tokens:
        text = text.encode("utf-8", "replace").decode()  # the tokenizer refuses lone surrogates
        return tuple(self._tokenizer.encode(text, add_special_tokens=False).ids)

    def decode(self, tokens: Tokens) -> str:
        return str(self._tokenizer.decode(list(tokens)))

    def is_word_piece(self, token: int) -> bool:
        return bool(_WORD_PIECE.fullmatch(self.decode((token,))))

    def is_speech(self, token: int) -> bool:
        return bool(_SPEECH.fullmatch(self.decode((token,))))

    def output_vocabulary(self) -> list[int]:
        """The tokens worth a column of the output projection: not other scripts, nor timestamps."""
        texts = self._tokenizer.decode_batch([[token] for token in range(END_OF_TEXT)])
        return [*(token for token, text in enumerate(texts) if text.isascii()), *range(END_OF_TEXT, NO_TIMESTAMPS + 1)]

    def _after(self, text: str) -> Tokens:
        return (PREVIOUS_TEXT, *self.encode(text), *_TASK)
