"""Limits that hold on the network, beside those of dialogue.limits, which hold everywhere."""

DEFAULT_PORT = 50051
MAX_MESSAGE_BYTES = 8 << 20
LARGE_MESSAGE_BYTES = 1 << 20
"""A stream's recording of more than this is opened and heard by itself; see `limits.one_at_a_time`."""
MAX_BATCH_ITEMS = 100
MAX_NAMES_IN_A_CALL = 10_000
"""A longer directory is registered beforehand, so that it is indexed only once."""
MAX_REFUSED = 100
DEFAULT_PAGE_SIZE = 100
MAX_PAGE_SIZE = 1000
DEFAULT_IDLE_SECONDS = 30
MAX_CALL_SECONDS = 900
STATE_SECONDS = 900
LEAST_PING_SECONDS = 5
"""The server accepts keepalive pings this far apart."""


def keepalive_options(*, every: float, timeout: float) -> tuple[tuple[str, int], ...]:
    """gRPC's options, for either side, that drop a connection whose peer has vanished. Both are in seconds."""
    return (
        ("grpc.keepalive_time_ms", round(every * 1000)),
        ("grpc.keepalive_timeout_ms", round(timeout * 1000)),
        ("grpc.http2.ping_timeout_ms", round(timeout * 1000)),
        ("grpc.http2.max_pings_without_data", 0),  # no limit
    )
