"""The scanning loop: runs the DFA over a text, and fills the token columns.

There are two loops. The *fast loop* follows the DFA until it has no move, and does not keep track
of the accepting states on the way. It nearly always stops in an accepting state, and then it emits
the token and goes on to the next. A match that needs more work, such as a comment or a change of
mode, goes to `_finish_token`. If the DFA stopped in any other state, the *slow loop* of
`match_kernel` scans that token again.

A *contestant* is a literal or a pattern, a *group* is a set of them that compete, and the *winner*
is the one whose match is taken. The group depends on the *mode*, which is Flex's start condition,
and on the *context*: the tokens that the parser can take next, where context 0 allows all. A *word
guard* is a contestant that wins where a keyword would match only the start of a longer word.
`tables.py` describes the flags and the other arrays, and `dfa/table.py` the rows of the DFA.

This module is compiled with the types in scan_kernel.pxd, or run as it stands. Compiled, it scans
without the GIL.
"""

from __future__ import annotations

from array import array
from typing import Any

from lexkit._copied import native
from lexkit.dfa.table import TEST, WINNER
from lexkit.scanner.match_kernel import LoadedTables, TextMatcher
from lexkit.scanner.records import NO_FRAME
from lexkit.scanner.tables import (
    DROP,
    END,
    ERROR,
    HAS_ERROR,
    LINE_START,
    POP,
    RECORD,
    SKIP,
    TIMED_OUT,
    UNMATCHED,
    WORD_GUARD,
)

# How many integers each record has, and where its fields are. `records.py` describes them. The
# first integer is always the offset at which it starts.
MATCH_SIZE = 3
MATCH_END = 1
MATCH_CONTESTANT = 2
FRAME_SIZE = 5
FRAME_OPENER_KIND = 2
FRAME_MODE = 3
FRAME_BELOW = 4
CHANGE_SIZE = 3
CHANGE_FRAME_BEFORE = 1
CHANGE_IS_FORCED = 2


