"""Notices the errors of indentation that only follow from an earlier error, under `%indent`.

The lexer knows nothing of repairs, so it can fall out of step with the parser in two ways:

- A repair deletes a stray indent. The lexer still ends that block later, with a stray dedent.
- A repair inserts a missing `)`. For the lexer the bracket stays open, so it gives no line breaks.

The parser has to repair those later errors too, but the user should not be told of them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from lrkit.recovery.edits import AppliedEdit
from lrkit.tables.parser_tables import ParserTables

_BRACKET_DEPTHS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class CascadeDetector:
    """Follows how far the lexer is out of step with the parser.

    Attributes:
        extra_brackets: How many more brackets are open for the lexer than for the parser.
        extra_blocks: The same for indented blocks. This one may be negative.
    """

    def __init__(self, tables: ParserTables) -> None:
        self.terminals = tables.terminals
        self.indentation_terminals = tables.recovery.indentation_terminals
        self.extra_brackets = 0
        self.extra_blocks = 0

    def is_cascade(self, edits: Sequence[AppliedEdit]) -> bool:
        """Whether a repair only makes up for an earlier one. Call it for every repair, in order."""
        if not self.indentation_terminals:
            return False
        _, indent, dedent = self.indentation_terminals
        # For each edited terminal, how many more of it the lexer gave than the parser took.
        surplus: Counter[int] = Counter()
        for edit in edits:
            surplus[edit.terminal] += -1 if edit.is_insert else 1
        extra_blocks = self.extra_blocks + surplus[indent] - surplus[dedent]
        in_brackets = self.extra_brackets > 0 and set(surplus) <= set(self.indentation_terminals)
        ends_block = set(surplus) == {dedent} and abs(extra_blocks) < abs(self.extra_blocks)

        self.extra_blocks = extra_blocks
        for terminal, count in surplus.items():
            text = self.terminals[terminal].text or ""
            self.extra_brackets += count * _BRACKET_DEPTHS.get(text, 0)
        self.extra_brackets = max(self.extra_brackets, 0)
        return in_brackets or ends_block
