"""The LR driver: the loop that runs a parse table over tokens (Dragon Book, section 4.6).

It differs from the textbook's driver in three ways:

- It builds nothing. It writes a log (see `log.py`), which becomes a tree or a value afterwards.
- It can undo its steps by reading the log backwards. So error recovery can try things out, and
  valid input pays nothing for that. At an error, the driver undoes the reductions that the bad
  token caused, so that it stands just after the last shift.
- With feedback, it asks a `Channel` for the terminal of some tokens, and tells it of reductions.

The stack holds only states. Each is stored as a *row*: the index at which its row starts in
`ParseTable.moves`. `parse_table.py` also explains how a move is encoded.

A method that takes tokens returns an *outcome*: ACCEPTED, STUCK at a syntax error, or PAUSED if it
has shifted all that it was given. A log entry is a production's number for a reduction, and
otherwise the negative number `~(symbol << 2 | operation)`.

This module is compiled with the types in driver_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit.runtime import log as log_format
from lrkit.runtime.feedback.channel_kernel import Channel
from lrkit.tables.parse_table import ParseTable

# The .pxd file makes these copies C integers.
SHIFT = log_format.SHIFT
INSERT = log_format.INSERT
SKIP = log_format.SKIP
POP = log_format.POP
END = log_format.END
ACCEPTED = log_format.ACCEPTED
STUCK = log_format.STUCK
PAUSED = log_format.PAUSED

# Conflicts that were settled badly can make a table reduce for ever. A token counts as an error if
# it causes this many reductions, beyond those that the depth of the stack can explain.
MAX_REDUCTIONS_PER_TOKEN = 100_000


def _longer_copy(old: array[int], size: int) -> array[int]:
    """An array cannot grow in place while compiled code holds a view of it."""
    new = array(old.typecode, [0]) * size
    memoryview(new)[: len(old)] = memoryview(old)
    return new


class Driver:
    """The state of one parse.

    The fields from `moves` to `start_count` are copies of those of the `ParseTable`.

    Attributes:
        stack_array: The stack of states, as rows. A longer array replaces it when it is full.
        log_array: The log. A longer array replaces it too.
        stack, log: The same two arrays, as views that only compiled code can reach.
        top: The index of the current state in the stack.
        log_length: How many entries of the log are in use.
        position: How many tokens have been consumed, which is the index of the next one.
        lookahead: The terminal at which the driver last stopped, after any feedback.
        stream: The source of the tokens, if one is attached.
        contextual: Whether tokens are read one at a time, each in the context of the current state.
        lexer_contexts: If so, the lexer's context for each state.
        kinds, token_count: If not, the terminals of all the tokens, and how many there are.
        one_token: An array of one terminal, with which `step` and `retry` call `feed`.
        measured_at, measured_depth: A length of the log, and the depth that the stack had then.
            They save `is_looping` from working it out again.
        channel: The link to the user's feedback, or None.
        has_feedback: Whether to call the channel. `allows` turns this off while it tries a token.
        has_hook, reclassifiable: The channel's arrays of the same names.
        keeps_lexer_terminal: Set during `retry`, so that the channel cannot change the terminal.
    """

    def __init__(self, table: ParseTable, start: int, expected_tokens: int = 0) -> None:
        """`start` is the number of a start rule. `expected_tokens` only sets the arrays' sizes."""
        self.table = table
        self.moves = table.moves
        self.left_sides = table.left_sides
        self.right_lengths = table.right_lengths
        self.right_offsets = table.right_offsets
        self.right_sides = table.right_sides
        self.width = table.width
        self.terminal_count = table.terminal_count
        self.start_count = table.start_count
        if not 0 <= start < table.start_count:
            raise IndexError(f"the table has no start {start}")

        self.stack_array = array("i", [start * table.width]) * (64 + min(expected_tokens, 4096))
        self.log_array = array("i", [0]) * (64 + 2 * expected_tokens)
        self.stack = self.stack_array
        self.log = self.log_array
        self.top = 0
        self.log_length = 0
        self.position = 0
        self.lookahead = END

        self.stream: Any = None
        self.contextual = False
        self.one_token = array("i", [0])
        self.kinds = self.one_token  # A placeholder until `attach`.
        self.token_count = 0
        self.measured_at = -1
        self.measured_depth = 0

        self.channel: Channel = None  # type: ignore[assignment]
        self.has_feedback = False
        self.has_hook = self.reclassifiable = array("b", [0])  # A placeholder until `connect`.
        self.keeps_lexer_terminal = False

    def attach(self, stream: Any, lexer_contexts: array[int] | None) -> None:
        """Sets the source of tokens. Without contexts, the stream must have read them all."""
        self.stream = stream
        self.contextual = lexer_contexts is not None
        if lexer_contexts is None:
            self.kinds = stream.kinds
            self.token_count = min(stream.count, len(stream.kinds))
        else:
            self.lexer_contexts = lexer_contexts

    def connect(self, channel: Channel) -> None:
        """Turns feedback on, and lends the channel what it reads. Call it after any `attach`."""
        self.channel = channel
        self.has_feedback = True
        self.has_hook = self.channel.has_hook
        self.reclassifiable = self.channel.reclassifiable
        self.channel.stack = self.stack
        self.channel.log = self.log
        self.channel.kinds = self.kinds
        self.channel.token_count = self.token_count

    def copy(self) -> Driver:
        """Another driver in the same state, with no stream and no feedback."""
        other = Driver(self.table, 0)
        other.stack_array = self.stack_array[:]
        other.log_array = self.log_array[:]
        other.stack = other.stack_array
        other.log = other.log_array
        other.top = self.top
        other.log_length = self.log_length
        other.position = self.position
        return other

    def run(self, limit: int) -> int:
        """Parses the stream's tokens until `position` reaches `limit`. Returns the outcome."""
        if not self.contextual:
            limit = min(limit, self.token_count)
            outcome = self.feed(self.kinds, self.position, limit, SHIFT)
            while outcome == STUCK and self.has_feedback:
                if (outcome := self.retry(self.kinds[self.position])) != PAUSED:
                    break
                outcome = self.feed(self.kinds, self.position, limit, SHIFT)
            return outcome
        read = self.stream.read
        self.stream.rewind(self.position)
        outcome = PAUSED
        while outcome == PAUSED and self.position < limit:
            terminal = read(self.lexer_contexts[self.stack[self.top] // self.width])
            outcome = self.step(terminal, SHIFT)
        return outcome

    def step(self, terminal: int, operation: int) -> int:
        """Makes the reductions that one terminal calls for, and pushes it as a SHIFT or an INSERT.

        Returns the outcome. If that is STUCK, the stack and the log are as they were.
        """
        self.one_token[0] = terminal
        outcome = self.feed(self.one_token, 0, 1, operation)
        if outcome == STUCK and self.has_feedback and operation == SHIFT:
            return self.retry(terminal)
        return outcome

    def retry(self, lexer_terminal: int) -> int:
        """After an error at a token that feedback changed, tries it as the lexer gave it."""
        if lexer_terminal == self.lookahead or self.channel.guess_is_final:
            return STUCK
        self.one_token[0] = lexer_terminal
        self.keeps_lexer_terminal = True
        outcome = self.feed(self.one_token, 0, 1, SHIFT)
        self.keeps_lexer_terminal = False
        return outcome

    def feed(self, kinds: array[int], first: int, limit: int, operation: int) -> int:
        """The hot loop. It reduces and shifts for each terminal of `kinds[first:limit]`.

        Unlike `step`, it does not call `retry` after an error.
        """
        # Locals are faster than fields. Those that change are written back at the end.
        moves = self.moves
        left_sides = self.left_sides
        right_lengths = self.right_lengths
        terminal_count = self.terminal_count
        stack = self.stack
        log = self.log
        top = self.top
        log_length = self.log_length
        channel = self.channel
        has_feedback = self.has_feedback
        has_hook = self.has_hook
        reclassifiable = self.reclassifiable

        highest_reduce = ~self.start_count  # Any higher move is a shift, an accept or an error.
        may_reclassify = has_feedback and operation == SHIFT and not self.keeps_lexer_terminal
        offset = self.position - first  # The token `kinds[index]` is at position `offset + index`.
        capacity = self.capacity()
        row = stack[top]
        index = first
        terminal = lexer_terminal = END
        reclassify = False  # Whether the channel decides the terminal of the current token.
        checkpoint = log_length  # The length of the log before the current token's reductions.
        outcome = PAUSED
        for terminal in kinds[first:limit]:
            if may_reclassify:
                lexer_terminal = terminal
                reclassify = 0 <= terminal < terminal_count and reclassifiable[terminal] != 0
                if reclassify:
                    terminal = channel.classify(terminal, offset + index, row, log_length, top)
            move = moves[row + terminal] if 0 <= terminal < terminal_count else 0
            checkpoint = log_length
            while move:
                # `capacity` covers both the log and the stack. Endless reductions fill the log,
                # so they are detected here too.
                if log_length >= capacity:
                    self.top = top
                    self.log_length = log_length
                    if log_length - checkpoint > MAX_REDUCTIONS_PER_TOKEN and self.is_looping(
                        checkpoint
                    ):
                        move = 0
                        break
                    self.reserve()
                    stack = self.stack
                    log = self.log
                    capacity = self.capacity()
                if move > highest_reduce:
                    break
                # Reduce: pop the right side, and push the goto for the left side.
                log[log_length] = production = ~move
                log_length += 1
                top -= right_lengths[production] - 1
                stack[top] = row = moves[stack[top - 1] + left_sides[production]]
                if has_feedback and has_hook[production]:
                    channel.call_hook(production, offset + index, row, log_length, top)
                    if reclassify:  # The hook may have declared this very token.
                        terminal = channel.classify(
                            lexer_terminal, offset + index, row, log_length, top
                        )
                move = moves[row + terminal]
            if move <= 0:
                outcome = ACCEPTED if move else STUCK
                break
            # Shift.
            log[log_length] = ~(terminal << 2 | operation)
            log_length += 1
            top += 1
            stack[top] = row = move
            index += 1
        self.top = top
        self.log_length = log_length
        self.lookahead = terminal
        if operation == SHIFT:
            self.position += index - first
        if outcome == STUCK:
            self.undo(checkpoint)
        return outcome

    def is_looping(self, checkpoint: int) -> bool:
        """Whether the reductions since the log had that length are too many to come to an end.

        The allowance is one reduction for each nonterminal at each level of the stack as it was
        then, plus MAX_REDUCTIONS_PER_TOKEN.
        """
        if self.measured_at != checkpoint:
            self.measured_at = checkpoint
            self.measured_depth = self.top + 1
            for index in range(checkpoint, self.log_length):
                self.measured_depth += self.right_lengths[self.log[index]] - 1
        allowance = self.measured_depth * (self.width - self.terminal_count)
        return self.log_length - checkpoint > MAX_REDUCTIONS_PER_TOKEN + allowance

    def capacity(self) -> int:
        """How long the log can get before either array may overflow.

        This covers the stack too, because no entry adds more than one state to it.
        """
        return min(len(self.log), self.log_length + len(self.stack) - self.top - 1)

    def reserve(self) -> None:
        """Makes room for at least one more step. The channel gets any array that is replaced."""
        if 2 * self.top + 2 > len(self.stack):
            self.stack = self.stack_array = _longer_copy(self.stack_array, 4 * self.top + 4)
            if self.channel is not None:
                self.channel.stack = self.stack
        if self.log_length >= len(self.log):
            self.log = self.log_array = _longer_copy(self.log_array, 2 * self.log_length)
            if self.channel is not None:
                self.channel.log = self.log

    def discard(self, symbol: int, operation: int) -> None:
        """Does a SKIP of the next token, or a POP of the stack. `symbol` is what is discarded."""
        self.reserve()
        self.log[self.log_length] = ~(symbol << 2 | operation)
        self.log_length += 1
        if operation == SKIP:
            self.position += 1
        elif self.top:
            self.top -= 1

    def undo(self, log_length: int) -> None:
        """Takes the parse, and any feedback, back to when the log had this length."""
        if self.channel is not None and self.channel.newest_timestamp > log_length:
            self.channel.roll_back(log_length)
        while self.log_length > log_length >= 0:
            self.log_length -= 1
            entry = self.log[self.log_length]
            if entry >= 0:
                # A reduction: put its right side back in place of its left side.
                self.top -= 1
                first = self.right_offsets[entry]
                for index in range(first, first + self.right_lengths[entry]):
                    self.push(self.right_sides[index])
                continue
            operation = ~entry & 3
            if operation == POP:
                self.push(~entry >> 2)
                continue
            if operation != SKIP:
                self.top -= 1
            if operation != INSERT:
                self.position -= 1

    def push(self, symbol: int) -> None:
        """Puts a popped symbol back. The log need not hold its state, since the table gives that."""
        self.stack[self.top + 1] = self.moves[self.stack[self.top] + symbol]
        self.top += 1

    def allows(self, terminal: int) -> bool:
        """Whether the terminal can come next.

        It has to be tried: a merged state, as in LALR, may reduce on a terminal that fails later.
        """
        log_length = self.log_length
        lookahead = self.lookahead
        self.has_feedback = False
        outcome = self.step(terminal, INSERT)
        self.undo(log_length)
        self.lookahead = lookahead
        self.has_feedback = self.channel is not None
        return outcome != STUCK

    def expected(self) -> list[int]:
        """The terminals that can come next, except those that the feedback wants unlisted."""
        unlisted = () if self.channel is None else self.channel.unlisted
        return [
            terminal
            for terminal in range(self.terminal_count)
            if terminal not in unlisted and self.allows(terminal)
        ]
