"""Protobuf messages as plain values and frames, by their descriptors, so that a new field needs no code."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import pandas as pd
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

# Each of protobuf's back ends has classes of its own for these.
Descriptor: TypeAlias = Any
EnumDescriptor: TypeAlias = Any


def keywords(enum: EnumDescriptor) -> dict[str, int]:
    """An enum's values as files spell them: `supplier` for LOCATION_KIND_SUPPLIER."""
    prefix = enum.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {value.name.removeprefix(prefix).lower(): value.number for value in enum.values if value.number}


def plain(message: Message, name: str) -> Any:
    """A field's value: None if it is absent, a keyword for an enum, and a list if it is repeated."""
    field = message.DESCRIPTOR.fields_by_name[name]
    if field.has_presence and not message.HasField(name):
        return None
    value = getattr(message, name)
    if field.enum_type:
        # A newer coordinator may know values that this package does not.
        return next((word for word, number in keywords(field.enum_type).items() if number == value), "unknown")
    return value if isinstance(value, str | int | float | Message) else list(value)


def frame(kind: type[Message], messages: Iterable[Message]) -> pd.DataFrame:
    """One row a message. A message within it gives columns such as `attacked_total_cost`."""
    messages = list(messages)
    columns = {}
    for path in _paths(kind.DESCRIPTOR):
        cells = [_cell(message, path) for message in messages]
        is_number = path[-1].type == FieldDescriptor.TYPE_DOUBLE
        columns["_".join(field.name for field in path)] = pd.Series(cells, dtype=float if is_number else None)
    return pd.DataFrame(columns)


def _paths(descriptor: Descriptor) -> Iterator[tuple[FieldDescriptor, ...]]:
    for field in descriptor.fields:
        if field.message_type and field.has_presence:
            yield from ((field, *rest) for rest in _paths(field.message_type))
        else:
            yield (field,)


def _cell(message: Message, path: tuple[FieldDescriptor, ...]) -> Any:
    value = plain(message, path[0].name)
    if value is not None and len(path) > 1:
        return _cell(value, path[1:])
    return _builtin(value)


def _builtin(value: Any) -> Any:
    if isinstance(value, Message):
        return {field.name: _builtin(plain(value, field.name)) for field in value.DESCRIPTOR.fields}
    return [_builtin(item) for item in value] if isinstance(value, list) else value
