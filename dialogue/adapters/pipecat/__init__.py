"""A processor for Pipecat that takes over the caller's audio and keys while it asks, and then hands them back."""

from dialogue.adapters.extras import from_extra

with from_extra("pipecat"):
    from dialogue.adapters.pipecat.processor import SpellnemeProcessor

__all__ = ["SpellnemeProcessor"]
