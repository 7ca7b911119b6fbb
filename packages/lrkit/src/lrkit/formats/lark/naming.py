"""The names that Lark gives to the strings and patterns that are written inside rules.

"+" is called PLUS, and "if" is called IF. The rest are numbered, as `__ANON_0`. The names appear in
trees, so they must be given in the same order as Lark gives them.
"""

from __future__ import annotations

from collections.abc import Collection
from operator import itemgetter

from lrkit.formats.lark.ast import Group, LarkExpression, LarkText, Reference, Repetition

_SIGN_NAMES = dict(
    zip(
        [*".,:;+-*/\\|?!@#$%^&_<>=\"'`~(){}[]\n\t ", "\r\n"],
        """DOT COMMA COLON SEMICOLON PLUS MINUS STAR SLASH BACKSLASH VBAR QMARK BANG AT HASH DOLLAR
        PERCENT CIRCUMFLEX AMPERSAND UNDERSCORE LESSTHAN MORETHAN EQUAL DBLQUOTE QUOTE BACKQUOTE
        TILDE LPAR RPAR LBRACE RBRACE LSQB RSQB NEWLINE TAB SPACE CRLF""".split(),  # noqa: SIM905
        strict=True,
    )
)


def name_for(text: LarkText, taken: Collection[str]) -> str | None:
    """The name of an unnamed terminal, or None if it has to be numbered."""
    if text.is_pattern:
        return None
    name = _SIGN_NAMES.get(text.text)
    if name is None and text.text.isidentifier():
        name = text.text.upper()
    return None if name in taken else name


def deepest_first(body: Group) -> list[LarkExpression]:
    """The texts, repetitions and template uses of a rule: the deepest first, then from left to right.

    In this order Lark names the terminals, and makes the helper rules for repetitions.
    """
    found: list[tuple[int, LarkExpression]] = []
    _collect((body,), 0, found)
    found.sort(key=itemgetter(0), reverse=True)
    return [node for _, node in found]


def _collect(
    nodes: tuple[LarkExpression, ...], depth: int, found: list[tuple[int, LarkExpression]]
) -> None:
    """Adds each in pre-order, with the depth that it has in Lark's own tree of the grammar."""
    for node in nodes:
        if isinstance(node, Reference):
            if node.arguments:
                found.append((depth, node))
                _collect(node.arguments, depth + 1, found)
        elif isinstance(node, Group):
            for alternative in node.alternatives:
                # That tree has a node for the alternative, and another for its alias.
                _collect(alternative.items, depth + 3 if alternative.alias else depth + 2, found)
        else:
            found.append((depth, node))
            if isinstance(node, Repetition):
                _collect((node.body,), depth + 1, found)
