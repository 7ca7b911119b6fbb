"""Matches a user's `Feedback` to a grammar, and joins an instance of it to each parse.

A *hook* is a method such as `on_declaration`, which is called when its rule is reduced.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

from attrs import frozen

from lrkit._copied.binding import closest_name, python_name
from lrkit.runtime.feedback.base import Feedback
from lrkit.runtime.feedback.channel_kernel import Channel
from lrkit.tables.parser_tables import ParserTables

# The methods of `Feedback` that the channel supplies during a parse.
_CHANNEL_METHODS = ("assign", "assigned", "previous", "peek", "allows")

# A rule's name, bare or as in BNF's `<name>`, and then any arguments of a template: `list<item>`.
_RULE_NAME = re.compile(r"""(<[^<>]+>|[^\s"()<>|?*+]+)(?:<.*>)?""")


@frozen(eq=False, repr=False)
class FeedbackHooks:
    """A feedback class that has been checked against a grammar.

    Attributes:
        make_feedback: Makes a new instance of it.
        terminal_names: The name of each terminal in the grammar.
        hook_names: For each production, the name of its hook, or None.
    """

    make_feedback: Callable[[], Feedback]
    terminal_names: tuple[str, ...]
    hook_names: tuple[str | None, ...]

    def connect(
        self,
        tables: ParserTables,
        stream: Any,
        text: str,
        trivia: Sequence[tuple[str, int, int]] = (),
    ) -> tuple[Feedback, Channel]:
        """Makes the feedback and the channel for one parse, and calls the feedback's `begin`."""
        feedback = self.make_feedback()
        hooks = [name and getattr(feedback, name) for name in self.hook_names]
        channel = Channel(feedback, stream, tables.parse_table, self.terminal_names, hooks)
        for name in _CHANNEL_METHODS:
            setattr(feedback, name, getattr(channel, name))
        feedback.begin(text, trivia)
        channel.finish_setup()
        return feedback, channel


def disconnect(feedback: Feedback) -> None:
    """Breaks the cycle between a feedback and its channel, so that their memory is freed at once."""
    for name in _CHANNEL_METHODS:
        delattr(feedback, name)


def _hook_name(symbol_name: str) -> str:
    """The name of a rule's hook. All uses of a template share one, and helper rules have none."""
    match = _RULE_NAME.fullmatch(symbol_name)
    return f"on_{python_name(match[1]).strip('_')}" if match else ""


def find_hooks(tables: ParserTables, make_feedback: Callable[[], Feedback]) -> FeedbackHooks:
    """Finds the hook of each production. Raises if the feedback names what the grammar lacks."""
    sample = make_feedback()
    table = tables.parse_table
    terminal_names = tuple(terminal.grammar_name for terminal in tables.terminals)
    if not isinstance(sample, Feedback):
        raise TypeError("the feedback must be a subclass of lrkit.Feedback")
    for kind in chain(sample.reclassifies, *sample.reclassifies.values(), sample.unlisted):
        if kind not in terminal_names:
            raise ValueError(f"the feedback names the terminal {kind}, which the grammar lacks")

    by_symbol = list(map(_hook_name, tables.textbook_names))
    possible = tuple(by_symbol[table.terminal_count :])
    defined = {name for name in dir(sample) if name.startswith("on_")}
    if unmatched := defined.difference(possible):
        name = min(unmatched)
        hint = closest_name(name, possible, 0.7)
        advice = f"; did you mean {hint}?" if hint else ""
        raise ValueError(f"the feedback's method {name} matches no rule{advice}")
    hook_names = tuple(
        by_symbol[left] if by_symbol[left] in defined else None for left in table.left_sides
    )
    return FeedbackHooks(make_feedback, terminal_names, hook_names)
