"""Files as people save them: decoding, and lines and columns from offsets.

The three packages may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

import codecs
import contextlib
import os
import re
from bisect import bisect_right
from typing import BinaryIO

MAX_LENGTH = 2**31 - 2**16  # offsets are 32-bit integers

Source = str | bytes | os.PathLike[str]

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class SourceError(ValueError):
    """A file that cannot be read as text."""

    def __init__(self, message: str, name: str, line: int = 1, column: int = 1) -> None:
        super().__init__(message, name, line, column)
        self.message, self.name, self.line, self.column = message, name, line, column

    def __str__(self) -> str:
        return f"{self.name}:{self.line}:{self.column}: error: {self.message}"


class Lines:
    """Turns offsets into lines and columns, both counted from 1."""

    def __init__(self, text: str) -> None:
        self._text, self._first = text, int(text.startswith("\ufeff"))
        self._starts: list[int] = []
        # For the few places of one error, counting is much quicker than making an index.
        self._counts_left = 0 if "\r" in text else 8

    def locate(self, offset: int) -> tuple[int, int]:
        if self._counts_left > 0 and offset >= 0:
            self._counts_left -= 1
            line = self._text.count("\n", 0, offset) + 1
            start = self._text.rfind("\n", 0, offset) + 1 or self._first
        else:
            if not self._starts:
                ends = re.finditer(r"\r\n?|\n", self._text)
                self._starts = [self._first, *[match.end() for match in ends]]
            line = max(bisect_right(self._starts, offset), 1)
            start = self._starts[line - 1]
        return line, max(offset - start, 0) + 1


def read(source: Source, name: str | None, encoding: str | None) -> tuple[str, str]:
    """The text of a string, of bytes or of a file, and the name that messages give it."""
    if isinstance(source, os.PathLike):
        name = name or os.fspath(source)
        source = read_file(source, name)
    name = name or "<input>"
    if isinstance(source, bytes):
        source = decode(source, name, encoding)
    elif not isinstance(source, str):
        raise TypeError(f"expected a str, bytes or a path, not {type(source).__name__}")
    _check_length(len(source), MAX_LENGTH, "characters", name)
    return source, name


def read_file(path: os.PathLike[str], name: str, limit: int = MAX_LENGTH) -> bytes:
    try:
        with open(path, "rb") as file:
            return read_stream(file, name, limit)
    except SourceError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise SourceError(f"cannot read the file: {cause}", name) from error


def read_stream(file: BinaryIO, name: str, limit: int = MAX_LENGTH) -> bytes:
    """A file that is too long is refused unread, and a pipe as soon as it passes the limit."""
    size = 0
    with contextlib.suppress(OSError):  # it may be in memory
        size = os.fstat(file.fileno()).st_size
    _check_length(size, limit, "bytes", name)
    chunks: list[bytes] = []
    wanted, total = max(size + 1, 1 << 20), 0
    # Only the last read is short. A terminal would wait for a second end of input after it.
    while total == wanted * len(chunks):
        chunks.append(file.read(wanted))
        total += len(chunks[-1])
        _check_length(total, limit, "bytes", name)
    return b"".join(chunks)


def _check_length(length: int, limit: int, unit: str, name: str) -> None:
    if length > limit:
        raise SourceError(f"the input is longer than the limit of {limit:,} {unit}", name)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Decodes by the byte-order mark, else by `encoding`, else as UTF-8.

    With neither, bytes that are not UTF-8 become lone surrogates. They are harmless in a comment,
    and only the lexer knows where comments are, so it is the one to report them.
    """
    for mark, marked in _MARKS:
        if data.startswith(mark):
            data, encoding = data[len(mark) :], (None if marked == "utf-8" else marked)
            break
    if encoding is None:
        text = data.decode("utf-8", "surrogateescape")
    else:
        if encoding.startswith(("utf-16", "utf-32")) and len(data) % 2:
            data = data.removesuffix(b"\x1a")
        text = _decode_strictly(data, name, encoding)
    if "\0" in text:
        _refuse_binary(text, name)
    return text.removesuffix("\x1a")


def _decode_strictly(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        message = f"byte 0x{data[error.start]:02X} is not {encoding}; check --encoding"
        raise SourceError(message, name, *Lines(before).locate(len(before))) from None
    except (LookupError, UnicodeError):
        raise SourceError(f"{encoding!r} is not a text encoding", name) from None


def _refuse_binary(text: str, name: str) -> None:
    """One stray NUL is left to the lexer; in company with other junk it marks a binary file."""
    first = text.index("\0")
    near = text[max(first - 4096, 0) : first + 4096]
    if len(re.findall("[\0-\x08\x0e-\x19\udc80-\udcff]", near)) < 2:
        return
    message = "this is a binary file, not text"
    head = text[:400]
    for offset, order in enumerate(("be", "le")):
        zeros, others = head[offset::2], head[1 - offset :: 2]
        if zeros.count("\0") * 2 > len(zeros) and "\0" not in others:
            message = (
                f"this looks like UTF-16 with no byte-order mark; use --encoding utf-16-{order}"
            )
    raise SourceError(message, name, *Lines(text[:first]).locate(first))


def describe_undecodable(character: str) -> str:
    """The message for a lone surrogate that `decode` left in place of a byte."""
    return (
        f"byte 0x{ord(character) - 0xDC00:02X} is not UTF-8; "
        "name the file's encoding with --encoding (such as gbk or latin-1)"
    )


def describe_character(character: str) -> str:
    """Names a character that does not belong, and its ASCII twin if it has one."""
    import unicodedata

    if "\udc80" <= character <= "\udcff":
        return describe_undecodable(character)
    if character.isascii() and character.isprintable():
        return f"unexpected character {quote(character)}"
    label = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    shown = f"{quote(character)} ({label})" if character.isprintable() else label
    twins = {"“”„«»": '"', "‘’‚´′": "'", "–—−‐‑": "-", "。": ".", "、": ",", "×": "*", "÷": "/"}
    twins |= {"【": "[", "】": "]", "《": "<", "》": ">", "≤": "<=", "≥": ">=", "≠": "!="}
    twin = next((plain for fancy, plain in twins.items() if character in fancy), None)
    twin = twin or unicodedata.normalize("NFKC", character)
    if twin == character or not twin.isascii():
        return f"unexpected character {shown}"
    wanted = 'a plain space " "' if twin == " " else f"the ASCII {quote(twin)}"
    return f"unexpected character {shown}; use {wanted}"


def escape(text: str) -> str:
    """Spells out control characters, so that users' text cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quote(text: str, limit: int = 40) -> str:
    """Users' text as a message shows it."""
    shown = escape(text if len(text) <= limit else text[: limit - 1] + "…")
    return f"'{shown}'" if '"' in shown else f'"{shown}"'
