"""The scanning loop: runs the DFA over a text, and fills the token columns.

There are two loops. The *fast loop* follows the DFA until it has no move, and does not keep track
of the accepting states on the way. It nearly always stops in an accepting state, and then it emits
the token and goes on to the next. A match that needs more work, such as a comment or a change of
mode, goes to `_finish_token`. If the DFA stopped in any other state, the *slow loop* scans that
token again. This is the textbook's loop, which backs up to the last accepting state. It also tries
the *fallbacks*, which are the contestants that the DFA does not hold.

Backing up can take quadratic time. With the rules `a*b` and `a`, on the text "aaa...a", the scan
of each token would read to the end of the text in search of a "b". So the slow loop remembers the
pairs of a position and a state from which it found no accepting state, and stops when it meets one
again (Thomas Reps, "'Maximal-munch' tokenization in linear time", 1998). Reps remembers every
position. This code remembers every 32nd, which keeps the time linear too, in less memory.

A *contestant* is a literal or a pattern, a *group* is a set of them that compete, and the *winner*
is the one whose match is taken. The group depends on the *mode*, which is Flex's start condition,
and on the *context*: the tokens that the parser can take next, where context 0 allows all. A *word
guard* is a contestant that wins where a keyword would match only the start of a longer word.
`tables.py` describes the flags and the other arrays, and `dfa/table.py` the rows of the DFA.

This module is compiled with the types in scan_kernel.pxd, or run as it stands. The compiled code
takes no negative indices, so the last item of a list is `items[len(items) - 1]` here.
"""

from __future__ import annotations

from array import array

from lexkit.dfa.table import NOT_ASCII, WINNER
from lexkit.scanner.self_loops import SelfLoops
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
    ScannerTables,
)

INTERPRETED = __file__.endswith(".py")


# The next three classes have no `__init__`, because the compiled code would have to pass its
# arguments as Python objects. The scanner sets their fields one by one.
class RecordedMatch:
    """A comment, or a stretch of text that may be an error. It is looked at after the scan.

    Attributes:
        token_count: How many tokens come before it.
        contestant: The contestant that matched it, or UNMATCHED or TIMED_OUT.
        start: The offset of its first character.
        end: The offset just past its last.
    """

    __slots__ = ("contestant", "end", "start", "token_count")

    token_count: int
    contestant: int
    start: int
    end: int


class ModeFrame:
    """One entry on the stack of modes.

    The stack is a linked list, and is named by the index of its top frame in `Scanner.frames`. A
    frame never changes, so the scanner can return to an earlier stack when it rewinds. The links
    are indices, because the compiled code would recurse to free a long chain of references.

    Attributes:
        mode: The mode that was entered.
        opener_kind: The kind of the token that entered it.
        opener_start: The offset of that token's first character.
        opener_end: The offset just past its last.
        below: The index of the frame below.
    """

    __slots__ = ("below", "mode", "opener_end", "opener_kind", "opener_start")

    mode: int
    opener_kind: int
    opener_start: int
    opener_end: int
    below: int


class ModeChange:
    """One change to the stack of modes.

    Attributes:
        token_count: How many tokens come before the match that made the change.
        top_frame: The index of the top frame after the change.
        is_forced: Whether the mode was left by force, at a line end that none of its rules matches.
    """

    __slots__ = ("is_forced", "token_count", "top_frame")

    token_count: int
    top_frame: int
    is_forced: bool


def _byte_codes(text: str) -> bytearray:
    """A byte for each character: its code if it is ASCII, else NOT_ASCII.

    One more NOT_ASCII marks the end of the text.
    """
    if INTERPRETED:
        # The loop below is faster than encoding only when it is compiled. Encoding turns other
        # characters into "?", so a real "?" becomes NOT_ASCII too, and `_column` looks it up.
        return bytearray(text + "?", "ascii", "replace").replace(b"?", bytes([NOT_ASCII]))
    codes = bytearray(len(text) + 1)
    view = codes  # When compiled, this is a typed view of the same memory.
    not_ascii = NOT_ASCII
    for index, character in enumerate(text):
        code = ord(character)
        view[index] = min(code, not_ascii)
    view[len(text)] = not_ascii
    return codes


