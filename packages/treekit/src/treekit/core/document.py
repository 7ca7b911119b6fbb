"""A text with its name. All the spans of a tree share one, and so share its index of lines."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from treekit._copied.places import Places, line_index
from treekit._copied.source import LineIndex


class Document:
    """A source text, the name that messages give it, and any positions that its tokens came with."""

    def __init__(self, text: str, name: str, places: Places = ()) -> None:
        self.text = text
        self.name = name
        self.places = places

    @cached_property
    def lines(self) -> LineIndex:
        return line_index(self.text, self.places)

    def __reduce__(self) -> tuple[Any, ...]:
        # The index of lines is left out, as it can be made again.
        return Document, (self.text, self.name, self.places)
