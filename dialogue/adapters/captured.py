"""What an agent gets back when it has asked a caller for something."""

from dataclasses import dataclass

from dialogue.results import Candidate
from dialogue.session.reply import Reply
from dialogue.session.state import Outcome


@dataclass(frozen=True)
class Captured:
    reply: Reply
    """The dialogue's last, with its outcome and any unconfirmed guesses."""

    @property
    def word(self) -> Candidate | None:
        """The spelling and pronunciation that the caller confirmed. None if they confirmed nothing."""
        return self.reply.candidates[0] if self.reply.outcome is Outcome.LEARNED else None

    def summary(self) -> dict[str, str]:
        """For a language model, as a tool's result. It holds no guess, which the model might take for an answer."""
        outcome, reason, word = self.reply.outcome, self.reply.reason, self.word
        fields = {
            "outcome": outcome and outcome.value,
            "reason": reason and reason.value,
            "spelling": word and word.spelling,
            "sounds_like": word and word.respelling,
        }
        return {name: value for name, value in fields.items() if isinstance(value, str)}
