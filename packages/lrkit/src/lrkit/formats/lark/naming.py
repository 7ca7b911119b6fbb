"""The names that Lark gives to the strings and patterns that are written inside rules.

"+" is called PLUS, and "if" is called IF. The rest are numbered, as `__ANON_0`. The names appear in
trees, so they must be given in the same order as Lark gives them.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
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
    """All the expressions of a rule: the deepest first, and from left to right within one depth.

    In this order Lark names the terminals, and makes the helper rules for repetitions.
    """
    by_depth = sorted(_with_depths(body, 0), key=itemgetter(0), reverse=True)
    return [node for _, node in by_depth]


def _with_depths(node: LarkExpression, depth: int) -> Iterator[tuple[int, LarkExpression]]:
    """Each expression in pre-order, with the depth that it has in Lark's own tree of the grammar."""
    yield depth, node
    match node:
        case Group(alternatives):
            for alternative in alternatives:
                # That tree has a node for the alternative, and another for its alias.
                item_depth = depth + 3 if alternative.alias else depth + 2
                for item in alternative.items:
                    yield from _with_depths(item, item_depth)
        case Repetition(body):
            yield from _with_depths(body, depth + 1)
        case Reference(arguments=arguments):
            for argument in arguments:
                yield from _with_depths(argument, depth + 1)
