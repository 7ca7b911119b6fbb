"""The names that Lark gives to the strings and patterns written inside rules."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from lrkit.formats.lark.ast import Group, Literal, Node, Reference, Repetition

_SIGNS = dict(
    zip(
        [*".,:;+-*/\\|?!@#$%^&_<>=\"'`~(){}[]\n\t ", "\r\n"],
        """DOT COMMA COLON SEMICOLON PLUS MINUS STAR SLASH BACKSLASH VBAR QMARK BANG AT HASH DOLLAR
        PERCENT CIRCUMFLEX AMPERSAND UNDERSCORE LESSTHAN MORETHAN EQUAL DBLQUOTE QUOTE BACKQUOTE
        TILDE LPAR RPAR LBRACE RBRACE LSQB RSQB NEWLINE TAB SPACE CRLF""".split(),  # noqa: SIM905
        strict=True,
    )
)


def name_for(literal: Literal, taken: Collection[str]) -> str | None:
    """None if it has to be numbered."""
    if literal.is_pattern:
        return None
    name = _SIGNS.get(literal.text, literal.text.upper() if literal.text.isidentifier() else None)
    return None if name in taken else name


def deepest_first(body: Group) -> list[Node]:
    """The order in which Lark names literals, and makes the lists for repetitions."""
    return [node for _, node in sorted(_with_depths(body, 0), key=lambda each: -each[0])]


def _with_depths(node: Node, depth: int) -> Iterator[tuple[int, Node]]:
    yield depth, node
    match node:
        case Group(options):
            for option in options:
                for item in option.items:
                    yield from _with_depths(item, depth + 2 + bool(option.alias))
        case Repetition(body):
            yield from _with_depths(body, depth + 1)
        case Reference(arguments=arguments):
            for argument in arguments:
                yield from _with_depths(argument, depth + 1)
