"""The LR driver. Compiled with the types in driver_kernel.pxd, or run as it stands.

It builds nothing: it writes a log, which becomes a tree or values once the input is known to be
good. The log also lets it take steps back, so valid input pays nothing for error recovery.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit.runtime import log as entries
from lrkit.runtime.feedback.channel_kernel import Channel
from lrkit.tables.parse_table import ParseTable

SHIFT = entries.SHIFT
INSERT = entries.INSERT
SKIP = entries.SKIP
POP = entries.POP
END = entries.END

ACCEPTED = entries.ACCEPTED
STUCK = entries.STUCK
PAUSED = entries.PAUSED
PATIENCE = entries.PATIENCE


def grown(old: array[int], size: int) -> array[int]:
    """A longer copy. A compiled view pins its array, so it cannot grow in place."""
    new = array(old.typecode, [0]) * size
    memoryview(new)[: len(old)] = memoryview(old)
    return new


class Driver:
    """The state of one parse."""

    def __init__(self, table: ParseTable, start: int, expected_tokens: int = 0) -> None:
        self.table = table
        self.moves, self.lefts, self.lengths = table.moves, table.left_sides, table.right_lengths
        self.offsets, self.rights = table.right_offsets, table.right_sides
        self.width, self.terminals, self.starts = (
            table.width,
            table.terminal_count,
            table.start_count,
        )
        if not 0 <= start < table.start_count:
            raise IndexError(f"the table has no start {start}")
        # The stack holds states by the offsets of their rows.
        self.stack_array = array("i", [start * table.width]) * (64 + min(expected_tokens, 4096))
        self.single = array("i", [0])
        self.contextual, self.available = False, 0
        self.measured, self.height = -1, 0  # for is_looping
        self.log_array = array("i", [0]) * (64 + 2 * expected_tokens)
        self.stack, self.log = self.stack_array, self.log_array
        self.top = 0  # the index of the current state
        self.logged = 0
        self.position = 0  # tokens consumed
        self.lookahead = END  # the terminal at which `run` stopped
        self.kinds = self.single
        self.stream: Any = None
        self.channel: Channel = None  # type: ignore[assignment]
        self.watched = self.variable = array("b", [0])  # the channel's, by production and terminal
        self.listening = self.plain = False

    def attach(self, stream: Any, contexts: array[int] | None) -> None:
        """Without `contexts`, a lexer's context for each state, the stream must be read out."""
        self.stream = stream
        self.contextual = contexts is not None
        if contexts is None:
            self.kinds = stream.kinds
            self.available = min(stream.count, len(stream.kinds))
        else:
            self.contexts = contexts

    def connect(self, channel: Channel) -> None:
        self.channel, self.listening = channel, True
        self.watched, self.variable = self.channel.watched, self.channel.varies
        self.channel.stack = self.stack
        self.channel.terminals, self.channel.available = self.kinds, self.available

    def feedback_place(self) -> tuple[int, int]:
        """The position and the stamp at which the feedback was last called, even within `feed`."""
        return self.channel.position, self.channel.stamp

    def copy(self) -> Driver:
        """Another driver in the same state, with no stream."""
        other = Driver(self.table, 0)
        other.stack_array, other.log_array = self.stack_array[:], self.log_array[:]
        other.stack, other.log = other.stack_array, other.log_array
        other.top, other.logged, other.position = self.top, self.logged, self.position
        return other

    def run(self, limit: int) -> int:
        """Parses until the input is accepted, there is no move, or `limit` tokens are consumed."""
        if not self.contextual:
            limit = min(limit, self.available)
            outcome = self.feed(self.kinds, self.position, limit, SHIFT)
            while outcome == STUCK and self.listening:
                if (outcome := self.retry(self.kinds[self.position])) != PAUSED:
                    break
                outcome = self.feed(self.kinds, self.position, limit, SHIFT)
            return outcome
        read = self.stream.read
        self.stream.rewind(self.position)
        outcome = PAUSED
        while outcome == PAUSED and self.position < limit:
            outcome = self.step(read(self.contexts[self.stack[self.top] // self.width]), SHIFT)
        return outcome

    def step(self, terminal: int, operation: int) -> int:
        """Makes the reductions that a terminal calls for and shifts it. If stuck, does nothing."""
        self.single[0] = terminal
        outcome = self.feed(self.single, 0, 1, operation)
        if outcome == STUCK and self.listening and operation == SHIFT:
            return self.retry(terminal)
        return outcome

    def retry(self, terminal: int) -> int:
        """Tries a token as the lexer gave it, if feedback made it something else."""
        if terminal == self.lookahead or self.channel.insists:
            return STUCK
        self.single[0], self.plain = terminal, True
        outcome = self.feed(self.single, 0, 1, SHIFT)
        self.plain = False
        return outcome

    def feed(self, kinds: array[int], first: int, limit: int, operation: int) -> int:
        moves, lefts, lengths = self.moves, self.lefts, self.lengths
        stack, log, top, logged = self.stack, self.log, self.top, self.logged
        terminals, accepting = self.terminals, ~self.starts
        row, room, settled, outcome = stack[top], self.room(), logged, PAUSED
        terminal, index = END, first
        channel, listening, own = self.channel, self.listening, END
        watched, variable = self.watched, self.variable
        asking = listening and operation == SHIFT and not self.plain
        # Adding an index gives the number of tokens consumed.
        shift, varies = self.position - first, False
        for terminal in kinds[first:limit]:
            if asking:
                own = terminal
                varies = 0 <= own < terminals and variable[own] != 0
                if varies:
                    terminal = channel.classify(own, shift + index, row, logged, top)
            move = moves[row + terminal] if 0 <= terminal < terminals else 0
            settled = logged
            while move:
                if logged >= room:
                    self.top, self.logged = top, logged
                    if logged - settled > PATIENCE and self.is_looping(settled):
                        move = 0
                        break
                    self.reserve()
                    stack, log, room = self.stack, self.log, self.room()
                if move > accepting:
                    break
                log[logged] = production = ~move
                logged += 1
                top -= lengths[production] - 1
                stack[top] = row = moves[stack[top - 1] + lefts[production]]
                if listening and watched[production]:
                    channel.reduced(production, shift + index, row, logged, top)
                    if varies:
                        terminal = channel.classify(own, shift + index, row, logged, top)
                move = moves[row + terminal]
            if move <= 0:
                outcome = ACCEPTED if move else STUCK
                break
            log[logged] = ~(terminal << 2 | operation)
            logged += 1
            top += 1
            stack[top] = row = move
            index += 1
        self.top, self.logged, self.lookahead = top, logged, terminal
        if operation == SHIFT:
            self.position += index - first
        if outcome == STUCK:
            self.undo(settled)
        return outcome

    def is_looping(self, settled: int) -> bool:
        """Whether the latest reductions are more than the stack before them could call for."""
        if self.measured != settled:
            self.measured, self.height = settled, self.top + 1
            for index in range(settled, self.logged):
                self.height += self.lengths[self.log[index]] - 1
        return self.logged - settled > PATIENCE + self.height * (self.width - self.terminals)

    def room(self) -> int:
        """How long the log can safely get. No entry adds more than one state to the stack."""
        return min(len(self.log), self.logged + len(self.stack) - self.top - 1)

    def reserve(self) -> None:
        if 2 * self.top + 2 > len(self.stack):
            self.stack = self.stack_array = grown(self.stack_array, 4 * self.top + 4)
            if self.channel is not None:
                self.channel.stack = self.stack
        if self.logged >= len(self.log):
            self.log = self.log_array = grown(self.log_array, 2 * self.logged)

    def discard(self, symbol: int, operation: int) -> None:
        """Skips the next token, or pops the stack."""
        self.reserve()
        self.log[self.logged] = ~(symbol << 2 | operation)
        self.logged += 1
        if operation == SKIP:
            self.position += 1
        elif self.top:
            self.top -= 1

    def undo(self, logged: int) -> None:
        """Goes back to when the log had this length. A popped state is found again by its goto."""
        if self.channel is not None and self.channel.latest > logged:
            self.channel.roll_back(logged)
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
        self.stack[self.top + 1] = self.moves[self.stack[self.top] + symbol]
        self.top += 1

    def allows(self, terminal: int) -> bool:
        """Whether the terminal can come next. Only trying it tells, where states are merged."""
        logged, lookahead = self.logged, self.lookahead
        self.listening = False
        outcome = self.step(terminal, INSERT)
        self.undo(logged)
        self.lookahead, self.listening = lookahead, self.channel is not None
        return outcome != STUCK

    def expected(self) -> list[int]:
        unlisted = () if self.channel is None else self.channel.unlisted
        return [t for t in range(self.terminals) if t not in unlisted and self.allows(t)]
