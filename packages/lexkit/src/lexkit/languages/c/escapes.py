"""Escapes in C's literals and identifiers: what they stand for, and which are malformed."""

from __future__ import annotations

import re
import sys

from lexkit._copied.source import escape, quote

UNIVERSAL_NAME = r"\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}"
# The start of an escape that is valid in any literal. An octal one that starts with 0 to 3 always
# fits in 8 bits. A literal with no other escapes needs no check.
HARMLESS_ESCAPE = r"""\\(?:[abefnrtv'"?\\0-3])"""

# The character that each one-letter escape stands for. The escape \e is GNU's.
_SIMPLE = dict(zip("abefnrtv'\"?\\", "\a\b\x1b\f\n\r\t\v'\"?\\", strict=True))
# Any escape, even a malformed one.
_ESCAPE = re.compile(r"\\(?:[0-7]{1,3}|x[0-9a-fA-F]*|u[0-9a-fA-F]{0,4}|U[0-9a-fA-F]{0,8}|.)", re.S)
# A closed literal, with groups for its prefix, its quote and its body.
_LITERAL = re.compile(r"""(u8|[uUL]?)(["'])((?:(?!\2)[^\\]|\\.)*+)\2""", re.S)
# For each prefix, the bits in a code unit. An octal or hexadecimal escape must fit in them.
_UNIT_BITS = {"": 8, "u8": 8, "u": 16, "U": 32, "L": 32}
# For each prefix of Unicode, the bits of a code point that is encoded in a single code unit.
_SINGLE_UNIT_BITS = {"u8": 7, "u": 16, "U": 32}


def _escape_value(sequence: str) -> int:
    """The number that a well-formed escape stands for."""
    letter = sequence[1]
    if letter in _SIMPLE:
        return ord(_SIMPLE[letter])
    return int(sequence[2:], 16) if letter in "xuU" else int(sequence[1:], 8)


def _decode(text: str) -> str:
    """Replaces each escape by its character, or by U+FFFD if it lies beyond Unicode."""

    def character(match: re.Match[str]) -> str:
        code = _escape_value(match[0])
        return chr(code) if code <= sys.maxunicode else "\ufffd"

    return _ESCAPE.sub(character, text)


def _diagnose_escape(sequence: str, bits: int) -> str | None:
    """What is wrong with an escape in a literal whose code units have so many bits, if anything."""
    letter = sequence[1]
    if letter not in _SIMPLE and letter not in "01234567xuU":
        return f"{escape(sequence)} is not an escape sequence"
    if sequence == r"\x":
        return r"\x must be followed by hexadecimal digits"
    if letter in "uU":
        digits = 4 if letter == "u" else 8
        if len(sequence) < 2 + digits:
            return f"\\{letter} must be followed by {digits} hexadecimal digits"
        if 0xD800 <= _escape_value(sequence) <= 0xDFFF or _escape_value(sequence) > sys.maxunicode:
            return f"{sequence} is not a Unicode character"
    elif _escape_value(sequence) >> bits:
        return f"the escape {quote(sequence)} does not fit in {bits} bits"
    return None


def diagnose_literal(text: str) -> str | None:
    """What is wrong with a character or string literal, if anything."""
    match = _LITERAL.fullmatch(text)
    if not match:
        if text.lstrip("u8UL")[0] == '"':
            return 'the string has no closing " on its line'
        return "the character literal has no closing ' on its line"
    prefix, delimiter, body = match.groups()
    for sequence in _ESCAPE.findall(body):
        if message := _diagnose_escape(sequence, _UNIT_BITS[prefix]):
            return message
    if delimiter == "'" and not body:
        return "a character literal cannot be empty"
    if delimiter == "'" and prefix in _SINGLE_UNIT_BITS:
        decoded = _decode(body)
        if len(decoded) > 1:
            return f"a {prefix} character literal holds only one character"
        is_code_unit = re.match(r"\\[x0-7]", body)
        if not is_code_unit and ord(decoded) >> _SINGLE_UNIT_BITS[prefix]:
            return f"{quote(decoded)} does not fit in a {prefix} character literal"
    return None


def literal_value(text: str) -> str:
    """The characters between the quotes, with escapes decoded. A malformed literal gives its text."""
    if diagnose_literal(text):
        return text
    return _decode(text.lstrip("u8UL")[1:-1])


def diagnose_identifier(text: str) -> str | None:
    """What is wrong with the universal character names in an identifier, if anything."""
    import regex

    for match in _ESCAPE.finditer(text):
        if message := _diagnose_escape(match[0], 32):
            return message
        character = chr(_escape_value(match[0]))
        if character.isascii() or not regex.match(r"\p{XID_Continue}", character):
            return f"{match[0]} cannot be part of an identifier"
        if match.start() == 0 and not regex.match(r"\p{XID_Start}", character):
            return f"{match[0]} cannot start an identifier"
    return None


def identifier_value(text: str) -> str:
    """The identifier with its universal character names decoded, if they are all valid."""
    return text if "\\" not in text or diagnose_identifier(text) else _decode(text)
