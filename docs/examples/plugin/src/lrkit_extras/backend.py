"""A lexer backend on the standard library's `re`."""

import re
from collections.abc import Sequence

import lexkit
from lexkit.protocols import Contestant


class ReMatcher:
    def __init__(self, contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]) -> None:
        self.priorities = [each.priority for each in contestants]
        self.patterns = [_compile(each) for each in contestants]
        self.groups = groups

    def match(self, text: str, position: int, group: int) -> tuple[int, int] | None:
        matches = [
            (index, found.end())
            for index in self.groups[group]
            if (found := self.patterns[index].match(text, position)) and found.end() > position
        ]
        # Of equals, `max` takes the first, which has the lowest index.
        return max(matches, key=lambda each: (self.priorities[each[0]], each[1]), default=None)


def _compile(contestant: Contestant) -> re.Pattern[str]:
    pattern = re.escape(contestant.text) if contestant.literal else contestant.text
    try:
        return re.compile(pattern, re.IGNORECASE if contestant.ignore_case else 0)
    except re.error as error:
        raise lexkit.RuleError(f"re cannot read the pattern {pattern}: {error}") from None
