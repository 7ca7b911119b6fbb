"""The file format of saved parsers and cache entries. Unlike a pickle, it cannot run code.

A container is MAGIC, a version in two bytes, a CRC-32 of the rest in four, and then, deflated: a
line of JSON, and the bytes of the arrays that it refers to. Numbers are little-endian.

In the JSON, a list is a tuple, and an object with one key is a tagged value:

    {"array": [start, end]}     those bytes, as 32-bit integers
    {"text": 3}                 the fourth of the long strings, which are stored once each
    {"dict": [[key, value]]}    a dict
    {"set": [member]}           a frozenset
    {"Span": {"file": ...}}     an instance of that attrs class, with its fields
"""

from __future__ import annotations

import contextlib
import inspect
import json
import os
import sys
import zlib
from array import array
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import GenericAlias, NoneType, UnionType
from typing import Any, Literal, get_args, get_origin

import attrs

PACKAGE = __name__.partition(".")[0]
MAGIC = b"\x89" + PACKAGE.encode() + b"\r\n\x1a\n"
VERSION = 1

MAX_UNPACKED = 1 << 29  # bytes in one container
_LONG_STRING = 200  # characters


class StorageError(ValueError):
    """A container that is damaged, malformed or of a later version."""


def pack(parts: dict[str, Any]) -> bytes:
    """Makes a container of named parts, which may hold any of the values listed above."""
    blobs = bytearray()
    texts: dict[str, int] = {}

    def encode(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return [encode(each) for each in value]
        # Every warning refers to the grammar's text, so a long string is kept once.
        if isinstance(value, str) and len(value) > _LONG_STRING:
            return {"text": texts.setdefault(value, len(texts))}
        if isinstance(value, dict):
            return {"dict": encode(list(value.items()))}
        if isinstance(value, frozenset):
            return {"set": sorted(value)}
        if isinstance(value, array):
            blobs.extend(_little_endian(value[:]))
            return {"array": [len(blobs) - 4 * len(value), len(blobs)]}
        if attrs.has(type(value)):
            fields = attrs.fields(type(value))
            return {type(value).__name__: {f.alias: encode(getattr(value, f.name)) for f in fields}}
        return value

    head = {"parts": {name: encode(value) for name, value in parts.items()}, "texts": list(texts)}
    body = zlib.compress(json.dumps(head, separators=(",", ":")).encode() + b"\n" + blobs, 1)
    return MAGIC + VERSION.to_bytes(2, "little") + zlib.crc32(body).to_bytes(4, "little") + body


def _little_endian(numbers: array[int]) -> array[int]:
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers


class Container:
    """Reads what `pack` wrote.

    Attributes:
        head: The line of JSON, parsed.
        blobs: The bytes of all the arrays.
    """

    def __init__(self, data: bytes) -> None:
        # MAGIC holds both kinds of line end, as PNG's does, to show a transfer in text mode.
        if data.startswith((MAGIC.replace(b"\r", b""), MAGIC[:-1] + b"\r", MAGIC[:-3] + b"\r")):
            raise StorageError("it is damaged: its line ends were converted; treat it as binary")
        if not data.startswith(MAGIC):
            raise StorageError(f"{PACKAGE} did not write this")
        header = data[len(MAGIC) : len(MAGIC) + 6]
        body = data[len(MAGIC) + 6 :]
        if len(header) == 6 and (version := int.from_bytes(header[:2], "little")) != VERSION:
            raise StorageError(
                f"this {PACKAGE} reads version {VERSION} of the format, not {version}; upgrade it"
            )
        if header[2:] != zlib.crc32(body).to_bytes(4, "little"):
            raise StorageError("it is damaged: its checksum is wrong")
        with malformed_as_error():
            inflater = zlib.decompressobj()
            whole = inflater.decompress(body, MAX_UNPACKED)
            if not inflater.eof:
                raise StorageError(f"it is cut short, or past the limit of {MAX_UNPACKED:,} bytes")
            end = whole.index(b"\n")
            self.head = json.loads(whole[:end])
            self.blobs = memoryview(whole)[end + 1 :]

    def part(self, name: str, expected: Any = Any) -> Any:
        """Reads a part, which must be of the `expected` type, such as `tuple[Span, ...]`.

        The fields of an attrs class must be of the types that its annotations give. So a file can
        make instances only of the classes that the reader expects, and only in their places.
        """
        with malformed_as_error():
            return _decoder(expected)(self, self.head["parts"][name])

    def decode(self, value: Any) -> Any:
        """Reads a piece of the JSON that holds no attrs instance. This is for migrations."""
        return _decode_plain(self, value)

    def add_array(self, numbers: array[int]) -> Any:
        """Stores an array, and returns the JSON that stands for it. This is for migrations."""
        start = len(self.blobs)
        self.blobs = memoryview(bytes(self.blobs) + _little_endian(numbers[:]).tobytes())
        return {"array": [start, len(self.blobs)]}


_Decoder = Callable[[Container, Any], Any]


@cache
def _decoder(expected: Any) -> _Decoder:
    """A function that turns JSON into a value of a type, and raises if it is of another."""
    origin = get_origin(expected)
    arguments = get_args(expected)
    if expected is Any:
        return _decode_plain
    if attrs.has(expected):
        return _record_decoder(expected)
    if origin is tuple and arguments[-1] is ...:
        item = _decoder(arguments[0])
        return lambda file, value: tuple([item(file, each) for each in _checked(value, list)])
    if origin is tuple:
        items = [_decoder(each) for each in arguments]
        return lambda file, value: tuple(
            [item(file, each) for item, each in zip(items, _checked(value, list), strict=True)]
        )
    if origin is dict:
        pairs = _decoder(GenericAlias(tuple, (GenericAlias(tuple, arguments), ...)))
        return lambda file, value: dict(pairs(file, value["dict"]))
    if origin is frozenset:
        members = _decoder(GenericAlias(tuple, (*arguments, ...)))
        return lambda file, value: frozenset(members(file, value["set"]))
    if origin is UnionType:
        (other,) = (_decoder(each) for each in arguments if each is not NoneType)
        return lambda file, value: None if value is None else other(file, value)
    if origin is Literal:
        return lambda file, value: arguments[arguments.index(value)]
    return lambda file, value: (
        value if type(value) is expected else _checked(_decode_plain(file, value), expected)
    )


def _record_decoder(cls: type[Any]) -> _Decoder:
    # Before Python 3.12, `array[int]` cannot be evaluated. This dict makes it mean `array`.
    hints = inspect.get_annotations(cls, eval_str=True, locals={"array": {int: array}})
    fields = {field.alias: _decoder(hints[field.name]) for field in attrs.fields(cls)}
    return lambda file, value: cls(
        **{name: fields[name](file, each) for name, each in value[cls.__name__].items()}
    )


def _decode_plain(file: Container, value: Any) -> Any:
    """Decodes any value that holds no attrs instance."""
    if isinstance(value, list):
        return tuple([_decode_plain(file, v) if isinstance(v, list | dict) else v for v in value])
    if not isinstance(value, dict):
        return value
    [(tag, content)] = value.items()
    if tag == "array":
        numbers = array("i")
        numbers.frombytes(file.blobs[content[0] : content[1]])
        return _little_endian(numbers)
    if tag == "text":
        return str(file.head["texts"][content])
    return {"dict": dict, "set": frozenset}[tag](_decode_plain(file, content))


def _checked(value: Any, expected: type) -> Any:
    if type(value) is not expected:
        raise TypeError(f"expected {expected.__name__}, found {type(value).__name__}")
    return value


@contextlib.contextmanager
def malformed_as_error() -> Iterator[None]:
    """Turns whatever a file's odd content makes its reader raise into a `StorageError`."""
    try:
        yield
    except StorageError:
        raise
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        zlib.error,
    ) as error:
        raise StorageError("it is malformed") from error
    except RecursionError:
        raise StorageError("it is malformed") from None


def write_atomically(path: Path, data: bytes) -> None:
    """Writes a draft and renames it, so that no reader ever sees half a file."""
    draft = path.with_name(f".{os.urandom(8).hex()}.draft")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
