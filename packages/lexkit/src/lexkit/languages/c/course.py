"""A compiler course's dialect of C: fewer tokens, a number for each, and a few more checks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from attrs import evolve

from lexkit.api.lexer import Lexer
from lexkit.api.tokens import Token
from lexkit.languages.c import escapes, numbers
from lexkit.languages.c.lexer import (
    OPEN_CHARACTER,
    OPEN_STRING,
    SPLICE,
    directive_rules,
    number_rules,
    trivia_rules,
)
from lexkit.rules import Rule, literals

# The keywords and punctuators that the course numbers in a row, from 4 on.
_IN_ORDER = """
    auto short int long float double char struct union enum typedef const unsigned signed extern
    register static volatile void if else switch case for do while default break continue goto
    sizeof return main + - * / % ++ -- > < == != >= <= && || ! & | ~ ^ << >>
    = += -= *= /= %= &= |= ^= >>= <<= ( ) [ ] { } ' " ; , :
"""
_LITERAL_CODES = {text: code for code, text in enumerate(_IN_ORDER.split(), 4)}
_LITERAL_CODES |= {"?": 84, "->": 85, ".": 100}
# The number of each kind of token.
_CODES = {"IDENTIFIER": 0, "CHARACTER": 1, "STRING": 2, "INTEGER": 3, "FLOAT": 3, **_LITERAL_CODES}

# The course's error codes.
STRAY = "1"  # Characters that start no token, or a bad escape.
LONG_CHARACTER = "2"  # A character literal that does not hold exactly one character.
LEFT_OPEN = "3"  # A literal or a comment that is never closed.
BAD_INTEGER = "4"
SIGN_RUN = "5"  # Three or more of "+", or of "-", in a row.
BAD_FRACTION = "6"
BAD_EXPONENT = "7"

# The course's code for each error of the rules that it shares with C.
_ERROR_CODES = {
    "unclosed": LEFT_OPEN,
    "malformed-integer": BAD_INTEGER,
    "malformed-fraction": BAD_FRACTION,
    "malformed-exponent": BAD_EXPONENT,
}
# One character or one escape, between the quotes of a character literal.
_ONE_CHARACTER = rf"[^'\\\r\n]|\\[0-7]{{1,3}}|\\x[0-9a-fA-F]+|{escapes.UNIVERSAL_NAME}|\\[^\r\n]"


def pairs(token: Token) -> Iterator[tuple[str, int]]:
    """The text and the number of a token, for `--format pairs`. A directive has none.

    A quoted literal gives three pairs: its quote, its contents as typed, and its quote again.
    """
    text = re.sub(SPLICE, "", token.text)
    if token.kind in ("CHARACTER", "STRING"):
        quote = text[0]
        yield quote, _CODES[quote]
        yield text[1:-1], _CODES[token.kind]
        yield quote, _CODES[quote]
    elif token.kind in _CODES:
        yield text, _CODES[token.kind]


def _forbidden_rules() -> list[Rule]:
    """What standard C allows and the course does not. These come first, to win ties."""
    bare_point = rf"{numbers.DIGITS}\.(?:{numbers.EXPONENT})?(?:{numbers.FLOAT_SUFFIX})?"
    return [
        Rule("INTEGER", "0{3,}", error="three or more zeros are not a number", code=BAD_INTEGER),
        Rule("FLOAT", bare_point, error="the point must be followed by a digit", code=BAD_FRACTION),
        Rule("+", r"\+{3,}", error="three or more + in a row", code=SIGN_RUN),
        Rule("-", "-{3,}", error="three or more - in a row", code=SIGN_RUN),
    ]


def _quoted_literal_rules() -> list[Rule]:
    """Those of C, but with no prefix, and with exactly one character between single quotes."""
    value = escapes.literal_value
    diagnose = escapes.diagnose_literal
    only_one = "a character literal holds exactly one character"
    return [
        Rule("STRING", f'{OPEN_STRING}"', value=value, error=diagnose, code=STRAY, keep=True),
        Rule(
            "CHARACTER",
            f"'(?:{_ONE_CHARACTER})'",
            value=value,
            error=diagnose,
            code=STRAY,
            keep=True,
        ),
        Rule("CHARACTER", f"{OPEN_CHARACTER}'", error=only_one, code=LONG_CHARACTER),
        Rule("STRING", rf"{OPEN_STRING}\\?", error=diagnose, code=LEFT_OPEN),
        Rule("CHARACTER", rf"{OPEN_CHARACTER}\\?", error=diagnose, code=LEFT_OPEN),
    ]


@cache
def build(backend: str = "dfa") -> Lexer:
    # In the course, a malformed token has a numbered error and does not keep its kind.
    shared = [
        evolve(rule, code=_ERROR_CODES[rule.code], keep=False) if rule.code else rule
        for rule in (*trivia_rules(), *directive_rules(), *number_rules())
    ]
    rules = [
        *literals(*(text for text in _LITERAL_CODES if text not in ("'", '"'))),
        *_forbidden_rules(),
        *shared,
        Rule("IDENTIFIER", "[A-Za-z_][0-9A-Za-z_]*"),
        *_quoted_literal_rules(),
    ]
    return Lexer(rules, backend=backend, splice=SPLICE, unmatched_code=STRAY, listing=pairs)
