"""Reads tokens from a scanner, and adds the tokens that the indentation of lines stands for.

The method is Python's (The Python Language Reference, "Lexical analysis"). A stack holds the width
of each open block. A line that is indented deeper than the top of the stack pushes its width and
yields INDENT. A line that is indented less pops the deeper widths, and yields a DEDENT for each.

    a:       a : NEWLINE                  stack: 0
      b      INDENT b NEWLINE             stack: 0 2
    c        DEDENT c NEWLINE             stack: 0

Blank lines, and line ends between brackets, yield nothing. The tokens are added to the scanner's own
columns, and have no width. A parser may rewind and read again in another context, so each call
gives exactly one token, and each change of state is kept.

This module is compiled with the types in indent_kernel.pxd, or run as it stands.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from lexkit._copied import native
from lexkit.rules import Indentation
from lexkit.scanner.scan_kernel import Scanner
from lexkit.scanner.tables import END

# What a kind of token means to the indenter. Most kinds have the role 0, and mean nothing.
OPENER = 1
CLOSER = 2
LINE_END = 3
INPUT_END = 4

# An entry of `Indenter.history` has these integers: the count of tokens after which the state
# changed, the scanner's position then, and the three fields of the new state.
ENTRY_SIZE = 5
ENTRY_POSITION = 1
ENTRY_BLOCK = 2
ENTRY_BRACKET_DEPTH = 3
ENTRY_AT_LINE_START = 4

NO_BLOCK = -1  # No block is open, so the indentation is 0.
MAX_WIDTH = 2**31 - 1  # Tabs could take a width past what an integer holds.


class IndentRules:
    """An `Indentation` with numbers for its kinds. `roles` has the role of each kind."""

    def __init__(self, spec: Indentation, kinds: Sequence[str]) -> None:
        self.newline = kinds.index(spec.newline)
        self.indent = kinds.index(spec.indent)
        self.dedent = kinds.index(spec.dedent)
        self.tab_size = spec.tab_size
        self.in_newline = spec.in_newline
        role_of = {closer: CLOSER for _, closer in spec.brackets}
        role_of |= {opener: OPENER for opener, _ in spec.brackets}
        role_of |= {spec.newline: LINE_END, kinds[END]: INPUT_END}
        self.role_array = array("i", [role_of.get(kind, 0) for kind in kinds])
        self.roles = native.ints(self.role_array)


class Indenter:
    """Has the reading methods of a `Scanner`. Call `begin` on a new one.

    Attributes:
        blocks: The stack of blocks, as a linked list whose entries never change. Each has two
            integers: its width, and the index of the block around it.
        block: The index of the innermost open block, or NO_BLOCK.
        bracket_depth: How many brackets are open.
        at_line_start: Whether a line is about to start, whose indentation is yet to be handled.
        history: An entry for each change to those three.
        misaligned: For each line whose indentation matches no open block, the count of tokens
            before it, and the offset of its first token.
        line_offset: A method that measures a line leaves the place for added tokens here.
        drops_empty_lines: With `in_newline`, whether a line that holds no token is passed over.
            Lark measures such a line, and gives its NEWLINE.
    """

    def begin(self, scanner: Scanner, rules: IndentRules) -> None:
        self.scanner = scanner
        self.rules = rules
        self.blocks = native.new_vector()
        self.history = native.new_vector()
        self.misaligned = native.new_vector()
        self.line_offset = 0
        self.drops_empty_lines = False
        self.rewind(0)

    def __dealloc__(self) -> None:
        native.free(self.blocks)
        native.free(self.history)
        native.free(self.misaligned)

    def rewind(self, count: int) -> None:
        """Forgets all tokens but the first `count`."""
        history = self.history.items
        entry = self.history.length - ENTRY_SIZE
        while entry >= 0 and history[entry] > count:
            entry -= ENTRY_SIZE
        self.history.length = entry + ENTRY_SIZE
        position = self.scanner.end_of_tokens(count)
        if entry < 0:
            self.block = NO_BLOCK
            self.bracket_depth = 0
            # With `in_newline`, the first line has no NEWLINE before it, so it is not measured.
            self.at_line_start = not self.rules.in_newline
        else:
            self.block = history[entry + ENTRY_BLOCK]
            self.bracket_depth = history[entry + ENTRY_BRACKET_DEPTH]
            self.at_line_start = history[entry + ENTRY_AT_LINE_START] != 0
            if history[entry] == count:  # An added token may lie ahead of the scanner.
                position = history[entry + ENTRY_POSITION]
        self.scanner.go_back(count, position)
        while self.misaligned.length and self.misaligned.items[self.misaligned.length - 2] >= count:
            self.misaligned.length -= 2

    def read(self, context: int) -> int:
        """Reads one more token among the candidates of `context`, and returns its kind."""
        starts_line = self.at_line_start
        if starts_line:
            if self.drops_empty_lines:
                width = self._measure_last_newline(context)
            else:
                width = self._measure_newline() if self.rules.in_newline else self._measure_line()
            if width > self._width(self.block):
                native.push(self.blocks, width)
                native.push(self.blocks, self.block)
                return self._add(self.rules.indent, self.blocks.length - 2, False)
            if width < self._width(self.block):
                outer = self.blocks.items[self.block + 1]
                if width <= self._width(outer):
                    # The next call measures the line again, as it may close more blocks.
                    return self._add(self.rules.dedent, outer, True)
                # The width lies between those of two blocks. The line stays in the inner one.
                native.push(self.misaligned, self.scanner.count)
                native.push(self.misaligned, self.line_offset)

        position = self.scanner.position
        kind = self.scanner.read(context)
        role = self.rules.roles[kind]
        if not role and not starts_line:
            return kind
        while role == LINE_END and (self.bracket_depth or self._ends_empty_line()):
            self.scanner.count -= 1
            kind = self.scanner.read(context)
            role = self.rules.roles[kind]
        if role == INPUT_END:
            return END if self.bracket_depth else self._close_input(position)
        if role == OPENER:
            self.bracket_depth += 1
        elif role == CLOSER and self.bracket_depth and self._closes_a_bracket():
            self.bracket_depth -= 1
        self.at_line_start = role == LINE_END
        self._remember_state()
        return kind

    def _close_input(self, position: int) -> int:
        """The end of input, which was read from `position`, waits for the last line and all blocks."""
        ends_line = not (self.rules.in_newline or self.at_line_start)
        if not ends_line and self.block == NO_BLOCK:
            return END
        self.line_offset = self.scanner.position
        self.scanner.go_back(self.scanner.count - 1, position)
        if ends_line:
            return self._add(self.rules.newline, self.block, True)
        return self._add(self.rules.dedent, self.blocks.items[self.block + 1], False)

    def _ends_empty_line(self) -> bool:
        """Whether the NEWLINE that was just read is to be dropped, as its line holds no token."""
        if not self.drops_empty_lines:
            return False
        if self.scanner.count == 1:  # A grammar may need a first NEWLINE that follows no comment.
            return self.scanner.recorded.length > 0
        kind = self.scanner.kinds[self.scanner.count - 2]
        return kind in (self.rules.newline, self.rules.indent, self.rules.dedent)

    def _closes_a_bracket(self) -> bool:
        """Whether the closer that was just read ends a bracket, and not only a mode.

        The `}` that ends a `${` in a string closes no bracket, unless `${` is an opener too.
        """
        opener = self.scanner.opener_of_last_token()
        return opener < 0 or self.rules.roles[opener] == OPENER

    def _width(self, block: int) -> int:
        return 0 if block == NO_BLOCK else self.blocks.items[block]

    def _add(self, kind: int, block: int, at_line_start: bool) -> int:
        """Adds a token at `line_offset`, with the state after it, and returns its kind."""
        self.scanner.insert(kind, self.line_offset)
        self.block = block
        self.at_line_start = at_line_start
        self._remember_state()
        return kind

    def _remember_state(self) -> None:
        native.push(self.history, self.scanner.count)
        native.push(self.history, self.scanner.position)
        native.push(self.history, self.block)
        native.push(self.history, self.bracket_depth)
        native.push(self.history, self.at_line_start)

    def _measure_line(self) -> int:
        """The indentation of the next token, past blank lines. That token stays unread."""
        count = self.scanner.count
        position = self.scanner.position
        kind = self.scanner.read(0)
        while kind == self.rules.newline:
            self.scanner.count = count
            position = self.scanner.position
            kind = self.scanner.read(0)
        index = self.line_offset = self.scanner.starts[count]
        self.scanner.go_back(count, position)
        if kind == END:
            return 0
        # The trivia before the token may span lines. Only the blanks that open the last one count.
        while index > position and not self.scanner.is_line_end(index - 1):
            index -= 1
        width = 0
        while index < self.line_offset:
            if self.scanner.codes[index] == ord("\t"):
                width += self.rules.tab_size - width % self.rules.tab_size
            elif self.scanner.codes[index] == ord(" "):
                width += 1
            else:
                break
            index += 1
        return min(width, MAX_WIDTH)

    def _measure_last_newline(self, context: int) -> int:
        """The indentation after the last of the NEWLINEs that lie ahead. They stay unread."""
        count = self.scanner.count
        position = self.scanner.position
        width = self._measure_newline()
        kind = self.scanner.read(context)
        while kind == self.rules.newline:
            width = self._measure_newline()
            self.scanner.count = count
            kind = self.scanner.read(context)
        self.scanner.go_back(count, position)
        return 0 if kind == END else width

    def _measure_newline(self) -> int:
        """The indentation at the end of the last NEWLINE. Only added tokens have come since.

        As in Lark, a tab counts as `tab_size` spaces wherever it stands.
        """
        newline = self.scanner.count - 1
        while newline and self.scanner.kinds[newline] != self.rules.newline:
            newline -= 1
        start = max(self.scanner.starts[newline], 0)
        index = self.line_offset = self.scanner.end_of_tokens(newline + 1)
        width = 0
        while index > start:
            index -= 1
            if self.scanner.codes[index] == ord("\n"):
                return min(width, MAX_WIDTH)
            if self.scanner.codes[index] == ord(" "):
                width += 1
            elif self.scanner.codes[index] == ord("\t"):
                width += self.rules.tab_size
        return 0


native.seal(globals())
