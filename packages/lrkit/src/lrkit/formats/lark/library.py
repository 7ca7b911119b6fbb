"""lrkit's own definitions of the terminals that Lark grammars import from `common` and `unicode`."""

from __future__ import annotations

import re
from importlib.util import find_spec
from pathlib import Path

from lrkit.formats.lark.ast import (
    Group,
    LarkAlternative,
    LarkDefinition,
    LarkExpression,
    LarkImport,
    LarkText,
    Reference,
)

# Each terminal has a pattern and a length. The length is that of Lark's pattern for the terminal, which
# decides its order among terminals of equal width. In a pattern, `<NAME>` refers to another terminal of
# the module, so that `%extend DIGIT` also changes `INT`.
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

# These whole grammars come with Lark. lrkit has no copy, so it looks for them in an installed Lark.
BUNDLED_GRAMMARS = ("python", "lark")


def module_definitions(statement: LarkImport) -> dict[str, LarkDefinition]:
    """The terminals of a built-in module. They have no file, so each gets the place of its import."""
    terminals = MODULES[".".join(statement.module)]
    lark_lengths = {name: length for name, (_, length) in terminals.items()}
    definitions = {}
    for name, (pattern, length) in terminals.items():
        span = statement.name_spans.get(name, statement.span)
        first_text, *rest = re.split(r"<(\w+)>", pattern)
        used_names = rest[::2]
        following_texts = rest[1::2]
        # Composing adds up the lengths of the parts, so the first text carries all that the
        # references do not.
        remaining_length = length - sum(lark_lengths[used] for used in used_names)
        items: list[LarkExpression] = [
            LarkText(first_text, is_pattern=True, span=span, lark_length=remaining_length)
        ]
        for used, text in zip(used_names, following_texts, strict=True):
            items.append(Reference(used, span))
            items.append(LarkText(text, is_pattern=True, span=span, lark_length=0))
        body = Group((LarkAlternative(tuple(items), span),))
        definitions[name] = LarkDefinition(name, body, span)
    return definitions


def bundled_folder() -> Path | None:
    """Where an installed Lark keeps its grammars. This does not import Lark."""
    spec = find_spec("lark")
    return Path(spec.origin).parent / "grammars" if spec and spec.origin else None
