"""Joins a service's methods to gRPC, and does for each call what all need: keys, admission, errors and metrics.

The RPC AddWord is the method `add_word`. A plain method takes (request, tenant) and runs on a worker thread. An
async one takes the `RpcCall`.
"""

import asyncio
import inspect
import re
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import grpc
from google.protobuf.descriptor import ServiceDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass
from grpc_status import rpc_status

from dialogue.errors import LimitExceededError, SpellnemeError
from dialogue.service.admission import AdmissionControl
from dialogue.service.monitoring import observed
from dialogue.service.rpc.call import RpcCall, Workers
from dialogue.service.rpc.fair_queue import FairQueue
from dialogue.wire.access import SHUTTING_DOWN, TOO_MANY_CALLS
from dialogue.wire.limits import MAX_CALL_SECONDS, MAX_MESSAGE_BYTES
from dialogue.wire.status import to_status

_FIRST_WRITE_SECONDS = 0.5
_BYTES_HELD = 2 * MAX_MESSAGE_BYTES + 1
_SLOW_FAILURE_SECONDS = 3
_DO_NOT_RETRY = ("grpc-retry-pushback-ms", "-1")
_FINISHING = ("TakeTurn", "Converse", "GetCallResult")
"""Let in during a drain. The first two refuse to start a dialogue then."""


@dataclass(frozen=True)
class _Route:
    name: str
    request_type: type[Message]
    is_stream: bool
    method: Callable[[RpcCall[Any]], Awaitable[Message | None]]
    memory: FairQueue = field(default_factory=lambda: FairQueue(_BYTES_HELD))
    """Bytes of requests that have been read and not yet answered. Flow control keeps the rest at their clients."""


@dataclass(frozen=True)
class Router:
    admission: AdmissionControl
    workers: Workers
    idle_seconds: float

    def handler(self, descriptor: ServiceDescriptor, service: object) -> grpc.GenericRpcHandler:
        handlers: dict[str, grpc.RpcMethodHandler[bytes, bytes]] = {}
        for rpc in descriptor.methods:
            method = getattr(service, re.sub("(?<=.)(?=[A-Z])", "_", rpc.name).lower())
            if not inspect.iscoroutinefunction(method):
                method = partial(_answer_on_worker, method)
            route = _Route(rpc.name, GetMessageClass(rpc.input_type), rpc.client_streaming, method)
            # On the wire a request is a stream of one. Taking it as such, we refuse a call before reading it.
            handlers[rpc.name] = grpc.stream_stream_rpc_method_handler(partial(self._serve, route))
        return grpc.method_handlers_generic_handler(descriptor.full_name, handlers)

    async def _serve(self, route: _Route, _requests: object, context: "grpc.aio.ServicerContext[bytes, bytes]") -> None:
        started = time.monotonic()
        try:
            with observed(route.name) as fields:
                fields["tenant"] = tenant = self.admission.tenant(_authorization(context))
                admit = self.admission.admit_call if route.is_stream else self.admission.admit_request
                says_a_prompt = route.name == "Synthesize" and self.admission.draining and self.admission.is_expecting
                with admit(tenant, finishing=route.name in _FINISHING or says_a_prompt):
                    await self._run(route, tenant, context)
            return
        except SpellnemeError as error:
            failure = error
        except Exception:
            failure = SpellnemeError("the server failed; its log says where", reason="INTERNAL")
        if route.is_stream and failure.reason in (TOO_MANY_CALLS, SHUTTING_DOWN):
            # A grpc.aio client whose first write meets a closed stream reports INTERNAL in place of our status.
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(context.read(), _FIRST_WRITE_SECONDS)
        status = rpc_status.to_status(to_status(failure))
        context.set_code(status.code)
        context.set_details(status.details)
        # Retries would multiply a long wait, such as that for a locked store.
        advice = [_DO_NOT_RETRY] if not route.is_stream and time.monotonic() - started > _SLOW_FAILURE_SECONDS else []
        context.set_trailing_metadata((*status.trailing_metadata, *advice))

    async def _run(self, route: _Route, tenant: str, context: "grpc.aio.ServicerContext[bytes, bytes]") -> None:
        async def answer() -> None:
            memory = None if route.is_stream else await route.memory.take(tenant, MAX_MESSAGE_BYTES)
            call = RpcCall(tenant, self.workers, context, route.request_type, self.idle_seconds, memory)
            try:
                if (response := await route.method(call)) is not None:
                    await call.write(response)
            except grpc.aio.InternalError:
                raise asyncio.CancelledError from None  # the client went away during a write
            finally:
                if memory:
                    memory.release()

        try:
            await asyncio.wait_for(answer(), MAX_CALL_SECONDS)
        except asyncio.TimeoutError:
            message = f"the call lasted over {MAX_CALL_SECONDS} seconds"
            raise LimitExceededError(message, reason="CALL_TOO_LONG") from None


async def _answer_on_worker(method: Callable[[Any, str], Message], call: RpcCall[Any]) -> Message:
    return await call.workers.answer(method, await call.first(), call.tenant)


def _authorization(context: "grpc.aio.ServicerContext[bytes, bytes]") -> str | None:
    return next((str(value) for key, value in context.invocation_metadata() or () if key == "authorization"), None)
