"""Escapes in C's literals and identifiers: what they stand for, and which are malformed."""

from __future__ import annotations

import re
import sys

from lexkit._copied.source import escape, quote

UNIVERSAL_NAME = r"\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}"
# Sound in any literal, so one that has no others needs no second look.
HARMLESS_ESCAPE = r"""\\(?:[abefnrtv'"?\\0-3])"""

_SIMPLE = dict(zip("abefnrtv'\"?\\", "\a\b\x1b\f\n\r\t\v'\"?\\", strict=True))  # \e is GNU's
_ESCAPE = re.compile(r"\\(?:[0-7]{1,3}|x[0-9a-fA-F]*|u[0-9a-fA-F]{0,4}|U[0-9a-fA-F]{0,8}|.)", re.S)
_LITERAL = re.compile(r"""(u8|[uUL]?)(["'])((?:(?!\2)[^\\]|\\.)*+)\2""", re.S)
_BITS = {"": 8, "u8": 8, "u": 16, "U": 32, "L": 32}


def _code(sequence: str) -> int:
    if sequence[1] in _SIMPLE:
        return ord(_SIMPLE[sequence[1]])
    return int(sequence[2:], 16) if sequence[1] in "xuU" else int(sequence[1:], 8)


def _decode(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        code = _code(found[0])
        return chr(code) if code <= sys.maxunicode else "\ufffd"

    return _ESCAPE.sub(character, text)


def _diagnose_escape(sequence: str, bits: int) -> str | None:
    letter = sequence[1]
    if letter not in _SIMPLE and letter not in "01234567xuU":
        return f"{escape(sequence)} is not an escape sequence"
    if sequence == r"\x":
        return r"\x must be followed by hexadecimal digits"
    if letter in "uU":
        digits = 4 if letter == "u" else 8
        if len(sequence) < 2 + digits:
            return f"\\{letter} must be followed by {digits} hexadecimal digits"
        if 0xD800 <= _code(sequence) <= 0xDFFF or _code(sequence) > sys.maxunicode:
            return f"{sequence} is not a Unicode character"
    elif _code(sequence) >> bits:
        return f"the escape {quote(sequence)} does not fit in {bits} bits"
    return None


def diagnose_literal(text: str) -> str | None:
    """What is wrong with a character or string literal, if anything."""
    found = _LITERAL.fullmatch(text)
    if not found:
        if text.lstrip("u8UL")[0] == '"':
            return 'the string has no closing " on its line'
        return "the character literal has no closing ' on its line"
    prefix, delimiter, body = found.groups()
    for sequence in _ESCAPE.findall(body):
        if why := _diagnose_escape(sequence, _BITS[prefix]):
            return why
    if delimiter == "'" and not body:
        return "a character literal cannot be empty"
    if delimiter == "'" and prefix in ("u8", "u", "U"):
        decoded = _decode(body)
        if len(decoded) > 1:
            return f"a {prefix} character literal holds only one character"
        numeric = re.match(r"\\[x0-7]", body)
        if not numeric and ord(decoded) >> {"u8": 7, "u": 16, "U": 32}[prefix]:
            return f"{quote(decoded)} does not fit in a {prefix} character literal"
    return None


def literal_value(text: str) -> str:
    if diagnose_literal(text):
        return text
    return _decode(text.lstrip("u8UL")[1:-1])


def diagnose_identifier(text: str) -> str | None:
    """Whether the universal character names in an identifier may stand where they do."""
    import regex

    for found in _ESCAPE.finditer(text):
        if why := _diagnose_escape(found[0], 32):
            return why
        character = chr(_code(found[0]))
        if character.isascii() or not regex.match(r"\p{XID_Continue}", character):
            return f"{found[0]} cannot be part of an identifier"
        if found.start() == 0 and not regex.match(r"\p{XID_Start}", character):
            return f"{found[0]} cannot start an identifier"
    return None


def identifier_value(text: str) -> str:
    return text if "\\" not in text or diagnose_identifier(text) else _decode(text)
