"""The search for the cheapest repairs of a syntax error. `cpct.py` explains the method.

This is Dijkstra's algorithm. A vertex is a *configuration*: a parser's stack and a place in the
input. An edge inserts a terminal, deletes the next token, replaces a misspelt word by a keyword, or
shifts the next token at no cost. The search may start a few tokens before the error. It never moves
the real driver, and keeps its many stacks and repairs in these forms:

- A *stack* is a number. A number n up to `base_top` means the driver's own stack up to index n. A
  higher number means one state pushed on another stack. Equal stacks have equal numbers, so they
  are compared in one step. As in the driver, a state is stored as a *row*: the index at which its
  row starts in `ParseTable.moves`.
- A place in the input is a *cursor* of the `Lookahead`. Beside it goes a *position*: the count of
  tokens consumed since the start of the search.
- A repair is a linked list, last step first: `(operation, terminal, earlier steps)`, or None.
- A *score* ranks repairs, and lower is better. It packs three numbers, the most important first:
  the cost of the edits, how many tokens before the error they begin, and their penalties.

This module is compiled with the types in cpct_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array
from heapq import heappop, heappush
from typing import Any

from lrkit.runtime.log import INSERT, SHIFT, SKIP
from lrkit.tables.parse_table import ParseTable
from lrkit.tables.recovery import FORBIDDEN, RecoveryTables

REQUIRED_SHIFTS = 3  # A repair succeeds once this many tokens in a row parse after it.
MAX_REDUCTIONS = 2000  # A repair is not tried if one of its tokens needs more reductions than this.

# The parts of a score.
COST_UNIT = 1 << 16
BACK_UP_UNIT = 1 << 10
DELETE_PENALTY = 2  # The penalties of inserts are given to the search, for each terminal.

# What `_shift` returns in place of a stack.
REJECTS = -1
ACCEPTS = -2


class RepairSearch:
    """The search at one error. Call `begin`, and then `explore` for each cost in turn.

    `moves`, `left_sides`, `right_lengths` and `start_count` are those of the `ParseTable`.

    Attributes:
        delete_costs: For each terminal, the cost of deleting it.
        insert_groups: Pairs of a cost and the terminals that can be inserted at that cost.
        insert_penalties: For each terminal, what inserting it adds to a score, to break ties.
        respellings: Maps a position to the keywords that may replace the token there, as pairs of a
            terminal and a cost. The caller fills it.
        base_stack, base_top: The driver's stack at the start of the search, and its top index.
        token_at: The method `Lookahead.token_at`. Given a cursor and a row, it returns the terminal
            after any feedback, the lexer's terminal, and the next cursor.
        error_position: The position of the token at which the driver was stuck.
        pushed_rows, parent_stacks: Stack number `base_top + 1 + i` is the state `pushed_rows[i]`
            on top of the stack `parent_stacks[i]`.
        stack_numbers: The reverse: the number of each such stack, by `parent << 32 | row`.
        scratch: The states that `_shift` pushes, until it knows that they will stay.
        queue: A heap of the edits that have yet to be tried, as `_enqueue` makes them. Each begins
            with its score, so `queue[0][0]` is the lowest score.
        best_scores: The lowest score with which each configuration has been reached.
        successes: The score and steps of the best repair that ends at each stack and cursor.
        work: The effort so far, which is what the budget limits.
    """

    def __init__(
        self,
        table: ParseTable,
        recovery: RecoveryTables,
        insert_penalties: array[int],
        base_stack: array[int],
        base_top: int,
        lookahead: Any,
        error_position: int,
    ) -> None:
        self.moves = table.moves
        self.left_sides = table.left_sides
        self.right_lengths = table.right_lengths
        self.start_count = table.start_count
        self.delete_costs = recovery.delete_costs
        groups: dict[int, array[int]] = {}
        for terminal, cost in enumerate(recovery.insert_costs):
            if cost < FORBIDDEN:
                groups.setdefault(cost, array("i")).append(terminal)
        self.insert_groups = list(groups.items())
        self.insert_penalties = insert_penalties
        self.respellings: dict[int, list[tuple[int, int]]] = {}
        self.base_stack = base_stack
        self.base_top = base_top
        self.token_at = lookahead.token_at
        self.error_position = error_position
        self.pushed_rows: list[int] = []
        self.parent_stacks: list[int] = []
        self.stack_numbers: dict[int, int] = {}
        self.scratch = array("i", [0]) * (MAX_REDUCTIONS + 2)
        self.queue: list[tuple[Any, ...]] = []
        self.best_scores: dict[tuple[int, int, int], int] = {}
        self.successes: dict[tuple[int, int], tuple[int, Any]] = {}
        self.work = 0

    def begin(self) -> None:
        """Queues the first edits: those at each token from the start up to the error."""
        self._expand(0, self.base_top, 0, 0, None, False)

    def next_cost(self) -> int:
        """The cost of the repairs that `explore` would find next, or FORBIDDEN if none is left."""
        return self.queue[0][0] // COST_UNIT if self.queue else FORBIDDEN

    def explore(self, budget: int) -> list[tuple[int, Any]]:
        """Tries all the edits of the next cost, unless `work` reaches the budget first.

        Returns the score and the steps of each repair that succeeds, the best first.
        """
        score_limit = (self.next_cost() + 1) * COST_UNIT
        self.successes = {}
        while self.queue and self.queue[0][0] < score_limit and self.work < budget:
            score, _, edit, stack, cursor, position, repair = heappop(self.queue)
            if isinstance(edit, array):
                self._insert_each(edit, score, stack, cursor, position, repair)
                continue
            _, lexer_terminal, next_cursor = self.token_at(cursor, self._top_row(stack))
            repair = (SKIP, lexer_terminal, repair)
            if edit is not None:
                stack = self._shift(stack, edit)
                repair = (INSERT, edit, repair)
            if stack >= 0:
                self._expand(score, stack, next_cursor, position + 1, repair, edit is None)
        return sorted(self.successes.values(), key=_score)

    def _insert_each(
        self, terminals: array[int], score: int, stack: int, cursor: int, position: int, repair: Any
    ) -> None:
        """Tries each of the terminals as the next insert. `score` includes their cost already."""
        row = self._top_row(stack)
        for terminal in terminals:
            if self.moves[row + terminal]:
                new_stack = self._shift(stack, terminal)
                if new_stack >= 0:
                    new_score = score + self.insert_penalties[terminal]
                    new_repair = (INSERT, terminal, repair)
                    self._expand(new_score, new_stack, cursor, position, new_repair, False)

    def _expand(
        self, score: int, stack: int, cursor: int, position: int, repair: Any, after_delete: bool
    ) -> None:
        """Shifts tokens until the repair succeeds or is stuck, and queues the edits at each one."""
        shifts = 0
        has_edits = repair is not None
        # A repair may begin before the error, so it must also get far enough past the error.
        while not (
            has_edits
            and shifts >= REQUIRED_SHIFTS
            and position >= self.error_position + REQUIRED_SHIFTS
        ):
            self.work += 1
            # Repairs that agree in these three have the same future, so only the best goes on.
            # The third counts the shifts since the last edit, or is -1 just after a delete.
            key = (stack, cursor, -1 if after_delete else min(shifts, REQUIRED_SHIFTS))
            if self.best_scores.get(key, score + 1) <= score:
                return
            self.best_scores[key] = score
            terminal, lexer_terminal, next_cursor = self.token_at(cursor, self._top_row(stack))

            base = score if has_edits else max(self.error_position - position, 0) * BACK_UP_UNIT
            # To delete and then insert is the same as to insert and then delete, which is tried.
            if not after_delete:
                for cost, group in self.insert_groups:
                    self._enqueue(base + cost * COST_UNIT, group, stack, cursor, position, repair)
            if self.delete_costs[lexer_terminal] < FORBIDDEN:
                total = base + self.delete_costs[lexer_terminal] * COST_UNIT + DELETE_PENALTY
                self._enqueue(total, None, stack, cursor, position, repair)
                for keyword, cost in self.respellings.get(position, ()):
                    self._enqueue(base + cost * COST_UNIT, keyword, stack, cursor, position, repair)

            new_stack = self._shift(stack, terminal)
            if new_stack == REJECTS and lexer_terminal != terminal:
                new_stack = self._shift(stack, lexer_terminal)  # `Driver.retry` does the same.
            if new_stack == REJECTS or (new_stack == ACCEPTS and not has_edits):
                return
            if new_stack == ACCEPTS:
                break
            if not has_edits and position > self.error_position:
                # The search calls no feedback hooks, so it may shift the token that the driver
                # rejected. A path with no edits is not a repair.
                return
            stack = new_stack
            cursor = next_cursor
            position += 1
            shifts += 1
            repair = (SHIFT, terminal, repair)
            after_delete = False
        best_score, _ = self.successes.get((stack, cursor), (score + 1, None))
        if score < best_score:
            self.successes[stack, cursor] = score, repair

    def _enqueue(
        self, score: int, edit: Any, stack: int, cursor: int, position: int, repair: Any
    ) -> None:
        """Queues an edit of a configuration, with the score that the repair will have after it.

        The edit is an array of terminals to insert one of, or a terminal to put in place of the
        next token, or None to delete that token.
        """
        self.work += 1
        # `work` is unique, so entries with equal scores leave the heap in the order that they came.
        heappush(self.queue, (score, self.work, edit, stack, cursor, position, repair))

    def _top_row(self, stack: int) -> int:
        if stack <= self.base_top:
            return self.base_stack[stack]
        return self.pushed_rows[stack - self.base_top - 1]

    def _shift(self, stack: int, terminal: int) -> int:
        """The stack after the reductions for a terminal and its shift; or REJECTS or ACCEPTS.

        Meanwhile the stack is `stack` with `scratch[:height]` on top. So the states that are popped
        again, or that lead to an error, never need a number.
        """
        row = self._top_row(stack)
        height = 0
        for reductions in range(MAX_REDUCTIONS):
            move = self.moves[row + terminal]
            if move > ~self.start_count:  # It is a shift, an accept or an error.
                self.work += reductions // 16  # A reduction is much less work than an edit.
                break
            popped = self.right_lengths[~move]
            for _ in range(height, popped):
                if stack <= self.base_top:
                    stack -= 1
                else:
                    stack = self.parent_stacks[stack - self.base_top - 1]
            height = max(height - popped, 0)
            row = self.scratch[height - 1] if height else self._top_row(stack)
            self.scratch[height] = row = self.moves[row + self.left_sides[~move]]
            height += 1
        else:
            self.work += MAX_REDUCTIONS // 16
            return REJECTS
        if move <= 0:
            return ACCEPTS if move else REJECTS
        self.scratch[height] = move
        for index in range(height + 1):
            stack = self._push(stack, self.scratch[index])
        return stack

    def _push(self, stack: int, row: int) -> int:
        """The number of the stack that has one more state on top."""
        if stack < self.base_top and self.base_stack[stack + 1] == row:
            return stack + 1
        key = stack << 32 | row
        number = self.stack_numbers.get(key)
        if number is None:
            self.pushed_rows.append(row)
            self.parent_stacks.append(stack)
            self.stack_numbers[key] = number = self.base_top + len(self.pushed_rows)
        return number


def _score(success: tuple[int, Any]) -> int:
    return success[0]
