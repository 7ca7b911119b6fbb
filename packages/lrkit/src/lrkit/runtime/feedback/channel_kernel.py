"""The link between the driver and a user's `Feedback`, for one parse.

The driver calls `classify` to learn the terminal of a token, and `call_hook` after a reduction. The
user's code calls back through the methods at the end of the class. In C, for example, a hook for
`typedef int T;` makes "T" a type name, and `classify` then finds that assignment.

A ready language may do its frequent work in a `FeedbackKernel`. When compiled, the channel and such
a kernel need Python only for what they pass on to the feedback.

Error recovery makes the driver step back, and the feedback must step back with it. So each change
goes into a *journal*, with the old value and a *timestamp*: the length that the driver's log has
once the current step is written. Going back to a log of length n undoes the changes whose
timestamps are greater than n.

A negative log entry is `~(symbol << 2 | operation)`: see `log.py`.

This module is compiled with the types in channel_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit._copied import arguments, native
from lrkit._copied.source import MAX_LENGTH
from lrkit.diagnostics.errors import Diagnostic
from lrkit.runtime.feedback.base import outside_a_parse
from lrkit.runtime.feedback.codes import ASK_FEEDBACK, NO_NAME, NO_TERMINAL, PYTHON_STATE
from lrkit.runtime.feedback.hooks import FeedbackHooks
from lrkit.runtime.feedback.names_kernel import NameTable
from lrkit.runtime.log import END, INSERT, LEXICAL_ERROR, SHIFT, SKIP
from lrkit.tables.table_kernel import LoadedTable

# The journal covers at least this many of the latest tokens. Recovery never goes back that far
# from the first error.
HISTORY_TOKENS = 128
# `can_shift` gives up after this many reductions, which keeps the time of a parse linear.
MAX_TRIAL_REDUCTIONS = 64
# `previous` looks for repairs in this many entries at the end of the log.
MAX_LOOK_BACK = 256

ENTRY_SIZE = 3  # An entry of the journal is a timestamp, a cell (see `codes.py`) and its old value.

# The methods of `Feedback` that the channel supplies during a parse.
_CHANNEL_METHODS = ("assign", "assigned", "previous", "peek", "allows")


class FeedbackKernel:
    """The compiled part of a ready language's feedback. This is private to lrkit.

    The feedback's `__kernel__(channel)` makes one. Its `__opcodes__` maps the names of hooks to
    positive numbers, with which `run_hook` is called in place of any method.
    """

    def run_hook(self, opcode: int) -> None:
        """Carries out a hook. Every change must go through `Channel.set_cell`."""

    def guess(self, lexer_terminal: int, assigned: int) -> int:
        """What the feedback's `guess` would give, as a terminal or NO_TERMINAL; or ASK_FEEDBACK."""
        return ASK_FEEDBACK


