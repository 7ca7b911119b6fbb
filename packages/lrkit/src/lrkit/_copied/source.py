"""Source text: reading and decoding it, finding lines and columns, and quoting it in messages.

The three packages may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

import codecs
import contextlib
import os
import re
from bisect import bisect_right
from typing import BinaryIO

from . import arguments

MAX_LENGTH = 2**31 - 2**16  # Offsets are stored as signed 32-bit integers.

# A str is the text itself. A file must be given as a path object, such as a `pathlib.Path`.
Source = str | bytes | bytearray | memoryview | os.PathLike[str]

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)

# Each key holds characters that are often typed or pasted in place of the ASCII text beside it.
_ASCII_LOOKALIKES = {
    "“”„«»": '"',
    "‘’‚´′": "'",
    "–—−‐‑": "-",
    "。": ".",
    "、": ",",
    "×": "*",
    "÷": "/",
    "【": "[",
    "】": "]",
    "《": "<",
    "》": ">",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
}


class SourceError(ValueError):
    """A file that cannot be read as text."""

    def __init__(self, message: str, name: str, line: int = 1, column: int = 1) -> None:
        message = arguments.text(message, "message")
        name = arguments.path(name, "name")
        line = arguments.integer(line, "line")
        column = arguments.integer(column, "column")
        super().__init__(message, name, line, column)
        self.message = message
        self.name = name
        self.line = line
        self.column = column

    def __str__(self) -> str:
        return escape(f"{self.name}:{self.line}:{self.column}: error: {self.message}")


class LineIndex:
    """Turns offsets into lines and columns, both counted from 1.

    A line ends at LF, CR or CR LF. A byte-order mark at the start of the text takes no column.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self._first_line_start = 1 if text.startswith("\ufeff") else 0
        self._line_starts: list[int] = []  # This index is made when it is first needed.
        # For the few places of one error, counting newlines is much quicker than making the index.
        # So the first look-ups count, unless the text has a CR, which counting would miss.
        self._counts_left = 0 if "\r" in text else 8

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and the column of an offset."""
        if self._counts_left > 0 and offset >= 0:
            self._counts_left -= 1
            line = self._text.count("\n", 0, offset) + 1
            newline = self._text.rfind("\n", 0, offset)
            line_start = newline + 1 if newline >= 0 else self._first_line_start
        else:
            if not self._line_starts:
                line_ends = re.finditer(r"\r\n?|\n", self._text)
                self._line_starts = [self._first_line_start, *[match.end() for match in line_ends]]
            line = max(bisect_right(self._line_starts, offset), 1)
            line_start = self._line_starts[line - 1]
        return line, max(offset - line_start, 0) + 1


def read(
    source: Source, name: str | None, encoding: str | None, argument: str = "source"
) -> tuple[str, str]:
    """The text of a string, of bytes or of a file, and the name that messages give it.

    Both are plain strings. `argument` is the caller's name for the source.
    """
    if name is not None:
        name = arguments.file_name(name)
    if encoding is not None:
        encoding = arguments.text(encoding, "encoding")
    if type(source) is not str and isinstance(source, os.PathLike):
        name = name or arguments.path(source, argument)
        source = read_file(source, name)
    name = name or "<input>"
    if isinstance(source, str):
        source = str.__str__(source)
    elif isinstance(source, bytes | bytearray | memoryview):
        data = source if type(source) is bytes else memoryview(source).tobytes()
        source = decode(data, name, encoding)
    else:
        raise arguments.wrong_type(source, argument, "a str, bytes or a path")
    _check_length(len(source), MAX_LENGTH, "characters", name)
    return source, name


def read_file(path: os.PathLike[str], name: str, limit: int = MAX_LENGTH) -> bytes:
    """The bytes of a file. Any failure is a `SourceError`, which calls the file `name`."""
    try:
        with open(path, "rb") as file:
            return read_stream(file, name, limit)
    except SourceError:
        raise  # It is a ValueError too, but already has the right message.
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise SourceError(f"cannot read the file: {cause}", name) from error


def read_stream(file: BinaryIO, name: str, limit: int = MAX_LENGTH) -> bytes:
    """All the bytes of an open file.

    A file that is too long is refused before it is read, and a pipe as soon as it passes the limit.
    """
    size = 0
    with contextlib.suppress(OSError):  # A file in memory has no descriptor.
        size = os.fstat(file.fileno()).st_size
    _check_length(size, limit, "bytes", name)
    chunks: list[bytes] = []
    chunk_size = max(size + 1, 1 << 20)
    total = 0
    # A short read means the end. One more read would make a terminal wait for a second Ctrl-D.
    while total == chunk_size * len(chunks):
        chunks.append(file.read(chunk_size))
        total += len(chunks[-1])
        _check_length(total, limit, "bytes", name)
    return b"".join(chunks)


def _check_length(length: int, limit: int, unit: str, name: str) -> None:
    if length > limit:
        raise SourceError(f"the input is longer than the limit of {limit:,} {unit}", name)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Decodes by the byte-order mark, else by `encoding`, else as UTF-8.

    If the text is UTF-8 by its mark or by default, each invalid byte becomes a lone surrogate. Such
    bytes are harmless in a comment. Only the lexer knows where comments are, so it reports them.

    A Ctrl-Z at the end, which DOS programs add as an end-of-file mark, is dropped.
    """
    for mark, marked_encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            data = data[len(mark) :]
            encoding = None if marked_encoding == "utf-8" else marked_encoding
            break
    if encoding is None:
        text = data.decode("utf-8", "surrogateescape")
    else:
        # The Ctrl-Z may be a single byte, even where characters have two bytes or four.
        if encoding.startswith(("utf-16", "utf-32")) and len(data) % 2:
            data = data.removesuffix(b"\x1a")
        text = _decode_strictly(data, name, encoding)
    if "\0" in text:
        _refuse_if_binary(text, name)
    return text.removesuffix("\x1a")


