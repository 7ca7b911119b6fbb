"""The LR driver: the loop that runs a parse table over tokens (Dragon Book, section 4.6).

It differs from the textbook's driver in four ways:

- It builds nothing. It writes a log (see `log.py`), which becomes a tree or a value afterwards.
- It can undo its steps by reading the log backwards. So error recovery can try things out, and
  valid input pays nothing for that. At an error, the driver undoes the reductions that the bad
  token caused, so that it stands just after the last shift.
- It leaves *silent* reductions out of the log. Such a reduction has one symbol, as in E → T, and
  neither changes the tree nor has a hook. In a grammar with a rule for each level of precedence,
  nine in ten are silent.
- With feedback, it asks a `Channel` for the terminal of some tokens, and tells it of reductions.

The stack holds only states. `parse_table.py` explains how a move is encoded.

A method that takes tokens returns an *outcome*: ACCEPTED, STUCK at a syntax error, or PAUSED if it
has shifted all that it was given. A log entry is a production's number for a reduction, and
otherwise the negative number `~(symbol << 2 | operation)`.

This module is compiled with the types in driver_kernel.pxd, or else runs as plain Python. Compiled,
it runs without the GIL until a lexer or a feedback needs Python.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit._copied import native
from lrkit.runtime.feedback.channel_kernel import Channel
from lrkit.runtime.feedback.hooks import FeedbackHooks
from lrkit.runtime.log import ACCEPTED, END, INSERT, PAUSED, POP, SHIFT, SKIP, STUCK
from lrkit.tables.parse_table import OWN_MOVE
from lrkit.tables.parser_tables import ParserTables
from lrkit.tables.shapes import PASS_THROUGH, SPLICE, TreeShapes
from lrkit.tables.table_kernel import LoadedTable

# Conflicts that were settled badly can make a table reduce for ever. A token counts as an error if
# it causes this many reductions, beyond those that the depth of the stack can explain.
MAX_REDUCTIONS_PER_TOKEN = 100_000
# After this many silent reductions for one token, the rest are logged, so that a cycle shows.
MAX_SILENT_REDUCTIONS = 64
SILENT = -1
NO_OUTCOME = 0

TOKENS_BETWEEN_SIGNALS = 1 << 18  # `run` looks for Ctrl-C after this many tokens.
TOKENS_PER_RELEASE = 256  # If a token needed the GIL, it releases that again within so many more.


class DriverTables:
    """All that the drivers of one parser share.

    Attributes:
        table: The parse table.
        lexer_contexts: Under `%contextual`, the lexer's context for each state.
        hook_numbers: For each production, the number of its feedback hook, or 0.
        states: For state n, four integers from index 4n on, which the driver would otherwise look up
            one after another. They are the start of its row; its own move; and if that is a
            reduction, its left side and its length. The length of a silent one is SILENT.
        held: What keeps those three alive.
    """

    def __init__(self, tables: ParserTables, hook_numbers: array[int] | None) -> None:
        self.table = table = LoadedTable(tables.parse_table)
        production_count = len(tables.parse_table.left_sides)
        hook_numbers = array("i", hook_numbers or [0] * production_count)
        if len(hook_numbers) != production_count:
            raise ValueError("the feedback was matched to another grammar")
        self.held: list[Any] = []
        self.is_contextual = tables.lexer_contexts is not None
        self.lexer_contexts = native.held_ints(self.held, tables.lexer_contexts or array("i"))
        self.hook_numbers = native.held_ints(self.held, hook_numbers)
        self.states = native.held_ints(self.held, array("i", [0]) * (4 * table.state_count))
        self._describe_states(tables.shapes, production_count)

    def _describe_states(self, shapes: TreeShapes, production_count: int) -> None:
        production_shapes = native.ints(shapes.production_shapes)
        label_offsets = native.ints(shapes.label_offsets)
        for state in range(self.table.state_count):
            self.states[4 * state] = self.table.row_starts[state]
            self.states[4 * state + 1] = self.table.own_moves[state]
            production = ~self.table.own_moves[state]
            if 0 <= production < production_count:
                length = self.table.right_lengths[production]
                shape = production_shapes[production]
                has_labels = label_offsets[production] < label_offsets[production + 1]
                changes_tree = shape != PASS_THROUGH and (shape != SPLICE or has_labels)
                is_heard = production < self.table.start_count or self.hook_numbers[production] != 0
                self.states[4 * state + 2] = self.table.left_sides[production]
                self.states[4 * state + 3] = (
                    length if length != 1 or changes_tree or is_heard else SILENT
                )


class Driver:
    """The state of one parse. Call `begin` on a new one.

    Attributes:
        stack_memory, log_memory: The stack of states and the log. They may hold any values beyond
            what is in use. A longer array replaces one that is full.
        stack, log: The same, as pointers that only compiled code can reach.
        top: The index of the current state in the stack.
        log_length: How many entries of the log are in use.
        has_edits: Whether the log may hold more than shifts and reductions.
        is_running: Whether `_feed` is under way. The code that it calls must not move the driver.
        position: How many tokens have been consumed, which is the index of the next one.
        lookahead: The terminal at which the driver last stopped, after any feedback.
        lexer_lookahead: The same, as the lexer gave it.
        checkpoint: The length of the log before the reductions for that token.
        stream: The source of the tokens, if one is attached.
        contextual: Whether tokens are read one at a time, each in the context of the current state.
        reader: If so, the stream's compiled function for that, if it offers one.
        kind_array, kinds, token_count: If not, the terminals of all the tokens, and their count.
        measured_at, measured_depth: A length of the log, and the depth that the stack had then.
            They save `_is_looping` from working it out again.
        channel: The link to the user's feedback, or None.
        has_feedback: Whether to call the channel. `allows` turns this off while it tries a token.
        keeps_lexer_terminal: Set while a token is tried again, so that the channel cannot change it.
        gil: Whether `run` has released the GIL. This refers to `own_gil`, or to the channel's.
    """

    def begin(self, tables: DriverTables, start: int, expected_tokens: int) -> None:
        """`start` is the number of a start rule. `expected_tokens` only sets the log's size."""
        if not 0 <= start < tables.table.start_count:
            raise IndexError(f"the table has no start {start}")
        self.tables = tables
        self.table = tables.table
        self.stack_size = 64 + min(expected_tokens, 4096)
        self.log_size = 64 + 5 * expected_tokens // 2
        self.stack_memory = native.new_ints(self.stack_size)
        self.log_memory = native.new_scratch(self.log_size)
        self.stack = native.ints(self.stack_memory)
        self.log = native.ints(self.log_memory)
        self.stack[0] = start
        self.top = 0
        self.log_length = 0
        self.has_edits = False
        self.is_running = False
        self.position = 0
        self.lookahead = self.lexer_lookahead = END
        self.checkpoint = 0

        self.stream: Any = None
        self.contextual = False
        self.kind_pin = native.new_pin()
        self.token_count = 0
        self.measured_at = -1
        self.measured_depth = 0

        self.channel: Channel = None  # type: ignore[assignment]
        self.has_feedback = False
        self.keeps_lexer_terminal = False
        self.own_gil = native.new_gil()
        self.gil = native.refer_to(self.own_gil)

    def __dealloc__(self) -> None:
        native.unpin(self.kind_pin)

    @property
    def stack_array(self) -> memoryview[int]:
        """The stack, for Python code to read. After the driver moves, ask for it again."""
        return memoryview(self.stack_memory).toreadonly()

    @property
    def log_array(self) -> memoryview[int]:
        """The log, in the same way."""
        return memoryview(self.log_memory).toreadonly()

    def check_idle(self) -> None:
        if self.is_running:
            raise RuntimeError("the parse is in the middle of a token, so it cannot be used now")

    def read_on_demand(self, stream: Any) -> None:
        """Makes the driver read each token from a stream, in the context of its state."""
        self.stream = stream
        self.contextual = True
        self.reader = native.find_reader(stream)

    def take_tokens(self, kinds: array[int], count: int) -> None:
        """Gives the driver all the tokens."""
        self.kind_array = kinds
        self.kinds = native.ints(kinds)
        native.pin(self.kind_pin, kinds)
        self.token_count = min(count, len(kinds))

    def connect(self, hooks: FeedbackHooks, stream: Any, text: str, trivia: Any) -> None:
        """Starts a new feedback, and lends its channel what that reads. Call it after `take_tokens`."""
        channel = Channel.__new__(Channel)
        channel.set_up(hooks, stream, self.table)
        channel.begin(text, trivia)
        self.channel = channel
        self.has_feedback = True
        self.gil = native.refer_to(self.channel.gil)
        self._point_at_arrays()
        if self.token_count:
            self.channel.borrow_tokens(self.kind_array, self.token_count)

    def _point_at_arrays(self) -> None:
        self.stack = native.ints(self.stack_memory)
        self.log = native.ints(self.log_memory)
        self.stack_size = len(self.stack_memory)
        self.log_size = len(self.log_memory)
        if self.channel is not None:
            self.channel.stack = self.stack
            self.channel.log = self.log
            self.channel.driver_arrays = self.stack_memory, self.log_memory

    def copy(self) -> Driver:
        """Another driver in the same state, with no stream and no feedback."""
        self.check_idle()
        other = Driver.__new__(Driver)
        other.begin(self.tables, 0, 0)
        other.stack_memory = self.stack_memory[:]
        other.log_memory = array("i", self.log_memory.tobytes())
        other._point_at_arrays()
        other.top = self.top
        other.log_length = self.log_length
        other.has_edits = self.has_edits
        other.position = self.position
        return other

    def run(self, limit: int, steps: int = 0) -> int:
        """Parses the stream's tokens until `position` reaches `limit`. Returns the outcome.

        `steps` is about how many tokens will be parsed. If they are many, the GIL is released.
        """
        self.check_idle()
        if self.contextual:
            self.stream.rewind(self.position)
        else:
            limit = min(limit, self.token_count)
        outcome = PAUSED
        while outcome == PAUSED and self.position < limit:
            stop = min(limit, self.position + TOKENS_BETWEEN_SIGNALS)
            outcome = self._feed_without_gil(stop - self.position, steps)
            native.check_signals()
            if outcome == STUCK:
                outcome = self._get_stuck(SHIFT)
        return outcome

    def _feed_without_gil(self, count: int, steps: int) -> int:
        limit = self.position + count
        outcome = PAUSED
        self.is_running = True
        try:
            native.release_gil(self.gil, steps)
            while outcome == PAUSED and self.position < limit:
                native.release_gil_again(self.gil)
                outcome = self._feed(min(limit - self.position, TOKENS_PER_RELEASE), SHIFT, -1)
        finally:
            native.hold_gil(self.gil)
            self.is_running = False
        return outcome

    def step(self, terminal: int, operation: int) -> int:
        """Makes the reductions that one terminal calls for, and pushes it as a SHIFT or an INSERT.

        Returns the outcome. If that is STUCK, or if the feedback raises, the stack, the log and the
        feedback are as they were.
        """
        self.check_idle()
        if operation != SHIFT and operation != INSERT:
            raise ValueError(f"the operation {operation} pushes no terminal")
        outcome = self._step(terminal, operation)
        if outcome == PAUSED and operation == INSERT:
            self.has_edits = True
        return outcome

    def _step(self, terminal: int, operation: int) -> int:
        log_length = self.log_length
        if self.has_feedback:
            self.channel.keep_changes(log_length)
        outcome = NO_OUTCOME
        self.is_running = True
        try:
            # `_feed` takes a negative terminal for none, and any that is too high for an error.
            outcome = self._feed(1, operation, terminal if terminal >= 0 else self.table.width)
        finally:
            self.is_running = False
            if outcome == NO_OUTCOME:
                self.undo(log_length)
        return self._get_stuck(operation) if outcome == STUCK else outcome

    def _get_stuck(self, operation: int) -> int:
        """Undoes the reductions of a bad token. If feedback changed it, tries it as it was."""
        self.undo(self.checkpoint)
        if not self.has_feedback or operation != SHIFT or self.keeps_lexer_terminal:
            return STUCK
        if self.lexer_lookahead == self.lookahead or self.channel.guess_is_final:
            return STUCK
        self.keeps_lexer_terminal = True
        try:
            return self._step(self.lexer_lookahead, SHIFT)
        finally:
            self.keeps_lexer_terminal = False

    def _feed(self, count: int, operation: int, given_terminal: int) -> int:
        """The hot loop. It reduces and shifts for `count` tokens, or for the one that is given.

        If it is STUCK, the caller must undo the steps back to `checkpoint`.
        """
        # Locals are faster than fields. Those that change are written back at the end.
        moves = self.table.moves
        states = self.tables.states
        terminal_count = self.table.terminal_count
        own_move = OWN_MOVE
        stack = self.stack
        log = self.log
        top = self.top
        log_length = self.log_length
        has_feedback = self.has_feedback
        has_all_tokens = given_terminal < 0 and not self.contextual

        highest_reduce = (
            ~self.table.start_count
        )  # Any higher move is a shift, an accept or an error.
        may_reclassify = has_feedback and operation == SHIFT and not self.keeps_lexer_terminal
        capacity = self._capacity()
        state = stack[top]
        position = self.position
        limit = position + count
        terminal = lexer_terminal = END
        length = left_side = 0  # Those of the production to reduce.
        reclassify = False  # Whether the channel decides the terminal of the current token.
        checkpoint = log_length  # The length of the log before the current token's reductions.
        # `undo` can take back silent reductions only where they follow a push.
        silent_allowance = 0 if self._follows_discard() else MAX_SILENT_REDUCTIONS
        outcome = PAUSED
        try:
            while position < limit:
                if has_all_tokens:
                    terminal = self.kinds[position]
                else:
                    terminal = self._read(state) if given_terminal < 0 else given_terminal
                lexer_terminal = terminal
                checkpoint = log_length
                if not 0 <= terminal < terminal_count:
                    outcome = STUCK
                    break
                if may_reclassify:
                    reclassify = self.channel.first_alternatives.items[terminal] != 0
                    if reclassify:
                        terminal = self.channel.classify(terminal, position, state, log_length, top)
                move = moves[states[4 * state] + terminal]
                while move:
                    if move == own_move:
                        length = states[4 * state + 3]
                        left_side = states[4 * state + 2]
                        if length == SILENT and silent_allowance:
                            silent_allowance -= 1
                            below = stack[top - 1]
                            state = moves[states[4 * below] + left_side]
                            if state < 0:
                                state = states[4 * below + 1]
                            stack[top] = state
                            move = moves[states[4 * state] + terminal]
                            continue
                        move = states[4 * state + 1]
                        length = 1 if length == SILENT else length
                    elif move < 0:
                        length = self.table.right_lengths[~move]
                        left_side = self.table.left_sides[~move]
                    # `capacity` covers both the log and the stack. Endless reductions fill the log,
                    # so they are detected here too.
                    if log_length >= capacity:
                        self.top = top
                        self.log_length = log_length
                        if self._is_looping(checkpoint):
                            move = 0
                            break
                        capacity = self._reserve()
                        stack = self.stack
                        log = self.log
                    if move > highest_reduce:
                        break
                    # Reduce: pop the right side, and push the goto for the left side.
                    log[log_length] = production = ~move
                    log_length += 1
                    top -= length
                    below = stack[top]
                    state = moves[states[4 * below] + left_side]
                    if state < 0:
                        state = states[4 * below + 1]
                    top += 1
                    stack[top] = state
                    if has_feedback and self.tables.hook_numbers[production]:
                        hook = self.tables.hook_numbers[production]
                        self.channel.call_hook(hook, position, state, log_length, top)
                        if reclassify:  # The hook may have declared this very token.
                            terminal = self.channel.classify(
                                lexer_terminal, position, state, log_length, top
                            )
                    move = moves[states[4 * state] + terminal]
                if move <= 0:
                    outcome = ACCEPTED if move else STUCK
                    break
                # Shift.
                log[log_length] = ~(terminal << 2 | operation)
                log_length += 1
                top += 1
                stack[top] = state = move
                position += 1
                silent_allowance = MAX_SILENT_REDUCTIONS
        finally:
            # A lexer or a feedback may raise, and the fields must then still agree with the arrays.
            self.top = top
            self.log_length = log_length
            if operation == SHIFT:
                self.position = position
        self.checkpoint = checkpoint
        self.lookahead = terminal
        self.lexer_lookahead = lexer_terminal
        return outcome

    def _read(self, state: int) -> int:
        """Reads the next token, in the context of a state."""
        context = self.tables.lexer_contexts[state]
        if self.reader:
            terminal: int = self.reader(self.stream, context, self.gil)
            return terminal
        native.hold_gil(self.gil)
        return self._read_in_python(context)

    def _read_in_python(self, context: int) -> int:
        terminal: int = self.stream.read(context)
        return terminal if terminal >= 0 else self.table.width

    def _follows_discard(self) -> bool:
        """Whether the last entry of the log is a SKIP or a POP."""
        entry = self.log[self.log_length - 1] if self.log_length else 0
        return entry < 0 and (~entry & 3 == SKIP or ~entry & 3 == POP)

    def _is_looping(self, checkpoint: int) -> bool:
        """Whether the reductions since the log had that length are too many to come to an end.

        The allowance is one reduction for each nonterminal at each level of the stack as it was
        then, plus MAX_REDUCTIONS_PER_TOKEN.
        """
        if self.log_length - checkpoint <= MAX_REDUCTIONS_PER_TOKEN:
            return False
        if self.measured_at != checkpoint:
            self.measured_at = checkpoint
            self.measured_depth = self.top + 1
            for index in range(checkpoint, self.log_length):
                self.measured_depth += self.table.right_lengths[self.log[index]] - 1
        allowance = self.measured_depth * (self.table.width - self.table.terminal_count)
        return self.log_length - checkpoint > MAX_REDUCTIONS_PER_TOKEN + allowance

    def _capacity(self) -> int:
        """How long the log can get before either array may overflow.

        This covers the stack too, because no entry adds more than one state to it.
        """
        return min(self.log_size, self.log_length + self.stack_size - self.top - 1)

    def _reserve(self) -> int:
        """Makes room for at least one more step, and returns the new capacity."""
        if 2 * self.top + 2 > self.stack_size or self.log_length >= self.log_size:
            self._grow()
        return self._capacity()

    def _grow(self) -> None:
        try:
            if 2 * self.top + 2 > self.stack_size:
                longer = native.new_ints(4 * self.top + 4)
                self.stack_memory = _filled_from(longer, self.stack_memory)
            if self.log_length >= self.log_size:
                longer = native.new_scratch(2 * self.log_length)
                self.log_memory = _filled_from(longer, self.log_memory)
        finally:
            self._point_at_arrays()

    def discard(self, symbol: int, operation: int) -> None:
        """Does a SKIP of the next token, or a POP of the stack. `symbol` is what is discarded."""
        self.check_idle()
        if not self._may_discard(symbol, operation):
            raise ValueError(f"the operation {operation} cannot discard the symbol {symbol}")
        self.has_edits = True
        self._reserve()
        self.log[self.log_length] = ~(symbol << 2 | operation)
        self.log_length += 1
        if operation == SKIP:
            self.position += 1
        else:
            self.top -= 1

    def _may_discard(self, symbol: int, operation: int) -> bool:
        if operation == SKIP:
            return 0 <= symbol < self.table.terminal_count
        if operation != POP or not self.top or not 0 <= symbol < self.table.width:
            return False
        return self.table.move(self.stack[self.top - 1], symbol) == self.stack[self.top]

    def undo(self, log_length: int) -> None:
        """Takes the parse, and any feedback, back to when the log had just reached this length."""
        self.check_idle()
        if log_length < 0:
            raise ValueError("a log cannot have a negative length")
        while self.log_length > log_length:
            self.log_length -= 1
            entry = self.log[self.log_length]
            if entry >= 0:
                # A reduction: put its right side back in place of its left side.
                self.top -= 1
                first = self.table.right_offsets[entry]
                for index in range(first, first + self.table.right_lengths[entry]):
                    self._push(self.table.right_sides[index])
                continue
            operation = ~entry & 3
            if operation == POP:
                self._push(~entry >> 2)
                continue
            if operation != SKIP:
                self.top -= 1
            if operation != INSERT:
                self.position -= 1
        if self.log_length and not self._follows_discard():
            # Silent reductions may have replaced the symbol that the last entry pushed.
            entry = self.log[self.log_length - 1]
            self.top -= 1
            self._push(self.table.left_sides[entry] if entry >= 0 else ~entry >> 2)
        # This comes last, since to restore `state` may run the user's code.
        if self.channel is not None:
            self.channel.roll_back(self.log_length)

    def _push(self, symbol: int) -> None:
        """Puts a popped symbol back. The log need not hold its state, since the table gives that."""
        self.stack[self.top + 1] = self.table.move(self.stack[self.top], symbol)
        self.top += 1

    def allows(self, terminal: int) -> bool:
        """Whether the terminal can come next.

        It has to be tried: a merged state, as in LALR, may reduce on a terminal that fails later.
        """
        self.check_idle()
        log_length = self.log_length
        lookahead = self.lookahead
        self.has_feedback = False
        try:
            outcome = self._step(terminal, INSERT)
        finally:
            self.has_feedback = self.channel is not None
            self.lookahead = lookahead
            self.undo(log_length)
        return outcome != STUCK

    def expected(self) -> list[int]:
        """The terminals that can come next, except those that the feedback wants unlisted."""
        self.check_idle()
        unlisted = () if self.channel is None else self.channel.unlisted
        terminals = []
        for terminal in range(self.table.terminal_count):
            is_candidate = self.table.move(self.stack[self.top], terminal) != 0
            if is_candidate and terminal not in unlisted and self.allows(terminal):
                terminals.append(terminal)
        return terminals


def _filled_from(longer: array[int], old: array[int]) -> array[int]:
    native.copy(native.ints_from(longer, 0), native.ints_from(old, 0), len(old))
    return longer


native.seal(globals())
