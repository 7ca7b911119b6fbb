"""The tree that users hold."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING, Any, TextIO

from treekit.node_kernel import Node, Walk, node_of
from treekit.source import Source, SourceError, read
from treekit.span_kernel import Span
from treekit.store_kernel import Store
from treekit.vocabulary import Vocabulary

if TYPE_CHECKING:
    from treekit.query.query import Match


class Tree:
    """A text and its nodes. It never changes, so threads may share it."""

    __slots__ = ("_store",)

    def __init__(self, store: Store) -> None:
        self._store = store

    @classmethod
    def from_data(cls, data: Any, *, name: str | None = None) -> Tree:
        """A tree from nested data. Its text is that of its tokens, joined by blanks.

        A node is a tuple `(kind, *children)`, and a token a string or a `Token`. Among the children,
        a dict gives fields: a child, or a list of them, for each name. The dicts of the JSON format
        serve as nodes too, and so do the nodes of a typed AST.

        Raises:
            ValueError: The data is not a tree.
        """
        from treekit.assemble import build

        return cls(build(data, name))

    @classmethod
    def from_json(cls, source: Source) -> Tree:
        """The tree that `render("json")` wrote, from its text, its bytes or a `pathlib.Path`.

        Its `errors` are plain dicts.

        Raises:
            SourceError: It is not one tree, or is of a later version of the format.
        """
        from treekit.stored import read_all

        text, name = read(source, None, None)
        first, *others = read_all(text, name)
        if others:
            raise SourceError(f"there are {len(others) + 1} trees here, not one", name)
        return cls(first)

    @property
    def root(self) -> Node:
        return node_of(self._store, self._store.count - 1)

    @property
    def text(self) -> str:
        """The whole source, with its blanks and comments."""
        return self._store.text

    @property
    def name(self) -> str:
        """What messages call the source."""
        return self._store.name

    @property
    def errors(self) -> tuple[Any, ...]:
        """The diagnostics of a parse that recovered, in order."""
        return self._store.errors

    @property
    def comments(self) -> list[Span]:
        """Everything that the lexer skipped, other than blanks."""
        return [Span(self._store.document, start, end) for _, start, end in self._store.comments]

    def node_at(self, offset: int) -> Node | None:
        """The deepest node that covers the character at an offset."""
        return self.root.node_at(offset)

    def find(self, *kinds: str) -> list[Node]:
        """The nodes of these kinds. See `Node.find`."""
        return self.root.find(*kinds)

    def query(self, pattern: str) -> list[Match]:
        """The matches of a pattern. See `Query`."""
        return self.root.query(pattern)

    def to_ast(self) -> Any:
        """The typed AST. See `Ast`."""
        return self.root.to_ast()

    def _repr_html_(self) -> str:
        return self.root._repr_html_()

    def walk(self, order: str = "pre", skip: Callable[[Node], object] | None = None) -> Walk:
        """All its nodes. See `Node.walk`."""
        return self.root.walk(order, skip)

    def render(
        self, format: str = "text", *, depth: int | None = None, colour: bool = False
    ) -> str:
        """The tree in a format. See `Node.render`."""
        return self.root.render(format, depth=depth, colour=colour)

    def write(
        self, file: TextIO, format: str = "text", *, depth: int | None = None, colour: bool = False
    ) -> None:
        """Renders to a file, a piece at a time."""
        from treekit.render import pieces

        remaining = iter(pieces(self.root, format, depth, colour))
        while batch := list(islice(remaining, 4096)):  # the file may be unbuffered
            file.write("".join(batch))

    def __eq__(self, other: object) -> bool:
        return self.root == other.root if isinstance(other, Tree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.root)

    def __repr__(self) -> str:
        count = len(self.errors)
        errors = f", {count} error{'s' * (count > 1)}" if count else ""
        return f"<Tree {self.root.kind} of {self.name}, {self._store.count} nodes{errors}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree, (self._store,)


def from_columns(parsed: Any) -> Tree:
    """The plugin `tree` in `lrkit.builders`. It takes what `lrkit.protocols.Columns` describes."""
    vocabulary = Vocabulary(
        kinds=tuple(parsed.kind_names),
        token_kinds=parsed.token_kinds,
        fields=tuple(parsed.field_names),
        schema=tuple(parsed.schema),
        unions=parsed.unions,
        literals=frozenset(parsed.literals),
    )
    columns = (parsed.kinds, parsed.fields, parsed.sizes, parsed.starts, parsed.ends)
    notes = frozenset(parsed.missing), tuple(parsed.comments), tuple(parsed.errors)
    return Tree(Store(parsed.text, parsed.name, vocabulary, columns, *notes))
