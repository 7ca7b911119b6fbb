"""A grammar as its author wrote it. Every format is read into this."""

from __future__ import annotations

from enum import Enum
from typing import Any, Literal

from attrs import Factory, define, field, frozen

from lrkit._copied.source import escape
from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Span

HIDDEN_LABEL = "_"
MAX_NESTING = 50
NOWHERE = Span("", 0, 0, 1, 1)

Associativity = Literal["left", "right", "nonassoc", "precedence"]


@frozen
class Name:
    """A rule, a token or a template's parameter; with arguments, the use of a template."""

    name: str
    span: Span = field(eq=False)
    arguments: tuple[Expression, ...] = ()


@frozen
class Text:
    """A literal or a pattern."""

    text: str
    span: Span = field(eq=False)
    literal: bool = True
    ignore_case: bool = False


@frozen
class Sequence:
    items: tuple[Expression, ...]


@frozen
class Choice:
    options: tuple[Expression, ...]


@frozen
class Repeat:
    """One or more. `x*` is an optional `x+`, and `x?` a choice with nothing."""

    body: Expression


@frozen
class Labelled:
    label: str
    body: Expression


@frozen
class Prec:
    """`%prec`: gives the alternative that it stands in the precedence of a symbol."""

    symbol: Name | Text


Expression = Name | Text | Sequence | Choice | Repeat | Labelled | Prec

NOTHING = Sequence(())


def optional(body: Expression) -> Choice:
    return Choice((body, NOTHING))


def sequence(items: list[Expression]) -> Expression:
    return items[0] if len(items) == 1 else Sequence(tuple(items))


def choice(options: list[Expression]) -> Expression:
    return options[0] if len(options) == 1 else Choice(tuple(options))


class Shape(Enum):
    NODE = "node"
    SPLICE = "splice"  # its children go to its parent
    COLLAPSE = "collapse"  # an only child takes its place


@frozen
class Alternative:
    body: Expression
    span: Span
    alias: str | None = None


@frozen
class RuleDefinition:
    name: str
    alternatives: tuple[Alternative, ...]
    span: Span
    shape: Shape = Shape.NODE
    parameters: tuple[str, ...] = ()
    priority: int = 0  # the higher wins a reduce/reduce conflict
    extends: bool = False  # whether it adds alternatives to an earlier definition


@frozen
class TokenDefinition:
    """A token; with no `text`, one that is supplied from outside. With no `name`, a literal."""

    name: str
    text: Text | None
    span: Span
    options: dict[str, Any] = Factory(dict)  # for the lexer: priority, modes, push, error…


@frozen
class Skip:
    what: Name | Text
    options: dict[str, Any] = Factory(dict)


@frozen
class PrecedenceLevel:
    """One line of precedence declarations."""

    associativity: Associativity
    symbols: tuple[Name | Text, ...]


@frozen
class TerminalSetting:
    """Something said of one terminal: its display name, its error code, a cost of repair."""

    key: Literal["display", "alias", "code", "insert", "delete"]
    symbol: Name | Text
    value: Any


@frozen
class Indentation:
    newline: str
    indent: str
    dedent: str
    brackets: tuple[Name | Text, ...] | None  # openers and closers in turn; None for the usual
    span: Span
    tab_size: int = 8
    in_newline: bool = False


@define
class GrammarOptions:
    lexer: str | None = None
    method: str | None = None
    feedback: str | None = None
    contextual: bool = False
    first_match: bool = False  # Lark's order of terminals, in place of longest match
    expect: int | None = None
    expect_rr: int | None = None
    # Whether conflicts beyond those expected are settled with a warning, as yacc and Lark do.
    settle: bool = False
    keep_unreachable_states: bool = False


@define
class Definitions:
    span: Span  # the top of the file
    rules: list[RuleDefinition] = Factory(list)
    tokens: list[TokenDefinition] = Factory(list)
    starts: list[Name] = Factory(list)
    skips: list[Skip] = Factory(list)
    levels: list[PrecedenceLevel] = Factory(list)
    settings: list[TerminalSetting] = Factory(list)
    indentation: Indentation | None = None
    options: GrammarOptions = Factory(GrammarOptions)
    warnings: list[Diagnostic] = Factory(list)


def show(node: Expression, tight: bool = False) -> str:
    """The expression in `.lr` syntax, without its labels: how messages name a helper."""
    match node:
        case Name(name, _, arguments):
            return f"{name}<{', '.join(map(show, arguments))}>" if arguments else name
        case Text():
            return spell(node)
        case Labelled(_, body):
            return show(body, tight)
        case Prec(symbol):
            return f"%prec {show(symbol)}"
        case Repeat(body):
            return f"{show(body, True)}+"
        case Choice((Repeat(body), Sequence(()))):
            return f"{show(body, True)}*"
        case Choice((body, Sequence(()))):
            return f"{show(body, True)}?"
        case Choice(options):
            return f"({' | '.join(map(show, options))})"
        case Sequence(items):
            inner = " ".join(map(show, items)) or "%empty"
            return f"({inner})" if tight else inner


def spell(text: Text) -> str:
    """A literal or a pattern as `.lr` writes it."""
    if text.literal:
        body = '"' + escape(text.text.replace("\\", "\\\\").replace('"', '\\"')) + '"'
    else:
        pieces, escaped = [], False
        for character in text.text:
            plain = "\\/" if character == "/" else escape(character)
            pieces.append(plain[1:] if escaped and plain != character else plain)
            escaped = character == "\\" and not escaped
        body = f"/{''.join(pieces)}/"
    return body + "i" * text.ignore_case
