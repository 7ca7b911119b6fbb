"""The tokens of C23, read before preprocessing: a directive is one token."""

from __future__ import annotations

from functools import cache

from lexkit.api.lexer import Lexer
from lexkit.languages.c import escapes, numbers
from lexkit.rules import Rule, literals, skip

KEYWORDS = """
    alignas alignof auto bool break case char const constexpr continue default do double else enum
    extern false float for goto if inline int long nullptr register restrict return short signed
    sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union
    unsigned void volatile while _Alignas _Alignof _Atomic _BitInt _Bool _Complex _Decimal128
    _Decimal32 _Decimal64 _Generic _Imaginary _Noreturn _Static_assert _Thread_local
""".split()  # noqa: SIM905
PUNCTUATORS = """
    [ ] ( ) { } . -> ++ -- & * + - ~ ! / % << >> < > <= >= == != ^ | && || ? : :: ; ...
    = *= /= %= += -= <<= >>= &= ^= |= , # ##
""".split()  # noqa: SIM905
DIGRAPHS = {"<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##"}

# Compilers allow blanks after the backslash, as nobody can see them.
SPLICE = r"\\[ \t]*(?:\r\n?|\n)"

_LINE_COMMENT = r"//[^\r\n]*"
_BLOCK_COMMENT = r"/\*[^*]*\*+(?:[^*/][^*]*\*+)*/"
_OPEN_COMMENT = r"/\*(?:[^*]|\*+[^*/])*\**"
NEVER_CLOSED = "the comment is never closed"

# A literal but for its closing quote.
OPEN_STRING = r'"(?:[^"\\\r\n]|\\[^\r\n])*'
OPEN_CHARACTER = r"'(?:[^'\\\r\n]|\\[^\r\n])*"
_PREFIX = "(?:u8|[uUL])?"

# A comment carries a directive over line ends, so literals, which may hide one, count too; and so
# do words and numbers, to tell u8'a' from 1'000.
_QUOTED = f"{OPEN_STRING}\"|{OPEN_CHARACTER}'"
_PIECE = rf"{_QUOTED}|[A-Za-z_][0-9A-Za-z_]*|[0-9](?:'?[0-9A-Za-z_])*|[^/*\r\n]"
_DIRECTIVE = rf"(?:#|%:)(?:/?(?:{_PIECE})|\*|{_BLOCK_COMMENT})*"
_COMMENT_IN_DIRECTIVE = f"(?:{_QUOTED})(*SKIP)(*FAIL)|{_LINE_COMMENT}|{_BLOCK_COMMENT}"


def trivia() -> list[Rule]:
    return [
        skip(r"[ \t\f\v\r\n]+"),
        skip(f"{_LINE_COMMENT}|{_BLOCK_COMMENT}", "COMMENT"),
        Rule("COMMENT", _OPEN_COMMENT, skip=True, error=NEVER_CLOSED, code="unclosed"),
    ]


def directives() -> list[Rule]:
    def directive(ending: str, error: str | None = None) -> Rule:
        return Rule(
            "DIRECTIVE",
            f"{_DIRECTIVE}(?:{ending}{_LINE_COMMENT}|/)?",
            priority=1,
            line_start=True,
            comments=_COMMENT_IN_DIRECTIVE,
            error=error,
            code=error and "unclosed",
            keep=bool(error),
        )

    return [
        directive(""),
        directive(f"{_OPEN_COMMENT}|", "a comment in this directive is never closed"),
    ]


def identifiers() -> list[Rule]:
    first, rest, name = r"[\p{XID_Start}_$]", r"[\p{XID_Continue}$]", escapes.UNIVERSAL_NAME
    return [
        Rule("IDENTIFIER", f"{first}{rest}*", value=escapes.identifier_value),
        Rule(
            "IDENTIFIER",
            f"(?:{first}|{name})(?:{rest}|{name})*",
            value=escapes.identifier_value,
            error=escapes.diagnose_identifier,
            code="malformed-identifier",
            keep=True,
        ),
    ]


def number_rules() -> list[Rule]:
    values = {"INTEGER": numbers.integer_value, "FLOAT": numbers.float_value}

    def malformed(kind: str, pattern: str, code: str) -> Rule:
        return Rule(kind, pattern, value=values[kind], error=numbers.diagnose, code=code, keep=True)

    return [
        Rule("INTEGER", numbers.INTEGER, value=values["INTEGER"]),
        Rule("FLOAT", numbers.FLOAT, value=values["FLOAT"]),
        malformed("FLOAT", numbers.BAD_EXPONENT, "malformed-exponent"),
        malformed("FLOAT", numbers.BAD_FRACTION, "malformed-fraction"),
        malformed("INTEGER", numbers.BAD_INTEGER, "malformed-integer"),
    ]


def quoted_literals() -> list[Rule]:
    """Plainly sound literals take the first two rules. The rest are looked at one by one."""

    def checked(kind: str, pattern: str, code: str) -> Rule:
        value, error = escapes.literal_value, escapes.diagnose_literal
        return Rule(kind, _PREFIX + pattern, value=value, error=error, code=code, keep=True)

    harmless = escapes.HARMLESS_ESCAPE
    return [
        Rule("STRING", rf'{_PREFIX}"(?:[^"\\\r\n]|{harmless})*"', value=escapes.literal_value),
        Rule("CHARACTER", rf"L?'(?:[^'\\\r\n]|{harmless})+'", value=escapes.literal_value),
        checked("STRING", f'{OPEN_STRING}"', "malformed-string"),
        checked("CHARACTER", f"{OPEN_CHARACTER}'", "malformed-character"),
        checked("STRING", rf"{OPEN_STRING}\\?", "unclosed"),
        checked("CHARACTER", rf"{OPEN_CHARACTER}\\?", "unclosed"),
    ]


@cache
def build(backend: str = "dfa") -> Lexer:
    rules = [
        *literals(*KEYWORDS, *PUNCTUATORS),
        *(Rule(twin, digraph, literal=True) for digraph, twin in DIGRAPHS.items()),
        *trivia(),
        *directives(),
        *identifiers(),
        *number_rules(),
        *quoted_literals(),
    ]
    return Lexer(rules, backend=backend, splice=SPLICE)
