"""Errors of layout that only follow from an earlier error.

The lexer knows nothing of repairs. It still ends a block whose indent was removed, and it gives no
line breaks after a bracket whose closer was only inserted.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from lrkit.recovery.edits import Change
from lrkit.tables.parser_tables import ParserTables

_DEPTHS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Echoes:
    def __init__(self, tables: ParserTables) -> None:
        self.terminals, self.layout = tables.terminals, tables.recovery.indentation_terminals
        self.brackets = 0  # how many more the lexer has open than the parser
        self.blocks = 0  # likewise

    def is_echo(self, changes: Sequence[Change]) -> bool:
        """Call it for every repair, in order."""
        if not self.layout:
            return False
        _, indent, dedent = self.layout
        surplus: Counter[int] = Counter()
        for change in changes:
            surplus[change.terminal] += -1 if change.inserts else 1
        blocks = self.blocks + surplus[indent] - surplus[dedent]
        in_brackets = self.brackets > 0 and set(surplus) <= set(self.layout)
        ends_block = set(surplus) == {dedent} and abs(blocks) < abs(self.blocks)
        self.blocks = blocks
        for terminal, count in surplus.items():
            self.brackets += count * _DEPTHS.get(self.terminals[terminal].text or "", 0)
        self.brackets = max(self.brackets, 0)
        return in_brackets or ends_block