class Scanner(TextMatcher):
    """The state of one pass over one text, and the token columns that it fills.

    Attributes:
        position: Where the next token is looked for.
        keep_trivia: Whether skipped matches become tokens too.
        needs_arrays: Whether each column must stay an array of its own, and not become a view.
        kind_array, start_array, end_array: The token columns. They have room for `capacity` tokens,
            of which `count` have been read.
        kinds, starts, ends: The same, as pointers where this is compiled. A plugin can get the
            arrays and write to them, so they are pinned, and an offset from them is not trusted.
        recorded, frames, mode_changes: The vectors of records.
        may_have_errors: Whether one of those may be an error. If not, nothing needs to search them.
        top_frame, mode: The top of the stack of modes, and its mode.
        was_at_line_start, line_checked_at: The last answer of `_at_line_start`, and its position.
    """

    def start(self, tables: LoadedTables, text: str, keep_trivia: bool, needs_arrays: bool) -> None:
        """Sets up a new scanner. An `__init__` would take its arguments as Python objects."""
        self.begin(tables, text)
        self.position = self.line_checked_at = 0
        self.keep_trivia = keep_trivia
        self.needs_arrays = needs_arrays
        self.was_at_line_start = True

        self.recorded = native.new_vector()
        self.frames = native.new_vector()
        self.mode_changes = native.new_vector()
        self.may_have_errors = False
        self.top_frame = NO_FRAME
        self.mode = 0

        self.kind_pin = native.new_pin()
        self.start_pin = native.new_pin()
        self.end_pin = native.new_pin()
        self.new_columns(4 + min(self.length, 2048))

    def __dealloc__(self) -> None:
        native.free(self.recorded)
        native.free(self.frames)
        native.free(self.mode_changes)
        native.unpin(self.kind_pin)
        native.unpin(self.start_pin)
        native.unpin(self.end_pin)

    def new_columns(self, capacity: int) -> None:
        """Lets go of any tokens so far, and makes room for so many."""
        self._use_columns(
            native.new_ints(capacity), native.new_ints(capacity), native.new_ints(capacity)
        )
        self.count = 0
        self.capacity = capacity

    def _use_columns(self, kinds: array[int], starts: array[int], ends: array[int]) -> None:
        self.kind_array = kinds
        self.start_array = starts
        self.end_array = ends
        self.kinds = native.ints(kinds)
        self.starts = native.ints(starts)
        self.ends = native.ints(ends)
        native.pin(self.kind_pin, kinds)
        native.pin(self.start_pin, starts)
        native.pin(self.end_pin, ends)

    def _grow(self) -> None:
        """Makes room for the tokens of the whole text, if the rest is as dense as the part read.

        The guess may be far off, so the columns grow by a factor between 1.5 and 256.
        """
        expected = self.count
        expected = expected * self.length // max(self.position, 1)
        capacity = max(self.capacity * 3 // 2, min(expected * 9 // 8, self.capacity * 256))
        if self.needs_arrays:
            columns: Any = [native.new_ints(capacity) for _ in range(3)]
        else:
            # New memory is a large part of the cost, and one long array gets it in huge pages.
            whole = memoryview(native.new_scratch(3 * capacity))
            columns = [whole[:capacity], whole[capacity : 2 * capacity], whole[2 * capacity :]]
        native.copy(
            native.ints_from(columns[0], 0), native.ints_from(self.kind_array, 0), self.count
        )
        native.copy(
            native.ints_from(columns[1], 0), native.ints_from(self.start_array, 0), self.count
        )
        native.copy(
            native.ints_from(columns[2], 0), native.ints_from(self.end_array, 0), self.count
        )
        self._use_columns(columns[0], columns[1], columns[2])
        self.capacity = capacity

    def read(self, context: int) -> int:
        """Scans one more token among the candidates of `context`, and returns its kind."""
        if self.count == self.capacity:
            self._grow()
        self._scan(context, self.count + 1)
        return self.kinds[self.count - 1]

    def read_many(self, most: int) -> int:
        """Scans up to `most` tokens, or to the end of input. Returns the kind of the last."""
        if self.count == self.capacity:
            self._grow()
        self._scan(0, min(self.capacity, self.count + most))
        return self.kinds[self.count - 1]

    def insert(self, kind: int, offset: int) -> None:
        """Adds a token of no width, and stays at the same position."""
        if self.count == self.capacity:
            self._grow()
        self.kinds[self.count] = kind
        self.starts[self.count] = self.ends[self.count] = offset
        self.count += 1

    def end_of_tokens(self, count: int) -> int:
        """The position just after the first `count` tokens."""
        end = self.ends[count - 1] if count else 0
        return min(max(end, 0), self.length)

    def go_back(self, count: int, position: int) -> None:
        """Forgets all tokens but the first `count`, and all that was met from `position` on."""
        self.count = count
        self.position = position
        if self.line_checked_at > position:
            self.line_checked_at = 0
            self.was_at_line_start = True
        self.recorded.length = _kept(self.recorded, MATCH_SIZE, position)
        self.frames.length = _kept(self.frames, FRAME_SIZE, position)
        kept = _kept(self.mode_changes, CHANGE_SIZE, position)
        if kept < self.mode_changes.length:
            self._set_top_frame(self.mode_changes.items[kept + CHANGE_FRAME_BEFORE])
            self.mode_changes.length = kept

    def opener_of_last_token(self) -> int:
        """If the last token left a mode, the kind of the token that entered it; else -1."""
        changes = self.mode_changes.items
        last = self.mode_changes.length - CHANGE_SIZE
        if last < 0 or changes[last] != self.starts[self.count - 1]:
            return -1
        frame = changes[last + CHANGE_FRAME_BEFORE]
        if frame == NO_FRAME or changes[last + CHANGE_IS_FORCED]:
            return -1
        if self._frame_below(frame) != self.top_frame:
            return -1
        return self.frames.items[frame * FRAME_SIZE + FRAME_OPENER_KIND]

    def _scan(self, context: int, limit: int) -> None:
        """Scans until there are `limit` tokens, or the last is the end of input."""
        while self.count < limit:
            # Each mode and context has two groups: for the start of a line, and for the rest of it.
            # The fast loop always takes the first, which includes every rule of the second.
            # `_finish_token` scans again if a rule wins where it does not apply.
            group = self.tables.group_table[(self.mode * self.tables.context_count + context) * 2]
            winner = -1
            if self.position >= self.slow_until:
                winner = self._fast_loop(self.tables.start_rows[group], limit)
                if self.count == limit:
                    break
            if self.position >= self.length:
                self._emit(END, self.position)
                break
            self._finish_token(context, winner, self.match_end)

    def _fast_loop(self, start_row: int, limit: int) -> int:
        """Emits plain tokens and drops white space, until there are `limit` tokens.

        It stops early in front of a token that needs more work. It then returns the winner of that
        token, or -1 if only the slow loop can tell.
        """
        moves = self.tables.moves
        fast_actions = self.tables.fast_actions
        codes = self.codes
        position = self.position
        count = self.count
        winner_column = WINNER
        winner = -1
        while count < limit:
            end = position
            row = start_row
            move = moves[row + codes[end]]
            while True:
                while move > 0:
                    row = move
                    end += 1
                    move = moves[row + codes[end]]
                    # While the state stays the same, the processor need not wait for one move
                    # before it loads the next. So a loop of its own is faster.
                    while move == row:
                        end = end + 1 if native.COMPILED else self._end_of_self_loop(row, end)
                        move = moves[row + codes[end]]
                if move == 0:
                    break
                # The move is SLOW_PATH. The state is a decision, or the character is not ASCII.
                if moves[row + TEST]:
                    self.fallback_may_match = False
                    row = self.decide(row, end, 0)
                    if self.fallback_may_match:
                        break
                move = moves[row + self.column(end)]
                if move <= 0:
                    break
            winner = moves[row + winner_column] if move == 0 else -1
            if winner < 0:
                winner = -1
                break
            action = fast_actions[winner]
            if action >= 0:
                self.kinds[count] = action
                self.starts[count] = position
                self.ends[count] = end
                count += 1
            elif action != DROP or self.keep_trivia:
                self.match_end = end
                break
            position = end
        self.position = position
        self.count = count
        return winner

    def _end_of_self_loop(self, row: int, start: int) -> int:
        end: int = self.tables.self_loops[row](self.code_bytes, start).end()
        return end

    def _emit(self, kind: int, end: int) -> None:
        """Adds a token that runs from the current position to `end`, and moves past it."""
        self.kinds[self.count] = kind
        self.starts[self.count] = self.position
        self.ends[self.count] = end
        self.count += 1
        self.position = end

    def _finish_token(self, context: int, winner: int, end: int) -> None:
        """Handles one token that the fast loop could not. `winner` is -1 if it is not yet known."""
        all_flags = self.tables.flags
        if winner >= 0 and all_flags[winner] & LINE_START and not self._at_line_start():
            # The fast loop must not run over this stretch again for each token in it.
            self.slow_until = max(self.slow_until, end)
            winner = -1
        if winner < 0 or all_flags[winner] & WORD_GUARD:
            mid_line = self.tables.has_line_start_rules and not self._at_line_start()
            winner = self._find_winner(context, self.position, mid_line)
            end = self.match_end
        if winner == UNMATCHED and self.mode and self.is_line_end(self.position):
            # The mode has no rule for a line end, as in a string that was left open. To stay in
            # the mode would spoil every later line.
            self._change_mode(self._frame_below(self.top_frame), True)
            self.may_have_errors = True
        elif winner < 0:
            end = self.length if winner == TIMED_OUT else self._end_of_unmatched()
            self._record(winner, end)
            self.may_have_errors = True
            self._emit(ERROR, end)
        else:
            self._take_match(winner, end)

    def _take_match(self, winner: int, end: int) -> None:
        """Does all that a contestant's flags and its pushed mode ask for."""
        self.count_steps(end - self.position)
        flags = self.tables.flags[winner]
        kind = self.tables.kinds[winner]
        pushed_mode = self.tables.pushed_modes[winner]
        if flags & RECORD:
            self._record(winner, end)
            if flags & HAS_ERROR:
                self.may_have_errors = True
        if flags & POP or pushed_mode >= 0:
            top = self._frame_below(self.top_frame) if flags & POP else self.top_frame
            if pushed_mode >= 0:
                top = self._add_frame(end, kind, pushed_mode, top)
            self._change_mode(top, False)
        if flags & SKIP and not self.keep_trivia:
            self.position = end
        else:
            self._emit(kind, end)

    def _record(self, contestant: int, end: int) -> None:
        native.push(self.recorded, self.position)
        native.push(self.recorded, end)
        native.push(self.recorded, contestant)

    def _add_frame(self, opener_end: int, opener_kind: int, mode: int, below: int) -> int:
        """Adds a frame for an opener at the current position, and returns its index."""
        native.push(self.frames, self.position)
        native.push(self.frames, opener_end)
        native.push(self.frames, opener_kind)
        native.push(self.frames, mode)
        native.push(self.frames, below)
        return self.frames.length // FRAME_SIZE - 1

    def _frame_below(self, frame: int) -> int:
        """To leave the main mode changes nothing."""
        return (
            NO_FRAME if frame == NO_FRAME else self.frames.items[frame * FRAME_SIZE + FRAME_BELOW]
        )

    def _change_mode(self, top_frame: int, is_forced: bool) -> None:
        native.push(self.mode_changes, self.position)
        native.push(self.mode_changes, self.top_frame)
        native.push(self.mode_changes, is_forced)
        self._set_top_frame(top_frame)

    def _set_top_frame(self, frame: int) -> None:
        self.top_frame = frame
        self.mode = 0 if frame == NO_FRAME else self.frames.items[frame * FRAME_SIZE + FRAME_MODE]

    def is_line_end(self, index: int) -> bool:
        return self.codes[index] == ord("\n") or self.codes[index] == ord("\r")

    def _end_of_unmatched(self) -> int:
        """The end of the run of characters that start no token. The whole run is one error."""
        end = self.position + 1
        while end < self.length:
            if self._find_winner(0, end, not self.is_line_end(end - 1)) != UNMATCHED:
                break
            end += 1
        return end

    def _at_line_start(self) -> bool:
        """Whether only blanks and comments lie between the last line end and the position.

        It walks backwards, but not past the position of its last answer. So all the calls on one
        long line take linear time together.
        """
        position = self.position
        recorded = self.recorded.items
        match = self.recorded.length - MATCH_SIZE
        at_line_start = self.was_at_line_start
        while position > self.line_checked_at:
            if self.is_line_end(position - 1):
                at_line_start = True
                break
            if match >= 0 and recorded[match + MATCH_END] == position:
                contestant = recorded[match + MATCH_CONTESTANT]
                if contestant < 0 or not self.tables.flags[contestant] & SKIP:
                    at_line_start = False
                    break
                position = recorded[match]
                match -= MATCH_SIZE
            elif native.is_space(native.code_point(self.characters, position - 1)):
                position -= 1
            else:
                at_line_start = False
                break
        self.line_checked_at = self.position
        self.was_at_line_start = at_line_start
        return at_line_start

    def _find_winner(self, context: int, position: int, mid_line: int) -> int:
        """The winner among the candidates of the context, or UNMATCHED or TIMED_OUT.

        If no candidate matches, all the rules of the mode compete. The parser can then name the
        token that it did not expect.
        """
        group_table = self.tables.group_table
        base = self.mode * self.tables.context_count
        winner = self.longest_match(group_table[(base + context) * 2 + mid_line], position)
        is_guard = winner >= 0 and self.tables.flags[winner] & WORD_GUARD != 0
        if context and (winner == UNMATCHED or is_guard):
            winner = self.longest_match(group_table[base * 2 + mid_line], position)
        return winner


def _kept(records: native.Vector, size: int, position: int) -> int:
    """The length of a vector without the records that start at a position or later."""
    length = records.length
    while length and records.items[length - size] >= position:
        length -= size
    return length


native.seal(globals())
