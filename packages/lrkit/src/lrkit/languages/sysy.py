"""The feedback of the language `sysy`: one more token of lookahead, where a function is defined."""

from __future__ import annotations

from lrkit import Feedback


class SysyFeedback(Feedback):
    reclassifies = {"IDENFR": ("FUNCTION_NAME",)}  # noqa: RUF012

    def guess(self, text: str) -> str | None:
        return "FUNCTION_NAME" if self.peek()[0] == "LPARENT" else None
