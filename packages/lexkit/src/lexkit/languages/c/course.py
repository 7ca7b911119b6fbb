"""A compiler course's dialect of C: fewer tokens, a number for each, and a few more checks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from attrs import evolve

from lexkit.api.lexer import Lexer
from lexkit.api.tokens import Token
from lexkit.languages.c import escapes, lexer, numbers
from lexkit.rules import Rule, literals

_IN_ORDER = """
    auto short int long float double char struct union enum typedef const unsigned signed extern
    register static volatile void if else switch case for do while default break continue goto
    sizeof return main + - * / % ++ -- > < == != >= <= && || ! & | ~ ^ << >>
    = += -= *= /= %= &= |= ^= >>= <<= ( ) [ ] { } ' " ; , :
"""
_LITERALS = {text: code for code, text in enumerate(_IN_ORDER.split(), 4)}
_LITERALS |= {"?": 84, "->": 85, ".": 100}
_CODES = {"IDENTIFIER": 0, "CHARACTER": 1, "STRING": 2, "INTEGER": 3, "FLOAT": 3, **_LITERALS}

STRAY, LONG_CHARACTER, LEFT_OPEN, BAD_INTEGER, SIGN_RUN, BAD_FRACTION, BAD_EXPONENT = "1234567"

_ERROR_CODES = {
    "unclosed": LEFT_OPEN,
    "malformed-integer": BAD_INTEGER,
    "malformed-fraction": BAD_FRACTION,
    "malformed-exponent": BAD_EXPONENT,
}
_ONE_CHARACTER = rf"[^'\\\r\n]|\\[0-7]{{1,3}}|\\x[0-9a-fA-F]+|{escapes.UNIVERSAL_NAME}|\\[^\r\n]"


def pairs(token: Token) -> Iterator[tuple[str, int]]:
    """A literal is three pairs: its quote, its contents as typed, its quote."""
    text = re.sub(lexer.SPLICE, "", token.text)
    if token.kind in ("CHARACTER", "STRING"):
        delimiter = text[0], _CODES[text[0]]
        yield from (delimiter, (text[1:-1], _CODES[token.kind]), delimiter)
    elif token.kind in _CODES:
        yield text, _CODES[token.kind]


def _checks() -> list[Rule]:
    """What standard C allows and the course does not. These come first, to win ties."""
    bare_point = rf"{numbers.DIGITS}\.(?:{numbers.EXPONENT})?(?:{numbers.FLOAT_SUFFIX})?"
    return [
        Rule("INTEGER", "0{3,}", error="three or more zeros are not a number", code=BAD_INTEGER),
        Rule("FLOAT", bare_point, error="the point must be followed by a digit", code=BAD_FRACTION),
        Rule("+", r"\+{3,}", error="three or more + in a row", code=SIGN_RUN),
        Rule("-", "-{3,}", error="three or more - in a row", code=SIGN_RUN),
    ]


def _quoted_literals() -> list[Rule]:
    """Those of C, but with no prefix, and with exactly one character between single quotes."""
    value, diagnose = escapes.literal_value, escapes.diagnose_literal
    only_one = "a character literal holds exactly one character"
    return [
        Rule("STRING", f'{lexer.OPEN_STRING}"', value=value, error=diagnose, code=STRAY, keep=True),
        Rule(
            "CHARACTER",
            f"'(?:{_ONE_CHARACTER})'",
            value=value,
            error=diagnose,
            code=STRAY,
            keep=True,
        ),
        Rule("CHARACTER", f"{lexer.OPEN_CHARACTER}'", error=only_one, code=LONG_CHARACTER),
        Rule("STRING", rf"{lexer.OPEN_STRING}\\?", error=diagnose, code=LEFT_OPEN),
        Rule("CHARACTER", rf"{lexer.OPEN_CHARACTER}\\?", error=diagnose, code=LEFT_OPEN),
    ]


@cache
def build(backend: str = "dfa") -> Lexer:
    shared = [
        evolve(rule, code=_ERROR_CODES[rule.code], keep=False) if rule.code else rule
        for rule in (*lexer.trivia(), *lexer.directives(), *lexer.number_rules())
    ]
    rules = [
        *literals(*(text for text in _LITERALS if text not in ("'", '"'))),
        *_checks(),
        *shared,
        Rule("IDENTIFIER", "[A-Za-z_][0-9A-Za-z_]*"),
        *_quoted_literals(),
    ]
    return Lexer(rules, backend=backend, splice=lexer.SPLICE, unmatched_code=STRAY, listing=pairs)
