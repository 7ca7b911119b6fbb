"""The feedback of the language `sysy`: more lookahead, in the two places that need it."""

from __future__ import annotations

from itertools import count

from lrkit import Feedback

_DEPTHS = {"LBRACK": 1, "RBRACK": -1}
_NOT_IN_AN_INDEX = ("ASSIGN", "SEMICN", "LBRACE", "RBRACE", "RETURNTK", "$end")


class SysyFeedback(Feedback):
    reclassifies = {"IDENFR": ("FUNCTION_NAME",), "RETURNTK": ("BARE_RETURN",)}  # noqa: RUF012
    unlisted = ("BARE_RETURN",)

    def guess(self, text: str) -> str | None:
        if text == "return":
            return "BARE_RETURN" if self._assignment_follows() else None
        return "FUNCTION_NAME" if self.peek()[0] == "LPARENT" else None

    def _assignment_follows(self) -> bool:
        if self.peek()[0] != "IDENFR":
            return False
        depth = 0
        for distance in count(2):
            kind = self.peek(distance)[0]
            if kind in _NOT_IN_AN_INDEX or not (depth or kind == "LBRACK"):
                break
            depth += _DEPTHS.get(kind, 0)
        return kind == "ASSIGN"
