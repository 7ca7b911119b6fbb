"""The scanning loop. Compiled with the types in scan_kernel.pxd, or run as it stands.

The fast loop follows the DFA until it has no move, and nearly always stops in an accepting state.
Everything else (backing up, rules left to another engine) restarts the token in the careful loop.
That one remembers where it has failed before, which keeps longest match linear (Reps,
"Maximal-munch tokenization in linear time", 1998). Reps remembers every position; every 32nd bounds
the wasted work just as well, in less memory.
"""

from __future__ import annotations

from array import array
from typing import Any

from lexkit.dfa import table as dfa
from lexkit.scanner import tables as layout
from lexkit.scanner.self_loops import Runs
from lexkit.scanner.tables import Program

END = layout.END
ERROR = layout.ERROR
BLANK = layout.BLANK
SKIP = layout.SKIP
NOTE = layout.NOTE
FAULT = layout.FAULT
POP = layout.POP
LINE_START = layout.LINE_START
GUARD = layout.GUARD
UNMATCHED = layout.UNMATCHED
TIMED_OUT = layout.TIMED_OUT
ESCAPE = dfa.ESCAPE
WINNER = dfa.WINNER

INTERPRETED = __file__.endswith(".py")


def _column_codes(text: str) -> bytearray:
    """A byte for each character: itself if it is ASCII, else ESCAPE. One more marks the end."""
    if INTERPRETED:
        # The loop below beats encoding only when compiled. Encoding turns other characters into
        # "?", so a real "?" is looked up as they are.
        return bytearray(text + "?", "ascii", "replace").replace(b"?", bytes([ESCAPE]))
    codes = bytearray(len(text) + 1)
    view, escape = codes, ESCAPE
    for index, character in enumerate(text):
        code = ord(character)
        view[index] = min(code, escape)
    view[len(text)] = escape
    return codes


