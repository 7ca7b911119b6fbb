"""The indentation layer: sits on a scanner, and adds the tokens that layout stands for."""

from __future__ import annotations

from array import array

from lexkit.rules import Indentation
from lexkit.scanner.scan_kernel import Scanner
from lexkit.scanner.tables import END


class Layout:
    """Offers what a Scanner offers. The tokens that it adds have no width."""

    def __init__(self, scanner: Scanner, spec: Indentation, numbers: dict[str, int]) -> None:
        self.scanner = scanner
        self.newline = numbers[spec.newline]
        self.indent = numbers[spec.indent]
        self.dedent = numbers[spec.dedent]
        self.openers = {numbers.get(opener) for opener, _ in spec.brackets}
        self.closers = {numbers.get(closer) for _, closer in spec.brackets}
        self.tab_size = spec.tab_size
        self.in_newline = spec.in_newline
        self.count = 0
        self.kinds, self.starts, self.ends = array("i"), array("i"), array("i")
        # For rewinding, after each token: how many the scanner had read, and the state.
        self.consumed = array("i", [0])
        # A state is: open indentation widths, open brackets, whether a line is about to start.
        self.states: list[tuple[tuple[int, ...], int, bool]] = [((0,), 0, not spec.in_newline)]
        self.misaligned: list[tuple[int, int]] = []  # (tokens before it, offset)

    def read_all(self) -> None:
        while self.read(0) != END:
            pass

    def spelling(self, index: int) -> str:
        return self.scanner.text[self.starts[index] : self.ends[index]]

    def rewind(self, count: int) -> None:
        if not 0 <= count <= self.count:
            raise IndexError(f"cannot rewind to token {count}")
        self.scanner.rewind(self.consumed[count])
        self.count = count
        del self.kinds[count:], self.starts[count:], self.ends[count:]
        del self.consumed[count + 1 :], self.states[count + 1 :]
        while self.misaligned and self.misaligned[len(self.misaligned) - 1][0] >= count:
            self.misaligned.pop()

    def read(self, context: int) -> int:
        scanner = self.scanner
        levels, depth, fresh = state = self.states[self.count]
        if fresh:
            width, offset = self._measure_newline() if self.in_newline else self._measure_line()
            top = len(levels) - 1
            if width > levels[top]:
                return self._emit(self.indent, offset, offset, ((*levels, width), 0, False))
            if width < levels[top]:
                if width <= levels[top - 1]:
                    return self._emit(self.dedent, offset, offset, (levels[:top], 0, True))
                self.misaligned.append((self.count, offset))
            state = (levels, 0, False)
        kind = scanner.read(context)
        while kind == self.newline and depth:
            kind = scanner.read(context)
        start, end = scanner.start_view[scanner.count - 1], scanner.end_view[scanner.count - 1]
        if kind == END:
            scanner.rewind(scanner.count - 1)
            if not (self.in_newline or fresh or depth):
                return self._emit(self.newline, end, end, (levels, 0, True))
            if len(levels) > 1 and not depth:
                return self._emit(self.dedent, end, end, (levels[: len(levels) - 1], 0, False))
            state = (levels, depth, fresh)
            scanner.read(context)
        elif kind == self.newline:
            state = (levels, 0, True)
        elif kind in self.openers:
            state = (levels, depth + 1, False)
        elif kind in self.closers and self._closes_a_bracket():
            state = (levels, max(depth - 1, 0), False)
        return self._emit(kind, start, end, state)

    def _closes_a_bracket(self) -> bool:
        """The `}` that ends a `${` in a string closes no bracket, unless that too is an opener."""
        partner = self.scanner.partner()
        return partner < 0 or partner in self.openers

    def _emit(
        self, kind: int, start: int, end: int, state: tuple[tuple[int, ...], int, bool]
    ) -> int:
        self.kinds.append(kind)
        self.starts.append(start)
        self.ends.append(end)
        self.consumed.append(self.scanner.count)
        self.states.append(state)
        self.count += 1
        return kind

    def _measure_line(self) -> tuple[int, int]:
        """The indentation and offset of the next token, past blank lines. It stays unread."""
        scanner = self.scanner
        kind = scanner.read(0)
        while kind == self.newline:
            kind = scanner.read(0)
        offset = scanner.start_view[scanner.count - 1]
        scanner.rewind(scanner.count - 1)
        if kind == END:
            return 0, offset
        lead = scanner.text[scanner.position : offset].rpartition("\n")[2].rpartition("\r")[2]
        lead = lead[: len(lead) - len(lead.lstrip(" \t"))]
        return len(lead.expandtabs(self.tab_size)), offset

    def _measure_newline(self) -> tuple[int, int]:
        scanner = self.scanner
        start, end = scanner.start_view[scanner.count - 1], scanner.end_view[scanner.count - 1]
        _, found, lead = scanner.text[start:end].rpartition("\n")
        return (lead.count(" ") + lead.count("\t") * self.tab_size if found else 0), end
