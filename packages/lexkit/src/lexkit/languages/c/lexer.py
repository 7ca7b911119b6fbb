"""The tokens of C23, read before preprocessing: a directive is one token.

Most kinds have two sorts of rule. The first matches only well-formed tokens, which then cost no more
work. The second matches more, and has a function that says what is wrong. It comes later, so it
loses a tie and wins only where the first falls short: `0x1F` goes to the first, and `0x1G` to the
second.
"""

from __future__ import annotations

from functools import cache

from attrs import evolve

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
# Each digraph, and the punctuator that it stands for.
DIGRAPHS = {"<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##"}

# A backslash joins its line to the next. Compilers allow blanks after it, as nobody can see them.
SPLICE = r"\\[ \t]*(?:\r\n?|\n)"

_LINE_COMMENT = r"//[^\r\n]*"
_BLOCK_COMMENT = r"/\*[^*]*\*+(?:[^*/][^*]*\*+)*/"
# A block comment without its closing "*/". It wins only if the text ends inside the comment.
_OPEN_COMMENT = r"/\*(?:[^*]|\*+[^*/])*\**"

# A string or a character literal without its closing quote.
OPEN_STRING = r'"(?:[^"\\\r\n]|\\[^\r\n])*'
OPEN_CHARACTER = r"'(?:[^'\\\r\n]|\\[^\r\n])*"
_ENCODING_PREFIX = "(?:u8|[uUL])?"

# A directive ends with its line, unless a block comment carries it over the line end. A "/*" inside
# quotes opens no comment, so the pattern must know literals. To find those, it must know words and
# numbers too: the quote in u8'a' opens a literal, and that in 1'000 does not.
_QUOTED = f"{OPEN_STRING}\"|{OPEN_CHARACTER}'"
_DIRECTIVE_PIECE = rf"{_QUOTED}|[A-Za-z_][0-9A-Za-z_]*|[0-9](?:'?[0-9A-Za-z_])*|[^/*\r\n]"
_DIRECTIVE = rf"(?:#|%:)(?:/?(?:{_DIRECTIVE_PIECE})|\*|{_BLOCK_COMMENT})*"
# (*SKIP)(*FAIL) makes a search go on after the literal, so that it finds no comment inside one.
_COMMENT_IN_DIRECTIVE = f"(?:{_QUOTED})(*SKIP)(*FAIL)|{_LINE_COMMENT}|{_BLOCK_COMMENT}"


def trivia_rules() -> list[Rule]:
    return [
        skip(r"[ \t\f\v\r\n]+"),
        skip(f"{_LINE_COMMENT}|{_BLOCK_COMMENT}", "COMMENT"),
        Rule(
            "COMMENT",
            _OPEN_COMMENT,
            skip=True,
            error="the comment is never closed",
            code="unclosed",
        ),
    ]


def directive_rules() -> list[Rule]:
    """A directive may end in a line comment or a "/". To end in an open comment is an error."""
    directive = Rule(
        "DIRECTIVE",
        f"{_DIRECTIVE}(?:{_LINE_COMMENT}|/)?",
        priority=1,  # It must beat the punctuators "#" and "##", even in a tie.
        line_start=True,
        comments=_COMMENT_IN_DIRECTIVE,
    )
    with_open_comment = evolve(
        directive,
        text=f"{_DIRECTIVE}(?:{_OPEN_COMMENT}|{_LINE_COMMENT}|/)?",
        error="a comment in this directive is never closed",
        code="unclosed",
        keep=True,
    )
    return [directive, with_open_comment]


def identifier_rules() -> list[Rule]:
    """An identifier with a universal character name, such as `\\u00e9`, needs a check."""
    first = r"[\p{XID_Start}_$]"
    rest = r"[\p{XID_Continue}$]"
    name = escapes.UNIVERSAL_NAME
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
        return Rule(
            kind, pattern, value=values[kind], error=numbers.diagnose_number, code=code, keep=True
        )

    return [
        Rule("INTEGER", numbers.INTEGER, value=values["INTEGER"]),
        Rule("FLOAT", numbers.FLOAT, value=values["FLOAT"]),
        malformed("FLOAT", numbers.BAD_EXPONENT, "malformed-exponent"),
        malformed("FLOAT", numbers.BAD_FRACTION, "malformed-fraction"),
        malformed("INTEGER", numbers.BAD_INTEGER, "malformed-integer"),
    ]


def quoted_literal_rules() -> list[Rule]:
    """The first two rules match literals that are surely well formed. The others check each match."""

    def checked(kind: str, pattern: str, code: str) -> Rule:
        return Rule(
            kind,
            _ENCODING_PREFIX + pattern,
            value=escapes.literal_value,
            error=escapes.diagnose_literal,
            code=code,
            keep=True,
        )

    harmless = escapes.HARMLESS_ESCAPE
    return [
        Rule(
            "STRING",
            rf'{_ENCODING_PREFIX}"(?:[^"\\\r\n]|{harmless})*"',
            value=escapes.literal_value,
        ),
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
        *(Rule(kind, digraph, literal=True) for digraph, kind in DIGRAPHS.items()),
        *trivia_rules(),
        *directive_rules(),
        *identifier_rules(),
        *number_rules(),
        *quoted_literal_rules(),
    ]
    return Lexer(rules, backend=backend, splice=SPLICE)
