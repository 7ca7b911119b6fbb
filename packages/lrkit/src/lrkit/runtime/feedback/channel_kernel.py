"""The link between the driver and a user's `Feedback`, for one parse.

The driver calls `classify` to learn the terminal of a token, and `call_hook` after a reduction. The
user's code calls back through the methods at the end of the class. In C, for example, a hook for
`typedef int T;` calls `assign` to make "T" a type name, and `classify` then finds that assignment.

Error recovery makes the driver step back, and the feedback must step back with it. So each change
goes into a *journal*, with the old value and a *timestamp*: the length that the driver's log has
once the current step is written. Going back to a log of length n undoes the changes whose
timestamps are greater than n.

As in the driver, a state is stored as a *row*: the index at which its row starts in
`ParseTable.moves`. A negative log entry is `~(symbol << 2 | operation)`: see `log.py`.

This module is compiled with the types in channel_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit.runtime import log as log_format
from lrkit.tables.parse_table import ParseTable

# The .pxd file makes these copies C integers.
SHIFT = log_format.SHIFT
INSERT = log_format.INSERT
SKIP = log_format.SKIP
END = log_format.END
LEXICAL_ERROR = log_format.LEXICAL_ERROR

# The journal covers at least this many of the latest tokens. Recovery never goes back that far
# from the first error.
HISTORY_TOKENS = 128
# `_can_shift` gives up after this many reductions, which keeps the time of a parse linear.
MAX_TRIAL_REDUCTIONS = 64
# `previous` looks for repairs in this many entries at the end of the log.
MAX_LOOK_BACK = 256


class Channel:
    """The state of the feedback during one parse.

    `moves`, `left_sides` and `right_lengths` are those of the `ParseTable`. As in the driver, a
    *row* is a state, named by the index at which its row starts in `moves`.

    Attributes:
        spelling, guess: The methods of those names of `stream` and of `feedback`.
        highest_reduce: Any higher move is a shift, an accept or an error.
        terminal_names, terminal_numbers: The name of each terminal, and the reverse.
        hooks: For each production, the method to call when it is reduced, or None.
        has_hook: The same as flags, for the driver's loop.
        alternatives: For each terminal, the others that its tokens may count as.
        reclassifiable: For each terminal, 1 if the driver must call `classify` for its tokens.
        unlisted: The terminals that are never named among those expected.
        assignments: The terminal that `assign` has given to each text.
        state: The feedback's `state` when it was last seen, by which a change is noticed.
        guess_is_final: Whether, for the latest token, `guess` overruled an assignment. The driver
            then does not fall back on the lexer's terminal, even if the guess is an error.
        recovering: Whether error recovery has begun.

        stack, log: The driver's arrays. It lends them again whenever it replaces one.
        kinds, token_count: The lexer's terminals, if all the tokens have been read; else the count
            is 0. The driver lends these too.
        position, row, top, timestamp: Where the parse stands during a call to the user's code. They
            are the index of the current token, the current state, its index in the stack (or -1 if
            it is not on the stack), and the timestamp for any changes.

        journal_timestamps, journal_texts, journal_values: The journal's columns. An entry holds a
            text and its old terminal (None if it had none), or else None and the old `state`.
        timestamp_array: The array of which `journal_timestamps` is a view in compiled code.
        journal_length: How many entries are in use.
        newest_timestamp: No entry is newer, so the driver can often avoid a call to `roll_back`.
        trim_position, trim_count: The token at which `_trim_journal` runs next, and how many
            entries it will drop then.

        scratch: The states that `_can_shift` pushes.
        cached_position, cached_text: The latest token whose text was asked for, and that text.
    """

    def __init__(
        self,
        feedback: Any,
        stream: Any,
        table: ParseTable,
        terminal_names: tuple[str, ...],
        hooks: list[Any],
    ) -> None:
        self.feedback = feedback
        self.stream = stream
        self.spelling = stream.spelling
        self.guess = feedback.guess
        self.moves = table.moves
        self.left_sides = table.left_sides
        self.right_lengths = table.right_lengths
        self.highest_reduce = ~table.start_count
        self.terminal_names = terminal_names
        self.terminal_numbers = {name: number for number, name in enumerate(terminal_names)}
        self.hooks = hooks
        self.has_hook = array("b", [hook is not None for hook in hooks])
        self.alternatives: list[tuple[int, ...]] = [()] * len(terminal_names)
        self.reclassifiable = array("b", [0]) * len(terminal_names)
        self.unlisted: set[int] = set()
        self.assignments: dict[str, int] = {}
        self.state = feedback.state
        self.guess_is_final = False
        self.recovering = False

        self.scratch = array("i", [0]) * MAX_TRIAL_REDUCTIONS
        self.stack = self.log = self.kinds = self.scratch  # A placeholder until `Driver.connect`.
        self.token_count = 0
        self.position = 0
        self.row = 0
        self.top = -1
        self.timestamp = 0
        self.cached_position = -1
        self.cached_text = ""

        self.journal_timestamps = self.timestamp_array = array("i", [0]) * 64
        self.journal_texts: list[Any] = [None] * 64
        self.journal_values: list[Any] = [None] * 64
        self.journal_length = 0
        self.newest_timestamp = 0
        self.trim_position = 0
        self.trim_count = 0

    def finish_setup(self) -> None:
        """Reads the feedback's settings after its `begin`, and makes what that did permanent."""
        for name, others in self.feedback.reclassifies.items():
            self.reclassifiable[self._number(name)] = 1
            self.alternatives[self._number(name)] = tuple([self._number(other) for other in others])
        self.unlisted = {self._number(other) for other in self.feedback.unlisted}
        self.state = self.feedback.state
        self.journal_length = 0
        self.newest_timestamp = 0

    def begin_recovery(self) -> None:
        """From here on the whole journal is kept, and `previous` takes repairs into account."""
        self.recovering = True

    def is_reclassifiable(self, terminal: int) -> bool:
        return 0 <= terminal < len(self.reclassifiable) and self.reclassifiable[terminal] != 0

    def classify(
        self, lexer_terminal: int, position: int, row: int, log_length: int, top: int = -1
    ) -> int:
        """The terminal that the token at `position` counts as, in the state `row`.

        If a terminal is assigned to its text, that is the answer, provided that the state has a
        move for it or it is the lexer's terminal. If not, the feedback's `guess` decides. For a text
        with no assignment, `guess` is called only if one of the alternatives can be shifted.
        """
        self.row = row
        self.top = top
        text = self._text(position)
        assignment = self.assignments.get(text)
        self.guess_is_final = False
        if assignment is not None:
            terminal = assignment
            if self.moves[row + terminal] or terminal == lexer_terminal:
                return terminal
        else:
            for alternative in self.alternatives[lexer_terminal]:
                if self._can_shift(alternative):
                    break
            else:
                return lexer_terminal
        self.position = position
        self.timestamp = log_length + 1  # The step for this token is not in the log yet.
        name = self.guess(text)
        self._record_state()
        self.guess_is_final = name is not None and assignment is not None
        return lexer_terminal if name is None else self._number(name)

    def call_hook(
        self, production: int, position: int, row: int, log_length: int, top: int
    ) -> None:
        """Calls the user's method for a reduction that the driver has just made and logged."""
        self.position = position
        self.row = row
        self.top = top
        self.timestamp = log_length
        if position >= self.trim_position and not self.recovering:
            self._trim_journal()
        self.hooks[production]()
        self._record_state()

    def _record_state(self) -> None:
        """Adds an entry to the journal if the user's code has replaced its `state`."""
        state = self.feedback.state
        if state is not self.state:
            self._record(None, self.state)
            self.state = state

    def _record(self, text: str | None, old_value: Any) -> None:
        index = self.journal_length
        if index == len(self.journal_texts):
            self.journal_timestamps = self.timestamp_array = self.timestamp_array * 2
            self.journal_texts = self.journal_texts * 2
            self.journal_values = self.journal_values * 2
        self.journal_timestamps[index] = self.newest_timestamp = self.timestamp
        self.journal_texts[index] = text
        self.journal_values[index] = old_value
        self.journal_length = index + 1

    def _trim_journal(self) -> None:
        """Drops the entries that recovery can no longer need, as a long journal slows the parse.

        It takes two calls. The first notes how many entries there are. The second comes
        HISTORY_TOKENS later, when those entries are old enough, and drops them.
        """
        if not self.trim_count:
            self.trim_count = self.journal_length
            self.trim_position = self.position + HISTORY_TOKENS
            return
        timestamps = self.journal_timestamps
        texts = self.journal_texts
        values = self.journal_values
        dropped = self.trim_count
        self.journal_length -= dropped
        for index in range(self.journal_length):
            timestamps[index] = timestamps[index + dropped]
            texts[index] = texts[index + dropped]
            values[index] = values[index + dropped]
        self.trim_count = 0
        self.trim_position = self.position + 5 * HISTORY_TOKENS

    def roll_back(self, log_length: int) -> None:
        """Undoes the changes that were made since the driver's log had this length."""
        while self.journal_length and self.journal_timestamps[self.journal_length - 1] > log_length:
            self.journal_length -= 1
            text = self.journal_texts[self.journal_length]
            old_value = self.journal_values[self.journal_length]
            if text is None:
                self.feedback.state = self.state = old_value
            elif old_value is None:
                del self.assignments[text]
            else:
                self.assignments[text] = old_value
        self.newest_timestamp = log_length
        self.trim_count = min(self.trim_count, self.journal_length)

    def _can_shift(self, terminal: int) -> bool:
        """Whether the parser can take a terminal next.

        A merged state may reduce on a terminal that fails later, so the reductions are tried. They
        leave the driver's stack alone: the trial stack is `stack[: top + 1] + scratch[:height]`.
        If the current state is not on the stack, only its own move is looked at. After
        MAX_TRIAL_REDUCTIONS reductions, the answer is True.
        """
        row = self.row
        top = self.top
        height = 0
        for _ in range(MAX_TRIAL_REDUCTIONS):
            move = self.moves[row + terminal]
            if move > self.highest_reduce or top < 0:
                return move != 0
            height -= self.right_lengths[~move]
            if height < 0:
                top += height
                height = 0
            row_below = self.scratch[height - 1] if height else self.stack[max(top, 0)]
            self.scratch[height] = row = self.moves[row_below + self.left_sides[~move]]
            height += 1
        return True

    def _text(self, position: int) -> str:
        """The text of a token.

        The same token is often asked for twice in a row, and to reuse its string saves hashing it
        again. That is safe only if all the tokens have been read, so that none can change.
        """
        if position != self.cached_position or position >= self.token_count:
            self.cached_text = self.spelling(position)
            self.cached_position = position
        return self.cached_text

    def _number(self, name: str) -> int:
        number = self.terminal_numbers.get(name)
        if number is None:
            raise ValueError(f"the feedback names the terminal {name!r}, which the grammar lacks")
        return number

    def _previous_as_repaired(self, distance: int) -> str:
        """Like `previous`, but counts the tokens as they were repaired, not as they were written.

        Otherwise `typedef int len );` would declare the skipped `)`, and a declaration whose name
        was inserted would declare the word before it.
        """
        position = self.position
        # The entry at `timestamp - 1` is the step that the user's code is being called for.
        for index in range(self.timestamp - 2, max(self.timestamp - MAX_LOOK_BACK, -1), -1):
            entry = self.log[index]
            if entry >= 0:
                continue
            operation = ~entry & 3
            if operation == SKIP:
                position -= 1
            elif operation == INSERT:
                if distance <= 1:
                    return ""
                distance -= 1
            elif operation == SHIFT:
                if distance <= 1:
                    break
                position -= 1
                distance -= 1
        return self._text(position - distance) if 0 < distance <= position else ""

    # The rest serve as the methods of `lrkit.Feedback`, which documents them.

    def assign(self, text: str, kind: str | None) -> str | None:
        old = self.assignments.get(text)
        new = None if kind is None else self._number(kind)
        if new != old:
            self._record(text, old)
            if new is None:
                del self.assignments[text]
            else:
                self.assignments[text] = new
        return None if old is None else self.terminal_names[old]

    def assigned(self, text: str) -> str | None:
        terminal = self.assignments.get(text)
        return None if terminal is None else self.terminal_names[terminal]

    def previous(self, distance: int = 1) -> str:
        if self.recovering:
            return self._previous_as_repaired(distance)
        return self._text(self.position - distance) if 0 < distance <= self.position else ""

    def peek(self, distance: int = 1) -> tuple[str, str]:
        index = self.position + distance
        if 0 <= index < self.token_count:
            terminal = self.kinds[index]
        elif 0 <= index < self.stream.count:
            terminal = self.stream.kinds[index]
        else:
            return self.terminal_names[END], ""
        if not 0 <= terminal < len(self.terminal_names):
            terminal = LEXICAL_ERROR
        return self.terminal_names[terminal], self.spelling(index)

    def allows(self, kind: str) -> bool:
        return self._can_shift(self._number(kind))
