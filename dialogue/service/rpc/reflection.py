"""Server reflection under both of its names. v1 has the messages of v1alpha, and gRPC for Python serves only that."""

from collections.abc import Sequence
from typing import Any

import grpc
from google.protobuf import descriptor_pool
from google.protobuf.descriptor import FileDescriptor
from grpc_reflection.v1alpha import reflection, reflection_pb2

_NAMES = ("grpc.reflection.v1.ServerReflection", reflection.SERVICE_NAME)


class _Symbols:
    """The default pool, which finds no method by its name though the protocol asks for that."""

    def __getattr__(self, name: str) -> Any:
        return getattr(descriptor_pool.Default(), name)

    def FindFileContainingSymbol(self, symbol: str) -> FileDescriptor:
        pool = descriptor_pool.Default()
        try:
            found: FileDescriptor = pool.FindFileContainingSymbol(symbol)
        except KeyError:
            found = pool.FindMethodByName(symbol).containing_service.file
        return found


def reflection_handlers(services: Sequence[str]) -> list[grpc.GenericRpcHandler]:
    symbols: Any = _Symbols()
    method = grpc.stream_stream_rpc_method_handler(
        reflection.aio.ReflectionServicer([*services, reflection.SERVICE_NAME], symbols).ServerReflectionInfo,
        reflection_pb2.ServerReflectionRequest.FromString,
        reflection_pb2.ServerReflectionResponse.SerializeToString,
    )
    return [grpc.method_handlers_generic_handler(name, {"ServerReflectionInfo": method}) for name in _NAMES]
