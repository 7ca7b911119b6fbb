"""What a matching engine in the `lexkit.backends` group receives and returns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from attrs import frozen


@frozen
class Contestant:
    """A literal or a pattern that competes for the text at a position."""

    text: str
    literal: bool
    ignore_case: bool
    priority: int


class Matcher(Protocol):
    def match(self, text: str, position: int, group: int) -> tuple[int, int] | None:
        """The index of the winning contestant of a group and the end of its match, or None.

        The highest priority wins, then the longest match, then the lowest index. An empty match
        does not count.
        """


class Backend(Protocol):
    def __call__(
        self, contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]
    ) -> Matcher:
        """Prepares to match. Each group lists, in rising order, contestants that compete."""
