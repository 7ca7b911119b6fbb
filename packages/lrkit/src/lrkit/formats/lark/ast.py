"""A Lark file as written.

Rules and terminals have the same form in Lark: a name and some alternatives. A name in upper case makes
it a terminal, which may be composed of other terminals.

The expressions are plain classes, because an attrs class is slow both to define and to instantiate.
None is changed once it is made.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from copy import copy
from typing import NamedTuple

from lrkit.diagnostics.spans import Span


class LarkText:
    """A string or a pattern.

    Attributes:
        text: What stands between the quotes or the slashes, with Lark's escapes decoded.
        flags: The letters that follow it, such as `i`.
        span: None if it was composed from parts.
        lark_length: The length of the pattern that Lark would have here, by which Lark breaks ties
            between terminals. By default it is the length of `text`.
        bare_bar: The place of a pattern that the author wrote with a "|" outside brackets, if this
            is that pattern.
        joined_bars: The places of such patterns that were joined with other parts to make this one.
        key: What two texts have in common if they are the same terminal.
    """

    def __init__(
        self,
        text: str,
        is_pattern: bool,
        flags: frozenset[str] = frozenset(),
        span: Span | None = None,
        lark_length: int | None = None,
        bare_bar: Span | None = None,
        joined_bars: tuple[Span, ...] = (),
    ) -> None:
        self.text = text
        self.is_pattern = is_pattern
        self.flags = flags
        self.span = span
        self.lark_length = len(text) if lark_length is None else lark_length
        self.bare_bar = bare_bar
        self.joined_bars = joined_bars
        self.key = text, is_pattern, flags

    def placed_at(self, span: Span) -> LarkText:
        moved = copy(self)
        moved.span = span
        return moved


class Reference:
    """The use of a rule, a terminal or a parameter. With `arguments`, it is a use of a template.

    Attributes:
        hidden: Whether Lark leaves this token out of the tree. `translate` decides that.
    """

    def __init__(
        self,
        name: str,
        span: Span,
        arguments: tuple[LarkExpression, ...] = (),
        hidden: bool = False,
    ) -> None:
        self.name = name
        self.span = span
        self.arguments = arguments
        self.hidden = hidden

    def renamed(self, name: str) -> Reference:
        return Reference(name, self.span, self.arguments, self.hidden)


class Repetition:
    """`x?`, `[x]`, `x*`, `x+`, `x~n` or `x~n..m`.

    Attributes:
        max_count: None if there is no upper bound.
        quantifier: The same operator in a regular expression, such as `+` or `{2,5}`.
    """

    def __init__(
        self, body: LarkExpression, min_count: int, max_count: int | None, quantifier: str
    ) -> None:
        self.body = body
        self.min_count = min_count
        self.max_count = max_count
        self.quantifier = quantifier


class LarkAlternative:
    """A sequence of items. `alias` is the name after its `->`."""

    def __init__(
        self, items: tuple[LarkExpression, ...], span: Span, alias: str | None = None
    ) -> None:
        self.items = items
        self.span = span
        self.alias = alias


class Group:
    """The alternatives between brackets, or the whole body of a definition."""

    def __init__(self, alternatives: tuple[LarkAlternative, ...]) -> None:
        self.alternatives = alternatives


LarkExpression = LarkText | Reference | Repetition | Group


class LarkDefinition(NamedTuple):
    """A rule, a template or a terminal.

    Attributes:
        body: None if it is only declared, by `%declare`.
        span: The place of its name.
        modifiers: The signs before its name. "?" collapses the rule, and "!" keeps all its tokens.
        priority: The number in `name.2:`.
        parameters: The names of its parameters. Only a template has any.
        is_fragment: Whether it is here only as a part of an imported terminal, and so is no token.
        spelling: How the author wrote a terminal whose name was made up, such as `__ANON_0`.
    """

    name: str
    body: Group | None
    span: Span
    modifiers: str = ""
    priority: int = 0
    parameters: tuple[str, ...] = ()
    is_fragment: bool = False
    spelling: str = ""


class LarkImport(NamedTuple):
    """An `%import` statement.

    Attributes:
        module: The parts of the module's dotted name.
        is_relative: Whether that name starts with a dot, so that it is never a built-in module.
        local_names: For each name in the module that is imported, its name in the importing file.
        name_spans: The place where each of those names is asked for.
    """

    module: tuple[str, ...]
    is_relative: bool
    local_names: dict[str, str]
    name_spans: dict[str, Span]
    span: Span


class LarkIgnore(NamedTuple):
    """The `body` of an `%ignore` statement, and the `span` of that body."""

    body: Group
    span: Span


def is_terminal(name: str) -> bool:
    """Whether a name is in upper case. The prefix of a module, as in `common__INT`, does not count."""
    _, _, unprefixed = name.rpartition("__")
    return unprefixed.lstrip("_")[:1].isupper() or name.isupper()


def _subexpressions(node: LarkExpression) -> tuple[LarkExpression, ...]:
    if isinstance(node, Group):
        return tuple([item for alternative in node.alternatives for item in alternative.items])
    if isinstance(node, Repetition):
        return (node.body,)
    return node.arguments if isinstance(node, Reference) else ()


def structure(items: tuple[LarkExpression, ...], with_hidden: bool) -> Hashable:
    """Plain data that is equal for items that are written alike, wherever they stand."""
    keys: list[Hashable] = []
    for node in items:
        if isinstance(node, Reference):
            arguments = structure(node.arguments, with_hidden) if node.arguments else None
            keys.append((node.name, arguments, with_hidden and node.hidden))
        elif isinstance(node, Repetition):
            keys.append((node.quantifier, structure((node.body,), with_hidden)))
        elif isinstance(node, Group):
            keys.append(tuple([structure(each.items, with_hidden) for each in node.alternatives]))
        else:
            keys.append(node.key)
    return tuple(keys)


def references(node: LarkExpression | None) -> Iterator[Reference]:
    """All the references in an expression, in the order of the text."""
    pending = [node] if node else []
    while pending:
        node = pending.pop()
        if isinstance(node, Reference):
            yield node
        pending += reversed(_subexpressions(node))


def map_symbols(
    group: Group,
    change_symbol: Callable[[LarkText | Reference], LarkExpression],
    change_alias: Callable[[str], str] | None = None,
) -> Group:
    """A copy of the group, with each string, pattern and reference changed.

    The arguments of a template are changed before the reference that holds them.
    """

    def change(node: LarkExpression) -> LarkExpression:
        if isinstance(node, Group):
            return map_symbols(node, change_symbol, change_alias)
        if isinstance(node, Repetition):
            return Repetition(change(node.body), node.min_count, node.max_count, node.quantifier)
        if isinstance(node, Reference) and node.arguments:
            node = Reference(node.name, node.span, tuple(map(change, node.arguments)), node.hidden)
        return change_symbol(node)

    alternatives = []
    for alternative in group.alternatives:
        items = tuple(map(change, alternative.items))
        alias = alternative.alias
        if alias and change_alias:
            alias = change_alias(alias)
        alternatives.append(LarkAlternative(items, alternative.span, alias))
    return Group(tuple(alternatives))
