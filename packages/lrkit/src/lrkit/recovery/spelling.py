"""Keywords that a word may be a slip for."""

from __future__ import annotations

from lrkit.tables.parser_tables import ParserTables


def near_keywords(tables: ParserTables, word: str) -> list[int]:
    if not 2 <= len(word) <= 40 or not word.isidentifier():
        return []
    folded = word.lower()
    return [
        number
        for number, terminal in enumerate(tables.terminals)
        if terminal.text and terminal.text != word and terminal.text.isidentifier()
        if _one_slip_apart(folded, terminal.text.lower())
    ]


def _one_slip_apart(typed: str, meant: str) -> bool:
    """A letter added, dropped or changed, or two swapped. Short words allow only a swap."""
    if abs(len(typed) - len(meant)) > 1:
        return False
    common = 0
    while common < min(len(typed), len(meant)) and typed[common] == meant[common]:
        common += 1
    ours, theirs = typed[common:], meant[common:]
    if ours[1::-1] + ours[2:] == theirs:
        return True
    if len(typed) < 3 or len(meant) < 3:
        return False
    return ours[1:] == theirs or ours == theirs[1:] or (ours[1:] == theirs[1:] and len(meant) > 3)
