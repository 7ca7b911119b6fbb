"""Built things on disk: a checksummed container that is not pickle, and a bounded cache of them.

lexkit and lrkit may not import one another, so each holds an identical copy of this module.

A container is MAGIC, a version in two bytes, a CRC-32 of the rest in four, and then, deflated: a
line of JSON, and the bytes of the arrays that it refers to. Numbers are little-endian.
"""

from __future__ import annotations

import contextlib
import json
import os
import sys
import zlib
from array import array
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import attrs

PACKAGE = __name__.partition(".")[0]
MAGIC = b"\x89" + PACKAGE.encode() + b"\r\n\x1a\n"
VERSION = 1

MAX_UNPACKED = 1 << 29  # bytes in one container
MAX_CACHE_BYTES = 128 << 20
MAX_CACHE_FILES = 400


class StorageError(ValueError):
    pass


def pack(parts: dict[str, Any]) -> bytes:
    """Each part may hold scalars, sequences, dicts, arrays of type "i" and attrs instances."""
    blobs, texts = bytearray(), dict[str, int]()

    def plain(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return [plain(each) for each in value]
        # Every warning refers to the grammar's text, so a long string is kept once.
        if isinstance(value, str) and len(value) > 200:
            return {"text": texts.setdefault(value, len(texts))}
        if isinstance(value, dict):
            return {"dict": plain(list(value.items()))}
        if isinstance(value, frozenset):
            return {"set": sorted(value)}
        if isinstance(value, array):
            blobs.extend(_little_endian(value[:]))
            return {"array": [len(blobs) - 4 * len(value), len(blobs)]}
        if attrs.has(type(value)):
            fields = attrs.fields(type(value))
            return {type(value).__name__: {f.alias: plain(getattr(value, f.name)) for f in fields}}
        return value

    head = {"parts": {name: plain(value) for name, value in parts.items()}, "texts": list(texts)}
    body = zlib.compress(json.dumps(head, separators=(",", ":")).encode() + b"\n" + blobs, 1)
    return MAGIC + VERSION.to_bytes(2, "little") + zlib.crc32(body).to_bytes(4, "little") + body


def _little_endian(numbers: array[int]) -> array[int]:
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers


class Container:
    """Reads what `pack` wrote. It makes no objects but plain ones and those of the classes given."""

    def __init__(self, data: bytes) -> None:
        if data.startswith((MAGIC.replace(b"\r", b""), MAGIC[:-1] + b"\r", MAGIC[:-3] + b"\r")):
            raise StorageError("it is damaged: its line ends were converted; treat it as binary")
        if not data.startswith(MAGIC):
            raise StorageError(f"{PACKAGE} did not write this")
        header, body = data[len(MAGIC) : len(MAGIC) + 6], data[len(MAGIC) + 6 :]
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
            self.head, self.blobs = json.loads(whole[:end]), memoryview(whole)[end + 1 :]

    def part(self, name: str, classes: Iterable[type] = ()) -> Any:
        """Sequences come back as tuples."""
        known = {cls.__name__: cls for cls in classes}

        def rebuild(value: Any) -> Any:
            if isinstance(value, list):
                return tuple([rebuild(v) if isinstance(v, list | dict) else v for v in value])
            if not isinstance(value, dict):
                return value
            [(form, content)] = value.items()
            if form == "array":
                numbers = array("i")
                numbers.frombytes(self.blobs[content[0] : content[1]])
                return _little_endian(numbers)
            if form == "text":
                return str(self.head["texts"][content])
            if form in ("dict", "set"):
                return (dict if form == "dict" else frozenset)(rebuild(content))
            return known[form](**{key: rebuild(each) for key, each in content.items()})

        with malformed_as_error():
            return rebuild(self.head["parts"][name])


def has_form(value: Any, form: Any) -> bool:
    """Whether something read has the types that its reader counts on.

    A form is a type, `[form]` for a tuple of any length, or a tuple of forms for a tuple of just
    those. Where the first is an attrs class, it is for an instance with just those fields.
    """
    if isinstance(form, list):
        return isinstance(value, tuple) and all(has_form(each, form[0]) for each in value)
    if not isinstance(form, tuple):
        return isinstance(value, form)
    if attrs.has(type(value)):
        value = (value, *attrs.astuple(value, recurse=False))
    return isinstance(value, tuple) and len(value) == len(form) and all(map(has_form, value, form))


@contextlib.contextmanager
def malformed_as_error() -> Iterator[None]:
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
    draft = path.with_name(f".{os.urandom(8).hex()}.draft")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def cache_is_on() -> bool:
    return os.environ.get(f"{PACKAGE.upper()}_NO_CACHE", "") in ("", "0")


def cache_folder() -> Path:
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(chosen):
        usual = {"darwin": "~/Library/Caches", "win32": os.environ.get("LOCALAPPDATA", "~")}
        chosen = os.path.expanduser(usual.get(sys.platform, "~/.cache"))
    if not os.path.isabs(chosen):
        raise OSError("there is no home folder")
    return Path(chosen, PACKAGE)


@cache
def _code_stamp() -> int:
    """Changes with any module of the package, as a version number in a checkout does not."""
    stamps, folders = [], [os.path.dirname(__file__)]
    for folder in folders:
        for entry in os.scandir(folder):
            if entry.name.endswith(".py"):
                stamps.append((entry.path, entry.stat().st_mtime_ns, entry.stat().st_size))
            elif entry.name not in ("__pycache__", "static") and entry.is_dir():
                folders.append(entry.path)
    return zlib.crc32(ascii(sorted(stamps)).encode())


class CacheEntry:
    """Whatever goes wrong with the cache costs only a rebuild."""

    def __init__(self, *inputs: object) -> None:
        # A frozen program has no modules to stamp, so the version counts too.
        self.inputs = ascii((sys.version_info[:2], sys.modules[PACKAGE].__version__, inputs))

    def _locate(self) -> tuple[Path, str]:
        """The name is only a short hash, so the entry also holds the whole of its key."""
        key = f"{_code_stamp()} {self.inputs}"
        data = key.encode()
        return cache_folder() / f"{zlib.crc32(data):08x}{zlib.adler32(data):08x}.cache", key

    def read(self) -> Container | None:
        try:
            path, key = self._locate()
            if not path.is_file() or path.stat().st_size > MAX_CACHE_BYTES:
                return None
            found = Container(path.read_bytes())
            if found.part("key") != key:
                return None
        except (OSError, StorageError):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)  # the least recently used go first
        return found

    def write(self, parts: dict[str, Any]) -> None:
        with contextlib.suppress(OSError):
            path, key = self._locate()
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if len(data := pack({"key": key, **parts})) <= MAX_CACHE_BYTES:
                write_atomically(path, data)
                _trim(path.parent)


def _trim(folder: Path) -> None:
    """Other processes may be trimming too, so any file may vanish. A killed one leaves a draft."""
    files = []
    for entry in os.scandir(folder):
        if entry.name.endswith((".cache", ".draft")):
            with contextlib.suppress(OSError):
                files.append((entry.stat(), entry.path))
    files.sort(key=lambda file: -file[0].st_mtime_ns)
    total = 0
    for count, (status, path) in enumerate(files, 1):
        total += status.st_size
        if count > MAX_CACHE_FILES or total > MAX_CACHE_BYTES:
            with contextlib.suppress(OSError):
                os.unlink(path)
