"""A grammar as its author wrote it. The reader of every format produces these `Definitions`.

Symbols are still names here, and alternatives may use EBNF and templates. For example, the body of
`list: first=item ("," item)* ;` is

    Sequence(Labelled("first", Name("item")), optional(Repeat(Sequence(Text(","), Name("item")))))

Expressions compare equal wherever they were written, because their spans are not compared. So they
can be the keys of a dict, and two uses of `item+` can share one helper rule.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from enum import Enum
from operator import is_
from typing import Any, Literal, NamedTuple

from lrkit._copied.source import escape
from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Span

HIDDEN_LABEL = "_"  # A child with this label is dropped from the tree.
MAX_NESTING = 50  # The depth of brackets in a rule. The readers recurse once for each level.

_NO_OPTIONS: Mapping[str, Any] = {}

Associativity = Literal["left", "right", "nonassoc", "precedence"]


class _Node:
    """The base of the expressions, none of which is changed once it is made.

    They are plain classes, because an attrs class is slow both to define and to instantiate.

    Attributes:
        key: Plain data that is equal for equal expressions, and is quicker to hash than they are.
        parts: The expressions directly inside it. The symbol of a Prec does not count as one.
    """

    key: Hashable
    parts: tuple[Expression, ...]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Node) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.key!r}>"


class Name(_Node):
    """A rule, a token or a template's parameter. With `arguments`, it is a use of a template."""

    __match_args__ = ("name", "span", "arguments")

    def __init__(self, name: str, span: Span, arguments: tuple[Expression, ...] = ()) -> None:
        self.name = name
        self.span = span
        self.arguments = self.parts = arguments
        self.key = ("use", name, *[part.key for part in arguments]) if arguments else name


class Text(_Node):
    """A literal or a pattern.

    Attributes:
        text: The literal with its escapes decoded, or the regular expression without its slashes.
        is_literal: Whether `text` is matched exactly, and not as a regular expression.
        ignore_case: Whether it has the flag `i`. A pattern's other flags are inside `text`: `(?s)`.
    """

    def __init__(
        self, text: str, span: Span, is_literal: bool = True, ignore_case: bool = False
    ) -> None:
        self.text = text
        self.span = span
        self.is_literal = is_literal
        self.ignore_case = ignore_case
        self.parts = ()
        self.key = ("text", text, is_literal, ignore_case)


class Sequence(_Node):
    """`a b c`. With no items, it is the empty string."""

    __match_args__ = ("items",)

    def __init__(self, items: tuple[Expression, ...]) -> None:
        self.items = self.parts = items
        self.key = ("sequence", *[item.key for item in items])


class Choice(_Node):
    """`(a | b | c)`. An option `x?` is a choice between `x` and EMPTY."""

    __match_args__ = ("branches",)

    def __init__(self, branches: tuple[Expression, ...]) -> None:
        self.branches = self.parts = branches
        self.key = ("choice", *[branch.key for branch in branches])


class Repeat(_Node):
    """`x+`. There is no class for `x*`, which is represented as `(x+)?`."""

    __match_args__ = ("body",)

    def __init__(self, body: Expression) -> None:
        self.body = body
        self.parts = (body,)
        self.key = ("repeat", body.key)


class Labelled(_Node):
    """`label=body`."""

    __match_args__ = ("label", "body")

    def __init__(self, label: str, body: Expression) -> None:
        self.label = label
        self.body = body
        self.parts = (body,)
        self.key = ("label", label, body.key)


class Prec(_Node):
    """`%prec symbol`. It matches no text, but gives its production the precedence of the symbol."""

    __match_args__ = ("symbol",)

    def __init__(self, symbol: Name | Text) -> None:
        self.symbol = symbol
        self.parts = ()
        self.key = ("prec", symbol.key)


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