class Scanner:
    """The state of one pass over one text, and the token columns that it fills."""

    def __init__(self, program: Program, text: str, keep_trivia: bool) -> None:
        self.program = program
        self.text = text = text.removesuffix("\x1a")
        self.keep_trivia = keep_trivia
        self.length = len(text)
        self.origin = self.position = int(text.startswith("\ufeff"))
        self.codes = _column_codes(text)
        self.moves = program.table.moves
        self.runs = Runs(program.table.moves)
        self.first_rows = program.table.starts
        self.entry_rows = program.table.entries
        self.bounds = program.table.bounds
        self.columns = program.table.columns
        self.selection = program.selection
        self.effects = program.effects
        self.rule_kinds = program.kinds
        self.flags = program.flags
        self.pushes = program.pushes
        self.contexts = program.contexts
        self.minds_lines = program.minds_lines
        self.matcher = program.matcher
        self.mode = 0
        # Each change of mode: (tokens before it, mode stack, whether a line end forced it). A stack is
        # a linked list of (mode, start and end of the token that entered it, the stack below, its kind).
        self.mode_changes: list[tuple[int, Any, bool]] = []
        # Comments and errors: (tokens before it, contestant, start, end).
        self.notes: list[tuple[int, int, int, int]] = []
        self.faulty = False  # whether any note has been an error
        self.failures: set[int] = set()
        self.horizon = 0  # the careful loop scans up to here; no failure lies beyond
        # The last answers of _at_line_start and _column.
        self.line_checked, self.line_is_fresh = self.origin, True
        self.run_start = self.run_end = self.run_column = 0
        self.match_end = 0
        self.count = 0
        self.kinds, self.starts, self.ends = array("i"), array("i"), array("i")
        self._reserve(16 + min(self.length // 4, 1024))

    def _reserve(self, capacity: int) -> None:
        # A compiled view pins its array, so growing means copying.
        columns = []
        for old in (self.kinds, self.starts, self.ends):
            new = array("i", [0]) * capacity
            memoryview(new)[: self.count] = memoryview(old)[: self.count]
            columns.append(new)
        self.kinds, self.starts, self.ends = columns
        self.kind_view, self.start_view, self.end_view = [memoryview(each) for each in columns]
        self.capacity = capacity

    def _grow(self) -> None:
        expected = self.count * self.length // max(self.position, 1)
        self._reserve(max(self.capacity * 3 // 2, min(expected * 9 // 8, self.capacity * 128)))

    def read(self, context: int) -> int:
        """Scans one more token among the candidates of `context`, and returns its kind."""
        if not 0 <= context < self.contexts:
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
        # A parser can then use this memory, which costs less than new pages from the system.
        self.codes = bytearray()

    def rewind(self, count: int) -> None:
        """Forgets all tokens but the first `count`."""
        if not 0 <= count <= self.count:
            raise IndexError(f"cannot rewind to token {count}")
        self.count = count
        self.position = self.end_view[count - 1] if count else self.origin
        if self.line_checked > self.position:
            self.line_checked, self.line_is_fresh = self.origin, True
        notes, changes = self.notes, self.mode_changes
        while notes and notes[len(notes) - 1][0] >= count:
            notes.pop()
        while changes and changes[len(changes) - 1][0] >= count:
            changes.pop()
        stack = self.mode_stack()
        self.mode = stack[0] if stack else 0

    def spelling(self, index: int) -> str:
        if not 0 <= index < self.count:
            raise IndexError(f"token {index} has not been read")
        return self.text[self.start_view[index] : self.end_view[index]]

    def mode_stack(self) -> Any:
        changes = self.mode_changes
        return changes[len(changes) - 1][1] if changes else None

    def partner(self) -> int:
        """If the last token left a mode, the kind of the token that entered it; else -1."""
        changes, last = self.mode_changes, len(self.mode_changes) - 1
        if last < 1 or changes[last][0] != self.count - 1 or changes[last][2]:
            return -1
        left = changes[last - 1][1]
        return left[4] if left and left[3] is changes[last][1] else -1

    def _scan(self, context: int, limit: int) -> None:
        if not len(self.codes):
            self.codes = _column_codes(self.text)
        while self.count < limit:
            entry = self.entry_rows[self.selection[(self.mode * self.contexts + context) * 2]]
            winner = -1
            if self.position >= self.horizon:
                winner = self._run(self.moves, self.codes, entry, limit)
                if self.count == limit:
                    return
            if self.position >= self.length:
                self._emit(END, self.position)
                return
            self._take(context, winner, self.match_end)

    def _run(self, moves: array[int], codes: bytearray, entry: int, limit: int) -> int:
        """The fast loop. Stops at a token that needs more: returns its winner so far, or -1."""
        position, count, winner, interpreted = self.position, self.count, -1, INTERPRETED
        while count < limit:
            end, row = position, entry
            move = moves[row + codes[end]]
            while True:
                while move > 0:
                    row = move
                    end += 1
                    move = moves[row + codes[end]]
                    # Runs within one state need not wait for the previous load.
                    while move == row:
                        if interpreted:
                            end = self.runs[row](self.codes, end).end()
                        else:
                            end += 1
                        move = moves[row + codes[end]]
                if move == 0:
                    break
                move = moves[row + self._column(end)] if end < self.length else 0
                if move <= 0:
                    break
            winner = moves[row + WINNER] if move == 0 else -1
            if winner < 0:
                break
            effect = self.effects[winner]
            if effect >= 0:
                self.kind_view[count] = effect
                self.start_view[count] = position
                self.end_view[count] = end
                count += 1
            elif effect != BLANK or self.keep_trivia:
                self.match_end = end
                break
            position = end
        self.position, self.count = position, count
        return winner

    def _emit(self, kind: int, end: int) -> None:
        self.kind_view[self.count] = kind
        self.start_view[self.count] = self.position
        self.end_view[self.count] = end
        self.count += 1
        self.position = end

    def _take(self, context: int, winner: int, end: int) -> None:
        """Handles one token that needs more than emitting or dropping."""
        if winner >= 0 and self.flags[winner] & LINE_START and not self._at_line_start():
            # The fast loop must not run over this stretch again for each token in it.
            self.horizon = max(self.horizon, end)
            winner = -1
        if winner < 0 or self.flags[winner] & GUARD:
            mid_line = self.minds_lines and not self._at_line_start()
            winner = self._choose(context, self.position, mid_line)
            end = self.match_end
        if winner == UNMATCHED and self.mode and self.text[self.position] in "\r\n":
            # As in a string left open. Staying in the mode would spoil every later line.
            stack = self.mode_stack()[3]
            self.mode_changes.append((self.count, stack, True))
            self.mode, self.faulty = stack[0] if stack else 0, True
            return
        if winner < 0:
            end = self.length if winner == TIMED_OUT else self._end_of_junk()
            self.notes.append((self.count, winner, self.position, end))
            self.faulty = True
            self._emit(ERROR, end)
            return
        flags = self.flags[winner]
        if flags & NOTE:
            self.notes.append((self.count, winner, self.position, end))
            if flags & FAULT:
                self.faulty = True
        if flags & POP or self.pushes[winner] >= 0:
            stack = self.mode_stack()
            if flags & POP and stack:
                stack = stack[3]
            if self.pushes[winner] >= 0:
                stack = (self.pushes[winner], self.position, end, stack, self.rule_kinds[winner])
            self.mode_changes.append((self.count, stack, False))
            self.mode = stack[0] if stack else 0
        if flags & SKIP and not self.keep_trivia:
            self.position = end
        else:
            self._emit(self.rule_kinds[winner], end)

    def _end_of_junk(self) -> int:
        """A run of characters that start no token is one error."""
        end = self.position + 1
        while end < self.length:
            if self._choose(0, end, self.text[end - 1] not in "\r\n") != UNMATCHED:
                break
            end += 1
        return end

    def _at_line_start(self) -> bool:
        """Whether only blanks and comments lie between the last line end and here."""
        position, index, fresh = self.position, len(self.notes) - 1, self.line_is_fresh
        while position > self.line_checked:
            if self.text[position - 1] in "\r\n":
                fresh = True
                break
            if index >= 0 and self.notes[index][3] == position:
                winner = self.notes[index][1]
                if winner < 0 or not self.flags[winner] & SKIP:
                    fresh = False
                    break
                position = self.notes[index][2]
                index -= 1
            elif self.text[position - 1].isspace():
                position -= 1
            else:
                fresh = False
                break
        self.line_checked, self.line_is_fresh = self.position, fresh
        return fresh

    def _choose(self, context: int, position: int, mid_line: int) -> int:
        """The winner among the candidates; else among all rules, for the parser to judge."""
        base = self.mode * self.contexts
        winner = self._match(self.selection[(base + context) * 2 + mid_line], position)
        if context and (winner == UNMATCHED or (winner >= 0 and self.flags[winner] & GUARD)):
            winner = self._match(self.selection[base * 2 + mid_line], position)
        return winner

    def _match(self, group: int, position: int) -> int:
        """The careful loop. Returns the winner, and leaves the end of its match in `match_end`."""
        row = self.first_rows[group]
        winner, end, accepted_row = UNMATCHED, position, row
        index = position
        while index < self.length:
            if index & 31 == 0 and index < self.horizon and (index << 32 | row) in self.failures:
                break
            row = self.moves[row + self._column(index)]
            if row <= 0:
                break
            index += 1
            if self.moves[row + WINNER] >= 0:
                winner, end, accepted_row = self.moves[row + WINNER], index, row
        if index - end > 32:
            self._remember_failure(accepted_row, end, index)
        self.match_end = end
        if (
            self.matcher is not None
            and self.moves[self.entry_rows[group] + self._column(position)] < 0
        ):
            return self._match_leftovers(group, position, winner)
        return winner

    def _column(self, index: int) -> int:
        column = self.codes[index]
        if column != ESCAPE:
            return column
        code = ord(self.text[index])
        if self.run_start <= code < self.run_end:
            return self.run_column
        low, high = 0, len(self.bounds)
        while high - low > 1:
            middle = (low + high) >> 1
            if self.bounds[middle] <= code:
                low = middle
            else:
                high = middle
        self.run_start, self.run_column = self.bounds[low], self.columns[low]
        self.run_end = self.bounds[high] if high < len(self.bounds) else 0x110000
        return self.run_column

    def _remember_failure(self, row: int, start: int, stop: int) -> None:
        for index in range(start, stop):
            if index & 31 == 0:
                self.failures.add(index << 32 | row)
            row = self.moves[row + self._column(index)]
        self.horizon = max(self.horizon, stop)

    def _match_leftovers(self, group: int, position: int, winner: int) -> int:
        # Recovery scans one place many times, and must not wait each time.
        if ~position in self.failures:
            return TIMED_OUT
        try:
            found = self.matcher.match(self.text, position, group)  # type: ignore[union-attr]
        except TimeoutError:
            self.failures.add(~position)
            return TIMED_OUT
        if found is None:
            return winner
        rival, end = found
        contestants = self.program.contestants
        if not (0 <= rival < len(contestants) and position < end <= self.length):
            raise ValueError(f"the lexer backend returned the impossible match {found}")
        if winner >= 0:
            standing = (contestants[winner].priority, self.match_end, -winner)
            if standing > (contestants[rival].priority, end, -rival):
                return winner
        self.match_end = end
        return rival


def restore_offsets(
    starts: array[int], ends: array[int], count: int, cuts: array[int], shifts: array[int]
) -> None:
    """Maps tokens' offsets in a text with parts cut out back to the whole text. See View."""
    passed, total = 0, len(cuts)
    for index in range(count):
        start, end = starts[index], ends[index]
        while passed < total and cuts[passed] < start + (start < end):
            passed += 1
        starts[index] = start + shifts[passed]
        while passed < total and cuts[passed] < end:
            passed += 1
        ends[index] = end + shifts[passed]
