"""The one module that knows cffi. It turns plain values into a kernel's arguments, by their types.

| the header has | Python gives |
| --- | --- |
| pl_bytes | bytes, or any other buffer |
| pl_text | a Text |
| another struct | a dict of some fields; the rest are zero |
| a pointer to an array | a list |
| a pointer to a result | what `new` returns |
"""

import os
from typing import Any, NamedTuple

from phraseloom.errors import InputError
from phraseloom.kernels._kernels import ffi, lib

C: Any = lib
Buffer = bytes | memoryview
Fields = dict[str, Any]


class Text(NamedTuple):
    """Bytes, with the file and the line that they came from."""

    data: Buffer = b""
    name: str = ""
    first_line: int = 1


def new(type_name: str, fields: Fields | None = None) -> Any:
    """A zeroed value for a kernel to fill."""
    return ffi.new(f"{type_name} *", fields)


def fields_of(value: Any) -> Any:
    """What a kernel filled, as dicts, lists and numbers."""
    if not isinstance(value, ffi.CData):
        return value
    c_type = ffi.typeof(value)
    if c_type.kind == "pointer":
        return fields_of(value[0])
    if c_type.kind == "array":
        return [fields_of(item) for item in value]
    return {name: fields_of(getattr(value, name)) for name, _ in c_type.fields}


def _convert(value: Any, c_type: Any, alive: list[Any]) -> Any:
    """`alive` collects what the result points to."""
    if isinstance(value, int | float | ffi.CData):
        return value
    if c_type.cname == "pl_bytes":
        alive.append(ffi.from_buffer(value))
        return alive[-1], len(alive[-1])
    if c_type.cname == "pl_text":
        alive.append(name := ffi.new("char[]", os.fsencode(value.name)))
        return _convert(value.data, _BYTES, alive), name, value.first_line
    if c_type.kind == "struct":
        types = {name: field.type for name, field in c_type.fields}
        fields = {name: _convert(item, types[name], alive) for name, item in value.items()}
        return ffi.new(f"{c_type.cname} *", fields)[0]
    items = [_convert(item, c_type.item, alive) for item in value]
    return items if c_type.kind == "array" else ffi.new(f"{c_type.item.cname}[]", items)


_BYTES = ffi.typeof("pl_bytes")


class Call:
    """The memory and the outputs of one kernel, or of several that run in series."""

    def __init__(self, skip_bad: bool = False) -> None:
        call = C.pl_call_new(skip_bad)
        if not call:
            raise MemoryError
        self._call = ffi.gc(call, C.pl_call_free)
        self._report = C.pl_call_report(call)

    def run(self, kernel: Any, *arguments: Any) -> "Call":
        alive: list[Any] = []
        types = ffi.typeof(kernel).args[1:]
        try:
            converted = [_convert(*pair, alive) for pair in zip(arguments, types, strict=True)]
            status = kernel(self._call, *converted)
        finally:
            # A traceback may put these into a cycle, and CPython's collector crashes on a
            # memoryview that is still lent out.
            for each in alive:
                ffi.release(each)
        if status == C.PL_NO_MEMORY:
            raise MemoryError
        if status == C.PL_BAD_INPUT:
            name, reason = ffi.string(self._report.name), ffi.string(self._report.reason)
            cause = reason.decode(errors="backslashreplace")
            raise InputError(os.fsdecode(name), self._report.line, cause)
        return self

    def take(self, index: int = 0) -> Buffer:
        """An output, without a copy. It outlives the call."""
        output = C.pl_call_take(self._call, index)
        if not output.size:
            return b""
        return memoryview(ffi.buffer(ffi.gc(output.data, C.pl_release), output.size))

    @property
    def count(self) -> int:
        return int(self._report.count)


def run(kernel: Any, *arguments: Any, skip_bad: bool = False) -> Buffer:
    """The first output of one kernel."""
    return Call(skip_bad).run(kernel, *arguments).take()