class Scanner:
    """The state of one pass over one text, and the token columns that it fills."""

    def __init__(self, tables: ScannerTables, text: str, keep_trivia: bool) -> None:
        # The input. A closing Ctrl-Z is dropped, and scanning starts after a byte-order mark.
        self.text = text = text.removesuffix("\x1a")
        self.length = len(text)
        self.codes = _byte_codes(text)
        self.first_position = int(text.startswith("\ufeff"))
        self.position = self.first_position  # The next token is looked for here.
        self.keep_trivia = keep_trivia  # Whether skipped matches become tokens too.

        # The tables. Each array has a field of its own, which is a typed view when compiled.
        self.contestants = tables.contestants
        self.moves = tables.dfa.moves
        self.start_rows = tables.dfa.start_rows
        self.fast_start_rows = tables.dfa.fast_start_rows
        self.range_starts = tables.dfa.range_starts
        self.range_columns = tables.dfa.range_columns
        self.group_table = tables.group_table
        self.fast_actions = tables.fast_actions
        self.contestant_kinds = tables.kinds
        self.flags = tables.flags
        self.pushed_modes = tables.pushed_modes
        self.context_count = tables.context_count
        self.has_line_start_rules = tables.has_line_start_rules
        self.fallback_matcher = tables.fallback_matcher
        self.self_loops = SelfLoops(tables.dfa.moves)

        # The stack of modes. Frame 0 is for the main mode, which no token has entered. It lies below
        # itself, so to pop it changes nothing.
        self.frames: list[ModeFrame] = []
        self.top_frame = self._add_frame(0, -1, self.position, 0)
        self.mode = 0  # The mode of the top frame.

        self.mode_changes: list[ModeChange] = []
        self.recorded: list[RecordedMatch] = []
        # Whether either of those lists may hold an error. If not, nothing needs to search them.
        self.may_have_errors = False
        self.match_end = 0  # A method that returns a winner leaves the end of its match here.

        # The places from which the DFA accepts nothing more, each as `position << 32 | row`.
        self.failures: set[int] = set()
        # Only the slow loop looks at the failures, so it alone scans up to this position. No
        # failure lies beyond it.
        self.slow_until = 0
        self.timeouts: set[int] = set()  # The positions at which a fallback took too long.

        # The last answer of `_at_line_start`, and the position that it was for.
        self.was_at_line_start = True
        self.line_checked_at = self.first_position
        # The range of code points that `_column` last found, and its column.
        self.last_range_start = 0
        self.last_range_end = 0
        self.last_range_column = 0

        # The token columns. They have room for `capacity` tokens, of which `count` have been read.
        self.count = 0
        self.kinds = array("i")
        self.starts = array("i")
        self.ends = array("i")
        self._reserve(16 + min(self.length // 4, 1024))

    def _reserve(self, capacity: int) -> None:
        """Makes room for `capacity` tokens, and makes the views through which they are written."""
        # An array cannot be resized while it has a view, so the tokens are copied to new arrays.
        columns = []
        for old in (self.kinds, self.starts, self.ends):
            new = array("i", [0]) * capacity
            memoryview(new)[: self.count] = memoryview(old)[: self.count]
            columns.append(new)
        self.kinds, self.starts, self.ends = columns
        self.kind_view = memoryview(self.kinds)
        self.start_view = memoryview(self.starts)
        self.end_view = memoryview(self.ends)
        self.capacity = capacity

    def _grow(self) -> None:
        """Makes room for the tokens of the whole text, if the rest is as dense as the part read.

        The guess may be far off, so the columns grow by a factor between 1.5 and 128.
        """
        expected = self.count * self.length // max(self.position, 1)
        self._reserve(max(self.capacity * 3 // 2, min(expected * 9 // 8, self.capacity * 128)))

    def read(self, context: int) -> int:
        """Scans one more token among the candidates of `context`, and returns its kind."""
        if not 0 <= context < self.context_count:
            raise IndexError(f"the lexer has no context {context}")
        if self.count == self.capacity:
            self._grow()
        self._scan(context, self.count + 1)
        return self.kind_view[self.count - 1]

    def read_all(self) -> None:
        """Scans the rest of the text. The last token is the end of input."""
        while self.count == 0 or self.kind_view[self.count - 1] != END:
            if self.count == self.capacity:
                self._grow()
            self._scan(0, self.capacity)
        # Free the byte codes. The parser reuses their memory, which is quicker than new pages.
        self.codes = bytearray()

    def rewind(self, count: int) -> None:
        """Forgets all tokens but the first `count`, and all that was skipped after them."""
        if not 0 <= count <= self.count:
            raise IndexError(f"cannot rewind to token {count}")
        self.count = count
        self.position = self.end_view[count - 1] if count else self.first_position
        if self.line_checked_at > self.position:
            self.line_checked_at = self.first_position
            self.was_at_line_start = True
        while self.recorded:
            match = self.recorded[len(self.recorded) - 1]
            if match.token_count < count:
                break
            self.recorded.pop()
        self.top_frame = 0
        while self.mode_changes:
            change = self.mode_changes[len(self.mode_changes) - 1]
            if change.token_count < count:
                self.top_frame = change.top_frame
                break
            self.mode_changes.pop()
        frame = self.frames[self.top_frame]
        self.mode = frame.mode

    def spelling(self, index: int) -> str:
        """The text of a token."""
        if not 0 <= index < self.count:
            raise IndexError(f"token {index} has not been read")
        return self.text[self.start_view[index] : self.end_view[index]]

    def opener_of_last_token(self) -> int:
        """If a mode was left at the last token, the kind of the token that entered it; else -1."""
        last = len(self.mode_changes) - 1
        if last < 1:
            return -1
        change = self.mode_changes[last]
        if change.token_count != self.count - 1 or change.is_forced:
            return -1
        previous = self.mode_changes[last - 1]
        frame = self.frames[previous.top_frame]
        return frame.opener_kind if frame.below == change.top_frame else -1

    def _scan(self, context: int, limit: int) -> None:
        """Scans until there are `limit` tokens, or the last is the end of input."""
        if not len(self.codes):  # `read_all` has freed them.
            self.codes = _byte_codes(self.text)
        while self.count < limit:
            # Each mode and context has two groups: for the start of a line, and for the rest of it.
            # The fast loop always takes the first, which includes every rule of the second.
            # `_finish_token` scans again if a rule wins where it does not apply.
            group = self.group_table[(self.mode * self.context_count + context) * 2]
            winner = -1
            if self.position >= self.slow_until:
                winner = self._fast_loop(self.moves, self.codes, self.fast_start_rows[group], limit)
                if self.count == limit:
                    return
            if self.position >= self.length:
                self._emit(END, self.position)
                return
            self._finish_token(context, winner, self.match_end)

    def _fast_loop(self, moves: array[int], codes: bytearray, start_row: int, limit: int) -> int:
        """Emits plain tokens and drops white space, until there are `limit` tokens.

        It stops early in front of a token that needs more work. It then returns the winner of that
        token, or -1 if only the slow loop can tell.
        """
        position = self.position
        count = self.count
        interpreted = INTERPRETED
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
                        if interpreted:
                            end = self.self_loops[row](self.codes, end).end()
                        else:
                            end += 1
                        move = moves[row + codes[end]]
                if move == 0:
                    break
                # The move is SLOW_PATH. Either the text ends here, or the character is not ASCII,
                # or it may begin a fallback. Only in the last case is the real move SLOW_PATH too.
                move = moves[row + self._column(end)] if end < self.length else 0
                if move <= 0:
                    break
            winner = moves[row + WINNER] if move == 0 else -1
            if winner < 0:
                break
            action = self.fast_actions[winner]
            if action >= 0:
                self.kind_view[count] = action
                self.start_view[count] = position
                self.end_view[count] = end
                count += 1
            elif action != DROP or self.keep_trivia:
                self.match_end = end
                break
            position = end
        self.position = position
        self.count = count
        return winner

    def _emit(self, kind: int, end: int) -> None:
        """Adds a token that runs from the current position to `end`, and moves past it."""
        self.kind_view[self.count] = kind
        self.start_view[self.count] = self.position
        self.end_view[self.count] = end
        self.count += 1
        self.position = end

    def _finish_token(self, context: int, winner: int, end: int) -> None:
        """Handles one token that the fast loop could not. `winner` is -1 if it is not yet known."""
        if winner >= 0 and self.flags[winner] & LINE_START and not self._at_line_start():
            # The fast loop must not run over this stretch again for each token in it.
            self.slow_until = max(self.slow_until, end)
            winner = -1
        if winner < 0 or self.flags[winner] & WORD_GUARD:
            mid_line = self.has_line_start_rules and not self._at_line_start()
            winner = self._find_winner(context, self.position, mid_line)
            end = self.match_end
        if winner == UNMATCHED and self.mode and self.text[self.position] in "\r\n":
            # The mode has no rule for a line end, as in a string that was left open. To stay in
            # the mode would spoil every later line.
            frame = self.frames[self.top_frame]
            self._change_mode(frame.below, True)
            self.may_have_errors = True
            return
        if winner < 0:
            end = self.length if winner == TIMED_OUT else self._end_of_unmatched()
            self._record(winner, end)
            self.may_have_errors = True
            self._emit(ERROR, end)
            return
        flags = self.flags[winner]
        if flags & RECORD:
            self._record(winner, end)
            if flags & HAS_ERROR:
                self.may_have_errors = True
        if flags & POP or self.pushed_modes[winner] >= 0:
            top = self.top_frame
            if flags & POP:
                frame = self.frames[top]
                top = frame.below
            if self.pushed_modes[winner] >= 0:
                kind = self.contestant_kinds[winner]
                top = self._add_frame(self.pushed_modes[winner], kind, end, top)
            self._change_mode(top, False)
        if flags & SKIP and not self.keep_trivia:
            self.position = end
        else:
            self._emit(self.contestant_kinds[winner], end)

    def _record(self, contestant: int, end: int) -> None:
        match = RecordedMatch()
        match.token_count = self.count
        match.contestant = contestant
        match.start = self.position
        match.end = end
        self.recorded.append(match)

    def _add_frame(self, mode: int, opener_kind: int, opener_end: int, below: int) -> int:
        """Adds a frame for an opener at the current position, and returns its index."""
        frame = ModeFrame()
        frame.mode = mode
        frame.opener_kind = opener_kind
        frame.opener_start = self.position
        frame.opener_end = opener_end
        frame.below = below
        self.frames.append(frame)
        return len(self.frames) - 1

    def _change_mode(self, top_frame: int, is_forced: bool) -> None:
        change = ModeChange()
        change.token_count = self.count
        change.top_frame = top_frame
        change.is_forced = is_forced
        self.mode_changes.append(change)
        frame = self.frames[top_frame]
        self.top_frame = top_frame
        self.mode = frame.mode

    def _end_of_unmatched(self) -> int:
        """The end of the run of characters that start no token. The whole run is one error."""
        end = self.position + 1
        while end < self.length:
            if self._find_winner(0, end, self.text[end - 1] not in "\r\n") != UNMATCHED:
                break
            end += 1
        return end

    def _at_line_start(self) -> bool:
        """Whether only blanks and comments lie between the last line end and the position.

        It walks backwards, but not past the position of its last answer. So all the calls on one
        long line take linear time together.
        """
        position = self.position
        index = len(self.recorded) - 1
        at_line_start = self.was_at_line_start
        while position > self.line_checked_at:
            if self.text[position - 1] in "\r\n":
                at_line_start = True
                break
            match = self.recorded[index] if index >= 0 else None
            if match is not None and match.end == position:
                if match.contestant < 0 or not self.flags[match.contestant] & SKIP:
                    at_line_start = False
                    break
                position = match.start
                index -= 1
            elif self.text[position - 1].isspace():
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
        base = self.mode * self.context_count
        winner = self._slow_loop(self.group_table[(base + context) * 2 + mid_line], position)
        if context and (winner == UNMATCHED or (winner >= 0 and self.flags[winner] & WORD_GUARD)):
            winner = self._slow_loop(self.group_table[base * 2 + mid_line], position)
        return winner

    def _slow_loop(self, group: int, position: int) -> int:
        """The winner of a group at a position, or UNMATCHED or TIMED_OUT."""
        row = self.start_rows[group]
        index = position
        # These three describe the last accepting state so far.
        winner = UNMATCHED
        end = position
        accepted_row = row
        while index < self.length:
            # Failures are remembered only at the multiples of 32.
            if index & 31 == 0 and index < self.slow_until and (index << 32 | row) in self.failures:
                break
            row = self.moves[row + self._column(index)]
            if row <= 0:
                break
            index += 1
            if self.moves[row + WINNER] >= 0:
                winner = self.moves[row + WINNER]
                end = index
                accepted_row = row
        if index - end > 32:
            self._remember_failures(accepted_row, end, index)
        self.match_end = end
        # The fast start row has SLOW_PATH for each character that may begin a fallback.
        if (
            self.fallback_matcher is not None
            and self.moves[self.fast_start_rows[group] + self._column(position)] < 0
        ):
            return self._try_fallbacks(group, position, winner)
        return winner

    def _column(self, index: int) -> int:
        """The column of the DFA for the character at an index of the text."""
        column = self.codes[index]
        if column != NOT_ASCII:
            return column
        code = ord(self.text[index])
        # Neighbours tend to be of one script, so the last range often saves the binary search.
        if self.last_range_start <= code < self.last_range_end:
            return self.last_range_column
        low, high = 0, len(self.range_starts)
        while high - low > 1:
            middle = (low + high) >> 1
            if self.range_starts[middle] <= code:
                low = middle
            else:
                high = middle
        self.last_range_start = self.range_starts[low]
        # The last range ends with Unicode itself.
        self.last_range_end = self.range_starts[high] if high < len(self.range_starts) else 0x110000
        self.last_range_column = self.range_columns[low]
        return self.last_range_column

    def _remember_failures(self, row: int, start: int, stop: int) -> None:
        """Walks again over a stretch in which the DFA accepted nothing, from `row` at `start`."""
        for index in range(start, stop):
            if index & 31 == 0:
                self.failures.add(index << 32 | row)
            row = self.moves[row + self._column(index)]
        self.slow_until = max(self.slow_until, stop)

    def _try_fallbacks(self, group: int, position: int, winner: int) -> int:
        """The better of the DFA's `winner` and the best of the group's fallbacks, or TIMED_OUT."""
        # Error recovery scans one place many times, and must not wait each time.
        if position in self.timeouts:
            return TIMED_OUT
        try:
            found = self.fallback_matcher.match(self.text, position, group)  # type: ignore[union-attr]
        except TimeoutError:
            self.timeouts.add(position)
            return TIMED_OUT
        if found is None:
            return winner
        fallback, end = found
        contestants = self.contestants
        if not (0 <= fallback < len(contestants) and position < end <= self.length):
            raise ValueError(f"the lexer backend returned the impossible match {found}")
        if winner >= 0:
            # The highest priority wins, then the longest match, then the lowest index.
            winner_rank = (contestants[winner].priority, self.match_end, -winner)
            if winner_rank > (contestants[fallback].priority, end, -fallback):
                return winner
        self.match_end = end
        return fallback


def restore_offsets(
    starts: array[int], ends: array[int], count: int, cuts: array[int], shifts: array[int]
) -> None:
    """Maps the offsets of `count` tokens from a text without its splices back to the original.

    `cuts` holds the offsets at which text was removed, in rising order, and `shifts[n]` is how many
    characters the first `n` cuts removed. The columns are changed in place.
    """
    passed = 0  # How many cuts lie before the offset in hand.
    cut_count = len(cuts)
    for index in range(count):
        start, end = starts[index], ends[index]
        # A token starts after a cut at its start, and ends before a cut at its end. A token of no
        # width cannot do both, and stays before the cut.
        while passed < cut_count and cuts[passed] < start + (start < end):
            passed += 1
        starts[index] = start + shifts[passed]
        while passed < cut_count and cuts[passed] < end:
            passed += 1
        ends[index] = end + shifts[passed]
