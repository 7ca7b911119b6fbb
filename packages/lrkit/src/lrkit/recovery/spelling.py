"""Finds the keywords for which a word may be a typing mistake, such as `while` for `whlie`."""

from __future__ import annotations

from lrkit.tables.parser_tables import ParserTables


def near_keywords(tables: ParserTables, word: str) -> list[int]:
    """The terminals of the keywords that differ from a word in case, or by one typing mistake."""
    if not 2 <= len(word) <= 40 or not word.isidentifier():
        return []
    folded = word.lower()
    return [
        number
        for number, terminal in enumerate(tables.terminals)
        if terminal.text and terminal.text != word and terminal.text.isidentifier()
        if _within_one_mistake(folded, terminal.text.lower())
    ]


def _within_one_mistake(typed: str, keyword: str) -> bool:
    """A mistake is to swap two adjacent letters, or to add, drop or change one.

    Short words resemble too many others. So to add or drop a letter, both words must have at least
    three; and to change one, at least four.
    """
    if abs(len(typed) - len(keyword)) > 1:
        return False
    shared = 0
    while shared < min(len(typed), len(keyword)) and typed[shared] == keyword[shared]:
        shared += 1
    typed_rest, keyword_rest = typed[shared:], keyword[shared:]
    swapped = typed_rest[1:2] + typed_rest[:1] + typed_rest[2:]
    if swapped == keyword_rest:  # Equal words pass here too.
        return True
    if len(typed) < 3 or len(keyword) < 3:
        return False
    added = typed_rest[1:] == keyword_rest
    dropped = typed_rest == keyword_rest[1:]
    changed = typed_rest[1:] == keyword_rest[1:] and len(keyword) > 3
    return added or dropped or changed
