"""The search for the cheapest repairs. Compiled with the types in search_kernel.pxd, if possible.

After CPCT+ (Diekmann and Tratt, "Don't panic! Better, fewer, syntax errors for LR parsers", 2020):
Dijkstra's algorithm over inserts, deletes and shifts, in which a repair succeeds once three tokens
in a row shift. Two departures. It starts a few tokens before the error, where the fault often lies.
And of the repairs that lead to one configuration it keeps only the likeliest, since one is reported.
"""

from __future__ import annotations

from array import array
from heapq import heappop, heappush
from typing import Any

from lrkit.runtime import log as entries
from lrkit.tables import recovery as limits
from lrkit.tables.parse_table import ParseTable
from lrkit.tables.recovery import RecoveryTables

SHIFT = entries.SHIFT
INSERT = entries.INSERT
SKIP = entries.SKIP
FORBIDDEN = limits.FORBIDDEN

SHIFTS = 3
MAX_REDUCTIONS = 2000  # for one token; a repair that needs more is not tried

# A score is a cost, then how far back the repair starts, then how unlikely its edits are.
COST = 1 << 16
BACK = 1 << 10

STUCK = -1
ACCEPTS = -2


class Search:
    """A stack is a number: up to the driver's `top`, that much of the driver's own; above, an entry
    of `rows` on the stack in `parents`. Equal stacks have equal numbers.

    A repair is a linked list, last step first, of (operation, terminal, earlier steps).
    """

    def __init__(
        self,
        table: ParseTable,
        facts: RecoveryTables,
        oddness: array[int],
        stack: array[int],
        top: int,
        lookahead: Any,
        error: int,
    ) -> None:
        """`error` is how many tokens ahead the error lies. `oddness` is that of each insert."""
        self.moves, self.lefts, self.lengths = table.moves, table.left_sides, table.right_lengths
        self.starts = table.start_count
        self.delete_costs, self.oddness = facts.delete_costs, oddness
        self.base, self.top, self.at, self.error = stack, top, lookahead.at, error
        groups: dict[int, array[int]] = {}
        for terminal, cost in enumerate(facts.insert_costs):
            if cost < FORBIDDEN:
                groups.setdefault(cost, array("i")).append(terminal)
        self.groups = list(groups.items())
        self.rows: list[int] = []
        self.parents: list[int] = []
        self.numbers: dict[int, int] = {}
        self.scratch = array("i", [0]) * (MAX_REDUCTIONS + 2)
        self.queue: list[tuple[Any, ...]] = []
        self.best: dict[tuple[int, int, int], int] = {}
        self.found: dict[tuple[int, int], tuple[int, Any]] = {}
        self.respellings: dict[int, list[tuple[int, int]]] = {}  # position ▶ (terminal, cost)
        self.steps = 0

    def begin(self) -> None:
        self._follow(0, self.top, 0, 0, None, False)

    def next_cost(self) -> int:
        """The cost of the repairs that `explore` would find next, or FORBIDDEN."""
        return self.queue[0][0] // COST if self.queue else FORBIDDEN

    def explore(self, budget: int) -> list[tuple[int, Any]]:
        """Tries all edits of the next cost. Returns the score and steps of each that succeeds."""
        limit = (self.next_cost() + 1) * COST
        self.found = {}
        while self.queue and self.queue[0][0] < limit and self.steps < budget:
            score, _, edit, stack, cursor, position, repair = heappop(self.queue)
            if isinstance(edit, array):
                self._insert_each(edit, score, stack, cursor, position, repair)
                continue
            _, own, after = self.at(cursor, self._row(stack))
            repair = (SKIP, own, repair)
            if edit is not None:
                stack, repair = self._take(stack, edit), (INSERT, edit, repair)
            if stack >= 0:
                self._follow(score, stack, after, position + 1, repair, edit is None)
        return sorted(self.found.values(), key=_first)

    def _insert_each(
        self, terminals: array[int], score: int, stack: int, cursor: int, position: int, repair: Any
    ) -> None:
        row = self._row(stack)
        for terminal in terminals:
            if self.moves[row + terminal]:
                after = self._take(stack, terminal)
                if after >= 0:
                    edited = (INSERT, terminal, repair)
                    self._follow(
                        score + self.oddness[terminal], after, cursor, position, edited, False
                    )

    def _follow(
        self, score: int, stack: int, cursor: int, position: int, repair: Any, deleted: bool
    ) -> None:
        """Shifts for as long as it can, and at each point leaves the edits there for later."""
        run, edited = 0, repair is not None
        while not (edited and run >= SHIFTS and position >= self.error + SHIFTS):
            self.steps += 1
            key = (stack, cursor, -1 if deleted else min(run, SHIFTS))
            if self.best.get(key, score + 1) <= score:
                return
            self.best[key] = score
            terminal, own, after = self.at(cursor, self._row(stack))
            start = score if edited else max(self.error - position, 0) * BACK
            # An insert after a delete is the same as one before it.
            for cost, group in () if deleted else self.groups:
                self._defer(start + cost * COST, group, stack, cursor, position, repair)
            if self.delete_costs[own] < FORBIDDEN:
                total = start + self.delete_costs[own] * COST + 2
                self._defer(total, None, stack, cursor, position, repair)
                for keyword, cost in self.respellings.get(position, ()):
                    self._defer(start + cost * COST, keyword, stack, cursor, position, repair)
            shifted = self._take(stack, terminal)
            if shifted == STUCK and own != terminal:
                shifted = self._take(stack, own)
            if shifted == STUCK or (shifted == ACCEPTS and not edited):
                return
            if shifted == ACCEPTS:
                break
            if not edited and position > self.error:
                return  # feedback that the search does not run has let the error pass
            stack, cursor, position, run = shifted, after, position + 1, run + 1
            repair, deleted = (SHIFT, terminal, repair), False
        if self.found.get((stack, cursor), (score + 1, None))[0] > score:
            self.found[stack, cursor] = score, repair

    def _defer(
        self, score: int, edit: Any, stack: int, cursor: int, position: int, repair: Any
    ) -> None:
        """The edit is terminals to insert, one to put in the token's place, or None to delete it."""
        self.steps += 1
        heappush(self.queue, (score, self.steps, edit, stack, cursor, position, repair))

    def _row(self, stack: int) -> int:
        return self.base[stack] if stack <= self.top else self.rows[stack - self.top - 1]

    def _take(self, stack: int, terminal: int) -> int:
        """The stack after a terminal. Its new states wait in `scratch` until they are sure."""
        row, height = self._row(stack), 0
        for reductions in range(MAX_REDUCTIONS):
            move = self.moves[row + terminal]
            if move >= ~self.starts + 1:
                self.steps += reductions // 16
                break
            popped = self.lengths[~move]
            for _ in range(height, popped):
                stack = stack - 1 if stack <= self.top else self.parents[stack - self.top - 1]
            height = max(height - popped, 0)
            row = self.scratch[height - 1] if height else self._row(stack)
            self.scratch[height] = row = self.moves[row + self.lefts[~move]]
            height += 1
        else:
            self.steps += MAX_REDUCTIONS // 16
            return STUCK
        if move <= 0:
            return ACCEPTS if move else STUCK
        self.scratch[height] = move
        for index in range(height + 1):
            stack = self._push(stack, self.scratch[index])
        return stack

    def _push(self, stack: int, row: int) -> int:
        if stack < self.top and self.base[stack + 1] == row:
            return stack + 1
        key = stack << 32 | row
        number = self.numbers.get(key)
        if number is None:
            self.rows.append(row)
            self.parents.append(stack)
            self.numbers[key] = number = self.top + len(self.rows)
        return number


def _first(pair: tuple[int, Any]) -> int:
    return pair[0]
