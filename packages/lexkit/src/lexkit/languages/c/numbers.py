"""C's numbers: their patterns, their values, and what is wrong with a malformed one."""

from __future__ import annotations

import math
import re
from decimal import Decimal, InvalidOperation

from lexkit._copied.source import quote

# In C23, a single quote may stand between two digits.
DIGITS = "[0-9](?:'?[0-9])*"
EXPONENT = f"[eE][+-]?{DIGITS}"
_HEX = "[0-9a-fA-F](?:'?[0-9a-fA-F])*"

# The suffixes. The first option that fits is taken, so longer ones come first. Some are GNU's, such
# as "i" and "j" for an imaginary number.
_SIZE = "ll|LL|[lL]|wb|WB"
_INTEGER_SUFFIX = f"[uU](?:{_SIZE})?|(?:{_SIZE})[uU]?"
_BINARY_TYPE = "[fF](?:16|(?:32|64|128)x?)?|bf16|BF16|[lLqQwW]"
_DECIMAL_TYPE = "d[fdl]|D[FDL]|[dD](?:32|(?:64|128)x?)"
_BINARY_SUFFIX = f"[ijIJ](?:{_BINARY_TYPE})?|(?:{_BINARY_TYPE})[ijIJ]?"
FLOAT_SUFFIX = f"{_DECIMAL_TYPE}|{_BINARY_SUFFIX}"

# INTEGER has a group for the number without its suffix. FLOAT has groups for the number and the
# suffix of a hexadecimal float, and then for those of a decimal one.
_WHOLE = f"0[xX]{_HEX}|0[bB][01](?:'?[01])*|0(?:'?[0-7])*|[1-9](?:'?[0-9])*"
INTEGER = f"({_WHOLE})(?:{_INTEGER_SUFFIX})?"
_FRACTION = rf"{DIGITS}\.(?:{DIGITS})?|\.{DIGITS}"
_HEX_FRACTION = rf"0[xX](?:{_HEX}(?:\.(?:{_HEX})?)?|\.{_HEX})"
FLOAT = (
    f"({_HEX_FRACTION}[pP][+-]?{DIGITS})({_BINARY_SUFFIX})?"
    f"|((?:{_FRACTION})(?:{EXPONENT})?|{DIGITS}{EXPONENT})({FLOAT_SUFFIX})?"
)

# C takes all of a "preprocessing number" as one token before it asks whether that is a number.
# Each of these matches all of one, and so wins over a pattern above that matches only a part.
_REST = r"(?:[eEpP][+-]|'[0-9A-Za-z_]|[\p{XID_Continue}.$]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*"
BAD_EXPONENT = rf"(?:(?:{DIGITS}(?:\.{DIGITS})?|\.{DIGITS})[eE]|{_HEX_FRACTION}[pP])[+-]?{_REST}"
BAD_FRACTION = rf"(?:0[xX](?:{_HEX})?\.|{DIGITS}\.|\.[0-9]){_REST}"
BAD_INTEGER = f"[0-9]{_REST}"

_BASES = {"0x": 16, "0b": 2}
# For each base, a pattern that splits a number into its whole part, fraction, exponent and suffix.
_PARTS = {
    16: r"0[xX]([0-9a-fA-F']*)(\.[0-9a-fA-F']*)?([pP][+-]?[0-9']*)?(.*)",
    2: r"0[bB]([0-9']*)(\.[0-9']*)?([eE][+-]?[0-9']+)?(.*)",
    10: r"([0-9']*)(\.[0-9']*)?([eE][+-]?[0-9']*)?(.*)",
}


def integer_value(text: str) -> int | str:
    """The value of an integer, or its text if it is malformed."""
    match = re.fullmatch(INTEGER, text)
    if not match:
        return text
    digits = match[1].replace("'", "")
    if digits[0] != "0":
        return int(Decimal(digits))  # `int` refuses a very long decimal string.
    return int(digits, _BASES.get(digits[:2].lower(), 8))


def float_value(text: str) -> float | complex | Decimal | str:
    """The value of a floating number, in the type that its suffix calls for, or else its text."""
    match = re.fullmatch(FLOAT, text)
    if not match:
        return text
    hex_number, hex_suffix, decimal_number, decimal_suffix = match.groups("")
    digits = (hex_number or decimal_number).replace("'", "")
    suffix = (hex_suffix or decimal_suffix).lower()
    try:
        if suffix.startswith("d"):
            return Decimal(digits)
        number = float.fromhex(digits) if hex_number else float(digits)
    except OverflowError:
        number = math.inf
    except InvalidOperation:  # The exponent is too large even for a Decimal.
        return Decimal(float(digits))
    return complex(0, number) if "i" in suffix or "j" in suffix else number


def diagnose_number(text: str) -> str:
    """What is wrong with a preprocessing number that is not a valid number."""
    base = _BASES.get(text[:2].lower(), 10)
    match = re.fullmatch(_PARTS[base], text)
    assert match  # Every part is optional.
    whole, fraction, exponent, suffix = match.groups("")
    if base != 10 and not (whole + fraction).strip(".'"):
        return f"{text[:2]} must be followed by {'hexadecimal' if base == 16 else 'binary'} digits"
    if base == 2 and (fraction or exponent):
        return "a binary number cannot have a fraction or an exponent"
    if base == 2 and (bad := re.search("[2-9]", whole)):
        return f"{bad[0]} is not a binary digit"
    is_octal = base == 10 and whole.startswith("0") and not (fraction or exponent)
    if is_octal and (bad := re.search("[89]", whole)):
        return f"{bad[0]} is not an octal digit"
    exponent_digits = exponent[1:].lstrip("+-")
    digit_runs = (whole, fraction[1:], exponent_digits)
    if any(run.startswith("'") or run.endswith("'") for run in digit_runs):
        return "a digit separator must stand between two digits"
    if exponent and not exponent_digits:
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
