"""Turns the driver's log into the columns of a tree, in post-order. Compiled if possible.

Each symbol on the parser's stack stands for a run of finished subtrees: one, or for a spliced rule
any number. Skipped tokens wait for the next shift, so that they land between nodes, as high in the
tree as their place allows.
"""

from __future__ import annotations

from array import array

from lrkit.automaton.table import Table
from lrkit.runtime import log as entries
from lrkit.runtime import shapes as layout
from lrkit.runtime.shapes import Shapes

SHIFT = entries.SHIFT
INSERT = entries.INSERT
SKIP = entries.SKIP
NODE = layout.NODE
SPLICE = layout.SPLICE
UNLABELLED = layout.UNLABELLED
PASSED_OVER = layout.PASSED_OVER
HIDDEN = layout.HIDDEN


class Shaper:
    """After `run`, the columns hold `count` nodes, and `missing` lists the inserted tokens."""

    def __init__(self, table: Table, shapes: Shapes, recovery_terminal: int) -> None:
        self.lengths, self.offsets = table.lengths, table.offsets
        self.modes, self.makes = shapes.modes, shapes.makes
        self.labelled, self.labels = shapes.labelled, shapes.labels
        self.hides = shapes.hides
        self.error_kind = table.terminals
        self.recovery_terminal = recovery_terminal
        self.missing: list[int] = []
        self.count = 0
        self.token = 0  # the next one to emit
        self.end = 0  # of the last one emitted
        self.skipped = 0  # tokens that wait
        self.popped = -1  # the first node given up to the error token

    def _allocate(self, logged: int) -> int:
        """Makes room for the most that the log can need, and returns its count of tokens."""
        log, lengths, modes = self.log, self.lengths, self.modes
        nodes, tokens, depth, deepest = 2, 0, 0, 0
        for index in range(logged):
            entry = log[index]
            if entry >= 0:
                depth += 1 - lengths[entry]
                nodes += modes[entry] != SPLICE
            elif ~entry & 3 == SHIFT:
                depth, nodes, tokens = depth + 1, nodes + 1, tokens + 1
            else:
                depth, nodes, tokens = depth + 1, nodes + 2, tokens + (~entry & 3 == SKIP)
            deepest = max(deepest, depth)
        self.columns = tuple([array(code, [0]) * nodes for code in "HHiii"])
        self.kinds, self.fields, self.sizes, self.starts, self.ends = self.columns
        # For each symbol on the stack: its first node, the first that is not a leading error,
        # how many subtrees show, its first token's offset, and where unlabelled ones may lie.
        self.begins, self.leads, self.counts, self.origins, self.lows, self.highs = [
            array("i", [0]) * (deepest + 2) for _ in range(6)
        ]
        return tokens

    def run(
        self, log: array[int], logged: int, start: int, starts: array[int], ends: array[int]
    ) -> None:
        self.log, self.token_starts, self.token_ends = log, starts, ends
        if self._allocate(logged) > min(len(starts), len(ends)):
            raise ValueError("the lexer gave fewer spans than tokens")
        top = 0
        for index in range(logged):
            entry = self.log[index]
            if entry >= 0:
                top = self._reduce(entry, top)
            elif ~entry & 3 == SKIP:
                self.skipped += 1
            elif ~entry & 3 == SHIFT or ~entry & 3 == INSERT:
                self._shift(~entry >> 2, ~entry & 3, top, index)
                top += 1
            else:
                top -= 1
                self.popped = self.begins[top]
        self._finish(start, logged)

    def _emit(self, kind: int, first: int, start: int) -> None:
        node = self.count
        self.kinds[node] = kind
        self.sizes[node] = node - first + 1
        self.starts[node] = start
        self.ends[node] = self.end
        self.count = node + 1

    def _emit_token(self, kind: int) -> None:
        self.end = self.token_ends[self.token]
        self._emit(kind, self.count, self.token_starts[self.token])
        self.token += 1

    def _emit_error(self, index: int) -> None:
        """Gathers what was popped and skipped before this entry of the log."""
        first = self.count if self.popped < 0 else self.popped
        waiting, place = self.skipped, index
        while waiting:
            place -= 1
            waiting -= self.log[place] < 0 and ~self.log[place] & 3 == SKIP
        while place < index:
            if self.log[place] < 0 and ~self.log[place] & 3 == SKIP:
                self._emit_token(~self.log[place] >> 2)
            place += 1
        start, child = self.end, self.count - 1
        while child >= first:
            start, self.fields[child] = self.starts[child], UNLABELLED
            child -= self.sizes[child]
        self._emit(self.error_kind, first, start)
        self.skipped, self.popped = 0, -1

    def _shift(self, terminal: int, operation: int, top: int, index: int) -> None:
        self.begins[top] = self.leads[top] = self.count if self.popped < 0 else self.popped
        if operation == INSERT and terminal == self.recovery_terminal:
            self._emit_error(index)
        else:
            if self.skipped:
                self._emit_error(index)
                self.fields[self.count - 1] = PASSED_OVER
                self.leads[top] = self.count
            if operation == SHIFT:
                self._emit_token(terminal)
            else:
                self.missing.append(self.count)
                self._emit(terminal, self.count, self.end)
        self.counts[top] = 1
        self.origins[top] = self.starts[self.count - 1]
        self.lows[top] = self.highs[top] = self.count - 1

    def _reduce(self, production: int, top: int) -> int:
        base = top - self.lengths[production]
        if self.labelled[production]:
            for place in range(base, top):
                label = self.labels[self.offsets[production] + place - base]
                if label:
                    self._label(place, label)
        begin = self.begins[base] if base < top else self.count
        lead, origin, shown, low, high = self.count, -1, 0, self.count, -1
        place, following = top, self.count
        while place > base:
            place -= 1
            shown += self.counts[place]
            if self.origins[place] >= 0:
                origin = self.origins[place]
            if self.begins[place] < following:
                lead, following = self.leads[place], self.begins[place]
            if self.lows[place] <= self.highs[place]:
                low, high = self.lows[place], max(high, self.highs[place])
        mode = self.modes[production]
        if mode == NODE or (mode != SPLICE and shown != 1):
            self._emit(self.makes[production], lead, self.end if origin < 0 else origin)
            shown, low, high = 1, self.count - 1, self.count - 1
        elif mode != SPLICE:
            low = high = self._only_child(lead)
            self.fields[low] = UNLABELLED
        self.begins[base], self.leads[base], self.counts[base] = begin, lead, shown
        self.origins[base], self.lows[base], self.highs[base] = origin, low, high
        return base + 1

    def _label(self, place: int, label: int) -> None:
        node = self.highs[place]
        while node >= self.lows[place]:
            if self.fields[node] == UNLABELLED:
                self.fields[node] = label
                self.counts[place] -= label == HIDDEN
            node -= self.sizes[node]
        self.lows[place] = self.highs[place] + 1

    def _only_child(self, first: int) -> int:
        node = self.count - 1
        while node - self.sizes[node] >= first and (
            self.fields[node] == HIDDEN
            or (self.kinds[node] == self.error_kind and self.fields[node] == PASSED_OVER)
        ):
            node -= self.sizes[node]
        return node

    def _finish(self, start: int, logged: int) -> None:
        """Leaves one root, which takes in any error nodes that lie outside it."""
        kind = self.makes[start]
        origin = self.origins[0]
        if self.hides:
            self._drop_hidden()
        last = self.count - 1
        if self.modes[start] != SPLICE and last >= 0:
            if self.sizes[last] == self.count and not self.skipped:
                return
            if self.kinds[last] > self.error_kind:
                kind, self.count = self.kinds[last], last
        if self.skipped:
            self._emit_error(logged)
        child = self.count - 1
        while child >= 0:
            if self.kinds[child] == self.error_kind:
                origin = self.starts[child] if origin < 0 else min(origin, self.starts[child])
            child -= self.sizes[child]
        self._emit(kind, 0, max(origin, 0))

    def _drop_hidden(self) -> None:
        kinds, fields, sizes = self.kinds, self.fields, self.sizes
        node = self.count - 1
        while node >= 0:
            first = node - sizes[node] + 1 if fields[node] == HIDDEN else node
            for index in range(first, node):
                fields[index] = HIDDEN
            node = first - 1
        # The new index of each node, or of the next one that stays.
        moved = array("i", [0]) * (self.count + 1)
        kept = 0
        for node in range(self.count):
            moved[node] = kept
            if fields[node] != HIDDEN:
                sizes[kept] = kept - moved[node - sizes[node] + 1] + 1
                kinds[kept], fields[kept] = kinds[node], fields[node]
                self.starts[kept], self.ends[kept] = self.starts[node], self.ends[node]
                kept += 1
        moved[self.count] = kept
        inserted, self.missing = self.missing, []
        for node in inserted:
            if moved[node] < moved[node + 1]:
                self.missing.append(moved[node])
        self.count = kept
