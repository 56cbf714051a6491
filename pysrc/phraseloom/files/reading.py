"""Turns any input into a stream of bytes: decompressed, in UTF-8 if it was UTF-16, with no BOM."""

import codecs
import io
import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import IO

from phraseloom.errors import InputError
from phraseloom.files.compression import MAGIC_BYTES, decompress, suffix_of_content

Input = str | os.PathLike[str] | IO[bytes] | IO[str] | Iterable[object]
"""A path ("-" is standard input), an open file, or lines in memory."""

STANDARD = "-"
_READ_BYTES = 1 << 20
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def name_of(source: Input, role: str) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == STANDARD else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else f"<{role}>"


def widen_pipe(descriptor: int) -> None:
    """A pipe of 64 KB makes two fast programs wait for each other thousands of times a second."""
    import fcntl

    try:
        fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _READ_BYTES)
    except (OSError, AttributeError):
        return  # No pipe, or no Linux.


def _file_parts(file: io.FileIO) -> Iterator[bytes]:
    with file:
        widen_pipe(file.fileno())
        yield from iter(lambda: file.read(_READ_BYTES), b"")


def _stream_parts(read: Callable[[int], bytes | str]) -> Iterator[bytes]:
    while part := read(_READ_BYTES):
        yield part.encode(errors="surrogateescape") if isinstance(part, str) else part


def _encode_line(line: object) -> bytes:
    data = line if isinstance(line, bytes) else str(line).encode(errors="surrogateescape")
    return data.removesuffix(b"\n")


def _line_parts(lines: Iterator[object], name: str) -> Iterator[bytes]:
    done = 0
    while batch := list(map(_encode_line, islice(lines, 4096))):
        part = b"\n".join(batch) + b"\n"
        if part.count(b"\n") != len(batch):
            broken = next(number for number, line in enumerate(batch, 1) if b"\n" in line)
            raise InputError(name, done + broken, "a line break within the line")
        done += len(batch)
        yield part


def _peek(parts: Iterator[bytes], count: int) -> bytes:
    start = b""
    while len(start) < count and not start.endswith(b"\n") and (part := next(parts, b"")):
        start += part
    return start


def _transcode(parts: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    try:
        yield from map(str.encode, codecs.iterdecode(parts, encoding))
    except UnicodeDecodeError as error:
        raise InputError(name, 0, f"broken {encoding.upper()}: {error.reason}") from None


def _decode(parts: Iterator[bytes], name: str) -> Iterator[bytes]:
    start = _peek(parts, MAGIC_BYTES)
    if suffix := suffix_of_content(start):
        parts = decompress(chain([start], parts), suffix, name)
        start = _peek(parts, MAGIC_BYTES)
    encoding = next((code for bom, code in _ENCODINGS.items() if start.startswith(bom)), None)
    parts = chain([start.removeprefix(codecs.BOM_UTF8)], parts)
    yield from filter(None, _transcode(parts, encoding, name) if encoding else parts)


def open_input(source: Input, name: str) -> Iterator[bytes]:
    """Parts of the input, none of them empty. A missing file is reported at once."""
    if isinstance(source, str | os.PathLike):
        file = io.FileIO(0, closefd=False) if source == STANDARD else io.FileIO(source)
        return _decode(_file_parts(file), name)
    if hasattr(source, "read"):
        return _decode(_stream_parts(source.read), name)
    return _decode(_line_parts(iter(source), name), name)


def read_whole(source: Input, role: str) -> bytes:
    return b"".join(open_input(source, name_of(source, role)))
