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
from dialogue.session.state import Options, Outcome, Question, Strategy
from dialogue.session.turns import HangUp, Keys, Silence

__all__ = [
    "Audio",
    "Conversation",
    "Event",
    "HangUp",
    "KeyPress",
    "Keys",
    "Options",
    "Outcome",
    "Prompt",
    "Question",
    "Reply",
    "Silence",
    "Strategy",
    "Text",
    "Utterance",
    "WholeTurn",
    "failure_prompt",
    "load_prompts",
]
