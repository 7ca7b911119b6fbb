"""The text as the scanner sees it: line splices removed, and a file's line ends made plain."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_left, bisect_right

from attrs import frozen

from lexkit.rules import RuleError
from lexkit.scanner.scan_kernel import restore_offsets


@frozen
class View:
    text: str
    cuts: array[int]  # where in `text` something was taken out
    shifts: array[int]  # how much is gone before each cut, and in all

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Where a stretch lies in the original, without what was cut at either edge."""
        end += self.shifts[bisect_left(self.cuts, end)]
        return min(start + self.shifts[bisect_right(self.cuts, start)], end), end

    def restore(self, starts: array[int], ends: array[int], count: int) -> None:
        """Does for whole columns, in place, what `span` does."""
        if self.cuts:
            restore_offsets(starts, ends, count, self.cuts, self.shifts)


def make_view(text: str, splice: str | None, from_file: bool, knows_cr: bool) -> View:
    """`knows_cr` says that some rule mentions a carriage return, and so wants to see CRLF."""
    removable = [splice] if splice else []
    if from_file and "\r" in text:
        if "\n" not in text:
            text = text.replace("\r", "\n")
        elif not knows_cr:
            removable.append(r"\r(?=\n)")
    cuts, shifts = array("i"), array("i", [0])
    if removable:
        kept, position, gone = [], 0, 0
        for match in re.finditer("|".join(removable), text):
            start, end = match.span()
            kept.append(text[position:start])
            cuts.append(start - gone)
            gone += end - start
            shifts.append(gone)
            position = end
        if kept:
            text = "".join([*kept, text[position:]])
    return View(text, cuts, shifts)


def check_splice(splice: str | None) -> None:
    try:
        if splice is not None and re.match(f"(?:{splice})", ""):
            raise RuleError("the splice matches the empty string")
    except re.error as error:
        raise RuleError(f"bad pattern for the splice: {error.msg}") from None
