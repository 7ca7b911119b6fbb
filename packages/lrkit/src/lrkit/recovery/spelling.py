"""Finds the keywords for which a word may be a typing mistake, such as `while` for `whlie`."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from lrkit.tables.parser_tables import ParserTables

_MAX_LENGTH = 40  # A longer word gets no suggestion.

# For each parser that has met an error: its keywords, under each of their `_shortenings`.
_INDEXES: WeakKeyDictionary[ParserTables, dict[str, list[int]]] = WeakKeyDictionary()


def near_keywords(tables: ParserTables, word: str) -> list[int]:
    """The terminals of the keywords that differ from a word in case, or by one typing mistake."""
    if not 2 <= len(word) <= _MAX_LENGTH or not word.isidentifier():
        return []
    index = _INDEXES.get(tables)
    if index is None:
        index = _INDEXES[tables] = _index_keywords(tables)
    folded = word.lower()
    candidates = {number for short in _shortenings(folded) for number in index.get(short, ())}
    return [
        number
        for number in sorted(candidates)
        if (text := tables.terminals[number].text or "") != word
        if _within_one_mistake(folded, text.lower())
    ]


def _index_keywords(tables: ParserTables) -> dict[str, list[int]]:
    index: dict[str, list[int]] = {}
    for number, terminal in enumerate(tables.terminals):
        if terminal.text and terminal.text.isidentifier() and len(terminal.text) <= _MAX_LENGTH + 1:
            for short in _shortenings(terminal.text.lower()):
                index.setdefault(short, []).append(number)
    return index


def _shortenings(word: str) -> set[str]:
    """The word, whole and without each letter. Two words that are one mistake apart share one."""
    return {word[:at] + word[at + 1 :] for at in range(len(word) + 1)}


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
