"""The views of a tree that users hold: `Tree`, `Node`, `Walk` and `Match`.

The data is in a `Store`; see store_kernel.py for its columns, and for the loop over a node's
children. A `Node` is only a store and an index, and is made when it is asked for.

The four classes share a module because their types refer to one another: a tree has nodes, a node
has a tree, walks and matches, and those hold nodes again. Separate modules would import one
another in a circle, which the project does not allow, even for types.

This module is compiled if possible, with the C types in tree_kernel.pxd. A property or a special
method cannot be given C types there, so several of them call a private method that has them.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, TextIO

from treekit._copied import arguments, native
from treekit._copied.source import Source, SourceError, quote, read
from treekit.core import comments_kernel, extensions, links_kernel, offsets_kernel, primitives
from treekit.core.schema import ERROR_KIND
from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store


def unchecked_node(store: Store, index: int) -> Node:
    """The node at an index that is known to be valid."""
    node = Node.__new__(Node)
    node._store = store
    node._index = index
    node._lists = None
    # The diagnostics are the only part of a store from which a user could refer back to a node.
    if not store.errors:
        primitives.untrack(node)
    return node


def node_of(store: Store, index: int) -> Node:
    """The node at an index, which is checked."""
    native.required(store)
    store.check_node(index)
    return unchecked_node(store, index)


def store_of(node: Node) -> Store:
    """The store of a node, for other modules: a compiled `Node` hides its attributes."""
    native.required(node)
    return node._store


def root_of(value: object, argument: str) -> Node:
    """The node that a user means by an argument, which may be a tree or a node."""
    if isinstance(value, Tree):
        return value.root
    if isinstance(value, Node):
        return value
    raise arguments.wrong_type(value, argument, "a Tree or a Node")


class Tree:
    """A text and its nodes. It never changes, so threads may share it."""

    __slots__ = ("_store",)

    def __init__(self, store: Store) -> None:
        if not isinstance(store, Store):
            raise TypeError("a store cannot be made by hand: parse a text, or use Tree.from_data")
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
        return cls(extensions.store_from_data(data, arguments.file_name(name)))

    @classmethod
    def from_json(cls, source: Source) -> Tree:
        """The tree that `render("json")` wrote, from its text, its bytes or a `pathlib.Path`.

        The `errors` of the tree are plain dicts.

        Raises:
            SourceError: The source is not exactly one tree, or has a later version of the format.
        """
        text, name = read(source, None, None)
        first, *others = extensions.stores_from_json(text, name)
        if others:
            raise SourceError(f"there are {len(others) + 1} trees here, not one", name)
        return cls(first)

    @property
    def root(self) -> Node:
        return node_of(self._store, self._store.node_count - 1)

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
        return comments_kernel.all_comments(store_of(self.root))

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
        """Iterates over all its nodes. See `Node.walk`."""
        return self.root.walk(order, skip)

    def render(
        self, format: str = "text", *, depth: int | None = None, colour: bool = False
    ) -> str:
        """The tree in a format. See `Node.render`."""
        return self.root.render(format, depth=depth, colour=colour)

    def write(
        self, file: TextIO, format: str = "text", *, depth: int | None = None, colour: bool = False
    ) -> None:
        """Like `render`, but writes to a file without holding the whole output in memory."""
        if not hasattr(file, "write"):
            raise arguments.wrong_type(file, "file", "an open text file")
        pieces = iter(extensions.render(self.root, format, depth, colour))
        # The pieces are written in batches, because the file may be unbuffered.
        while batch := list(islice(pieces, 4096)):
            file.write("".join(batch))

    def __eq__(self, other: object) -> bool:
        return self.root == other.root if isinstance(other, Tree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.root)

    def __repr__(self) -> str:
        count = len(self.errors)
        noun = "errors" if count > 1 else "error"
        errors = f", {count} {noun}" if count else ""
        return f"<Tree {self.root.kind} of {self.name}, {self._store.node_count} nodes{errors}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree, (self._store,)


class Node:
    """A rule's node or a token. Offsets count code points; lines and columns count from 1.

    Two nodes are equal if their subtrees have the same kinds, labels and token texts, wherever they
    are in the text. To tell apart equal nodes of one tree, use `index`.
    """

    if TYPE_CHECKING:
        _store: Store
        _index: int
        _lists: dict[str | None, list[Node] | None] | None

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
        return self._store.label_of(self._index)

    @property
    def index(self) -> int:
        """Its number within its tree, in post-order."""
        return self._index

    @property
    def tree(self) -> Tree:
        return Tree(self._store)

    @property
    def is_token(self) -> bool:
        return self._store.kinds[self._index] < self._store.token_kind_count

    @property
    def is_named(self) -> bool:
        """False for a token that the grammar writes as its text, such as `"+"` or `"if"`."""
        return not (self.is_token and self.kind in self._store.schema.literals)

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
        """The comments between it and the token before it, ignoring tokens of white space."""
        return comments_kernel.comments_ending_at(self._store, self.start)

    @property
    def comments_after(self) -> list[Span]:
        """The comments between it and the token after it, ignoring tokens of white space."""
        return comments_kernel.comments_following(self._store, self._index)

    @property
    def children(self) -> list[Node]:
        """Its children, tokens included."""
        return self._children(None)

    def _children(self, label: str | None) -> list[Node]:
        """A new list of the children that have a label, or of all of them for None."""
        store = self._store
        if links_kernel.is_wide(store, self._index):
            return self._children_of_wide(label)
        children = []
        child = self._index - 1
        before_subtree = self._index - store.sizes[self._index]
        while child > before_subtree:
            if label is None or store.has_label(child, label):
                children.append(unchecked_node(store, child))
            child -= store.sizes[child]
        children.reverse()
        return children

    def _children_of_wide(self, label: str | None) -> list[Node]:
        """A loop over `node.children[i]` asks for one list many times, and a copy is cheapest.

        So `_lists` keeps a list from the second request on. After the first, it holds None.
        """
        lists = self._lists
        if lists is None:
            lists = self._lists = {}
        children = lists.get(label)
        if children is None:
            children = self._nodes(links_kernel.children_of_wide(self._store, self._index, label))
            if label not in lists:
                lists[label] = None
                return children
            lists[label] = children
        return children[:]

    @property
    def parent(self) -> Node | None:
        return self._node_or_none(links_kernel.parent_of(self._store, self._index))

    @property
    def next_sibling(self) -> Node | None:
        return self._node_or_none(links_kernel.next_sibling_of(self._store, self._index))

    @property
    def previous_sibling(self) -> Node | None:
        # The node just before this subtree is the previous sibling, if there is one.
        before = self._index - self._store.sizes[self._index]
        if before < 0 or links_kernel.next_sibling_of(self._store, before) != self._index:
            return None
        return self._node_or_none(before)

    def ancestors(self) -> Iterator[Node]:
        """Its parent, and so on up to the root."""
        node = self.parent
        while node is not None:
            native.check_signals()
            yield node
            node = node.parent

    @property
    def fields(self) -> dict[str, Any]:
        """Every field that its kind has, each as `node[name]` gives it."""
        values = {}
        for name, is_list, _, _ in self._store.schema.plain_fields[self._store.kinds[self._index]]:
            values[name] = self._field_value(name, is_list)
        return values

    def node_at(self, offset: int) -> Node | None:
        """The deepest node of this subtree that covers the character at an offset."""
        if type(offset) is not int:
            offset = arguments.integer(offset, "offset")
        if not 0 <= offset < len(self._store.text):
            return None
        return self._node_or_none(offsets_kernel.node_at(self._store, self._index, offset))

    def find(self, *kinds: str) -> list[Node]:
        """The nodes of these kinds in this subtree, in the order of the text.

        The name of a rule, if it is not also a kind, stands for all the kinds that the rule can give.
        """
        for kind in kinds:
            if type(kind) is not str:
                return self.find(*arguments.texts(kinds, "kinds"))
        return self._nodes(self._store.find(self._index, self._store.schema.kind_mask(kinds)))

    def _nodes(self, indexes: array[int]) -> list[Node]:
        nodes = []
        items = native.ints(indexes)
        for position in range(len(indexes)):
            native.poll(position)
            nodes.append(unchecked_node(self._store, items[position]))
        return nodes

    def query(self, pattern: str) -> list[Match]:
        """The matches of a pattern in this subtree. See `Query`."""
        if type(pattern) is not str:
            pattern = arguments.text(pattern, "pattern")
        return extensions.query(self, pattern)

    def to_ast(self) -> Any:
        """The typed AST of this subtree, made of the same classes as `Ast(parser)` has."""
        return extensions.to_ast(self, self._store.schema)

    def _repr_html_(self) -> str:
        return extensions.to_html(self)

    def _node_or_none(self, index: int) -> Node | None:
        return None if index < 0 else unchecked_node(self._store, index)

    def __getitem__(self, key: Any) -> Any:
        """A child by position, or a field by name: a list if it repeats, None if it is absent."""
        if type(key) is not str:
            if not isinstance(key, str):
                return self._by_position(key)
            key = arguments.text(key, "key")
        fields = self._store.schema.plain_fields[self._store.kinds[self._index]]
        for name, is_list, _, _ in fields:
            if name == key:
                return self._field_value(name, is_list)
        known = ", ".join([name for name, _, _, _ in fields]) or "none"
        raise KeyError(f"{self.kind} has no field {key!r}; its fields are: {known}")

    def _by_position(self, key: Any) -> Any:
        if type(key) is not int and not isinstance(key, slice) and not hasattr(key, "__index__"):
            raise arguments.wrong_type(key, "the key of a child", "an int, a slice or a str")
        if not links_kernel.is_wide(self._store, self._index):
            children: Any = self._children(None)  # Compiled, a `list` would not check the index.
            return children[key]
        chosen = links_kernel.children_of_wide(self._store, self._index, None)[key]
        if isinstance(key, slice):
            return self._nodes(chosen)
        return unchecked_node(self._store, chosen)

    def _field_value(self, name: str, is_list: bool) -> Any:
        if is_list:
            return self._children(name)
        if links_kernel.is_wide(self._store, self._index):
            indexes = links_kernel.children_of_wide(self._store, self._index, name)
            return unchecked_node(self._store, indexes[0]) if indexes else None
        children = self._children(name)
        return children[0] if children else None

    def __iter__(self) -> Iterator[Node]:
        if links_kernel.is_wide(self._store, self._index):
            return self._each_of(links_kernel.children_of_wide(self._store, self._index, None))
        return iter(self._children(None))

    def _each_of(self, indexes: array[int]) -> Iterator[Node]:
        """Makes the nodes one by one, since a loop may stop early."""
        for position, index in enumerate(indexes):
            native.poll(position)
            yield node_of(self._store, index)

    def walk(self, order: str = "pre", skip: Callable[[Node], object] | None = None) -> Walk:
        """Iterates over this node and all its descendants.

        Args:
            order: `"pre"`, `"post"` or `"level"`.
            skip: If this returns true for a node, the walk leaves out that node's descendants.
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
        return self._store.subtrees_equal(self._index, other._store, other._index)

    def __hash__(self) -> int:
        # To take constant time, this looks at only two nodes: the first and the middle one.
        size = self._store.sizes[self._index]
        samples = (
            unchecked_node(self._store, self._index - size + 1),
            unchecked_node(self._store, self._index - size // 2),
        )
        return hash((self.kind, size, *[node.text for node in samples if node.is_token]))

    def __repr__(self) -> str:
        # The text of a node may be long, and `quote` shows much less of it than this.
        beginning = self._store.text[self.start : min(self.end, self.start + 100)]
        shown = "missing" if self.is_missing else quote(beginning)
        return f"<Node {self.kind} {shown} at {self.line}:{self.column}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return node_of, (self._store, self._index)


class Walk:
    """An iterator over the nodes of a subtree. A step that raises can be taken again.

    Attributes:
        depth: How many levels the latest node is below the root of the walk.
    """

    def __init__(self, node: Node, order: str, skip: Callable[[Node], object] | None) -> None:
        if type(order) is not str:
            order = arguments.text(order, "order")
        if skip is not None:
            arguments.function(skip, "skip")
        if order not in ("pre", "post", "level"):
            raise ValueError(f'the order is "pre", "post" or "level", not {order!r}')
        self._store = store_of(node)
        self._should_skip = skip
        self._is_asking = False  # Whether that function is running.
        self._is_post_order = order == "post"
        self._is_level_order = order == "level"
        # The nodes still to visit are in `_pending` from `_head` on, with two integers for each: its
        # index and its depth. Level order uses this as a queue, and the other orders as a stack.
        # In post-order, `~index` stands for a node whose children have been pushed already.
        self._pending = native.new_vector()
        self._head = 0
        self._steps = 0
        self._push(node.index, 0)
        # The latest node, if its children are still to be pushed, or -1. They are pushed only at
        # the next step, so that the user can call `skip` first.
        self._unexpanded = -1
        self.depth = 0

    def __dealloc__(self) -> None:
        native.free(self._pending)

    def skip(self) -> None:
        """Leaves out the descendants of the latest node."""
        if self._is_post_order:
            raise ValueError("in post-order the children have come already; pass skip= to walk")
        self._unexpanded = -1

    def __iter__(self) -> Walk:
        return self

    def __next__(self) -> Node:
        return self._advance()

    def _advance(self) -> Node:
        if self._is_asking:
            raise RuntimeError("skip cannot take a step of its own walk")
        self._count_step()
        if self._unexpanded >= 0:
            self._push_children(self._unexpanded)
            self._unexpanded = -1
        while self._head < self._pending.length:
            if self._is_level_order:
                node = self._pending.items[self._head]
                self.depth = self._pending.items[self._head + 1]
                self._head += 2
            else:
                top = self._pending.length - 2
                node = self._pending.items[top]
                self.depth = self._pending.items[top + 1]
                if self._is_post_order and node >= 0 and self._store.sizes[node] > 1:
                    self._push_children(node)
                    self._pending.items[top] = ~node
                    continue
                self._pending.length = top
            if node < 0:
                return unchecked_node(self._store, ~node)
            self._unexpanded = node
            return unchecked_node(self._store, node)
        raise StopIteration

    def _push_children(self, node: int) -> None:
        """Adds a node's children so that the first comes out first, unless they are to be skipped."""
        child = node - 1
        before_subtree = node - self._store.sizes[node]
        if child == before_subtree:
            return
        if self._should_skip is not None and self._is_skipped(node):
            return
        low = self._pending.length
        try:
            while child > before_subtree:
                self._count_step()
                self._push(child, self.depth + 1)
                child -= self._store.sizes[child]
        finally:
            if child > before_subtree:  # It was interrupted, and the next step adds them all again.
                self._pending.length = low
        # They went in from right to left. That suits a stack, but a queue needs them reversed.
        # Their depths are equal, so only the indexes move.
        high = self._pending.length - 2
        items = self._pending.items
        while self._is_level_order and low < high:
            items[low], items[high] = items[high], items[low]
            low += 2
            high -= 2

    def _is_skipped(self, node: int) -> bool:
        should_skip: Any = self._should_skip
        self._is_asking = True
        try:
            return bool(should_skip(unchecked_node(self._store, node)))
        except StopIteration as error:
            # The loop over the walk would take this for its end.
            raise RuntimeError("skip raised StopIteration") from error
        finally:
            self._is_asking = False

    def _count_step(self) -> None:
        self._steps += 1
        native.poll(self._steps)

    def _push(self, node: int, depth: int) -> None:
        native.push(self._pending, node)
        native.push(self._pending, depth)


class Match(dict[str, Any]):
    """The captures of one match, by name. Each is a node, a list if it repeats, or None if absent.

    Attributes:
        node: The node that the pattern as a whole matched.
        pattern: The number of that pattern within the query, counted from 0.
    """

    node: Node
    pattern: int


native.seal(globals())
