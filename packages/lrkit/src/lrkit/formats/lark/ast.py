"""A Lark file as written. Rules and terminals have the same form."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from attrs import evolve, field, frozen

from lrkit.diagnostics.spans import Span


@frozen
class Literal:
    """A string or a pattern."""

    text: str
    is_pattern: bool
    flags: frozenset[str] = frozenset()
    span: Span | None = field(default=None, eq=False)
    # Lark breaks ties between terminals by the length of their patterns. Where ours is not the
    # pattern that Lark would have, this is the length of Lark's.
    length: int | None = field(default=None, eq=False)


@frozen
class Reference:
    name: str
    span: Span = field(eq=False)
    arguments: tuple[Node, ...] = ()
    hidden: bool | None = None  # once it is known whether the tree shows it

    @property
    def is_terminal(self) -> bool:
        return is_terminal(self.name)


@frozen
class Repetition:
    body: Node
    least: int
    most: int | None
    written: str  # as a pattern would have it


@frozen
class Option:
    items: tuple[Node, ...]
    span: Span = field(eq=False)
    alias: str | None = None


@frozen
class Group:
    options: tuple[Option, ...]


Node = Literal | Reference | Repetition | Group


@frozen
class Definition:
    name: str
    body: Group | None  # None if it is only declared
    span: Span
    marks: str = ""  # "?" and "!"
    priority: int = 0
    parameters: tuple[str, ...] = ()
    part: bool = False  # whether it is here only because an imported terminal is made of it


@frozen
class Import:
    module: tuple[str, ...]
    relative: bool
    names: dict[str, str]  # there ▶ here
    span: Span


def is_terminal(name: str) -> bool:
    return name.rpartition("__")[2].lstrip("_")[:1].isupper() or name.isupper()


def parts(node: Node) -> tuple[Node, ...]:
    match node:
        case Group(options):
            return tuple(item for option in options for item in option.items)
        case Repetition(body):
            return (body,)
        case Reference(arguments=arguments):
            return arguments
    return ()


def references(node: Node | None) -> Iterator[Reference]:
    pending = [node] if node else []
    while pending:
        node = pending.pop()
        if isinstance(node, Reference):
            yield node
        pending += reversed(parts(node))


def rewrite(
    group: Group, leaf: Callable[[Literal | Reference], Node], alias: Callable[[str], str] = str
) -> Group:
    """The group with each literal and reference changed, a template's arguments before its use."""

    def change(node: Node) -> Node:
        match node:
            case Group():
                return rewrite(node, leaf, alias)
            case Repetition(body):
                return evolve(node, body=change(body))
            case Reference(arguments=arguments):
                return leaf(evolve(node, arguments=tuple(map(change, arguments))))
        return leaf(node)

    return Group(
        tuple(
            Option(tuple(map(change, each.items)), each.span, each.alias and alias(each.alias))
            for each in group.options
        )
    )
