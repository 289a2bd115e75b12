"""The input and output around the pure `session`: turn-taking, recognition, and storing what was confirmed."""

from dialogue.conversation.driver import (
    Audio,
    Conversation,
    Event,
    KeyPress,
    Text,
    Utterance,
    WholeTurn,
    failure_prompt,
    load_prompts,
)
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Choice, Kind, Options, Outcome, Question, Reason, Strategy
from dialogue.session.turns import HangUp, Keys, Silence, TypedSpelling

__all__ = [
    "Audio",
    "Choice",
    "Conversation",
    "Event",
    "HangUp",
    "KeyPress",
    "Keys",
    "Kind",
    "Options",
    "Outcome",
    "Prompt",
    "Question",
    "Reason",
    "Reply",
    "Silence",
    "Strategy",
    "Text",
    "TypedSpelling",
    "Utterance",
    "WholeTurn",
    "failure_prompt",
    "load_prompts",
]
