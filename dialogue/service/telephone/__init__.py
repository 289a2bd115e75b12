"""The dialogue on a telephone line: Asterisk's AudioSocket and Twilio's Media Streams, over one call loop."""

from dialogue.conversation.call_results import call_result
from dialogue.service.telephone.settings import TelephoneSettings
from dialogue.service.telephone.transports import start_telephone

__all__ = ["TelephoneSettings", "call_result", "start_telephone"]
