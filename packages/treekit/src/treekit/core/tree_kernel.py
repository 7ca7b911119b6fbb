"""Nodes, which are light views of a tree's columns, and walks over them. Compiled if possible."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, TextIO

from treekit._copied.source import Source, SourceError, quote, read
from treekit.core import comments, extensions
from treekit.core.schema import ERROR_KIND
from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store


def view(store: Store, index: int) -> Node:
    node = Node.__new__(Node)
    node._store = store
    node._index = index
    return node


def node_of(store: Store, index: int) -> Node:
    if not 0 <= index < store.count:
        raise IndexError(f"the tree has no node {index}")
    return view(store, index)


def store_of(node: Node) -> Store:
    return node._store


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
        return cls(extensions.store_from_data(data, name))

    @classmethod
    def from_json(cls, source: Source) -> Tree:
        """The tree that `render("json")` wrote, from its text, its bytes or a `pathlib.Path`.

        Its `errors` are plain dicts.

        Raises:
            SourceError: It is not one tree, or is of a later version of the format.
        """
        text, name = read(source, None, None)
        first, *others = extensions.stores_from_json(text, name)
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
        remaining = iter(extensions.render(self.root, format, depth, colour))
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


class Node:
    """A rule's node or a token. Offsets count code points; lines and columns count from 1.

    Two nodes are equal if their subtrees have the same kinds, labels and token texts, wherever they
    lie. To tell apart equal nodes of one tree, use `index`.
    """

    if TYPE_CHECKING:
        _store: Store
        _index: int

    def __init__(self) -> None:
        raise TypeError("nodes come from a tree: parse a text, or use Tree.from_data")

    @property
    def kind(self) -> str:
        """The alias or the rule's name; for a token, its name or else its literal text."""
        return self._store.kind_names[self._store.kinds[self._index]]

    @property
    def text(self) -> str:
        """The source from its first token to its last."""
        return self._store.text_of(self._index)

    @property
    def field(self) -> str | None:
        """Its label within its parent."""
        return self._store.field_of(self._index)

    @property
    def index(self) -> int:
        """Its number within its tree, in post-order."""
        return self._index

    @property
    def tree(self) -> Tree:
        return Tree(self._store)

    @property
    def is_token(self) -> bool:
        return self._store.kinds[self._index] < self._store.token_kinds

    @property
    def is_named(self) -> bool:
        """False for a token that the grammar writes as its text, such as `"+"` or `"if"`."""
        return not (self.is_token and self.kind in self._store.vocabulary.literals)

    @property
    def is_missing(self) -> bool:
        """Whether it is a token that error recovery inserted."""
        return self._index in self._store.missing

    @property
    def is_error(self) -> bool:
        """Whether it holds what error recovery skipped, or is a lexical error."""
        return self.kind == ERROR_KIND

    @property
    def start(self) -> int:
        return self._store.starts[self._index]

    @property
    def end(self) -> int:
        return self._store.ends[self._index]

    @property
    def span(self) -> Span:
        return Span(self._store.document, self.start, self.end)

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    @property
    def end_line(self) -> int:
        return self.span.end_line

    @property
    def end_column(self) -> int:
        """The column just past its last character."""
        return self.span.end_column

    @property
    def comments_before(self) -> list[Span]:
        """The comments between it and the token before it. Tokens of layout do not count."""
        return comments.before(self._store, self.start)

    @property
    def comments_after(self) -> list[Span]:
        """The comments between it and the token after it. Tokens of layout do not count."""
        return comments.after(self._store, self._index)

    @property
    def children(self) -> list[Node]:
        """Its children, tokens included."""
        return self._children()

    def _children(self) -> list[Node]:
        store, found = self._store, []
        child, floor = self._index - 1, self._index - store.sizes[self._index]
        while child > floor:
            found.append(view(store, child))
            child -= store.sizes[child]
        found.reverse()
        return found

    @property
    def parent(self) -> Node | None:
        self._store.link()
        return self._other(self._store.parents[self._index])

    @property
    def next_sibling(self) -> Node | None:
        self._store.link()
        return self._other(self._store.following[self._index])

    @property
    def previous_sibling(self) -> Node | None:
        self._store.link()
        before = self._index - self._store.sizes[self._index]
        if before < 0 or self._store.following[before] != self._index:
            return None
        return self._other(before)

    def ancestors(self) -> Iterator[Node]:
        """Its parent, and so on up to the root."""
        node = self.parent
        while node is not None:
            yield node
            node = node.parent

    @property
    def fields(self) -> dict[str, Any]:
        """Every field that its kind has, each as `node[name]` gives it."""
        found = {}
        for name, many, _, _ in self._store.vocabulary.schema[self._store.kinds[self._index]]:
            found[name] = self._field(name, many)
        return found

    def node_at(self, offset: int) -> Node | None:
        """The deepest node here that covers the character at an offset."""
        return self._other(self._store.node_at(self._index, offset))

    def find(self, *kinds: str) -> list[Node]:
        """The nodes of these kinds, here and below, in the order of the text.

        A rule's name that is no kind stands for all that the rule can give.
        """
        return self._views(self._store.find(self._index, self._store.vocabulary.mark(kinds)))

    def _views(self, indexes: array[int]) -> list[Node]:
        found = []
        for index in indexes:
            found.append(view(self._store, index))
        return found

    def query(self, pattern: str) -> list[Match]:
        """The matches of a pattern, here and below. See `Query`."""
        return extensions.query(self, pattern)

    def to_ast(self) -> Any:
        """The typed AST, of the classes that `Ast(parser)` has."""
        return extensions.to_ast(self, self._store.vocabulary)

    def _repr_html_(self) -> str:
        return extensions.to_html(self)

    def _other(self, index: int) -> Node | None:
        return None if index < 0 else view(self._store, index)

    def __getitem__(self, key: Any) -> Any:
        """A child by position, or a field by name: a list if it repeats, None if it is absent."""
        if isinstance(key, slice):
            return self.children[key]
        if not isinstance(key, str):
            return self.children.__getitem__(key)  # checked, unlike [] in a compiled module
        declared = self._store.vocabulary.schema[self._store.kinds[self._index]]
        for name, many, _, _ in declared:
            if name == key:
                return self._field(key, many)
        known = ", ".join([field[0] for field in declared]) or "none"
        raise KeyError(f"{self.kind} has no field {key!r}; its fields are: {known}")

    def _field(self, name: str, many: bool) -> Any:
        store, found = self._store, []
        child, floor = self._index - 1, self._index - store.sizes[self._index]
        while child > floor:
            if store.field_names[store.fields[child]] == name:
                found.append(view(store, child))
            child -= store.sizes[child]
        found.reverse()
        return found if many else found[0] if found else None

    def __iter__(self) -> Iterator[Node]:
        return iter(self.children)

    def walk(self, order: str = "pre", skip: Callable[[Node], object] | None = None) -> Walk:
        """This node and all below it.

        Args:
            order: `"pre"`, `"post"` or `"level"`.
            skip: Where this is true of a node, the walk leaves out what lies below it.
        """
        return Walk(self, order, skip)

    def render(
        self, format: str = "text", *, depth: int | None = None, colour: bool = False
    ) -> str:
        """The subtree as `"text"`, `"sexp"`, `"json"`, `"postorder"`, `"dot"`, `"svg"` or a plugin's
        format. Nodes more than `depth` levels down are left out."""
        return "".join(extensions.render(self, format, depth, colour))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return self._equals(other)

    def _equals(self, other: Node) -> bool:
        return self._store.same(self._index, other._store, other._index)

    def __hash__(self) -> int:
        size = self._store.sizes[self._index]
        samples = (
            view(self._store, self._index - size + 1),
            view(self._store, self._index - size // 2),
        )
        return hash((self.kind, size, *[node.text for node in samples if node.is_token]))

    def __repr__(self) -> str:
        shown = "missing" if self.is_missing else quote(self.text)
        return f"<Node {self.kind} {shown} at {self.line}:{self.column}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return node_of, (self._store, self._index)


class Walk:
    """An iterator over nodes.

    Attributes:
        depth: How far below the first node the latest one lies.
    """

    def __init__(self, node: Node, order: str, skip: Callable[[Node], object] | None) -> None:
        if order not in ("pre", "post", "level"):
            raise ValueError(f'the order is "pre", "post" or "level", not {order!r}')
        self._store, self._prune = store_of(node), skip
        self._post, self._level = order == "post", order == "level"
        # Nodes that wait, each beside its depth. In post-order, ~node is one whose children are done.
        self._waiting = array("i", [node.index, 0]) * 32
        self._head, self._top = 0, 2
        self._latest = -1  # the node whose children have yet to be added
        self.depth = 0

    def skip(self) -> None:
        """Leaves out what lies below the latest node."""
        if self._post:
            raise ValueError("in post-order the children have come already; pass skip= to walk")
        self._latest = -1

    def __iter__(self) -> Walk:
        return self

    def __next__(self) -> Node:
        return self._advance()

    def _advance(self) -> Node:
        if self._latest >= 0:
            self._open(self._latest)
            self._latest = -1
        while self._head < self._top:
            if self._level:
                node, self.depth = self._waiting[self._head], self._waiting[self._head + 1]
                self._head += 2
            else:
                self._top -= 2
                node, self.depth = self._waiting[self._top], self._waiting[self._top + 1]
            if node < 0:
                return view(self._store, ~node)
            if self._post and self._store.sizes[node] > 1:
                self._add(~node, self.depth)
                self._open(node)
            else:
                self._latest = node
                return view(self._store, node)
        raise StopIteration

    def _open(self, node: int) -> None:
        child, floor = node - 1, node - self._store.sizes[node]
        if child == floor or (self._prune is not None and self._prune(view(self._store, node))):
            return
        low = self._top
        while child > floor:
            self._add(child, self.depth + 1)
            child -= self._store.sizes[child]
        high = self._top - 2
        while self._level and low < high:
            self._waiting[low], self._waiting[high] = self._waiting[high], self._waiting[low]
            low, high = low + 2, high - 2

    def _add(self, node: int, depth: int) -> None:
        if self._top == len(self._waiting):
            self._waiting = array("i", bytes(self._waiting)) * 2
        self._waiting[self._top], self._waiting[self._top + 1] = node, depth
        self._top += 2


class Match(dict[str, Any]):
    """The captures of one match: a node each, or a list for one that repeats, or None.

    Attributes:
        node: The node that the pattern as a whole matched.
        pattern: Which of the query's patterns that was, from 0.
    """

    node: Node
    pattern: int
