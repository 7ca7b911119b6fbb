"""Turns the driver's log into the nodes of a tree (see `node_columns.py`).

An LR parser finishes nodes in post-order, so one pass over the log can append them: a shift adds a
token, and a reduction adds a parent for the subtrees before it, if its production makes a node.

The pass follows the parser's stack. Each symbol on it stands for a *run* of adjacent subtrees:
usually one, but any number for a spliced rule. Runs lie end to end, so the stack need only say
where each one starts.

A production's *shape* (see `tables/shapes.py`) says what its reduction does. NODE makes a node.
SPLICE leaves its children for its parent. COLLAPSE makes a node unless there is just one child, and
PASS_THROUGH has nothing to do. A node's field is UNLABELLED, which is 0, until a label is given to
it. The label `_` gives the field HIDDEN.

A log entry is a production's number for a reduction, and otherwise the negative number
`~(symbol << 2 | operation)`: see `runtime/log.py`.

This module is compiled with the types in tree_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit._copied import native
from lrkit._copied.packed_columns import pack, unpack, views
from lrkit.output.node_columns import add_root
from lrkit.runtime.session_kernel import Session
from lrkit.tables.shapes import COLLAPSE, HIDDEN, NODE, PASS_THROUGH, SPLICE, UNLABELLED, TreeShapes

LONG_RUN = 64  # In a SPLICE, a run that is longer than this is labelled by `_label_long_run`.
STEPS_BETWEEN_SIGNALS = 1 << 20  # A power of two. The passes look for Ctrl-C this often.


class LoadedShapes:
    """The fields of `TreeShapes` that shaping reads, as pointers where this is compiled."""

    def __init__(self, shapes: TreeShapes) -> None:
        self.held: list[Any] = []
        self.has_hidden_fields = shapes.has_hidden_fields
        self.production_shapes = native.held_ints(self.held, shapes.production_shapes)
        self.production_kinds = native.held_ints(self.held, shapes.production_kinds)
        self.label_offsets = native.held_ints(self.held, shapes.label_offsets)
        self.label_positions = native.held_ints(self.held, shapes.label_positions)
        self.label_fields = native.held_ints(self.held, shapes.label_fields)
        # Entry 0 is for a shift, and entry p + 1 for production p: 1 if it may add a node.
        may_add = [shape in (NODE, COLLAPSE) for shape in shapes.production_shapes]
        self.makes_node = native.held_ints(self.held, array("i", [1, *may_add]))


class Nodes:
    """The nodes of one tree. Call `build` on a new one.

    Attributes:
        array: The columns, as `packed_columns` describes. They may have room to spare.
        kinds, fields, sizes, starts, ends: The same, as pointers where this is compiled.
        count: The count of nodes.
        missing: The nodes that recovery inserted.
        labelled_runs: See `_label_long_run`.
    """

    def build(self, shapes: LoadedShapes, session: Session, spans: Any) -> None:
        """Shapes the log of a finished parse. `spans` holds the starts and the ends of its tokens."""
        driver = session.driver
        self.shapes = shapes
        self.table = driver.table
        self.missing: Any = ()
        self.labelled_runs: Any = None
        self.gil = native.new_gil()
        token_starts, token_ends = spans
        if min(len(token_starts), len(token_ends)) < driver.position:
            raise ValueError("the lexer gave fewer spans than tokens")
        if driver.has_edits:
            self._shape_repaired(session, token_starts, token_ends)
        else:
            self._shape(
                driver.log_memory, driver.log_length, driver.stack_size, token_starts, token_ends
            )
        if shapes.has_hidden_fields:
            self._drop_hidden()

        # The nodes are not yet one tree if the start rule made no node, or error nodes lie beside it.
        is_spliced = shapes.production_shapes[session.start] == SPLICE
        if is_spliced or not self.count or self.sizes[self.count - 1] < self.count:
            columns = unpack(self.array, self.count)
            kind = shapes.production_kinds[session.start]
            add_root(columns, kind, self.table.terminal_count, not is_spliced)
            self._take(pack(columns), len(columns[0]))

    def exact_array(self) -> array[int]:
        """The columns, with no room to spare, or too little to be worth a copy."""
        if len(self.array) // 4 - self.count <= self.count // 128:
            return self.array
        count = self.count
        exact = native.new_ints(4 * count)
        native.copy(native.shorts_from(exact, 0), self.kinds, count)
        native.copy(native.shorts_from(exact, count), self.fields, count)
        native.copy(native.ints_from(exact, count), self.sizes, count)
        native.check_signals()
        native.copy(native.ints_from(exact, 2 * count), self.starts, count)
        native.copy(native.ints_from(exact, 3 * count), self.ends, count)
        return exact

    def _take(self, packed: array[int], count: int) -> None:
        self.array = packed
        self.count = count
        room = len(packed) // 4
        self.kinds = native.shorts_from(packed, 0)
        self.fields = native.shorts_from(packed, room)
        self.sizes = native.ints_from(packed, room)
        self.starts = native.ints_from(packed, 2 * room)
        self.ends = native.ints_from(packed, 3 * room)

    def _shape_repaired(self, session: Session, starts: array[int], ends: array[int]) -> None:
        # Valid input never needs this kernel, so start-up does not pay for it.
        from lrkit.output.error_nodes_kernel import CleanLog, add_error_nodes

        driver = session.driver
        tables = session.tables
        clean = CleanLog(tables.parse_table, driver.log_memory, driver.log_length, starts, ends)
        self._shape(clean.log, clean.log_length, driver.stack_size, clean.starts, clean.ends)
        packed, count, self.missing = add_error_nodes(
            views(self.array), self.count, clean, self.table.terminal_count, tables.error_token
        )
        self._take(packed, count)

    def _shape(
        self, log: array[int], log_length: int, depth: int, starts: array[int], ends: array[int]
    ) -> None:
        """Makes the nodes of a log in which each entry is a reduction, or pushes the next token.

        The parser's stack must never have been deeper than `depth`.
        """
        entries = native.ints(log)
        makes_node = self.shapes.makes_node
        room = log_length
        # To count the nodes first saves a copy, which is worth it only in compiled code.
        for index in range(log_length if native.COMPILED else 0):
            room -= 1 - makes_node[max(entries[index], -1) + 1]
            native.poll(index)
        self._take(native.new_ints(4 * max(room, 1)), 0)
        run_array = native.new_ints(min(depth, log_length) + 1)
        run_starts = native.ints(run_array)
        self._append_without_gil(
            entries, log_length, run_starts, native.ints(starts), native.ints(ends)
        )

    def _append_without_gil(
        self, log: Any, log_length: int, run_starts: Any, token_starts: Any, token_ends: Any
    ) -> None:
        try:
            native.release_gil(native.refer_to(self.gil), log_length)
            self._append_nodes(log, log_length, run_starts, token_starts, token_ends)
        finally:
            native.hold_gil(native.refer_to(self.gil))

    def _append_nodes(
        self,
        log: array[int],
        log_length: int,
        run_starts: array[int],
        token_starts: array[int],
        token_ends: array[int],
    ) -> None:
        """The hot loop. The run of symbol `i` is the nodes from `run_starts[i]` up to the next run."""
        right_lengths = self.table.right_lengths
        terminal_count = self.table.terminal_count
        production_shapes = self.shapes.production_shapes
        production_kinds = self.shapes.production_kinds
        label_offsets = self.shapes.label_offsets
        label_positions = self.shapes.label_positions
        label_fields = self.shapes.label_fields
        kinds = self.kinds
        fields = self.fields
        sizes = self.sizes
        starts = self.starts
        ends = self.ends
        signal_mask = STEPS_BETWEEN_SIGNALS - 1

        run_starts[0] = 0
        depth = 0  # The count of symbols on the stack.
        count = 0  # The count of nodes, which is the index of the next one.
        token = 0  # The index of the next token.
        end = 0  # The end of the latest token.
        for index in range(log_length):
            entry = log[index]
            if entry < 0:
                kinds[count] = ~entry >> 2
                fields[count] = 0  # This is UNLABELLED.
                sizes[count] = 1
                starts[count] = token_starts[token]
                ends[count] = end = token_ends[token]
                token += 1
                count += 1
                depth += 1
                run_starts[depth] = count
                if not token & signal_mask:
                    native.check_signals()
                continue
            # The entry is the number of a production.
            shape = production_shapes[entry]
            if shape == PASS_THROUGH:
                continue
            depth -= right_lengths[entry]
            # Each label goes to those subtrees of its symbol's run that have none yet.
            label = label_offsets[entry + 1]
            first_label = label_offsets[entry]
            while label > first_label:
                label -= 1
                run = depth + label_positions[label]
                first = run_starts[run]
                node = run_starts[run + 1] - 1
                if shape == SPLICE and node - first > LONG_RUN and node - sizes[node] >= first:
                    native.hold_gil(native.refer_to(self.gil))
                    self._label_long_run(first, node, label_fields[label])
                    continue
                while node >= first:
                    if not fields[node]:
                        fields[node] = label_fields[label]
                    node -= sizes[node]
            first = run_starts[depth]
            if shape == NODE or (shape == COLLAPSE and not self._collapse(first, count - 1)):
                kinds[count] = production_kinds[entry]
                fields[count] = 0
                sizes[count] = count - first + 1
                ends[count] = end
                # The node starts at its first token. Any nodes before that token are empty.
                while first < count and kinds[first] >= terminal_count:
                    first += 1
                starts[count] = starts[first] if first < count else end
                count += 1
            depth += 1
            run_starts[depth] = count
        self.count = count

    def _collapse(self, first: int, node: int) -> bool:
        """Whether the run from `first` to `node` has exactly one subtree that is not hidden.

        If so, that subtree replaces its parent. Its label is cleared, so that it can take the label
        that is meant for the parent.
        """
        only_child = -1
        while node >= first:
            if self.fields[node] != HIDDEN:
                if only_child >= 0:
                    return False
                only_child = node
            node -= self.sizes[node]
        if only_child >= 0:
            self.fields[only_child] = UNLABELLED
        return only_child >= 0

    def _label_long_run(self, first: int, last: int, field: int) -> None:
        """Labels the subtrees of a run, but jumps over the parts that it has labelled before.

        `labelled_runs` maps the last node of each such part to its first. Without it, a rule such as
        `_a: x=_a b` would take quadratic time.
        """
        if self.labelled_runs is None:
            self.labelled_runs = {}
        node = last
        while node >= first:
            if not self.fields[node]:
                self.fields[node] = field
            if node in self.labelled_runs:
                node = self.labelled_runs.pop(node) - 1
            else:
                node -= self.sizes[node]
        self.labelled_runs[last] = first

    def _drop_hidden(self) -> None:
        """Removes the subtrees with the label `_`, in place."""
        kept_missing = self._missing_that_stay() if self.missing else ()
        index_array = native.new_ints(self.count)
        self._move_without_gil(native.ints(index_array))
        if self.missing:
            self.missing = list(map(index_array.__getitem__, kept_missing))

    def _move_without_gil(self, new_index: array[int]) -> None:
        try:
            native.release_gil(native.refer_to(self.gil), self.count)
            self._move_kept_nodes(new_index)
        finally:
            native.hold_gil(native.refer_to(self.gil))

    def _missing_that_stay(self) -> list[int]:
        """The inserted tokens that lie in no hidden subtree."""
        missing = set(self.missing)
        kept = []
        node = self.count - 1
        while node >= 0:
            if self.fields[node] == HIDDEN:
                node -= self.sizes[node]
                continue
            if self.starts[node] == self.ends[node] and node in missing:
                kept.append(node)
            native.poll(node)
            node -= 1
        kept.reverse()
        return kept

    def _move_kept_nodes(self, new_index: array[int]) -> None:
        """Also notes, for each node, how many nodes before it had been kept when it was reached."""
        kinds = self.kinds
        fields = self.fields
        sizes = self.sizes
        starts = self.starts
        ends = self.ends
        hidden = HIDDEN
        signal_mask = STEPS_BETWEEN_SIGNALS - 1
        kept = 0
        for node in range(self.count):
            new_index[node] = kept
            field = fields[node]
            size = sizes[node]
            first_kept = new_index[node - size + 1]
            # A hidden node is copied too, and then overwritten. That saves a branch.
            sizes[kept] = kept - first_kept + 1
            kinds[kept] = kinds[node]
            fields[kept] = field
            starts[kept] = starts[node]
            ends[kept] = ends[node]
            kept += field != hidden
            if (field == hidden) & (kept > first_kept):
                kept = first_kept  # Its descendants go with it.
            if node & signal_mask == signal_mask:
                native.check_signals()
        self.count = kept


native.seal(globals())
