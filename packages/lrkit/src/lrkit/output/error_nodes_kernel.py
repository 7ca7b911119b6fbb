"""Makes the tree of a parse that needed error recovery.

`tree_kernel` knows nothing of errors, which keeps it fast. So a pass runs before it and one after:

1. `CleanLog` rewrites the log as if the input had been correct. It leaves out what was skipped or
   popped, and gives each inserted token a place in the text.
2. `add_error_nodes` puts the skipped tokens back into the finished tree, under error nodes.

Tokens are numbered in two ways here. *Input tokens* are those of the text. *Clean tokens* are those
of the clean log: the input tokens that were parsed, and the inserted ones.

A log entry is a production's number for a reduction, and otherwise the negative number
`~(symbol << 2 | operation)`: see `runtime/log.py`.

This module is compiled with the types in error_nodes_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array

from lrkit._copied import native
from lrkit._copied.packed_columns import views
from lrkit.runtime import log as log_format
from lrkit.tables import shapes as shape_constants
from lrkit.tables.parse_table import ParseTable

# The .pxd file makes these copies C integers.
SHIFT = log_format.SHIFT
SKIP = log_format.SKIP
POP = log_format.POP
SKIPPED = shape_constants.SKIPPED


class CleanLog:
    """A log with repairs, rewritten as that of an input that needed none.

    Attributes:
        log, log_length: The new log, which has no SKIP and no POP, and its count of entries.
        starts, ends: The span of each clean token. An inserted one is empty, and lies at the end of
            the input token before it.
        input_terminals, input_starts, input_ends: The terminal and span of each input token.
        inserted: The clean tokens that were inserted.
        skipped: Maps a clean token to the first and last input tokens that were skipped just before
            it. Those skipped at the very end are under the count of clean tokens.
    """

    def __init__(
        self,
        table: ParseTable,
        log: array[int],
        log_length: int,
        input_starts: array[int],
        input_ends: array[int],
    ) -> None:
        self.log, self.starts, self.ends, self.input_terminals = [
            native.new_ints(log_length + 1) for _ in range(4)
        ]
        self.input_starts = native.required(input_starts)
        self.input_ends = native.required(input_ends)
        self.inserted: set[int] = set()
        self.skipped: dict[int, tuple[int, int]] = {}
        self._rewrite(table.right_lengths, native.required(log), log_length)

    def _rewrite(self, right_lengths: array[int], log: array[int], log_length: int) -> None:
        clean_log = self.log
        starts = self.starts
        ends = self.ends
        input_terminals = self.input_terminals
        written = 0  # The count of entries in the clean log.
        token = 0  # The count of clean tokens.
        consumed = 0  # The count of input tokens that the log has shifted or skipped.
        placed = 0  # How many of those are clean tokens or are listed in `skipped`.
        # This follows the parser's stack. For each symbol it has three numbers: `written`, `token`
        # and `placed` as they were just after the push. A POP goes back to those of the one below.
        stack = native.new_ints(3 * log_length + 3)
        stack[0] = stack[1] = stack[2] = 0
        top = 0
        for index in range(log_length):
            native.poll(index)
            entry = log[index]
            operation = ~entry & 3
            if entry >= 0:
                top -= 3 * right_lengths[entry]
            elif operation == SKIP:
                input_terminals[consumed] = ~entry >> 2
                consumed += 1
                continue
            elif operation == POP:
                top -= 3
                for popped in range(stack[top + 1], token):
                    self.inserted.discard(popped)
                    self.skipped.pop(popped, None)
                written = stack[top]
                token = stack[top + 1]
                placed = stack[top + 2]
                continue
            else:
                if placed < consumed:
                    self.skipped[token] = (placed, consumed - 1)
                if operation == SHIFT:
                    starts[token] = self.input_starts[consumed]
                    ends[token] = self.input_ends[consumed]
                    input_terminals[consumed] = ~entry >> 2
                    consumed += 1
                else:
                    starts[token] = ends[token] = self.input_ends[consumed - 1] if consumed else 0
                    self.inserted.add(token)
                placed = consumed
                token += 1
            clean_log[written] = entry
            written += 1
            top += 3
            stack[top] = written
            stack[top + 1] = token
            stack[top + 2] = placed
        if placed < consumed:
            self.skipped[token] = (placed, consumed - 1)
        self.log_length = written


def add_error_nodes(
    old_columns: list[memoryview],
    old_count: int,
    clean: CleanLog,
    error_kind: int,
    error_token: int,
) -> tuple[array[int], int, list[int]]:
    """Copies the tree of a clean log, and adds an error node for each run of skipped tokens.

    An error node goes as high in the tree as its place in the text allows. It gets the label
    SKIPPED, which says that it is no part of its parent's rule. Yacc's `error` token,
    whose terminal is `error_token`, differs: it becomes the error node itself, and keeps its label.

    Returns the new packed columns, the count of nodes in them, and the nodes of the inserted tokens.
    """
    old_kinds, old_fields, old_sizes, old_starts, old_ends = [
        native.required(each) for each in old_columns
    ]
    native.required(clean)
    added = sum([last - first + 2 for first, last in clean.skipped.values()])
    packed = native.new_ints(4 * (old_count + added))
    kinds, fields, sizes, starts, ends = views(packed)
    # If an old subtree begins at node `n`, its copy begins at `new_first[n]`.
    new_first = native.new_ints(old_count + 1)
    missing = []
    count = 0  # The count of new nodes, which is the index of the next one.
    token = 0  # The next clean token.
    error_node = -1  # The latest error node.
    error_start = 0  # The start of that node in the text.
    # The extra round stands for the end of input, before which tokens may have been skipped too.
    for node in range(old_count + 1):
        native.poll(node)
        new_first[node] = count
        is_token = node == old_count or old_kinds[node] < error_kind
        is_error_token = node < old_count and old_kinds[node] == error_token
        if is_token and token in clean.skipped:
            first, last = clean.skipped[token]
            for skipped in range(first, last + 1):
                kinds[count] = clean.input_terminals[skipped]
                fields[count] = 0  # This is UNLABELLED.
                sizes[count] = 1
                starts[count] = clean.input_starts[skipped]
                ends[count] = clean.input_ends[skipped]
                native.poll(skipped)
                count += 1
            error_node = count
            error_start = starts[new_first[node]]
            kinds[count] = error_kind
            fields[count] = SKIPPED
            sizes[count] = count - new_first[node] + 1
            starts[count] = error_start
            ends[count] = ends[count - 1]
            # The copy of an `error` token overwrites this node, and so takes over its children.
            if not is_error_token:
                count += 1
                new_first[node] = count
        if node == old_count:
            break
        first = new_first[node - old_sizes[node] + 1]
        kinds[count] = error_kind if is_error_token else old_kinds[node]
        fields[count] = old_fields[node]
        sizes[count] = count - first + 1
        starts[count] = old_starts[node]
        ends[count] = old_ends[node]
        if error_node >= first:
            # The subtree holds skipped tokens, so its first token may be one of them. Any nodes
            # before its first token are empty.
            leaf = first
            while kinds[leaf] >= error_kind and leaf < error_node:
                leaf += 1
            starts[count] = min(starts[count], starts[leaf] if leaf < error_node else error_start)
        if is_token:
            if token in clean.inserted and not is_error_token:
                missing.append(count)
            token += 1
        count += 1
    return packed, count, missing


native.seal(globals())
