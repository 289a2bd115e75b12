"""Spellneme: learn a word that was never met, from speech, spelling or keys.

`Spellneme` works in this process; `Client` has its methods, and more, and calls a server. The names exported here,
what they return and `dialogue.proto` are the whole public Python interface: the other modules are internal.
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
    from dialogue.session.reply import Prompt, Reply

__all__ = [
    "Assessment",
    "Candidate",
    "Client",
    "Entry",
    "IncompatibleFormatError",
    "InvalidInputError",
    "LimitExceededError",
    "NoSpeechError",
    "NotFoundError",
    "Prompt",
    "RemoteDialogue",
    "Reply",
    "Result",
    "Spellneme",
    "SpellnemeError",
    "SyllableVerdict",
    "UnavailableError",
]

# A client needs no models, and the library no gRPC.
_LOADED_ON_USE = {
    "Client": "dialogue.client",
    "Spellneme": "dialogue.api",
    "RemoteDialogue": "dialogue.client.dialogue",
    "Prompt": "dialogue.session.reply",
    "Reply": "dialogue.session.reply",
}


def __getattr__(name: str) -> Any:
    if name not in _LOADED_ON_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_LOADED_ON_USE[name]), name)
