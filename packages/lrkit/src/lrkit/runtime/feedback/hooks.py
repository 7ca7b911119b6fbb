"""Matches a user's `Feedback` to a grammar.

A *hook* is a method such as `on_declaration`, which is called when its rule is reduced.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Mapping
from itertools import chain

from attrs import frozen

from lrkit._copied.binding import closest_name, python_name
from lrkit.runtime.feedback.base import Feedback
from lrkit.tables.parser_tables import ParserTables

# A rule's name, bare or as in BNF's `<name>`, and then any arguments of a template: `list<item>`.
_RULE_NAME = re.compile(r"""(<[^<>]+>|[^\s"()<>|?*+]+)(?:<.*>)?""")


@frozen(eq=False, repr=False)
class FeedbackHooks:
    """A feedback class that has been checked against a grammar.

    Attributes:
        make_feedback: Makes a new instance of it.
        terminal_names: The name of each terminal in the grammar.
        terminal_numbers: The reverse.
        hook_names: The name of each hook. They are numbered from 1, and entry 0 is "".
        opcodes: For each hook, its opcode if the feedback's kernel carries it out, and else 0.
        hook_numbers: For each production, the number of its hook, or 0.
    """

    make_feedback: Callable[[], Feedback]
    terminal_names: tuple[str, ...]
    terminal_numbers: dict[str, int]
    hook_names: tuple[str, ...]
    opcodes: array[int]
    hook_numbers: array[int]


def _hook_name(symbol_name: str) -> str:
    """The name of a rule's hook. All uses of a template share one, and helper rules have none."""
    match = _RULE_NAME.fullmatch(symbol_name)
    return f"on_{python_name(match[1]).strip('_')}" if match else ""


def _check_members(feedback: Feedback) -> None:
    """Refuses the slips by which a feedback would do nothing, or name letters as terminals."""
    if not feedback.reclassifies:
        for name in dir(feedback):
            is_like = name != "reclassifies" and closest_name(name, ("reclassifies",), 0.8)
            if is_like and isinstance(getattr(feedback, name), Mapping):
                raise ValueError(f"the feedback's {name} has no effect; did you mean reclassifies?")
    for kinds in (*feedback.reclassifies.values(), feedback.unlisted):
        if isinstance(kinds, str) and len(kinds) > 1:
            raise ValueError(f"the feedback needs a tuple of terminals: write ({kinds!r},)")


def find_hooks(tables: ParserTables, make_feedback: Callable[[], Feedback]) -> FeedbackHooks:
    """Finds the hook of each production. Raises if the feedback names what the grammar lacks."""
    sample = make_feedback()
    table = tables.parse_table
    terminal_names = tuple(terminal.grammar_name for terminal in tables.terminals)
    if not isinstance(sample, Feedback):
        raise TypeError("the feedback must be a subclass of lrkit.Feedback")
    _check_members(sample)
    for kind in chain(sample.reclassifies, *sample.reclassifies.values(), sample.unlisted):
        if kind not in terminal_names:
            raise ValueError(f"the feedback names the terminal {kind}, which the grammar lacks")

    by_symbol = list(map(_hook_name, tables.textbook_names))
    possible = tuple(by_symbol[table.terminal_count :])
    opcodes: dict[str, int] = getattr(sample, "__opcodes__", {})
    defined = {name for name in dir(sample) if name.startswith("on_")}.union(opcodes)
    if unmatched := defined.difference(possible):
        name = min(unmatched)
        hint = closest_name(name, possible, 0.7)
        advice = f"; did you mean {hint}?" if hint else ""
        raise ValueError(f"the feedback's method {name} matches no rule{advice}")
    hook_names = ("", *sorted(defined))
    numbers = {name: number for number, name in enumerate(hook_names)}
    return FeedbackHooks(
        make_feedback,
        terminal_names,
        terminal_numbers={name: number for number, name in enumerate(terminal_names)},
        hook_names=hook_names,
        opcodes=array("i", [opcodes.get(name, 0) for name in hook_names]),
        hook_numbers=array("i", [numbers.get(by_symbol[left], 0) for left in table.left_sides]),
    )
