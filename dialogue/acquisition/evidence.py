"""Everything a caller has told us about one word so far."""

from dataclasses import dataclass, replace

from dialogue.acquisition.differences import Difference
from dialogue.speech.hypotheses import NBest, RecognitionResult


@dataclass(frozen=True)
class Evidence:
    phone_nbests: tuple[NBest, ...] = ()
    """A phone n-best list for each time the word was said."""
    letter_nbests: tuple[NBest, ...] = ()
    """A spelling n-best list for each time it was spelled."""
    keys: tuple[str, ...] = ()
    """A digit string, one press a letter, for each time it was keyed."""
    differences: tuple[Difference, ...] = ()
    refused: tuple[str, ...] = ()
    rescored_nbests: tuple[NBest, ...] = ()
    """The second pass's verdict on each utterance that it heard."""

    def with_heard(self, heard: RecognitionResult) -> "Evidence":
        hints = (Difference("", heard.corrections),) if heard.corrections and heard.phone_nbest else ()
        return replace(
            self,
            phone_nbests=(*self.phone_nbests, heard.phone_nbest) if heard.phone_nbest else self.phone_nbests,
            letter_nbests=(*self.letter_nbests, heard.letter_nbest) if heard.letter_nbest else self.letter_nbests,
            differences=(*self.differences, *hints),
            rescored_nbests=(*self.rescored_nbests, heard.rescored) if heard.rescored else self.rescored_nbests,
        )
