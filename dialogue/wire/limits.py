"""Limits that hold on the network, beside those of dialogue.limits, which hold everywhere."""

DEFAULT_PORT = 50051
MAX_MESSAGE_BYTES = 8 << 20
MAX_BATCH_ITEMS = 100
MAX_NAMES_IN_A_CALL = 10_000
"""A longer directory is registered beforehand, so that it is indexed only once."""
MAX_REFUSED = 100
DEFAULT_PAGE_SIZE = 100
MAX_PAGE_SIZE = 1000
DEFAULT_IDLE_SECONDS = 30
MAX_CALL_SECONDS = 900
STATE_SECONDS = 900
