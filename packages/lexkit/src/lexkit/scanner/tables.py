"""Everything that scanning needs, as plain data: the result of building a lexer."""

from __future__ import annotations

from array import array

from attrs import frozen

from lexkit.dfa.table import DfaTable
from lexkit.protocols import Contestant, Matcher

END, ERROR = 0, 1  # the two reserved kinds
RESERVED_KINDS = ("$end", "$error")

# An effect is the kind to emit, if that is all there is to do, or one of these.
BLANK = -1  # drop the match
INVOLVED = -2  # see the flags

SKIP, NOTE, FAULT, POP, LINE_START, GUARD = 1, 2, 4, 8, 16, 32

# Notes that name no rule.
UNMATCHED, TIMED_OUT = -1, -2


@frozen
class Program:
    table: DfaTable
    matcher: Matcher | None  # for the table's leftovers
    contestants: tuple[Contestant, ...]
    modes: tuple[str, ...]
    contexts: int
    minds_lines: bool  # whether any rule applies only at the start of a line
    selection: array[int]  # see Plan
    # The rest are indexed by contestant.
    owners: array[int]
    effects: array[int]
    kinds: array[int]
    flags: array[int]
    pushes: array[int]  # a mode, or -1
