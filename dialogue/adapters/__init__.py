"""The dialogue inside other frameworks: `livekit`, `pipecat` and `wyoming`, each with the extra of that name."""

from dialogue.adapters.captured import Captured

__all__ = ["Captured"]
