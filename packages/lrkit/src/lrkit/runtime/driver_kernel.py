"""The LR driver. Compiled with the types in driver_kernel.pxd, or run as it stands.

It builds nothing: it writes a log, which becomes a tree or values once the input is known to be
good. The log also lets it take steps back, so valid input pays nothing for error recovery.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit.automaton.table import Table
from lrkit.runtime import log as entries

SHIFT = entries.SHIFT
INSERT = entries.INSERT
SKIP = entries.SKIP
POP = entries.POP
END = entries.END

ACCEPTED = entries.ACCEPTED
STUCK = entries.STUCK
PAUSED = entries.PAUSED

# Conflicts that were settled badly can make a table reduce for ever. Past this many reductions in
# a row, beyond what the stack accounts for, the terminal counts as an error.
PATIENCE = 100_000


def grown(old: array[int], size: int) -> array[int]:
    """A longer copy. A compiled view pins its array, so it cannot grow in place."""
    new = array(old.typecode, [0]) * size
    memoryview(new)[: len(old)] = memoryview(old)
    return new


class Driver:
    """The state of one parse."""

    def __init__(self, table: Table, start: int, expected_tokens: int = 0) -> None:
        self.table = table
        self.moves, self.lefts, self.lengths = table.moves, table.lefts, table.lengths
        self.offsets, self.rights = table.offsets, table.rights
        self.width, self.terminals, self.starts = table.width, table.terminals, table.starts
        if not 0 <= start < table.starts:
            raise IndexError(f"the table has no start {start}")
        self.stack_array = array("i", [start]) * 64
        self.log_array = array("i", [0]) * (64 + 2 * expected_tokens)
        self.stack, self.log = self.stack_array, self.log_array
        self.top = 0  # the index of the current state
        self.logged = 0
        self.position = 0  # tokens consumed
        self.lookahead = END  # the terminal at which `run` stopped
        self.stream: Any = None

    def attach(self, stream: Any, contexts: array[int] | None) -> None:
        """Without `contexts`, a lexer's context for each state, the stream must be read out."""
        self.stream = stream
        self.contextual = contexts is not None
        if contexts is None:
            self.kinds = stream.kinds
            self.available = min(stream.count, len(stream.kinds))
        else:
            self.contexts = contexts

    def copy(self) -> Driver:
        """Another driver in the same state, with no stream."""
        other = Driver(self.table, 0)
        other.stack_array, other.log_array = self.stack_array[:], self.log_array[:]
        other.stack, other.log = other.stack_array, other.log_array
        other.top, other.logged, other.position = self.top, self.logged, self.position
        return other

    def run(self, limit: int) -> int:
        """Parses until the input is accepted, there is no move, or `limit` tokens are consumed."""
        read: Any = None
        if self.contextual:
            read = self.stream.read
            self.stream.rewind(self.position)
        elif limit > self.available:
            limit = self.available
        while self.position < limit:
            if self.contextual:
                terminal = read(self.contexts[self.stack[self.top]])
            else:
                terminal = self.kinds[self.position]
            outcome = self.step(terminal, SHIFT)
            if outcome != PAUSED:
                self.lookahead = terminal
                return outcome
        return PAUSED

    def step(self, terminal: int, operation: int) -> int:
        """Makes the reductions that a terminal calls for and shifts it. If stuck, does nothing."""
        if not 0 <= terminal < self.terminals:
            return STUCK
        top, logged = self.top, self.logged
        patience = (top + 1) * self.width + PATIENCE
        move = self.moves[self.stack[top] * self.width + terminal]
        while move:
            if logged == len(self.log) or top + 1 == len(self.stack):
                self.reserve(top, logged)
            if move > 0:
                self.stack[top + 1] = move
                self.log[logged] = ~(terminal << 2 | operation)
                self.top, self.logged = top + 1, logged + 1
                self.position += operation == SHIFT
                return PAUSED
            production = ~move
            if production < self.starts:
                self.top, self.logged = top, logged
                return ACCEPTED
            if logged - self.logged > patience or self.lengths[production] > top:
                break
            top -= self.lengths[production]
            state = self.moves[self.stack[top] * self.width + self.lefts[production]]
            top += 1
            self.stack[top] = state
            self.log[logged] = production
            logged += 1
            move = self.moves[state * self.width + terminal]
        before = self.logged
        self.top, self.logged = top, logged
        self.undo(before)
        return STUCK

    def reserve(self, top: int, logged: int) -> None:
        if top + 1 >= len(self.stack):
            self.stack = self.stack_array = grown(self.stack_array, 2 * top + 4)
        if logged >= len(self.log):
            self.log = self.log_array = grown(self.log_array, 2 * logged)

    def discard(self, symbol: int, operation: int) -> None:
        """Skips the next token, or pops the stack."""
        self.reserve(self.top, self.logged)
        self.log[self.logged] = ~(symbol << 2 | operation)
        self.logged += 1
        if operation == SKIP:
            self.position += 1
        elif self.top:
            self.top -= 1

    def undo(self, logged: int) -> None:
        """Goes back to when the log had this length. A popped state is found again by its goto."""
        while self.logged > logged >= 0:
            self.logged -= 1
            entry = self.log[self.logged]
            if entry >= 0:
                self.top -= 1
                first = self.offsets[entry]
                for index in range(first, first + self.lengths[entry]):
                    self.restore(self.rights[index])
                continue
            operation = ~entry & 3
            if operation == POP:
                self.restore(~entry >> 2)
            else:
                self.top -= operation != SKIP
                self.position -= operation != INSERT

    def restore(self, symbol: int) -> None:
        state = self.moves[self.stack[self.top] * self.width + symbol]
        self.top += 1
        self.stack[self.top] = max(state, 0)

    def allows(self, terminal: int) -> bool:
        """Whether the terminal can come next. Only trying it tells, where states are merged."""
        logged = self.logged
        outcome = self.step(terminal, INSERT)
        self.undo(logged)
        return outcome != STUCK

    def expected(self) -> list[int]:
        return [terminal for terminal in range(self.terminals) if self.allows(terminal)]
