"""Checks a record that was rebuilt from JSON against its annotations, so that damage shows at once."""

import math
from dataclasses import is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

_fields = cache(get_type_hints)


def is_well_typed(value: object, annotation: Any) -> bool:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType):
        return any(is_well_typed(value, argument) for argument in arguments)
    if origin is tuple and isinstance(value, tuple):
        kinds = arguments[:1] * len(value) if arguments[-1] is Ellipsis else arguments
        return len(kinds) == len(value) and all(map(is_well_typed, value, kinds))
    if annotation is float:
        return isinstance(value, int | float) and abs(value) < math.inf
    if not isinstance(value, origin or annotation):
        return False
    is_record = is_dataclass(annotation) or hasattr(annotation, "_fields")
    return not is_record or all(is_well_typed(getattr(value, name), kind) for name, kind in _fields(annotation).items())
