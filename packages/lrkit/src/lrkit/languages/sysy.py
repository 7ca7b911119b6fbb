"""The feedback of the language `sysy`: more than one token of lookahead, in two places.

- A name before "(" becomes a FUNCTION_NAME where the grammar can take one. The parser then knows at
  the `f` of `int f(` that `int` is a FuncType, and not the type of a variable.
- A `return` before an assignment becomes a BARE_RETURN, which takes no value. An assignment is not
  an expression in SysY, so in `return a[i] = 1;` a ";" must be missing right after `return`.
"""

from __future__ import annotations

from itertools import count

from lrkit import Feedback

_DEPTH_CHANGES = {"LBRACK": 1, "RBRACK": -1}
# These cannot be inside "[ ]", so they end the search even if a "]" is missing.
_NOT_IN_AN_INDEX = ("ASSIGN", "SEMICN", "LBRACE", "RBRACE", "RETURNTK", "$end")


class SysyFeedback(Feedback):
    """The plugin `sysy` in `lrkit.feedback`. It only looks ahead, and keeps no state."""

    reclassifies = {"IDENFR": ("FUNCTION_NAME",), "RETURNTK": ("BARE_RETURN",)}  # noqa: RUF012
    unlisted = ("BARE_RETURN",)

    def guess(self, text: str) -> str | None:
        following, _ = self.peek()
        if text == "return":
            return "BARE_RETURN" if following == "IDENFR" and self._name_is_assigned() else None
        return "FUNCTION_NAME" if following == "LPARENT" else None

    def _name_is_assigned(self) -> bool:
        """Whether the next token, a name, is followed by "=", perhaps after an index."""
        depth = 0
        for distance in count(2):
            kind, _ = self.peek(distance)
            if kind in _NOT_IN_AN_INDEX or (depth == 0 and kind != "LBRACK"):
                break
            depth += _DEPTH_CHANGES.get(kind, 0)
        return kind == "ASSIGN"
