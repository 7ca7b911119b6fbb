r"""Spells anchors, atomic groups and possessive quantifiers as lookaround, which the DFA can test.

For example, `\A` is "no character is behind", and `[a-z]++` is `[a-z]+(?![a-z])`.
"""

from __future__ import annotations

from lexkit.dfa import charset
from lexkit.dfa.ast import (
    Alternation,
    Characters,
    Concatenation,
    Expression,
    Lookaround,
    Repetition,
    has_one_match,
    nullable,
)

ANY_CHARACTER = Characters(charset.EVERYTHING)
NOT_LINE_END = Characters(charset.complement(charset.single("\n")))
_LINE_END = Characters(charset.single("\n"))

START_OF_TEXT = Lookaround(ANY_CHARACTER, behind=True, negated=True)
END_OF_TEXT = Lookaround(ANY_CHARACTER, behind=False, negated=True)
START_OF_LINE = Lookaround(NOT_LINE_END, behind=True, negated=True)
END_OF_LINE = Lookaround(NOT_LINE_END, behind=False, negated=True)
# Without the flag m, "$" matches at the end of the text, and also before a line end that is last.
END_OF_LAST_LINE = Lookaround(
    Alternation((NOT_LINE_END, Concatenation((_LINE_END, ANY_CHARACTER)))),
    behind=False,
    negated=True,
)


def word_anchor(letter: str, word: Expression) -> Expression:
    r"""The anchor `\b`, `\B`, `\m` or `\M`, given its letter and the node for `\w`."""

    def between(word_behind: bool, word_ahead: bool) -> Expression:
        behind = Lookaround(word, behind=True, negated=not word_behind)
        ahead = Lookaround(word, behind=False, negated=not word_ahead)
        return Concatenation((behind, ahead))

    if letter == "B":
        return Alternation((between(True, True), between(False, False)))
    start = between(False, True)
    end = between(True, False)
    return {"m": start, "M": end, "b": Alternation((start, end))}[letter]


def atomic(node: Expression) -> Expression | None:
    """A pattern for just the first match of `node`, or None if there is no simple one."""
    if has_one_match(node):
        return node
    if not isinstance(node, Repetition) or not has_one_match(node.body) or nullable(node.body):
        return None
    body, least, most, lazy = node
    if lazy:
        return Repetition(body, least, least)
    # The loop stops only where it cannot go on, or when it has made all the rounds that it may.
    no_more = Lookaround(body, behind=False, negated=True)
    if most is None:
        return Concatenation((node, no_more))
    stops_early = Concatenation((Repetition(body, least, most - 1), no_more))
    return Alternation((Repetition(body, most, most), stops_early))
