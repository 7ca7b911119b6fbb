"""A named text, which spans refer to."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from treekit._copied.source import Lines


class Document:
    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.text)

    def __reduce__(self) -> tuple[Any, ...]:
        return Document, (self.text, self.name)
