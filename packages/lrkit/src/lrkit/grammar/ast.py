"""A grammar as its author wrote it. The reader of every format produces these `Definitions`.

Symbols are still names here, and alternatives may use EBNF and templates. For example, the body of
`list: first=item ("," item)* ;` is

    Sequence(Labelled("first", Name("item")), optional(Repeat(Sequence(Text(","), Name("item")))))

Expressions compare equal wherever they were written, because their spans are not compared. So they
can be the keys of a dict, and two uses of `item+` can share one helper rule.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum
from typing import Any, Literal

from attrs import Factory, define, evolve, field, frozen

from lrkit._copied.source import escape
from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Span

HIDDEN_LABEL = "_"  # A child with this label is dropped from the tree.
MAX_NESTING = 50  # The depth of brackets in a rule. The readers recurse once for each level.

Associativity = Literal["left", "right", "nonassoc", "precedence"]


@frozen
class Name:
    """A rule, a token or a template's parameter. With `arguments`, it is a use of a template."""

    name: str
    span: Span = field(eq=False)
    arguments: tuple[Expression, ...] = ()


@frozen
class Text:
    """A literal or a pattern.

    Attributes:
        text: The literal with its escapes decoded, or the regular expression without its slashes.
        is_literal: Whether `text` is matched exactly, and not as a regular expression.
        ignore_case: Whether it has the flag `i`. A pattern's other flags are inside `text`: `(?s)`.
    """

    text: str
    span: Span = field(eq=False)
    is_literal: bool = True
    ignore_case: bool = False


@frozen
class Sequence:
    """`a b c`. With no items, it is the empty string."""

    items: tuple[Expression, ...]


@frozen
class Choice:
    """`(a | b | c)`. An option `x?` is a choice between `x` and EMPTY."""

    branches: tuple[Expression, ...]


@frozen
class Repeat:
    """`x+`. There is no class for `x*`, which is represented as `(x+)?`."""

    body: Expression


@frozen
class Labelled:
    """`label=body`."""

    label: str
    body: Expression


@frozen
class Prec:
    """`%prec symbol`. It matches no text, but gives its production the precedence of the symbol."""

    symbol: Name | Text


Expression = Name | Text | Sequence | Choice | Repeat | Labelled | Prec

EMPTY = Sequence(())


def optional(body: Expression) -> Choice:
    return Choice((body, EMPTY))


def sequence_of(items: list[Expression]) -> Expression:
    """A Sequence, or the item itself if there is just one."""
    return items[0] if len(items) == 1 else Sequence(tuple(items))


def choice_of(branches: list[Expression]) -> Expression:
    """A Choice, or the branch itself if there is just one."""
    return branches[0] if len(branches) == 1 else Choice(tuple(branches))


def subexpressions(node: Expression) -> tuple[Expression, ...]:
    """The expressions directly inside the node. The symbol of a Prec does not count as one."""
    match node:
        case Sequence(parts) | Choice(parts) | Name(arguments=parts):
            return parts
        case Repeat(body) | Labelled(_, body):
            return (body,)
    return ()


