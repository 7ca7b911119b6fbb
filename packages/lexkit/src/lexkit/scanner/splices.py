r"""Prepares the text that the scanner sees, and maps offsets in it back to the original.

A *splice* is text that is removed before scanning, such as a backslash and a line end in C. The CR
of each CRLF in a file is removed in the same way, so that rules need to know only "\n". So is a
byte-order mark.

For example, removing the two characters of a splice from "in", a backslash, a line end and "t"
gives the text "int", with `cuts == [2]` and `shifts == [0, 2]`. The token at 0 to 3 maps back to
0 to 5.
"""

from __future__ import annotations

import re
from array import array
from bisect import bisect_left, bisect_right
from typing import NamedTuple

from lexkit.rules import RuleError


class SplicedText(NamedTuple):
    """A text without its splices.

    Attributes:
        text: What is left.
        cuts: The offsets in `text` at which something was removed, in rising order.
        shifts: Entry `n` is how many characters the first `n` cuts removed.
        original: The text as it was.
    """

    text: str
    cuts: array[int]
    shifts: array[int]
    original: str

    def original_span(self, start: int, end: int) -> tuple[int, int]:
        """Where a stretch of `text` lies in the original.

        What was cut at either edge is left out, but a CR stays with its LF.
        """
        _, cuts, shifts, original = self
        before, after = bisect_left(cuts, start), bisect_right(cuts, start)
        if start == end:
            return start + shifts[before], start + shifts[before]
        start += shifts[after]
        if before < after and original.startswith("\r\n", start - 1):
            start -= 1
        return start, end + shifts[bisect_left(cuts, end)]


def remove_splices(text: str, splice: str | None, from_file: bool, keep_crlf: bool) -> SplicedText:
    """Removes each match of `splice`. In the text of a file, it also makes the line ends LF.

    A file's CRLF stays if `keep_crlf` is true. A lone CR is taken for a line end only in a file
    that has no LF at all.
    """
    original = text
    patterns = [splice] if splice else []
    if text.startswith("\ufeff"):
        patterns.append(r"\A\ufeff")
    if from_file and "\r" in text:
        if "\n" not in text:
            text = text.replace("\r", "\n")
        elif not keep_crlf:
            patterns.append(r"\r(?=\n)")
    cuts = array("i")
    shifts = array("i", [0])
    if patterns:
        pieces = []
        position = 0
        removed = 0
        for match in re.finditer("|".join(patterns), text):
            start, end = match.span()
            pieces.append(text[position:start])
            cuts.append(start - removed)
            removed += end - start
            shifts.append(removed)
            position = end
        if pieces:
            text = "".join([*pieces, text[position:]])
    return SplicedText(text, cuts, shifts, original)


def check_splice(splice: str | None) -> None:
    """Raises `RuleError` if the pattern is invalid or matches the empty string."""
    try:
        if splice is not None and re.match(f"(?:{splice})", ""):
            raise RuleError("the splice matches the empty string")
    except re.error as error:
        raise RuleError(f"bad pattern for the splice: {error.msg}") from None
