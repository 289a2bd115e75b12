"""Spellneme: learn a word that was never met, from speech, spelling or keys.

`Spellneme` works in this process; `Client` has the same methods, and calls a server. The names exported here, what
they return, `dialogue.adapters` and `dialogue.proto` are the whole public Python interface: the rest is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from dialogue.errors import (
    IncompatibleFormatError,
    InvalidInputError,
    LimitExceededError,
    NoSpeechError,
    NotFoundError,
    SpellnemeError,
    UnavailableError,
)
from dialogue.lexicon.entry import Entry
from dialogue.results import Assessment, Candidate, Result, SyllableVerdict

if TYPE_CHECKING:
    from dialogue.api import Spellneme
    from dialogue.client import Client
    from dialogue.client.dialogue import RemoteDialogue
    from dialogue.interface.asynchronous import AsyncDialogue
    from dialogue.interface.dialogue import Dialogue
    from dialogue.session.reply import Prompt, Reply
    from dialogue.session.state import Kind, Outcome, Question, Reason, Strategy
    from dialogue.text.dialects import adapt_ssml

__all__ = [
    "Assessment",
    "AsyncDialogue",
    "Candidate",
    "Client",
    "Dialogue",
    "Entry",
    "IncompatibleFormatError",
    "InvalidInputError",
    "Kind",
    "LimitExceededError",
    "NoSpeechError",
    "NotFoundError",
    "Outcome",
    "Prompt",
    "Question",
    "Reason",
    "RemoteDialogue",
    "Reply",
    "Result",
    "Spellneme",
    "SpellnemeError",
    "Strategy",
    "SyllableVerdict",
    "UnavailableError",
    "adapt_ssml",
]

# A client needs no models, and the library no gRPC.
_LOADED_ON_USE = {
    "Client": "dialogue.client",
    "Spellneme": "dialogue.api",
    "RemoteDialogue": "dialogue.client.dialogue",
    "AsyncDialogue": "dialogue.interface.asynchronous",
    "adapt_ssml": "dialogue.text.dialects",
    "Dialogue": "dialogue.interface.dialogue",
    **dict.fromkeys(("Prompt", "Reply"), "dialogue.session.reply"),
    **dict.fromkeys(("Kind", "Outcome", "Question", "Reason", "Strategy"), "dialogue.session.state"),
}


def __getattr__(name: str) -> Any:
    if name not in _LOADED_ON_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_LOADED_ON_USE[name]), name)
