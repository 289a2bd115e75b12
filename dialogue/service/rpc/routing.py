"""Joins a service's methods to gRPC, and does for each call what all need: keys, admission, errors and metrics.

The RPC AddWord is the method `add_word`. A plain method takes (request, tenant) and runs on a worker thread. An
async one takes the `RpcCall`.
"""

import asyncio
import inspect
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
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
from dialogue.wire.access import TOO_MANY_CALLS
from dialogue.wire.limits import MAX_CALL_SECONDS
from dialogue.wire.status import to_status

_FIRST_WRITE_SECONDS = 0.5


@dataclass(frozen=True)
class _Route:
    name: str
    request_type: type[Message]
    is_stream: bool
    method: Callable[[RpcCall[Any]], Awaitable[Message | None]]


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
        try:
            with observed(route.name) as fields:
                fields["tenant"] = tenant = self.admission.tenant(_authorization(context))
                call = RpcCall(tenant, self.workers, context, route.request_type, self.idle_seconds)
                with self.admission.admit_call() if route.is_stream else self.admission.admit_request():
                    await _run(route, call)
            return
        except SpellnemeError as error:
            failure = error
        except Exception:
            failure = SpellnemeError("the server failed; its log says where", reason="INTERNAL")
        if route.is_stream and failure.reason == TOO_MANY_CALLS:
            # A grpc.aio client whose first write meets a closed stream reports INTERNAL in place of our status.
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(context.read(), _FIRST_WRITE_SECONDS)
        status = rpc_status.to_status(to_status(failure))
        context.set_code(status.code)
        context.set_details(status.details)
        context.set_trailing_metadata(status.trailing_metadata)


async def _run(route: _Route, call: RpcCall[Any]) -> None:
    async def answer() -> None:
        try:
            if (response := await route.method(call)) is not None:
                await call.write(response)
        except grpc.aio.InternalError:
            raise asyncio.CancelledError from None  # the client went away during a write

    try:
        await asyncio.wait_for(answer(), MAX_CALL_SECONDS)
    except asyncio.TimeoutError:
        raise LimitExceededError(f"the call lasted over {MAX_CALL_SECONDS} seconds", reason="CALL_TOO_LONG") from None


async def _answer_on_worker(method: Callable[[Any, str], Message], call: RpcCall[Any]) -> Message:
    return await call.workers.answer(method, await call.first(), call.tenant)


def _authorization(context: "grpc.aio.ServicerContext[bytes, bytes]") -> str | None:
    return next((str(value) for key, value in context.invocation_metadata() or () if key == "authorization"), None)
