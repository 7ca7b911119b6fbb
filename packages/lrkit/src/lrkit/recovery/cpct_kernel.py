"""The search for the cheapest repairs of a syntax error. `cpct.py` explains the method.

This is Dijkstra's algorithm. A vertex is a *configuration*: a parser's stack and a place in the
input. An edge inserts a terminal, deletes the next token, replaces a misspelt word by a keyword, or
shifts the next token at no cost. The search may start a few tokens before the error. It never moves
the real driver, and keeps its many stacks and repairs as integers:

- A *stack* is a number. A number n up to `base_top` means the driver's own stack up to index n. A
  higher number means one state pushed on another stack. Equal stacks have equal numbers, so they
  are compared in one step.
- A place in the input is a *cursor* of the `Lookahead`. Beside it goes a *position*: the count of
  tokens consumed since the start of the search.
- A *repair* is the index in `steps` of its last step, or NO_STEPS. Each step is an operation, a
  terminal, and the repair before it.
- A *score* ranks repairs, and lower is better. It packs three numbers, the most important first:
  the cost of the edits, how many tokens before the error they begin, and their penalties.

This module is compiled with the types in cpct_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit._copied import native
from lrkit.recovery.containers_kernel import Heap, Numbering
from lrkit.runtime.driver_kernel import Driver
from lrkit.runtime.log import INSERT, SHIFT, SKIP
from lrkit.tables.recovery import FORBIDDEN, RecoveryTables

REQUIRED_SHIFTS = 3  # A repair succeeds once this many tokens in a row parse after it.
# It also succeeds with one token that parses this far past the error. Otherwise, where errors lie
# close together, each repair would have to mend all the rest.
MAX_REPAIR_LENGTH = 24
MAX_REDUCTIONS = 2000  # A repair is not tried if one of its tokens needs more reductions than this.

# The parts of a score.
COST_UNIT = 1 << 16
BACK_UP_UNIT = 1 << 10
DELETE_PENALTY = 2  # The penalties of inserts are given to the search, for each terminal.

# What `_shift` returns in place of a stack.
REJECTS = -1
ACCEPTS = -2

NO_STEPS = -1
# An *edit* is DELETE, or a terminal to put in place of the next token, or `INSERT_GROUP - n` to
# insert any one terminal of group n.
DELETE = -1
INSERT_GROUP = -2
# A queued edit is that number, and then a stack, a cursor, a position and a repair.
TOKEN_SIZE = 3  # A token is what `Lookahead.token_at` returns.


class EditCosts:
    """What the searches of one parser share.

    Attributes:
        delete_costs: For each terminal, the cost of deleting it.
        insert_penalties: For each terminal, what inserting it adds to a score, to break ties.
        group_costs: The terminals that can be inserted are grouped by cost. This has each cost.
        group_offsets, group_terminals: Group n is at `group_offsets[n]` up to `group_offsets[n + 1]`
            in `group_terminals`.
    """

    def __init__(self, recovery: RecoveryTables, insert_penalties: array[int]) -> None:
        groups: dict[int, list[int]] = {}
        for terminal, cost in enumerate(recovery.insert_costs):
            if cost < FORBIDDEN:
                groups.setdefault(cost, []).append(terminal)
        costs, offsets, terminals = array("i", groups), array("i", [0]), array("i")
        for group in groups.values():
            terminals.extend(group)
            offsets.append(len(terminals))
        self.terminal_count = len(recovery.insert_costs)
        if len(insert_penalties) != self.terminal_count:
            raise ValueError("each terminal needs a penalty")
        self.held: list[Any] = []
        self.delete_costs = native.held_ints(self.held, recovery.delete_costs)
        self.insert_penalties = native.held_ints(self.held, insert_penalties)
        self.group_count = len(groups)
        self.group_costs = native.held_ints(self.held, costs)
        self.group_offsets = native.held_ints(self.held, offsets)
        self.group_terminals = native.held_ints(self.held, terminals)


class RepairSearch:
    """The search at one error. Call `begin`, and then `explore` for each cost in turn.

    The driver must stand where it did at first whenever one of those is called.

    Attributes:
        respellings: Maps a position to the keywords that may replace the token there, as pairs of a
            terminal and a cost. The caller fills it.
        base_top: The top index of the driver's stack.
        token_at: The method `Lookahead.token_at`. Given a cursor and a state, it returns the
            terminal after any feedback, the lexer's terminal, and the next cursor.
        known_tokens, tokens: The pairs of a cursor and a state that it was called for, and its answers.
        error_position: The position of the token at which the driver was stuck.
        pushed: Stack number `base_top + 1 + n` is pair n of this: a stack, and a state on top of it.
        scratch: The states that `_shift` pushes, until it knows that they will stay.
        edits, queue: The edits that have been queued, and those still to be tried, by their scores.
        configurations, best_scores: The configurations that have been reached, and the lowest score
            of each, as a cost and the rest.
        successes: The score and the repair of the best success at each stack and cursor.
        work: The effort so far, which is what the budget limits.
        is_unfinished: Whether `begin` or `explore` is running, or was ended by an exception.
    """

    def __init__(
        self, driver: Driver, costs: EditCosts, token_at: Any, error_position: int
    ) -> None:
        self.driver = native.required(driver)
        self.table = self.driver.table
        self.costs = native.required(costs)
        if self.costs.terminal_count != self.table.terminal_count:
            raise ValueError("the costs are those of another parser")
        self.respellings: dict[int, list[tuple[int, int]]] = {}
        self.base_top = self.driver.top
        self.token_at = token_at
        self.known_tokens = Numbering()
        self.tokens = native.new_vector()
        self.error_position = error_position
        self.pushed = Numbering()
        self.scratch = native.new_vector()
        native.fill(self.scratch, MAX_REDUCTIONS + 2, 0)
        self.steps = native.new_vector()
        self.edits = native.new_vector()
        self.queue = Heap()
        self.configurations = Numbering()
        self.best_scores = native.new_vector()
        self.successes: dict[tuple[int, int], tuple[int, int]] = {}
        self.work = 0
        self.is_unfinished = False

    def __dealloc__(self) -> None:
        native.free(self.tokens)
        native.free(self.scratch)
        native.free(self.steps)
        native.free(self.edits)
        native.free(self.best_scores)

    def begin(self) -> None:
        """Queues the first edits: those at each token from the start up to the error."""
        self._start_work()
        self.last_respelling = max(self.respellings, default=-1)
        self._expand(0, self.base_top, 0, 0, NO_STEPS, False)
        self.is_unfinished = False

    def _start_work(self) -> None:
        if self.is_unfinished:
            raise RuntimeError("the search has not finished its last step")
        self.is_unfinished = True

    def _checked(self, terminal: int) -> int:
        """A terminal that came from Python, which is about to serve as an index."""
        if not 0 <= terminal < self.table.terminal_count:
            raise IndexError(f"the table has no terminal {terminal}")
        return terminal

    def next_cost(self) -> int:
        """The cost of the repairs that `explore` would find next, or FORBIDDEN if none is left."""
        return FORBIDDEN if self.queue.is_empty() else self.queue.lowest_key() // COST_UNIT

    def explore(self, budget: int) -> list[tuple[int, int]]:
        """Tries all the edits of the next cost, unless `work` reaches the budget first.

        Returns the score and the repair of each success, the best first.
        """
        self._start_work()
        score_limit = (self.next_cost() + 1) * COST_UNIT
        self.successes = {}
        while not self.queue.is_empty() and self.work < budget:
            score = self.queue.lowest_key()
            if score >= score_limit:
                break
            index = self.queue.pop()
            edit = self.edits.items[index]
            stack = self.edits.items[index + 1]
            cursor = self.edits.items[index + 2]
            position = self.edits.items[index + 3]
            repair = self.edits.items[index + 4]
            if edit <= INSERT_GROUP:
                self._insert_each(INSERT_GROUP - edit, score, stack, cursor, position, repair)
                continue
            token = self._token(cursor, stack)
            repair = self._add_step(SKIP, self.tokens.items[token + 1], repair)
            if edit != DELETE:
                stack = self._shift(stack, edit)
                repair = self._add_step(INSERT, edit, repair)
            if stack >= 0:
                cursor = self.tokens.items[token + 2]
                self._expand(score, stack, cursor, position + 1, repair, edit == DELETE)
        self.is_unfinished = False
        return sorted(self.successes.values(), key=_score)

    def steps_of(self, repair: int) -> list[tuple[int, int]]:
        """The operation and the terminal of each step, without the shifts after the last edit."""
        if repair != NO_STEPS and not (0 <= repair < self.steps.length and repair % 3 == 0):
            raise IndexError(f"the search has no repair {repair}")
        steps: list[tuple[int, int]] = []
        while repair != NO_STEPS:
            if steps or self.steps.items[repair] != SHIFT:
                steps.append((self.steps.items[repair], self.steps.items[repair + 1]))
            repair = self.steps.items[repair + 2]
        steps.reverse()
        return steps

    def _insert_each(
        self, group: int, score: int, stack: int, cursor: int, position: int, repair: int
    ) -> None:
        """Tries each terminal of a group as the next insert. `score` includes their cost already."""
        state = self._top_state(stack)
        for index in range(self.costs.group_offsets[group], self.costs.group_offsets[group + 1]):
            terminal = self.costs.group_terminals[index]
            if self.table.moves[self.table.row_starts[state] + terminal]:
                new_stack = self._shift(stack, terminal)
                if new_stack >= 0:
                    new_score = score + self.costs.insert_penalties[terminal]
                    new_repair = self._add_step(INSERT, terminal, repair)
                    self._expand(new_score, new_stack, cursor, position, new_repair, False)

    def _expand(
        self, score: int, stack: int, cursor: int, position: int, repair: int, after_delete: bool
    ) -> None:
        """Shifts tokens until the repair succeeds or is stuck, and queues the edits at each one."""
        shifts = 0
        has_edits = repair != NO_STEPS
        while not (has_edits and self._is_far_enough(position - self.error_position, shifts)):
            self.work += 1
            # Repairs that agree in stack, cursor and phase have the same future, so only the best
            # goes on. The phase counts the shifts since the last edit, or is -1 just after a delete.
            phase = -1 if after_delete else min(shifts, REQUIRED_SHIFTS)
            if not self._is_best(stack, cursor * (REQUIRED_SHIFTS + 2) + phase + 1, score):
                return
            token = self._token(cursor, stack)
            terminal = self.tokens.items[token]
            lexer_terminal = self.tokens.items[token + 1]

            base = score if has_edits else max(self.error_position - position, 0) * BACK_UP_UNIT
            # To delete and then insert is the same as to insert and then delete, which is tried.
            if not after_delete:
                for group in range(self.costs.group_count):
                    total = base + self.costs.group_costs[group] * COST_UNIT
                    self._enqueue(total, INSERT_GROUP - group, stack, cursor, position, repair)
            if self.costs.delete_costs[lexer_terminal] < FORBIDDEN:
                total = base + self.costs.delete_costs[lexer_terminal] * COST_UNIT + DELETE_PENALTY
                self._enqueue(total, DELETE, stack, cursor, position, repair)
                if position <= self.last_respelling and position in self.respellings:
                    for keyword, cost in self.respellings[position]:
                        total = base + cost * COST_UNIT
                        edit = self._checked(keyword)
                        self._enqueue(total, edit, stack, cursor, position, repair)

            new_stack = self._shift(stack, terminal)
            if new_stack == REJECTS and lexer_terminal != terminal:
                new_stack = self._shift(stack, lexer_terminal)  # The driver does the same.
            if new_stack == REJECTS or (new_stack == ACCEPTS and not has_edits):
                return
            if new_stack == ACCEPTS:
                break
            if not has_edits and position > self.error_position:
                # The search calls no feedback hooks, so it may shift the token that the driver
                # rejected. A path with no edits is not a repair.
                return
            stack = new_stack
            cursor = self.tokens.items[token + 2]
            position += 1
            shifts += 1
            repair = self._add_step(SHIFT, terminal, repair)
            after_delete = False
        best_score, _ = self.successes.get((stack, cursor), (score + 1, NO_STEPS))
        if score < best_score:
            self.successes[stack, cursor] = score, repair

    def _is_far_enough(self, past_error: int, shifts: int) -> bool:
        """Whether a repair has succeeded. It may begin before the error, and must get past that too."""
        if past_error >= MAX_REPAIR_LENGTH:
            return shifts > 0
        return shifts >= REQUIRED_SHIFTS and past_error >= REQUIRED_SHIFTS

    def _is_best(self, stack: int, place: int, score: int) -> bool:
        """Whether no repair has reached a configuration with so low a score. If so, notes this one."""
        index = 2 * self.configurations.number(stack, place)
        if index == self.best_scores.length:
            native.push(self.best_scores, 0)
            native.push(self.best_scores, 0)
        elif self.best_scores.items[index] * COST_UNIT + self.best_scores.items[index + 1] <= score:
            return False
        self.best_scores.items[index] = score // COST_UNIT
        self.best_scores.items[index + 1] = score % COST_UNIT
        return True

    def _token(self, cursor: int, stack: int) -> int:
        """The index in `tokens` of the token at a cursor, as the top state of a stack sees it."""
        state = self._top_state(stack)
        index = TOKEN_SIZE * self.known_tokens.number(cursor, state)
        if index == self.tokens.length:
            terminal, lexer_terminal, next_cursor = self.token_at(cursor, state)
            native.push(self.tokens, self._checked(terminal))
            native.push(self.tokens, self._checked(lexer_terminal))
            native.push(self.tokens, next_cursor)
        return index

    def _add_step(self, operation: int, terminal: int, repair: int) -> int:
        index = self.steps.length
        native.push(self.steps, operation)
        native.push(self.steps, terminal)
        native.push(self.steps, repair)
        return index

    def _enqueue(
        self, score: int, edit: int, stack: int, cursor: int, position: int, repair: int
    ) -> None:
        """Queues an edit of a configuration, with the score that the repair will have after it."""
        self.work += 1
        if score >= FORBIDDEN * COST_UNIT:
            return
        # Edits with equal scores leave the queue in the order that they came.
        self.queue.push(score, self.edits.length)
        native.push(self.edits, edit)
        native.push(self.edits, stack)
        native.push(self.edits, cursor)
        native.push(self.edits, position)
        native.push(self.edits, repair)

    def _top_state(self, stack: int) -> int:
        if stack <= self.base_top:
            return self.driver.stack[stack]
        return self.pushed.pairs.items[2 * (stack - self.base_top) - 1]

    def _shift(self, stack: int, terminal: int) -> int:
        """The stack after the reductions for a terminal and its shift; or REJECTS or ACCEPTS.

        Meanwhile the stack is `stack` with `scratch[:height]` on top. So the states that are popped
        again, or that lead to an error, never need a number.
        """
        scratch = self.scratch.items
        state = self._top_state(stack)
        height = 0
        move = 0
        for reductions in range(MAX_REDUCTIONS):
            move = self.table.move(state, terminal)
            if move > ~self.table.start_count:  # It is a shift, an accept or an error.
                self.work += reductions // 16  # A reduction is much less work than an edit.
                break
            popped = self.table.right_lengths[~move]
            for _ in range(height, popped):
                if stack <= self.base_top:
                    stack -= 1
                else:
                    stack = self.pushed.pairs.items[2 * (stack - self.base_top - 1)]
            if stack < 0:
                raise RuntimeError("the driver has moved during the search")
            height = max(height - popped, 0)
            state = scratch[height - 1] if height else self._top_state(stack)
            scratch[height] = state = self.table.move(state, self.table.left_sides[~move])
            height += 1
        else:
            self.work += MAX_REDUCTIONS // 16
            return REJECTS
        if move <= 0:
            return ACCEPTS if move else REJECTS
        scratch[height] = move
        for index in range(height + 1):
            if stack < self.base_top and self.driver.stack[stack + 1] == scratch[index]:
                stack += 1
            else:
                stack = self.base_top + 1 + self.pushed.number(stack, scratch[index])
        return stack


def _score(success: tuple[int, int]) -> int:
    return success[0]


native.seal(globals())
