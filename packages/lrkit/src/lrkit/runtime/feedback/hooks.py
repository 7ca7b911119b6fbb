"""Joins a user's Feedback to one parse."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

from attrs import frozen

from lrkit._copied.binding import near_miss, python_name
from lrkit.runtime.feedback.base import Feedback
from lrkit.runtime.feedback.channel_kernel import Channel
from lrkit.tables.parser_tables import ParserTables

_LENT = ("assign", "assigned", "previous", "peek", "allows")
_RULE = re.compile(r"""(<[^<>]+>|[^\s"()<>|?*+]+)(?:<.*>)?""")


@frozen
class FeedbackHooks:
    make: Callable[[], Feedback]
    names: tuple[str, ...]
    methods: tuple[str | None, ...]  # by production

    def connect(
        self,
        tables: ParserTables,
        stream: Any,
        text: str,
        trivia: Sequence[tuple[str, int, int]] = (),
    ) -> tuple[Feedback, Channel]:
        feedback = self.make()
        methods = [name and getattr(feedback, name) for name in self.methods]
        channel = Channel(feedback, stream, tables.parse_table, self.names, methods)
        for name in _LENT:
            setattr(feedback, name, getattr(channel, name))
        feedback.begin(text, trivia)
        channel.settle()
        return feedback, channel


def disconnect(feedback: Feedback) -> None:
    """Breaks the cycle, so that a parse's memory goes at once."""
    for name in _LENT:
        delattr(feedback, name)


def _method_name(label: str) -> str:
    """A template's rules go by its bare name. The helpers that EBNF makes have no method."""
    rule = _RULE.fullmatch(label)
    return f"on_{python_name(rule[1]).strip('_')}" if rule else ""


def find_hooks(tables: ParserTables, make: Callable[[], Feedback]) -> FeedbackHooks:
    sample, table = make(), tables.parse_table
    names = tuple(terminal.grammar_name for terminal in tables.terminals)
    if not isinstance(sample, Feedback):
        raise TypeError("the feedback must be a subclass of lrkit.Feedback")
    for kind in chain(sample.reclassifies, *sample.reclassifies.values(), sample.unlisted):
        if kind not in names:
            raise ValueError(f"the feedback names the terminal {kind}, which the grammar lacks")
    by_rule = list(map(_method_name, tables.textbook_names))
    offered = {name for name in dir(sample) if name.startswith("on_")}
    for stray in sorted(offered.difference(by_rule[table.terminal_count :])):
        hint = near_miss(stray, tuple(by_rule[table.terminal_count :]), 0.7)
        advice = f"; did you mean {hint}?" if hint else ""
        raise ValueError(f"the feedback's method {stray} matches no rule{advice}")
    methods = (by_rule[left] if by_rule[left] in offered else None for left in table.left_sides)
    return FeedbackHooks(make, names, tuple(methods))