class Channel:
    """The state of the feedback during one parse. Call `set_up` and `begin` on a new one.

    Attributes:
        terminal_names, terminal_numbers: The name of each terminal, and the reverse.
        methods: For each hook's number, the feedback's method.
        opcodes: For each hook's number, its opcode in the `kernel`, or 0.
        alternatives: Lists of the terminals that tokens may count as, each ended by NO_TERMINAL.
        first_alternatives: For each terminal, where its list starts; or 0 if the driver need not
            call `classify` for its tokens.
        unlisted: The terminals that are never named among those expected.
        names: The texts that have had an assignment. Their values are the cells.
        state: The feedback's `state` when it was last seen, by which a change is noticed.
        guess_is_final: Whether, for the latest token, `guess` overruled an assignment. The driver
            then does not fall back on the lexer's terminal, even if the guess is an error.
        guess_count: How often the feedback's own `guess` has been called.
        known_guesses, answers: See `_ask_feedback`.
        recovering: Whether error recovery has begun.
        has_ended: Whether the parse is over. The user's code may still hold the channel's methods.
        is_claimed: Whether a `FeedbackKernel` keeps its state here. Two would confuse each other.
        expected_at_error: In `revise`, the terminals that `allows` accepts. Before that, None.
        gil: The record that the driver uses too. See `native`.

        stack, log: The driver's arrays. It lends them again whenever one moves.
        kinds, token_count: The lexer's terminals, if all the tokens have been read; else the count
            is 0. The driver lends these too.
        text, text_length, starts, ends, spelled_count: The spellings of that many tokens, if the
            stream offers them in this form; else the count is 0.
        driver_arrays, held: What keeps all those alive.
        position, parser_state, top, timestamp: Where the parse stands during a call to the
            feedback. They are the index of the current token, the current state, its index in the
            stack (or -1 if it is not on the stack), and the timestamp for any changes.

        journal, old_states: The changes, oldest first.
        trim_position, trim_length: The token at which `_trim_journal` runs next, and how much of
            the journal it will drop then.

        scratch: The states that `can_shift` pushes.
        cached_position, cached_name: The latest token that was found among the names, and its name.
    """

    def set_up(self, hooks: FeedbackHooks, stream: Any, table: LoadedTable) -> None:
        """Makes the feedback for this parse."""
        if len(hooks.terminal_names) != table.terminal_count:
            raise ValueError("the feedback was matched to another grammar")
        feedback = hooks.make_feedback()
        self.feedback: Any = feedback
        self.stream = stream
        self.table = table
        self.terminal_names = hooks.terminal_names
        self.terminal_numbers = hooks.terminal_numbers
        self.methods: list[Any] = [getattr(feedback, name, None) for name in hooks.hook_names]
        self.held: list[Any] = []
        self.opcodes = native.held_ints(self.held, hooks.opcodes)
        self.alternatives = native.new_vector()
        self.first_alternatives = native.new_vector()
        native.fill(self.first_alternatives, self.table.terminal_count, 0)
        self.unlisted: set[int] = set()
        self.names = NameTable()
        self.state = feedback.state
        self.guess_is_final = False
        self.guess_count = 0
        self.known_guesses: dict[int, list[tuple[list[tuple[int, bool]], int]]] = {}
        self.answers: list[tuple[int, bool]] | None = None
        self.recovering = False
        self.has_ended = False
        self.is_claimed = False
        self.expected_at_error: set[int] | None = None
        self.gil = native.new_gil()

        self.scratch = native.new_vector()
        native.fill(self.scratch, MAX_TRIAL_REDUCTIONS, 0)
        self.stack: Any = self.scratch.items  # These three are placeholders until they are lent.
        self.log: Any = self.scratch.items
        self.kinds: Any = self.scratch.items
        self.token_count = 0
        self.spelled_count = 0
        self.driver_arrays: Any = None
        self.position = 0
        self.parser_state = 0
        self.top = -1
        self.timestamp = 0
        self.cached_position = -1
        self.cached_name = NO_NAME

        self.journal = native.new_vector()
        self.old_states: list[Any] = []
        self.old_state_count = 0
        self.trim_position = 0
        self.trim_length = 0

        self.kernel = FeedbackKernel.__new__(FeedbackKernel)

    def __dealloc__(self) -> None:
        native.free(self.alternatives)
        native.free(self.first_alternatives)
        native.free(self.scratch)
        native.free(self.journal)

    def begin(self, text: str, trivia: Any) -> None:
        """Calls the feedback's `begin`, reads its settings, and makes what it did permanent."""
        for name in _CHANNEL_METHODS:
            setattr(self.feedback, name, getattr(self, name))
        self.feedback.begin(text, trivia)
        if hasattr(self.feedback, "__kernel__"):
            self.kernel = native.required(self.feedback.__kernel__(self))
        native.push(self.alternatives, NO_TERMINAL)
        for name, others in self.feedback.reclassifies.items():
            terminal = self._number(name, "each key of reclassifies")
            self.first_alternatives.items[terminal] = self.alternatives.length
            for other in others:
                native.push(self.alternatives, self._number(other, "each item of reclassifies"))
            native.push(self.alternatives, NO_TERMINAL)
        self.unlisted = {
            self._number(other, "each item of unlisted") for other in self.feedback.unlisted
        }
        self.state = self.feedback.state
        self.journal.length = 0

    def end(self) -> None:
        """Breaks the cycles with the feedback and its kernel, so that all are freed at once."""
        if not self.has_ended:
            self.has_ended = True
            self.kernel = FeedbackKernel.__new__(FeedbackKernel)
            for name in _CHANNEL_METHODS:
                delattr(self.feedback, name)

    def borrow_tokens(self, kinds: array[int], count: int) -> None:
        """Takes the columns of a stream that has read all its tokens."""
        self.kinds = native.held_ints(self.held, kinds)
        self.token_count = count
        if native.offers_reader(self.stream):
            text, starts, ends = self.stream.__spellings__()
            self.held.append(text)
            self.text = native.characters(text)
            self.text_length = len(text)
            self.starts = native.held_ints(self.held, starts)
            self.ends = native.held_ints(self.held, ends)
            self.spelled_count = count

    def begin_recovery(self) -> None:
        """From here on the whole journal is kept, and `previous` takes repairs into account."""
        self.recovering = True

    def revise(self, diagnostic: Diagnostic, position: int, expected: set[int]) -> Any:
        """Calls the feedback's `revise`, with the token at `position` as the current one."""
        self.position = position
        self.timestamp = 0  # The driver has moved on, so `previous` must not look at its log.
        self.expected_at_error = expected
        return self.feedback.revise(diagnostic)

    def is_reclassifiable(self, terminal: int) -> bool:
        in_range = 0 <= terminal < self.table.terminal_count
        return in_range and self.first_alternatives.items[terminal] != 0

    def classify_ahead(
        self, lexer_terminal: int, position: int, state: int, log_length: int
    ) -> int:
        """Does `classify` for the search for repairs, whose states are not on the driver's stack."""
        _, log = self.driver_arrays
        if not (
            self.is_reclassifiable(lexer_terminal)
            and 0 <= position <= MAX_LENGTH
            and 0 <= state < self.table.state_count
            and 0 <= log_length <= len(log)
        ):
            raise ValueError("the search asks about a token that cannot occur")
        return self.classify(lexer_terminal, position, state, log_length, -1)

    def classify(
        self, lexer_terminal: int, position: int, state: int, log_length: int, top: int
    ) -> int:
        """The terminal that the token at `position` counts as, in a state.

        If a terminal is assigned to its text, that is the answer, provided that the state has a
        move for it or it is the lexer's terminal. If not, the feedback's `guess` decides. For a text
        with no assignment, `guess` is called only if one of the alternatives can be shifted.
        """
        self.parser_state = state
        self.top = top
        self.guess_is_final = False
        assigned = self.assigned_to(self.name_at(position, False))
        if assigned != NO_TERMINAL:
            if assigned == lexer_terminal or self.table.move(state, assigned):
                return assigned
        elif not self._can_shift_an_alternative(lexer_terminal):
            return lexer_terminal
        self.position = position
        self.timestamp = log_length + 1  # The step for this token is not in the log yet.
        guess = self.kernel.guess(lexer_terminal, assigned)
        if guess == ASK_FEEDBACK:
            native.hold_gil(native.refer_to(self.gil))
            guess = self._ask_feedback(position)
        self.guess_is_final = guess != NO_TERMINAL and assigned != NO_TERMINAL
        return lexer_terminal if guess == NO_TERMINAL else guess

    def _can_shift_an_alternative(self, lexer_terminal: int) -> bool:
        index = self.first_alternatives.items[lexer_terminal]
        while self.alternatives.items[index] != NO_TERMINAL:
            if self.can_shift(self.alternatives.items[index]):
                return True
            index += 1
        return False

    def _ask_feedback(self, position: int) -> int:
        """The search for a repair asks about one token in many states, so the guesses are kept.

        A guess can learn of the state only through `allows`. So it holds for any state in which the
        same questions get the same answers.
        """
        if self.top >= 0 or not self.token_count:
            return self._call_guess(position)
        for answers, guess in self.known_guesses.get(position, ()):
            for terminal, is_allowed in answers:
                if self.can_shift(terminal) != is_allowed:
                    break
            else:
                return guess
        journal_length = self.journal.length
        self.answers = answers = []
        guess = self._call_guess(position)
        self.answers = None
        if self.journal.length == journal_length:
            self.known_guesses.setdefault(position, []).append((answers, guess))
        else:
            self.forget_guesses()
        return guess

    def forget_guesses(self) -> None:
        """Call this before a search goes on after the driver has moved."""
        self.known_guesses.clear()

    def _call_guess(self, position: int) -> int:
        self.guess_count += 1
        try:
            name = self.feedback.guess(self._spelling(position))
        finally:
            self._record_state()
        return NO_TERMINAL if name is None else self._number(name, "the result of guess")

    def call_hook(self, hook: int, position: int, state: int, log_length: int, top: int) -> None:
        """Runs the hook of this number, for a reduction that the driver has just made and logged."""
        self.position = position
        self.parser_state = state
        self.top = top
        self.timestamp = log_length
        if position >= self.trim_position and not self.recovering:
            self._trim_journal()
        if self.opcodes[hook]:
            self.kernel.run_hook(self.opcodes[hook])
        else:
            native.hold_gil(native.refer_to(self.gil))
            self._call_method(hook)

    def _call_method(self, hook: int) -> None:
        try:
            self.methods[hook]()
        finally:
            self._record_state()

    # Names and tokens

    def name_at(self, position: int, adds: bool) -> int:
        """The number of a token's text, or of "" for the position -1. See `NameTable.number`."""
        if position == self.cached_position and self.cached_name != NO_NAME:
            return self.cached_name
        # A plugin may have changed the offsets, so they are checked too.
        if not (
            0 <= position < self.spelled_count
            and 0 <= self.starts[position] <= self.ends[position] <= self.text_length
        ):
            native.hold_gil(native.refer_to(self.gil))
            return self._name_of_spelling(position, adds)
        name = self.names.number(self.text, self.starts[position], self.ends[position], adds)
        self.cached_position = position
        self.cached_name = name
        return name

    def _name_of_spelling(self, position: int, adds: bool) -> int:
        return self._name_of(self._spelling(position), adds)

    def _name_of(self, text: Any, adds: bool) -> int:
        exact = text if type(text) is str else arguments.text(text, "text")
        return self.names.number(native.characters(exact), 0, len(exact), adds)

    def _spelling(self, position: int) -> Any:
        """The text of a token, or "" if there is none at that position yet."""
        if position < 0 or (position >= self.token_count and position >= self.stream.count):
            return ""
        return self.stream.spelling(position)

    def assigned_to(self, name: int) -> int:
        """The terminal that is assigned to a name, or NO_TERMINAL."""
        return NO_TERMINAL if name == NO_NAME else self.names.values.items[name] - 1

    def assign_to(self, name: int, terminal: int) -> None:
        self.set_cell(name, terminal + 1)

    def lexer_terminal_at(self, index: int) -> int:
        """What the lexer made of a token, or NO_TERMINAL if there is no such token yet."""
        if 0 <= index < self.token_count:
            terminal: int = self.kinds[index]
            return terminal if 0 <= terminal < self.table.terminal_count else LEXICAL_ERROR
        if self.token_count:
            return NO_TERMINAL
        native.hold_gil(native.refer_to(self.gil))
        return self._terminal_in_stream(index)

    def _terminal_in_stream(self, index: int) -> int:
        if not 0 <= index < self.stream.count:
            return NO_TERMINAL
        terminal: int = self.stream.kinds[index]
        return terminal if 0 <= terminal < self.table.terminal_count else LEXICAL_ERROR

    def previous_position(self, distance: int) -> int:
        """The index of a token that has been consumed, or -1 if there is none or it was inserted.

        During recovery it counts the tokens as they were repaired, not as they were written.
        Otherwise `typedef int len );` would declare the skipped `)`, and a declaration whose name
        was inserted would declare the word before it.
        """
        position = self.position
        # The entry at `timestamp - 1` is the step that the feedback is being called for.
        index = self.timestamp - 2 if self.recovering else -1
        while index > max(self.timestamp - MAX_LOOK_BACK, -1):
            entry = self.log[index]
            index -= 1
            if entry >= 0:
                continue
            operation = ~entry & 3
            if operation == SKIP:
                position -= 1
            elif operation == INSERT:
                if distance <= 1:
                    return -1
                distance -= 1
            elif operation == SHIFT:
                if distance <= 1:
                    break
                position -= 1
                distance -= 1
        return position - distance if 0 < distance <= position else -1

    def can_shift(self, terminal: int) -> bool:
        """Whether the parser can take a terminal next.

        A merged state may reduce on a terminal that fails later, so the reductions are tried. They
        leave the driver's stack alone: the trial stack is `stack[: top + 1] + scratch[:height]`.
        If the current state is not on the stack, only its own move is looked at. After
        MAX_TRIAL_REDUCTIONS reductions, the answer is True.
        """
        state = self.parser_state
        top = self.top
        height = 0
        for _ in range(MAX_TRIAL_REDUCTIONS):
            move = self.table.move(state, terminal)
            if move > ~self.table.start_count or top < 0:  # It is a shift, an accept or an error.
                return move != 0
            height -= self.table.right_lengths[~move]
            if height < 0:
                top += height
                height = 0
            below = self.scratch.items[height - 1] if height else self.stack[max(top, 0)]
            state = self.table.move(below, self.table.left_sides[~move])
            self.scratch.items[height] = state
            height += 1
        return True

    def _number(self, name: str, argument: str) -> int:
        if type(name) is not str:
            name = arguments.text(name, argument)
        number: int | None = self.terminal_numbers.get(name)
        if number is None:
            raise ValueError(f"the feedback names the terminal {name!r}, which the grammar lacks")
        return number

    # The journal

    def set_cell(self, cell: int, value: int) -> None:
        if self.names.values.items[cell] != value:
            self._record(cell, self.names.values.items[cell])
            self.names.values.items[cell] = value

    def keep_changes(self, log_length: int) -> None:
        """Records a `state` that was set between two steps, so that to undo the second keeps it."""
        self.timestamp = log_length
        self._record_state()

    def _record_state(self) -> None:
        """Adds an entry to the journal if the user's code has replaced its `state`."""
        state = self.feedback.state
        if state is not self.state:
            self._record(PYTHON_STATE, 0)
            self.old_states.append(self.state)
            self.old_state_count += 1
            self.state = state

    def _record(self, cell: int, old_value: int) -> None:
        native.push(self.journal, self.timestamp)
        native.push(self.journal, cell)
        native.push(self.journal, old_value)

    def _trim_journal(self) -> None:
        """Drops the entries that recovery can no longer need, and the states that they keep alive.

        It takes two calls. The first notes how many entries there are. The second comes
        HISTORY_TOKENS later, when those entries are old enough, and drops them.
        """
        if not self.trim_length:
            self.trim_length = self.journal.length
            self.trim_position = self.position + HISTORY_TOKENS
        else:
            self._drop_old_entries()

    def _drop_old_entries(self) -> None:
        journal = self.journal.items
        self.journal.length -= self.trim_length
        kept_states = 0
        for index in range(self.journal.length):
            journal[index] = journal[index + self.trim_length]
            kept_states += index % ENTRY_SIZE == 1 and journal[index] == PYTHON_STATE
        self.trim_length = 0
        self.trim_position = self.position + 15 * HISTORY_TOKENS
        if kept_states < self.old_state_count:
            native.hold_gil(native.refer_to(self.gil))
            self._keep_old_states(kept_states)

    def _keep_old_states(self, count: int) -> None:
        del self.old_states[: self.old_state_count - count]
        self.old_state_count = count

    def roll_back(self, log_length: int) -> None:
        """Undoes the changes that were made since the driver's log had this length."""
        self.timestamp = min(self.timestamp, log_length)
        state = self.state
        while self.journal.length:
            entry = self.journal.length - ENTRY_SIZE
            if self.journal.items[entry] <= log_length:
                break
            self.journal.length = entry
            cell = self.journal.items[entry + 1]
            if cell == PYTHON_STATE:
                self.old_state_count -= 1
                self.state = self.old_states.pop()
            else:
                self.names.values.items[cell] = self.journal.items[entry + 2]
        self.trim_length = min(self.trim_length, self.journal.length)
        if self.state is not state:
            self.feedback.state = self.state

    # The rest serve as the methods of `lrkit.Feedback`, which documents them.

    def assign(self, text: str, kind: str | None) -> str | None:
        self._check_open()
        terminal = NO_TERMINAL if kind is None else self._number(kind, "kind")
        name = self._name_of(text, True)
        old = self.assigned_to(name)
        self.assign_to(name, terminal)
        return None if old == NO_TERMINAL else self.terminal_names[old]

    def assigned(self, text: str) -> str | None:
        self._check_open()
        if text is None:
            return None
        terminal = self.assigned_to(self._name_of(text, False))
        return None if terminal == NO_TERMINAL else self.terminal_names[terminal]

    def previous(self, distance: int = 1) -> Any:
        self._check_open()
        return self._spelling(self.previous_position(_within_reach(distance)))

    def peek(self, distance: int = 1) -> tuple[str, str]:
        self._check_open()
        position = self.position + _within_reach(distance)
        terminal = self.lexer_terminal_at(position)
        if terminal == NO_TERMINAL:
            return self.terminal_names[END], ""
        return self.terminal_names[terminal], self._spelling(position)

    def allows(self, kind: str) -> bool:
        self._check_open()
        terminal = self._number(kind, "kind")
        if self.expected_at_error is not None:
            return terminal in self.expected_at_error
        is_allowed = self.can_shift(terminal)
        if self.answers is not None:
            self.answers.append((terminal, is_allowed))
        return is_allowed

    def _check_open(self) -> None:
        if self.has_ended:
            raise outside_a_parse()


def _within_reach(distance: Any) -> int:
    """A user's distance, cut down so that it fits a C integer. No input has more tokens."""
    if type(distance) is not int:
        distance = arguments.integer(distance, "distance")
    if distance > MAX_LENGTH:
        return MAX_LENGTH
    return -MAX_LENGTH if distance < -MAX_LENGTH else distance


native.seal(globals())
