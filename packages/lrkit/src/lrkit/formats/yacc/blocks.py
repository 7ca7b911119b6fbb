"""Finds the end of a block whose content lrkit ignores: code in braces, a prologue or a type tag.

Code is split as C splits it, so a brace in a comment or a literal does not count. A *splice* is a
backslash at the end of a line. It joins two lines, even between the two characters of `/*`.
"""

from __future__ import annotations

import re
from collections.abc import Callable

_SPLICE = r"(?:\\[ \f\t\v]*+(?:\r\n?|\n))"

# C may spell its braces as the digraphs `<%` and `%>`. The shift `<<` is matched too, so that
# `x <<% 1` has no digraph.
_CODE_PIECES = re.compile(
    rf"""/{_SPLICE}*/ (?:{_SPLICE}|[^\r\n])*+
      | /{_SPLICE}*\* .*? (?:\*{_SPLICE}*/|\Z)
      | " (?:{_SPLICE}|\\{_SPLICE}*[^\r\n]|[^"\\\r\n])*+ "
      | ' (?:{_SPLICE}|\\{_SPLICE}*[^\r\n]|[^'\\\r\n])*+ '
      | <{_SPLICE}*<
      | (?P<quote>        ["'] )
      | (?P<opener>       \{{ | <{_SPLICE}*% )
      | (?P<brace>        \}} )
      | (?P<digraph>      %{_SPLICE}*> )""",
    re.VERBOSE | re.DOTALL,
)
_TAG_PIECES = re.compile("->|[<>]")  # The ">" of an arrow does not close a type.


def end_of_tag(text: str, start: int) -> int | None:
    """The offset past the ">" of a tag whose content begins at `start`, or None if it has none."""
    depth = 1
    for piece in _TAG_PIECES.finditer(text, start):
        depth += {"<": 1, ">": -1}.get(piece[0], 0)
        if depth == 0:
            return piece.end()
    return None


def end_of_code(
    text: str, start: int, is_prologue: bool, on_open_quote: Callable[[int], None]
) -> int | None:
    """The offset past the "}" of code that begins at `start`, or None if it has none.

    `on_open_quote` is called with the offset of each quote that is not closed on its line.
    """
    depth = 1
    for piece in _CODE_PIECES.finditer(text, start):
        kind = piece.lastgroup
        if kind == "quote":
            on_open_quote(piece.start())
        elif is_prologue:
            if kind == "brace" and text[piece.start() - 1] == "%":
                return piece.end()
        elif kind == "opener":
            depth += 1
        elif kind is not None:
            depth -= 1
            # As in Bison, a digraph can close an inner block, but never the code itself.
            if kind == "brace" and depth <= 0:
                return piece.end()
    return None
