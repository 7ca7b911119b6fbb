"""A Lark file as written.

Rules and terminals have the same form in Lark: a name and some alternatives. A name in upper case makes
it a terminal, which may be composed of other terminals.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from attrs import evolve, field, frozen

from lrkit.diagnostics.spans import Span


@frozen
class LarkText:
    """A string or a pattern.

    Attributes:
        text: What stands between the quotes or the slashes, with Lark's escapes decoded.
        flags: The letters that follow it, such as `i`.
        span: None if it was composed from parts.
        lark_length: The length of the pattern that Lark would have here, by which Lark breaks ties
            between terminals. None means the length of `text`.
    """

    text: str
    is_pattern: bool
    flags: frozenset[str] = frozenset()
    span: Span | None = field(default=None, eq=False)
    lark_length: int | None = field(default=None, eq=False)


@frozen
class Reference:
    """The use of a rule, a terminal or a parameter. With `arguments`, it is a use of a template.

    Attributes:
        hidden: Whether Lark leaves this token out of the tree. It is None until `translate` decides.
    """

    name: str
    span: Span = field(eq=False)
    arguments: tuple[LarkExpression, ...] = ()
    hidden: bool | None = None

    @property
    def is_terminal(self) -> bool:
        return is_terminal(self.name)


@frozen
class Repetition:
    """`x?`, `[x]`, `x*`, `x+`, `x~n` or `x~n..m`.

    Attributes:
        max_count: None if there is no upper bound.
        quantifier: The same operator in a regular expression, such as `+` or `{2,5}`.
    """

    body: LarkExpression
    min_count: int
    max_count: int | None
    quantifier: str


@frozen
class LarkAlternative:
    """A sequence of items. `alias` is the name after its `->`."""

    items: tuple[LarkExpression, ...]
    span: Span = field(eq=False)
    alias: str | None = None


@frozen
class Group:
    """The alternatives between brackets, or the whole body of a definition."""

    alternatives: tuple[LarkAlternative, ...]


LarkExpression = LarkText | Reference | Repetition | Group


@frozen
class LarkDefinition:
    """A rule, a template or a terminal.

    Attributes:
        body: None if it is only declared, by `%declare`.
        span: The place of its name.
        modifiers: The signs before its name. "?" collapses the rule, and "!" keeps all its tokens.
        priority: The number in `name.2:`.
        parameters: The names of its parameters. Only a template has any.
        is_fragment: Whether it is here only as a part of an imported terminal, and so is no token.
    """

    name: str
    body: Group | None
    span: Span
    modifiers: str = ""
    priority: int = 0
    parameters: tuple[str, ...] = ()
    is_fragment: bool = False


@frozen
class LarkImport:
    """An `%import` statement.

    Attributes:
        module: The parts of the module's dotted name.
        is_relative: Whether that name starts with a dot, so that it is never a built-in module.
        local_names: For each name in the module that is imported, its name in the importing file.
    """

    module: tuple[str, ...]
    is_relative: bool
    local_names: dict[str, str]
    span: Span


def is_terminal(name: str) -> bool:
    """Whether a name is in upper case. The prefix of a module, as in `common__INT`, does not count."""
    _, _, unprefixed = name.rpartition("__")
    return unprefixed.lstrip("_")[:1].isupper() or name.isupper()


def _subexpressions(node: LarkExpression) -> tuple[LarkExpression, ...]:
    match node:
        case Group(alternatives):
            return tuple(item for alternative in alternatives for item in alternative.items)
        case Repetition(body):
            return (body,)
        case Reference(arguments=arguments):
            return arguments
    return ()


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
        match node:
            case Group():
                return map_symbols(node, change_symbol, change_alias)
            case Repetition(body):
                return evolve(node, body=change(body))
            case Reference(arguments=arguments):
                return change_symbol(evolve(node, arguments=tuple(map(change, arguments))))
        return change_symbol(node)

    alternatives = []
    for alternative in group.alternatives:
        items = tuple(map(change, alternative.items))
        alias = alternative.alias
        if alias and change_alias:
            alias = change_alias(alias)
        alternatives.append(LarkAlternative(items, alternative.span, alias))
    return Group(tuple(alternatives))
