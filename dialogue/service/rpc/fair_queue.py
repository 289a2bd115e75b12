"""Shares something scarce, such as the CPU, among tenants: each in turn, however many requests one has waiting."""

import asyncio
from collections import deque


class FairQueue:
    """Lets a request in while less than `capacity` is in use. For one event loop, and no other thread."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._used = 0
        self._waiting: dict[str, deque[tuple[asyncio.Future[None], int]]] = {}

    async def take(self, tenant: str, amount: int = 1) -> "Share":
        turn: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(tenant, deque()).append((turn, amount))
        self.adjust(0)
        try:
            await turn
        except asyncio.CancelledError:
            if not turn.cancelled():
                self.adjust(-amount)
            raise
        return Share(self, amount)

    def adjust(self, change: int) -> None:
        self._used += change
        while self._waiting and self._used < self._capacity:
            tenant = next(iter(self._waiting))
            queue = self._waiting.pop(tenant)
            turn, amount = queue.popleft()
            if queue:
                self._waiting[tenant] = queue  # now last in line
            if not turn.cancelled():
                self._used += amount
                turn.set_result(None)


class Share:
    def __init__(self, queue: FairQueue, amount: int) -> None:
        self._queue = queue
        self._amount = amount

    def resize(self, amount: int) -> None:
        change, self._amount = amount - self._amount, amount
        self._queue.adjust(change)

    def release(self) -> None:
        """It may be called more than once."""
        self.resize(0)