def walk(node: Expression) -> Iterator[Expression]:
    """The node and all the expressions inside it, in pre-order."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(subexpressions(node))


def map_subexpressions(node: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """A copy of the node, with `change` applied to each expression directly inside it."""
    match node:
        case Sequence(parts) | Choice(parts):
            return type(node)(tuple(map(change, parts)))
        case Repeat(body) | Labelled(_, body):
            return evolve(node, body=change(body))
        case Name(arguments=parts) if parts:
            return evolve(node, arguments=tuple(map(change, parts)))
    return node


class Shape(Enum):
    """What a rule adds to the tree."""

    NODE = "node"  # `rule:` makes a node.
    SPLICE = "splice"  # `_rule:` makes no node, so its children go to its parent.
    COLLAPSE = "collapse"  # `?rule:` makes a node, but an only child takes the node's place.


@frozen
class Alternative:
    """One choice of a rule. `alias` is the kind of node that its `-> Kind` asks for."""

    body: Expression
    span: Span
    alias: str | None = None


@frozen
class RuleDefinition:
    """A rule or a template.

    Attributes:
        span: The place of its name.
        shape: What its alternatives add to the tree, unless they have an alias.
        parameters: The names of its parameters. Only a template has any.
        priority: The rule with the higher priority wins a reduce/reduce conflict.
        extends: Whether it adds alternatives to an earlier definition, as `+name:` does.
    """

    name: str
    alternatives: tuple[Alternative, ...]
    span: Span
    shape: Shape = Shape.NODE
    parameters: tuple[str, ...] = ()
    priority: int = 0
    extends: bool = False


@frozen
class TokenDefinition:
    """One form of a token. `NAME = "a" | /b+/ ;` gives two definitions with the same name.

    Attributes:
        name: Empty for a literal or a pattern that is declared with no name, as in `%token "+"`.
        text: None for a token that is only declared, and is supplied from outside the lexer.
        options: Arguments for the lexer rule, such as `priority`, `modes`, `push` and `error`.
    """

    name: str
    text: Text | None
    span: Span
    options: dict[str, Any] = Factory(dict)


@frozen
class Skip:
    """A token that `%skip` makes into trivia. Its `options` are like those of a TokenDefinition."""

    symbol: Name | Text
    options: dict[str, Any] = Factory(dict)


@frozen
class PrecedenceLevel:
    """One line of precedence declarations, such as `%left "+" "-"`."""

    associativity: Associativity
    symbols: tuple[Name | Text, ...]


@frozen
class TerminalSetting:
    """What a directive such as `%display NUMBER "a number"` says about one terminal.

    Attributes:
        key: The name of the directive. `model.Terminal` explains each.
        value: The cost of a repair for "insert" and "delete", and a string for the others.
    """

    key: Literal["display", "alias", "code", "insert", "delete"]
    symbol: Name | Text
    value: Any


@frozen
class Indentation:
    """What `%indent` declares.

    Attributes:
        newline: The name of the token that ends a line.
        indent: The name of the token that opens a block.
        dedent: The name of the token that closes a block.
        brackets: Openers and closers in turn, between which indentation means nothing. None stands
            for the default: `()`, `[]` and `{}`.
        tab_size: The width of a tab, in columns.
        in_newline: Whether the grammar's own pattern for the newline token also matches the
            indentation of the next line, as in Lark.
    """

    newline: str
    indent: str
    dedent: str
    brackets: tuple[Name | Text, ...] | None
    span: Span
    tab_size: int = 8
    in_newline: bool = False


@define
class GrammarOptions:
    """The options that hold for a whole grammar.

    Each field has the name of its directive, with `_` for `-`. The reader and the writer of `.lr`
    rely on this, so renaming a field changes the format.

    Attributes:
        lexer: The name of the lexer plugin.
        method: The name of the method that builds the automaton.
        feedback: The name of the feedback plugin.
        contextual: Whether the lexer chooses only among the terminals that the parser can take next.
        first_match: Whether the first token that matches wins, as in Lark, and not the longest.
        expect: The number of shift/reduce conflicts that the author accepts.
        expect_rr: The number of reduce/reduce conflicts that the author accepts.
        settle: Whether other conflicts are settled with a warning, as for yacc and Lark grammars.
        keep_unreachable_states: Whether to keep the states that are reached only through a shift
            that precedence has ruled out.
    """

    lexer: str | None = None
    method: str | None = None
    feedback: str | None = None
    contextual: bool = False
    first_match: bool = False
    expect: int | None = None
    expect_rr: int | None = None
    settle: bool = False
    keep_unreachable_states: bool = False


@define
class Definitions:
    """All that a grammar file and its imports define. A reader fills it as it goes.

    Attributes:
        span: The top of the file, for messages about the grammar as a whole.
        rules: The rules and the templates. Their order is the order of the productions.
        tokens: The declared tokens. Their order breaks ties in the lexer.
        starts: The start rules. If there are none, the first rule is the start.
        skips: The trivia.
        precedence_levels: The precedence declarations. A later one binds tighter.
        settings: The display names, aliases, error codes and repair costs of terminals.
        indentation: None unless indentation makes tokens.
        warnings: What the reader has to warn about.
    """

    span: Span
    rules: list[RuleDefinition] = Factory(list)
    tokens: list[TokenDefinition] = Factory(list)
    starts: list[Name] = Factory(list)
    skips: list[Skip] = Factory(list)
    precedence_levels: list[PrecedenceLevel] = Factory(list)
    settings: list[TerminalSetting] = Factory(list)
    indentation: Indentation | None = None
    options: GrammarOptions = Factory(GrammarOptions)
    warnings: list[Diagnostic] = Factory(list)


def show(node: Expression, as_operand: bool = False) -> str:
    """The expression in `.lr` syntax, without its labels. Helper rules and messages use this form.

    `as_operand` puts brackets around a sequence, so that `?`, `*` or `+` can follow it.
    """
    match node:
        case Name(name, _, arguments):
            return f"{name}<{', '.join(map(show, arguments))}>" if arguments else name
        case Text():
            return spell(node)
        case Labelled(_, body):
            return show(body, as_operand)
        case Prec(symbol):
            return f"%prec {show(symbol)}"
        case Repeat(body):
            return f"{show(body, as_operand=True)}+"
        case Choice((Repeat(body), Sequence(()))):
            return f"{show(body, as_operand=True)}*"
        case Choice((body, Sequence(()))):
            return f"{show(body, as_operand=True)}?"
        case Choice(branches):
            return f"({' | '.join(map(show, branches))})"
        case Sequence(items):
            joined = " ".join(map(show, items)) or "%empty"
            return f"({joined})" if as_operand else joined


def spell(text: Text) -> str:
    """A literal or a pattern as `.lr` writes it."""
    spelling = spell_literal(text.text) if text.is_literal else _spell_pattern(text.text)
    return spelling + "i" if text.ignore_case else spelling


def spell_literal(literal: str) -> str:
    """The string in double quotes, with the escapes of `.lr`."""
    return '"' + escape(literal.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def _spell_pattern(pattern: str) -> str:
    pieces = []
    after_backslash = False
    for character in pattern:
        piece = "\\/" if character == "/" else escape(character)
        if after_backslash and piece != character:
            piece = piece[1:]  # The pattern already has the backslash that this escape needs.
        pieces.append(piece)
        after_backslash = character == "\\" and not after_backslash
    return f"/{''.join(pieces)}/"
