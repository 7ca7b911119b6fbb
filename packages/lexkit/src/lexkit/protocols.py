"""What a matching engine in the `lexkit.backends` group receives and returns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from attrs import frozen


@frozen
class Contestant:
    """A literal or a pattern that competes for the text at a position.

    Attributes:
        text: A pattern in the syntax of `regex`, or the exact text if `literal` is true.
        literal: Whether `text` stands for itself.
        ignore_case: Whether letters match in either case.
        priority: A higher priority beats any match of a lower one, however long.
    """

    text: str
    literal: bool
    ignore_case: bool
    priority: int


class Matcher(Protocol):
    """What a backend returns. Threads share it, so it must keep no state between calls."""

    def match(self, text: str, position: int, group: int) -> tuple[int, int] | None:
        """The index of the winning contestant of a group and the end of its match, or None.

        The highest priority wins, then the longest match, then the lowest index. An empty match
        does not count.
        """


class Backend(Protocol):
    """The object that an entry point in the group names."""

    def __call__(
        self, contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]
    ) -> Matcher:
        """Prepares to match. A group is the indices of contestants that compete, in rising order."""
