"""The columns that hold a tree, and the loops over them.

A tree has no object for each node. Its nodes are numbered in post-order, so children come before
their parent, and five parallel arrays have an entry for each. This is the tree of `1+2*3`:

                          index   kinds    fields   sizes   starts   ends
    Add                     6     Add                 7       0       5
    ├─ "1"                  0     NUMBER   left       1       0       1
    ├─ "+"                  1     +                   1       1       2
    └─ Mul                  5     Mul      right      4       2       5
       ├─ "2"               2     NUMBER   left       1       2       3
       ├─ "*"               3     *                   1       3       4
       └─ "3"               4     NUMBER   right      1       4       5

In the order of their indexes, the nodes are stored like this:

    index     0     1     2     3     4     5     6
    node     "1"   "+"   "2"   "*"   "3"   Mul   Add
    sizes     1     1     1     1     1     4     7
                         └─── Mul's subtree ──┘

`sizes` counts the nodes of each subtree, and that alone gives the shape:

- The root is the last node.
- The subtree of node `i` is the range from `i - sizes[i] + 1` to `i`. For Mul, that is 2 to 5.
- The last child of node `i`, if it has children, is `i - 1`.
- The sibling before a child `c` is `c - sizes[c]`, if that is still in the parent's subtree.

So a loop over a node's children goes from right to left. For Add, it visits 5, 1 and 0:

    child = node - 1
    while child > node - sizes[node]:
        child -= sizes[child]

This module is compiled if possible, with the C types in store_kernel.pxd.
"""

from __future__ import annotations

from array import array
from collections.abc import Collection, Sequence
from typing import Any

from treekit._copied import native, packed_columns
from treekit._copied.places import Places
from treekit.core.document import Document
from treekit.core.schema import ERROR_KIND, SKIPPED, Schema

IS_COMPILED = not __file__.endswith(".py")

_NONE_MISSING: frozenset[int] = frozenset()


