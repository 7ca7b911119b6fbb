"""Reads tokens from a scanner, and adds the tokens that the indentation of lines stands for.

The method is Python's (The Python Language Reference, "Lexical analysis"). A stack holds the width
of each open block. A line that is indented deeper than the top of the stack pushes its width and
yields INDENT. A line that is indented less pops the deeper widths, and yields a DEDENT for each.

    a:       a : NEWLINE                  stack: 0
      b      INDENT b NEWLINE             stack: 0 2
    c        DEDENT c NEWLINE             stack: 0

Blank lines, and line ends between brackets, yield nothing. A parser may rewind and read again in
another context, so each call gives exactly one token, and the state after each token is kept.

This module is compiled with the types in indent_kernel.pxd, or run as it stands. The compiled code
takes no negative indices, so the last item of a list is `items[len(items) - 1]` here.
"""

from __future__ import annotations

from array import array

from lexkit.rules import Indentation
from lexkit.scanner.scan_kernel import Scanner
from lexkit.scanner.tables import END


class IndentState:
    """What the indenter knows between two tokens. It never changes, so many tokens share one.

    Attributes:
        widths: The indentation of each open block, outermost first. The first is 0.
        bracket_depth: How many brackets are open.
        at_line_start: Whether a line is about to start, whose indentation is yet to be handled.
    """

    __slots__ = ("at_line_start", "bracket_depth", "widths")

    widths: tuple[int, ...]
    bracket_depth: int
    at_line_start: bool


def _state(widths: tuple[int, ...], bracket_depth: int, at_line_start: bool) -> IndentState:
    # An `__init__` would take its arguments as Python objects. This function compiles to plain C.
    state = IndentState()
    state.widths = widths
    state.bracket_depth = bracket_depth
    state.at_line_start = at_line_start
    return state


class Indenter:
    """Has the reading methods of a `Scanner`, and its own token columns. Added tokens are empty."""

    def __init__(self, scanner: Scanner, spec: Indentation, kind_numbers: dict[str, int]) -> None:
        self.scanner = scanner
        self.newline = kind_numbers[spec.newline]
        self.indent = kind_numbers[spec.indent]
        self.dedent = kind_numbers[spec.dedent]
        self.openers = {kind_numbers.get(opener) for opener, _ in spec.brackets}
        self.closers = {kind_numbers.get(closer) for _, closer in spec.brackets}
        self.tab_size = spec.tab_size
        # Whether a NEWLINE also matches the blanks that begin the next line, as in Lark.
        self.in_newline = spec.in_newline

        # The token columns, which hold `count` tokens.
        self.count = 0
        self.kinds = array("i")
        self.starts = array("i")
        self.ends = array("i")
        # Entry `n` of these two is for the moment when `n` tokens had been read: how many tokens
        # the scanner had read, and the state.
        self.scanner_counts = array("i", [0])
        # With `in_newline`, the first line has no NEWLINE before it, so it is not measured.
        self.states = [_state((0,), 0, not spec.in_newline)]
        # Each line whose indentation matches no open block: the count of tokens before it, and the
        # offset of its first token.
        self.misaligned: list[tuple[int, int]] = []

    def read_all(self) -> None:
        """Reads the rest of the text. The last token is the end of input."""
        while self.read(0) != END:
            pass

    def spelling(self, index: int) -> str:
        """The text of a token."""
        return self.scanner.text[self.starts[index] : self.ends[index]]

    def rewind(self, count: int) -> None:
        """Forgets all tokens but the first `count`."""
        if not 0 <= count <= self.count:
            raise IndexError(f"cannot rewind to token {count}")
        self.scanner.rewind(self.scanner_counts[count])
        self.count = count
        del self.kinds[count:], self.starts[count:], self.ends[count:]
        del self.scanner_counts[count + 1 :], self.states[count + 1 :]
        while self.misaligned:
            token_count, _ = self.misaligned[len(self.misaligned) - 1]
            if token_count < count:
                break
            self.misaligned.pop()

    def read(self, context: int) -> int:
        """Reads one more token among the candidates of `context`, and returns its kind."""
        scanner = self.scanner
        before = after = self.states[self.count]
        widths = before.widths
        depth = before.bracket_depth
        if before.at_line_start:
            width, offset = self._measure_newline() if self.in_newline else self._measure_line()
            top = len(widths) - 1
            if width > widths[top]:
                return self._emit(self.indent, offset, offset, _state((*widths, width), 0, False))
            if width < widths[top]:
                if width <= widths[top - 1]:
                    # The next call measures the line again, as it may close more blocks.
                    return self._emit(self.dedent, offset, offset, _state(widths[:top], 0, True))
                # The width lies between those of two blocks. The line stays in the inner one.
                self.misaligned.append((self.count, offset))
            after = _state(widths, 0, False)

        kind = scanner.read(context)
        while kind == self.newline and depth:
            kind = scanner.read(context)
        start, end = scanner.start_view[scanner.count - 1], scanner.end_view[scanner.count - 1]
        if kind == END:
            # The end of input stays unread until the last line and all blocks have been closed.
            scanner.rewind(scanner.count - 1)
            if not (self.in_newline or before.at_line_start or depth):
                return self._emit(self.newline, end, end, _state(widths, 0, True))
            if len(widths) > 1 and not depth:
                after = _state(widths[: len(widths) - 1], 0, False)
                return self._emit(self.dedent, end, end, after)
            after = before
            scanner.read(context)
        elif kind == self.newline:
            after = _state(widths, 0, True)
        elif kind in self.openers:
            after = _state(widths, depth + 1, False)
        elif kind in self.closers and self._closes_a_bracket():
            after = _state(widths, max(depth - 1, 0), False)
        return self._emit(kind, start, end, after)

    def _closes_a_bracket(self) -> bool:
        """Whether the closer that was just read ends a bracket, and not only a mode.

        The `}` that ends a `${` in a string closes no bracket, unless `${` is an opener too.
        """
        opener = self.scanner.opener_of_last_token()
        return opener < 0 or opener in self.openers

    def _emit(self, kind: int, start: int, end: int, state: IndentState) -> int:
        """Adds a token, with the state after it, and returns its kind."""
        self.kinds.append(kind)
        self.starts.append(start)
        self.ends.append(end)
        self.scanner_counts.append(self.scanner.count)
        self.states.append(state)
        self.count += 1
        return kind

    def _measure_line(self) -> tuple[int, int]:
        """The indentation and the offset of the next token, past blank lines. It stays unread."""
        scanner = self.scanner
        kind = scanner.read(0)
        while kind == self.newline:
            kind = scanner.read(0)
        offset = scanner.start_view[scanner.count - 1]
        scanner.rewind(scanner.count - 1)
        if kind == END:
            return 0, offset
        # The trivia before the token may span lines. Only the blanks that open the last one count.
        line = scanner.text[scanner.position : offset].rpartition("\n")[2].rpartition("\r")[2]
        blanks = line[: len(line) - len(line.lstrip(" \t"))]
        return len(blanks.expandtabs(self.tab_size)), offset

    def _measure_newline(self) -> tuple[int, int]:
        """The indentation at the end of the NEWLINE that was just read, and the offset after it.

        As in Lark, a tab counts as `tab_size` spaces wherever it stands.
        """
        scanner = self.scanner
        start, end = scanner.start_view[scanner.count - 1], scanner.end_view[scanner.count - 1]
        _, line_end, blanks = scanner.text[start:end].rpartition("\n")
        if not line_end:
            return 0, end
        return blanks.count(" ") + blanks.count("\t") * self.tab_size, end