def walk(node: Expression) -> Iterator[Expression]:
    """The node and all the expressions inside it, in pre-order."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(node.parts)


def with_parts(node: Expression, parts: list[Expression]) -> Expression:
    """A copy of the node with other expressions directly inside it. A leaf is not copied."""
    if isinstance(node, Sequence):
        return Sequence(tuple(parts))
    if isinstance(node, Choice):
        return Choice(tuple(parts))
    if isinstance(node, Labelled):
        return Labelled(node.label, parts[0])
    if isinstance(node, Repeat):
        return Repeat(parts[0])
    return Name(node.name, node.span, tuple(parts)) if isinstance(node, Name) and parts else node


def map_parts(node: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """The node with `change` applied to each of its parts. It is copied only if one changes."""
    parts = list(map(change, node.parts))
    return node if all(map(is_, parts, node.parts)) else with_parts(node, parts)


class Shape(Enum):
    """What a rule adds to the tree."""

    NODE = "node"  # `rule:` makes a node.
    SPLICE = "splice"  # `_rule:` makes no node, so its children go to its parent.
    COLLAPSE = "collapse"  # `?rule:` makes a node, but an only child takes the node's place.


class Alternative(NamedTuple):
    """One choice of a rule. `alias` is the kind of node that its `-> Kind` asks for."""

    body: Expression
    span: Span
    alias: str | None = None


class RuleDefinition(NamedTuple):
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


class TokenDefinition(NamedTuple):
    """One form of a token. `NAME = "a" | /b+/ ;` gives two definitions with the same name.

    Attributes:
        name: Empty for a literal or a pattern that is declared with no name, as in `%token "+"`.
        text: None for a token that is only declared, and is supplied from outside the lexer.
        options: Arguments for the lexer rule, such as `priority`, `modes`, `push` and `error`.
        spelling: How the author wrote it, if the reader made its name up.
    """

    name: str
    text: Text | None
    span: Span
    options: Mapping[str, Any] = _NO_OPTIONS
    spelling: str = ""


class Skip(NamedTuple):
    """A token that `%skip` makes into trivia. Its `options` are like those of a TokenDefinition."""

    symbol: Name | Text
    options: Mapping[str, Any] = _NO_OPTIONS


class PrecedenceLevel(NamedTuple):
    """One line of precedence declarations, such as `%left "+" "-"`."""

    associativity: Associativity
    symbols: tuple[Name | Text, ...]


class TerminalSetting(NamedTuple):
    """What a directive such as `%display NUMBER "a number"` says about one terminal.

    Attributes:
        key: The name of the directive. `model.Terminal` explains each.
        value: The cost of a repair for "insert" and "delete", and a string for the others.
    """

    key: Literal["display", "alias", "code", "insert", "delete"]
    symbol: Name | Text
    value: Any


class Indentation(NamedTuple):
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
        whole_words: Whether a keyword matches only where it is not part of a longer word.
        expect: The number of shift/reduce conflicts that the author accepts.
        expect_rr: The number of reduce/reduce conflicts that the author accepts.
        settle: Whether other conflicts are settled with a warning, as for yacc and Lark grammars.
        keep_unreachable_states: Whether to keep the states that are reached only through a shift
            that precedence has ruled out.
    """

    def __init__(self) -> None:
        self.lexer: str | None = None
        self.method: str | None = None
        self.feedback: str | None = None
        self.contextual = False
        self.first_match = False
        self.whole_words = False
        self.expect: int | None = None
        self.expect_rr: int | None = None
        self.settle = False
        self.keep_unreachable_states = False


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
        shares_literals: Whether a literal in a rule stands for every token that is defined as it.
            If not, it stands for the first of them.
        silenced: The codes of the warnings that the author does not want, each with its place.
    """

    def __init__(self, span: Span) -> None:
        self.span = span
        self.rules: list[RuleDefinition] = []
        self.tokens: list[TokenDefinition] = []
        self.starts: list[Name] = []
        self.skips: list[Skip] = []
        self.precedence_levels: list[PrecedenceLevel] = []
        self.settings: list[TerminalSetting] = []
        self.indentation: Indentation | None = None
        self.options = GrammarOptions()
        self.warnings: list[Diagnostic] = []
        self.shares_literals = True
        self.silenced: list[Name] = []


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
