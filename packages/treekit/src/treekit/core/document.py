"""A text with its name. All the spans of a tree share one, and so share its index of lines."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from treekit._copied.source import LineIndex


class Document:
    """A source text, and the name that messages give it."""

    def __init__(self, text: str, name: str) -> None:
        self.text = text
        self.name = name

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.text)

    def __reduce__(self) -> tuple[Any, ...]:
        # The index of lines is left out, as it can be made again.
        return Document, (self.text, self.name)
