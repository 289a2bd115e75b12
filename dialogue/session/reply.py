"""What the dialogue answers to a turn."""

from dataclasses import dataclass

from dialogue.phonology.phones import Phones
from dialogue.results import Candidate
from dialogue.session.state import Outcome, Question, Reason


@dataclass(frozen=True)
class Prompt:
    """One thing to say, in three forms."""

    text: str
    ssml: str
    """A whole <speak> document, in which the word has the caller's own pronunciation."""
    parts: tuple[str | Phones, ...]
    """For `Voice.say`."""


@dataclass(frozen=True, kw_only=True)
class Reply:
    """Has either a question or an outcome."""

    prompt: Prompt
    question: Question | None
    outcome: Outcome | None
    candidates: tuple[Candidate, ...]
    """The word that was learned; otherwise the best guesses so far. A confirmation is about the first."""
    turns: int
    """The caller's, so far."""
    reason: Reason | None = None
    """Why the dialogue gave up; None with any other outcome."""
    heard: str = ""
    """The caller's last turn as it was understood, to show to a person. Its wording may change."""
    noun: str = ""
    """What was asked for."""
