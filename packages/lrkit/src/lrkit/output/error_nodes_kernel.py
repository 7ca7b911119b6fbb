"""The passes that only some trees need: for error recovery, and for hidden tokens.

Compiled with the types in revise_kernel.pxd, if possible.
"""

from __future__ import annotations

from array import array

from lrkit.runtime import log as entries
from lrkit.tables import shapes as layout
from lrkit.tables.parse_table import ParseTable

SHIFT = entries.SHIFT
INSERT = entries.INSERT
SKIP = entries.SKIP
HIDDEN = layout.HIDDEN
PUNCTUATION_FIELD = layout.PUNCTUATION_FIELD


class Repaired:
    """A log with repairs, recast as that of an input that needed none.

    Attributes:
        log: Shifts and reductions only, `logged` of them.
        starts: Those of its tokens, the inserted ones among them. Likewise `ends`.
        inserted: The numbers of the inserted tokens.
        skipped: By the number of the token that they precede, the first and last of the input's
            tokens that were left out there.
    """

    def __init__(
        self, table: ParseTable, log: array[int], logged: int, starts: array[int], ends: array[int]
    ) -> None:
        self.log, self.starts, self.ends, self.terminals = [
            array("i", [0]) * (logged + 1) for _ in range(4)
        ]
        self.input_starts, self.input_ends = starts, ends
        self.inserted: set[int] = set()
        self.skipped: dict[int, tuple[int, int]] = {}
        self._recast(table.right_lengths, log, logged)

    def _recast(self, lengths: array[int], log: array[int], logged: int) -> None:
        clean, starts, ends, terminals = self.log, self.starts, self.ends, self.terminals
        # For each symbol on the stack, where it begins: in the new log, its tokens, the input's.
        marks = array("i", [0]) * (3 * logged + 3)
        top = written = token = read = kept = 0
        for index in range(logged):
            entry = log[index]
            operation = ~entry & 3
            if entry >= 0:
                top -= 3 * lengths[entry]
            elif operation == SKIP:
                terminals[read] = ~entry >> 2
                read += 1
                continue
            elif operation != SHIFT and operation != INSERT:
                top -= 3
                for lost in range(marks[top + 1], token):
                    self.inserted.discard(lost)
                    self.skipped.pop(lost, None)
                written, token, kept = marks[top], marks[top + 1], marks[top + 2]
                continue
            else:
                if kept < read:
                    self.skipped[token] = (kept, read - 1)
                if operation == SHIFT:
                    starts[token], ends[token] = self.input_starts[read], self.input_ends[read]
                    terminals[read] = ~entry >> 2
                    read += 1
                else:
                    starts[token] = ends[token] = self.input_ends[read - 1] if read else 0
                    self.inserted.add(token)
                kept = read
                token += 1
            clean[written] = entry
            written += 1
            top += 3
            marks[top], marks[top + 1], marks[top + 2] = written, token, kept
        if kept < read:
            self.skipped[token] = (kept, read - 1)
        self.logged = written


def graft(
    old: tuple[array[int], ...], count: int, repaired: Repaired, error_kind: int, recovery: int
) -> tuple[tuple[array[int], ...], int, list[int]]:
    """Adds an error node for each run of skipped tokens, as high in the tree as its place allows.

    Yacc's `error` token, the terminal `recovery`, becomes that node. Also returns the new count of
    nodes, and the missing ones.
    """
    old_kinds, old_fields, old_sizes, old_starts, old_ends = old
    room = count + sum([last - first + 2 for first, last in repaired.skipped.values()])
    columns = tuple([array(code, [0]) * room for code in "HHiii"])
    kinds, fields, sizes, starts, ends = columns
    moved = array("i", [0]) * (count + 1)  # where a subtree that began at each old node now begins
    missing = []
    at = token = 0
    latest, latest_start = -1, 0  # the latest error node
    for node in range(count + 1):
        moved[node] = at
        is_token = node == count or old_kinds[node] < error_kind
        absorbs = node < count and old_kinds[node] == recovery
        if is_token and token in repaired.skipped:
            first, last = repaired.skipped[token]
            for each in range(first, last + 1):
                kinds[at], sizes[at] = repaired.terminals[each], 1
                starts[at], ends[at] = repaired.input_starts[each], repaired.input_ends[each]
                at += 1
            latest, latest_start = at, starts[moved[node]]
            kinds[at], fields[at], sizes[at] = error_kind, PUNCTUATION_FIELD, at - moved[node] + 1
            starts[at], ends[at] = latest_start, ends[at - 1]
            if not absorbs:
                at += 1
                moved[node] = at
        if node == count:
            break
        first = moved[node - old_sizes[node] + 1]
        kinds[at] = error_kind if absorbs else old_kinds[node]
        fields[at], sizes[at] = old_fields[node], at - first + 1
        starts[at], ends[at] = old_starts[node], old_ends[node]
        if latest >= first:
            # Only empty nodes, if any, lie before an error node that leads its parent.
            lead = first
            while kinds[lead] >= error_kind and lead < latest:
                lead += 1
            starts[at] = min(starts[at], starts[lead] if lead < latest else latest_start)
        if is_token:
            if token in repaired.inserted and not absorbs:
                missing.append(at)
            token += 1
        at += 1
    return columns, at, missing


def drop_hidden(columns: tuple[array[int], ...], count: int, missing: list[int]) -> int:
    """Closes up the columns and `missing` in place, and returns the new count of nodes."""
    kinds, fields, sizes, starts, ends = columns
    node = count - 1
    while node >= 0:
        first = node - sizes[node] + 1 if fields[node] == HIDDEN else node
        for index in range(first, node):
            fields[index] = HIDDEN
        node = first - 1
    moved = array("i", [0]) * (count + 1)  # each node's new index, or that of the next that stays
    kept = 0
    for node in range(count):
        moved[node] = kept
        if fields[node] != HIDDEN:
            sizes[kept] = kept - moved[node - sizes[node] + 1] + 1
            kinds[kept], fields[kept] = kinds[node], fields[node]
            starts[kept], ends[kept] = starts[node], ends[node]
            kept += 1
    moved[count] = kept
    inserted = missing[:]
    missing.clear()
    for node in inserted:
        if moved[node] < moved[node + 1]:
            missing.append(moved[node])
    return kept
