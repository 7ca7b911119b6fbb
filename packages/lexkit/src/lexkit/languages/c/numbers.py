"""C's numbers: their patterns, their values, and what is wrong with a malformed one."""

from __future__ import annotations

import math
import re
from decimal import Decimal, InvalidOperation

from lexkit._copied.source import quote

DIGITS = "[0-9](?:'?[0-9])*"
EXPONENT = f"[eE][+-]?{DIGITS}"
_HEX = "[0-9a-fA-F](?:'?[0-9a-fA-F])*"

# The first option that fits is taken, so longer ones come first.
_SIZE = "ll|LL|[lL]|wb|WB"
_INTEGER_SUFFIX = f"[uU](?:{_SIZE})?|(?:{_SIZE})[uU]?"
_BINARY_TYPE = "[fF](?:16|(?:32|64|128)x?)?|bf16|BF16|[lLqQwW]"
_DECIMAL_TYPE = "d[fdl]|D[FDL]|[dD](?:32|(?:64|128)x?)"
_BINARY_SUFFIX = f"[ijIJ](?:{_BINARY_TYPE})?|(?:{_BINARY_TYPE})[ijIJ]?"
FLOAT_SUFFIX = f"{_DECIMAL_TYPE}|{_BINARY_SUFFIX}"

_WHOLE = f"0[xX]{_HEX}|0[bB][01](?:'?[01])*|0(?:'?[0-7])*|[1-9](?:'?[0-9])*"
INTEGER = f"({_WHOLE})(?:{_INTEGER_SUFFIX})?"
_FRACTION = rf"{DIGITS}\.(?:{DIGITS})?|\.{DIGITS}"
_HEX_FRACTION = rf"0[xX](?:{_HEX}(?:\.(?:{_HEX})?)?|\.{_HEX})"
FLOAT = (
    f"({_HEX_FRACTION}[pP][+-]?{DIGITS})({_BINARY_SUFFIX})?"
    f"|((?:{_FRACTION})(?:{EXPONENT})?|{DIGITS}{EXPONENT})({FLOAT_SUFFIX})?"
)

# C takes all of a "preprocessing number" as one token before it asks whether that is a number.
# Each of these matches all of one, and so wins over a sound pattern that matches only part.
_REST = r"(?:[eEpP][+-]|'[0-9A-Za-z_]|[\p{XID_Continue}.$]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*"
BAD_EXPONENT = rf"(?:(?:{DIGITS}(?:\.{DIGITS})?|\.{DIGITS})[eE]|{_HEX_FRACTION}[pP])[+-]?{_REST}"
BAD_FRACTION = rf"(?:0[xX](?:{_HEX})?\.|{DIGITS}\.|\.[0-9]){_REST}"
BAD_INTEGER = f"[0-9]{_REST}"

_BASES = {"0x": 16, "0b": 2}
_PARTS = {
    16: r"0[xX]([0-9a-fA-F']*)(\.[0-9a-fA-F']*)?([pP][+-]?[0-9']*)?(.*)",
    2: r"0[bB]([0-9']*)(\.[0-9']*)?([eE][+-]?[0-9']+)?(.*)",
    10: r"([0-9']*)(\.[0-9']*)?([eE][+-]?[0-9']*)?(.*)",
}


def integer_value(text: str) -> int | str:
    found = re.fullmatch(INTEGER, text)
    if not found:
        return text
    digits = found[1].replace("'", "")
    if digits[0] != "0":
        return int(Decimal(digits))  # int() refuses very long decimal strings
    return int(digits, _BASES.get(digits[:2].lower(), 8))


def float_value(text: str) -> float | complex | Decimal | str:
    found = re.fullmatch(FLOAT, text)
    if not found:
        return text
    digits, suffix = (found[1] or found[3]).replace("'", ""), (found[2] or found[4] or "").lower()
    try:
        if suffix.startswith("d"):
            return Decimal(digits)
        number = float.fromhex(digits) if found[1] else float(digits)
    except OverflowError:
        number = math.inf
    except InvalidOperation:  # an exponent beyond even Decimal
        return Decimal(float(digits))
    return complex(0, number) if {"i", "j"} & set(suffix) else number


def diagnose(text: str) -> str:
    """Why a preprocessing number is no number."""
    base = _BASES.get(text[:2].lower(), 10)
    found = re.fullmatch(_PARTS[base], text)
    assert found  # every part is optional
    whole, fraction, exponent, suffix = (part or "" for part in found.groups())
    if base != 10 and not (whole + fraction).strip(".'"):
        return f"{text[:2]} must be followed by {'hexadecimal' if base == 16 else 'binary'} digits"
    if base == 2 and (fraction or exponent):
        return "a binary number cannot have a fraction or an exponent"
    if base == 2 and (bad := re.search("[2-9]", whole)):
        return f"{bad[0]} is not a binary digit"
    if whole[:1] == "0" and base == 10 and not (fraction or exponent):
        bad = re.search("[89]", whole)
        if bad:
            return f"{bad[0]} is not an octal digit"
    runs = (whole, fraction[1:], exponent[1:].lstrip("+-"))
    if any(run.startswith("'") or run.endswith("'") for run in runs):
        return "a digit separator must stand between two digits"
    if exponent and not runs[2]:
        return "the exponent has no digits"
    if suffix.startswith("."):
        return "an exponent must be a whole number" if exponent else "a number has only one point"
    if base == 16 and fraction and not exponent:
        return "a hexadecimal fraction needs an exponent, such as p0"
    if base == 16 and suffix.startswith(("+", "-")):
        return f"C reads a sign after {whole[-1]} as part of the number; put a space before it"
    if base == 16 and not exponent and re.match("(?![uUlLwW])[a-zA-Z]", suffix):
        return f"{suffix[0]} is not a hexadecimal digit"
    what = "a floating number" if fraction or exponent else "an integer"
    return f"{quote(suffix)} is not a suffix of {what}"