def _decode_strictly(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        message = f"byte 0x{data[error.start]:02X} is not {encoding}; check --encoding"
        raise SourceError(message, name, *LineIndex(before).locate(len(before))) from None
    except (LookupError, UnicodeError):
        raise SourceError(f"{encoding!r} is not a text encoding", name) from None


def _refuse_if_binary(text: str, name: str) -> None:
    """Raises an error if the text's first NUL shows that it is binary, or UTF-16 with no mark.

    A single NUL is left for the lexer to report. The file counts as binary only if another control
    character or an invalid byte is near it.
    """
    first_nul = text.index("\0")
    nearby = text[max(first_nul - 4096, 0) : first_nul + 4096]
    if len(re.findall("[\0-\x08\x0e-\x19\udc80-\udcff]", nearby)) < 2:
        return
    message = "this is a binary file, not text"
    # In UTF-16, the high byte of an ASCII character is 0. Big-endian order puts that byte first.
    head = text[:400]
    for offset, order in enumerate(("be", "le")):
        high_bytes = head[offset::2]
        low_bytes = head[1 - offset :: 2]
        if high_bytes.count("\0") * 2 > len(high_bytes) and "\0" not in low_bytes:
            message = (
                f"this looks like UTF-16 with no byte-order mark; use --encoding utf-16-{order}"
            )
    raise SourceError(message, name, *LineIndex(text[:first_nul]).locate(first_nul))


def describe_undecodable(character: str) -> str:
    """The message for a lone surrogate that `decode` left in place of a byte."""
    return (
        f"byte 0x{ord(character) - 0xDC00:02X} is not UTF-8; "
        "name the file's encoding with --encoding (such as gbk or latin-1)"
    )


def describe_character(character: str) -> str:
    """The message for an unexpected character. It suggests an ASCII look-alike if there is one."""
    import unicodedata

    if "\udc80" <= character <= "\udcff":
        return describe_undecodable(character)
    if character.isascii() and character.isprintable():
        return f"unexpected character {quote(character)}"
    label = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    shown = f"{quote(character)} ({label})" if character.isprintable() else label
    lookalike = unicodedata.normalize("NFKC", character)  # This covers full-width forms.
    for characters, ascii_text in _ASCII_LOOKALIKES.items():
        if character in characters:
            lookalike = ascii_text
            break
    if lookalike == character or not lookalike.isascii():
        return f"unexpected character {shown}"
    advice = 'a plain space " "' if lookalike == " " else f"the ASCII {quote(lookalike)}"
    return f"unexpected character {shown}; use {advice}"


def escape(text: str) -> str:
    """Writes unprintable characters as escapes, so that a user's text cannot control a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quote(text: str, limit: int = 40) -> str:
    """A user's text as a message shows it: cut to `limit` characters, escaped and in quotes."""
    shown = escape(text if len(text) <= limit else text[: limit - 1] + "…")
    return f"'{shown}'" if '"' in shown else f'"{shown}"'
