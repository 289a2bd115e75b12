"""Two services in the Wyoming protocol, for Home Assistant: one hears a name, and one teaches a new one."""

from dialogue.adapters.extras import from_extra

with from_extra("wyoming"):
    from dialogue.adapters.wyoming.hearing import HearingService
    from dialogue.adapters.wyoming.teaching import TeachingService

__all__ = ["HearingService", "TeachingService"]
