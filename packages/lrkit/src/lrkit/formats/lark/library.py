"""Our own definitions of the terminals that Lark grammars import from `common` and `unicode`.

Beside each stands the length of Lark's pattern, by which it ranks among terminals of equal width.
`<NAME>` uses another of them, so that `%extend DIGIT` reaches `INT`.
"""

from __future__ import annotations

import re
from importlib.util import find_spec
from pathlib import Path

from lrkit.diagnostics.spans import Span
from lrkit.formats.lark.ast import Definition, Group, Literal, Node, Option, Reference

MODULES = {
    "common": {
        "DIGIT": ("[0-9]", 5),
        "HEXDIGIT": ("(?:<DIGIT>|[A-Fa-f])", 21),
        "INT": ("<DIGIT>+", 10),
        "SIGNED_INT": ("[+-]?<INT>", 24),
        "DECIMAL": (r"(?:<INT>\.(?:<INT>)?|\.<INT>)", 44),
        "_EXP": ("[eE]<SIGNED_INT>", 31),
        "FLOAT": ("(?:<INT><_EXP>|<DECIMAL>(?:<_EXP>)?)", 126),
        "SIGNED_FLOAT": ("[+-]?<FLOAT>", 140),
        "NUMBER": ("(?:<FLOAT>|<INT>)", 141),
        "SIGNED_NUMBER": ("[+-]?<NUMBER>", 155),
        "_STRING_INNER": (r"[^\n]*?", 3),
        "_STRING_ESC_INNER": (r"(?:[^\\\n]|\\[^\n])*?", 18),
        "ESCAPED_STRING": (r'"(?:[^"\\\n]|\\[^\n])*"', 20),
        "LCASE_LETTER": ("[a-z]", 5),
        "UCASE_LETTER": ("[A-Z]", 5),
        "LETTER": ("(?:<LCASE_LETTER>|<UCASE_LETTER>)", 15),
        "WORD": ("<LETTER>+", 20),
        "CNAME": ("(?:<LETTER>|_)(?:<LETTER>|<DIGIT>|_)*", 53),
        "WS_INLINE": (r"[\t ]+", 13),
        "WS": (r"[\t\n\f\r ]+", 12),
        "CR": ("\r", 1),
        "LF": ("\n", 1),
        "NEWLINE": ("(?:<CR>?<LF>)+", 12),
        "SH_COMMENT": ("#[^\n]*", 6),
        "CPP_COMMENT": ("\\/\\/[^\n]*", 9),
        "C_COMMENT": (r"/\*[\s\S]*?\*/", 13),
        "SQL_COMMENT": ("--[^\n]*", 7),
    },
    "unicode": {
        "WS_INLINE": (r"[\t \xa0]+", 10),
        "WS": (r"[\t\n\f\r \xa0]+", 13),
    },
}

# Whole grammars that come with Lark. We have no copy of them.
BUNDLED = ("python", "lark")


def definitions(module: str, span: Span) -> dict[str, Definition]:
    terminals, found = MODULES[module], {}
    for name, (pattern, length) in terminals.items():
        pieces = re.split(r"<(\w+)>", pattern)
        own = length - sum(terminals[used][1] for used in pieces[1::2])
        items: list[Node] = [Literal(pieces[0], True, span=span, length=own)]
        for used, text in zip(pieces[1::2], pieces[2::2], strict=True):
            items += [Reference(used, span), Literal(text, True, span=span, length=0)]
        found[name] = Definition(name, Group((Option(tuple(items), span),)), span)
    return found


def bundled_folder() -> Path | None:
    """Where an installed Lark keeps its grammars. Lark is not imported."""
    spec = find_spec("lark")
    return Path(spec.origin).parent / "grammars" if spec and spec.origin else None