class Store:
    """All the data of one tree. It is immutable, but for what it computes on demand.

    The five columns lie in one array, as `packed_columns` describes.

    Attributes:
        text: The source text.
        name: What messages call the source.
        schema: The meaning of the numbers in `kinds` and `fields`.
        kinds: For each node, an index into `kind_names`.
        fields: For each node, an index into `field_names`: its label within its parent.
        sizes: For each node, the count of nodes in its subtree, itself included.
        starts: For each node, the offset of its first character.
        ends: For each node, the offset just past its last character.
        node_count: The length of each column.
        missing: The tokens that error recovery inserted.
        comments: `(kind, start, end)` for each comment, in the order of the text.
        errors: The diagnostics of a parse that recovered.
        places: The lines and columns that the tokens came with. See `_copied/places.py`.
        kind_names, field_names, token_kind_count: Parts of the schema, kept here for quick access.
        links, child_arrays: The indexes of links_kernel.py. Each index is None until it is needed.
        segments, descent_steps: The index of offsets_kernel.py, and the work done without it.
        comment_margins, solid_leaves: The indexes of comments_kernel.py.
    """

    def __init__(
        self,
        text: str,
        name: str,
        schema: Schema,
        columns: tuple[array[int], ...],
        missing: frozenset[int],
        comments: tuple[tuple[str, int, int], ...],
        errors: tuple[Any, ...],
        places: Places = (),
    ) -> None:
        self.set_columns(packed_columns.pack(columns), len(columns[0]))
        self.set_source(text, name, missing, comments, errors, places)
        self.schema = schema
        self.kind_names = schema.kinds
        self.field_names = schema.field_names
        self.token_kind_count = schema.token_kind_count
        self.verify()

    def set_columns(self, packed: array[int], count: int) -> None:
        """Takes over the array. Compiled, the store points into it, so nothing may change it later."""
        self._packed = packed
        self.node_count = count
        room = len(packed) // 4
        if not 0 < count <= room:
            raise ValueError("the columns of a tree must have at least one node")
        self.kinds = native.shorts_from(packed, 0)
        self.fields = native.shorts_from(packed, room)
        self.sizes = native.ints_from(packed, room)
        self.starts = native.ints_from(packed, 2 * room)
        self.ends = native.ints_from(packed, 3 * room)
        self.links: array[int] | None = None
        self.child_arrays: dict[int | tuple[int, str], array[int]] | None = None
        self.segments: array[int] | None = None
        self.descent_steps = 0
        self.comment_margins: array[int] | None = None
        self.solid_leaves: array[int] | None = None

    def set_source(
        self,
        text: str,
        name: str,
        missing: Collection[int],
        comments: Sequence[tuple[str, int, int]],
        errors: tuple[Any, ...],
        places: Places,
    ) -> None:
        self.text = native.required(text)
        self.name = name
        self.places = places
        self.missing = frozenset(missing) if missing else _NONE_MISSING
        self.comments = tuple(comments) if comments else ()
        self.errors = errors
        self._document: Document | None = None

    @property
    def columns(self) -> list[memoryview]:
        """The five columns, for modules that are not kernels and so cannot see the attributes."""
        return [view[: self.node_count].toreadonly() for view in packed_columns.views(self._packed)]

    @property
    def document(self) -> Document:
        """The text and the name together, for spans to refer to."""
        if self._document is None:
            self._document = Document(self.text, self.name, self.places)
        return self._document

    def __reduce__(self) -> tuple[Any, ...]:
        return Store, (
            self.text,
            self.name,
            self.schema,
            packed_columns.unpack(self._packed, self.node_count),
            self.missing,
            self.comments,
            self.errors,
            self.places,
        )

    def verify(self) -> None:
        """Checks that the columns form a tree, because the compiled loops check no bounds."""
        if not IS_COMPILED:
            return
        kind_count = len(self.kind_names)
        field_count = len(self.field_names)
        text_length = len(self.text)
        step = 0
        for node in range(self.node_count):
            native.poll(node)
            size = self.sizes[node]
            in_range = (
                0 < size <= node + 1
                and self.kinds[node] < kind_count
                and self.fields[node] < field_count
            )
            # The subtrees of the children must fill the node's own subtree exactly.
            child = node - 1
            while in_range and child > node - size:
                step += 1
                native.poll(step)
                child -= self.sizes[child]
            if not (in_range and child == node - size):
                raise ValueError(f"the columns are no tree: node {node} is malformed")
            if not 0 <= self.starts[node] <= self.ends[node] <= text_length:
                raise ValueError(f"the columns are no tree: node {node} lies outside the text")
        if self.sizes[self.node_count - 1] != self.node_count:
            raise ValueError("the columns are no tree: they have several roots")

    def find(self, root: int, kind_mask: bytes) -> array[int]:
        """The nodes of a subtree whose kinds have a 1 in `kind_mask`, in pre-order.

        A first pass counts them. A second goes backwards and fills the result from its end. It
        meets a node before that node's descendants, but in pre-order the node must stand in front
        of them. So the node waits on a stack until the pass has left its subtree.
        """
        if len(kind_mask) != len(self.kind_names):
            raise ValueError("the mask is that of another schema")
        mask = kind_mask  # Compiled, this is a pointer.
        first = root - self.sizes[root] + 1
        count = 0
        for node in range(first, root + 1):
            native.poll(node)
            count += mask[self.kinds[node]]
        result = native.new_ints(count)
        slots = native.ints(result)
        stack_array = native.new_ints(count + 1)
        stack = native.ints(stack_array)
        top = 0  # The index of the top entry. Entry 0 is not used.
        # The last step, to `first - 1`, leaves every subtree and so empties the stack.
        for node in range(root, first - 2, -1):
            native.poll(node)
            if node < first or mask[self.kinds[node]]:
                while top and stack[top] - self.sizes[stack[top]] >= node:
                    count -= 1
                    native.poll(count)
                    slots[count] = stack[top]
                    top -= 1
                if node >= first:
                    top += 1
                    stack[top] = node
        return result

    def subtrees_equal(self, root: int, other: Store, other_root: int) -> bool:
        """Whether two subtrees have the same shape, kinds, labels and token texts.

        The labels of the two roots do not count. Kinds and labels are compared by name, because
        the two schemas may number them differently.
        """
        if self is other and root == other_root:
            return True
        size = self.sizes[root]
        if size != other.sizes[other_root]:
            return False
        for distance in range(size):
            native.poll(distance)
            ours = root - distance
            theirs = other_root - distance
            is_token = self.kinds[ours] < self.token_kind_count
            if (
                self.sizes[ours] != other.sizes[theirs]
                or is_token != (other.kinds[theirs] < other.token_kind_count)
                or self.kind_names[self.kinds[ours]] != other.kind_names[other.kinds[theirs]]
                or (is_token and self.text_of(ours) != other.text_of(theirs))
                or (distance and self.label_of(ours) != other.label_of(theirs))
            ):
                return False
        return True

    def check_node(self, node: int) -> None:
        """Call this on an index that came from Python."""
        if not 0 <= node < self.node_count:
            raise IndexError(f"the tree has no node {node}")

    def text_of(self, node: int) -> str:
        return self.text[self.starts[node] : self.ends[node]]

    def label_of(self, node: int) -> str | None:
        return self.field_names[self.fields[node]]

    def has_label(self, node: int, label: str) -> bool:
        name = self.field_names[self.fields[node]]
        return name is label or (name is not None and name == label)

    def is_skipped(self, node: int) -> bool:
        """Whether it is an error node that holds tokens which error recovery skipped."""
        self.check_node(node)
        if self.fields[node] != SKIPPED or self.kinds[node] < self.token_kind_count:
            return False
        return self.kind_names[self.kinds[node]] == ERROR_KIND


native.seal(globals())
