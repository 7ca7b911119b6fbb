"""A lexer's state diagram, in Graphviz's DOT language."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence

from lexkit._copied.source import escape
from lexkit.dfa import backend as dfa_backend
from lexkit.dfa import charset
from lexkit.dfa.charset import CharSet
from lexkit.dfa.table import (
    ASCII_SIZE,
    IF_FALSE,
    IF_TRUE,
    NO_WINNER,
    TEST,
    TEST_HOLDS,
    TRY_FALLBACKS,
    WINNER,
    DfaTable,
)
from lexkit.generator.lint import label
from lexkit.generator.priorities import Grouping, group_rules
from lexkit.rules import Rule

# A Unicode property has hundreds of ranges. If an edge has more than this many beyond ASCII, its
# label only counts their characters.
MAX_SHOWN_RANGES = 4


def to_dot(rules: Sequence[Rule]) -> str:
    """Draws each state as a circle. An accepting state has a double line, and names its kind.

    A decision is a diamond. A dashed edge leads from it to the states of its test.
    """
    # The lexer's own table will not do: another backend has none, and a parser's has contexts.
    grouping = group_rules(rules, (), first_match=False)
    dfa = dfa_backend.build(grouping.contestants, grouping.groups)
    rule_of = [rules[index] for index in grouping.rule_indices]
    starts = _start_rows(grouping, dfa)

    lines = ["digraph lexer {", "  rankdir=LR;", "  node [shape=circle];"]
    # States are numbered in the order that a breadth-first search finds them.
    rows = list(dict.fromkeys(starts.values()))
    numbers = {row: number for number, row in enumerate(rows)}
    for index, (name, row) in enumerate(starts.items()):
        lines.append(f"  start{index} [shape=plaintext, label={_quoted(name)}];")
        lines.append(f"  start{index} -> {numbers[row]};")
    for row in rows:  # The list grows while this loop runs.
        number = numbers[row]
        test = dfa.moves[row + TEST]
        winner = dfa.moves[row + WINNER]
        if test:
            text = _quoted(str(number), _describe_test(test))
            lines.append(f"  {number} [shape=diamond, label={text}];")
        elif winner != NO_WINNER:
            words = ["found"] if winner == TEST_HOLDS else _describe_rule(rule_of[winner])
            text = _quoted(str(number), *words)
            lines.append(f"  {number} [shape=ellipse, peripheries=2, label={text}];")
        for target, attributes in _branches(dfa, row) if test else _edges(dfa, row):
            if target not in numbers:
                numbers[target] = len(rows)
                rows.append(target)
            lines.append(f"  {number} -> {numbers[target]} [{attributes}];")
    fallbacks = sorted({contestant for group in dfa.fallbacks for contestant in group})
    if fallbacks:
        text = _quoted("Matched by regex:", *(label(rule_of[index]) for index in fallbacks))
        lines.append(f"  leftovers [shape=note, label={text}];")
    return "\n".join([*lines, "}", ""])


def _start_rows(grouping: Grouping, dfa: DfaTable) -> dict[str, int]:
    """The label of each arrow into the diagram, and the row that it points to."""
    starts = {}
    for number, mode in enumerate(grouping.modes):
        # There is only one context, so each mode has two entries in the group table.
        at_line_start = dfa.start_rows[grouping.group_table[2 * number]]
        mid_line = dfa.start_rows[grouping.group_table[2 * number + 1]]
        name = mode if len(grouping.modes) > 1 else "start"
        starts[name] = mid_line
        if at_line_start != mid_line:
            starts[f"{name}, first on a line"] = at_line_start
    return starts


def _describe_rule(rule: Rule) -> list[str]:
    """The lines that an accepting state shows under its number."""
    if rule.skip:
        return [rule.kind, "(skip)"]
    if rule.keep:
        return [rule.kind, "(checked)"]
    if rule.error:
        return [rule.kind, "(error)"]
    return [rule.kind]


def _describe_test(test: int) -> str:
    if test == TRY_FALLBACKS:
        return "try regex"
    return "ahead?" if test > 0 else "behind?"


def _branches(dfa: DfaTable, row: int) -> list[tuple[int, str]]:
    """Each row that a decision leads to, with the attributes of that edge. Short cuts are left out."""
    test = dfa.moves[row + TEST]
    if test == TRY_FALLBACKS:
        edges = [(dfa.moves[row + IF_TRUE], 'label="then"')]
    else:
        direction = "forwards" if test > 0 else "backwards"
        edges = [
            (dfa.moves[row + IF_TRUE], 'label="yes"'),
            (dfa.moves[row + IF_FALSE], 'label="no"'),
            (abs(test), f'style=dashed, label="{direction}"'),
        ]
    return [(target, attributes) for target, attributes in edges if target]


def _edges(dfa: DfaTable, row: int) -> Iterator[tuple[int, str]]:
    """The same for a state that reads. An edge shows all the characters that lead to its row."""
    if not any(dfa.targets(row)):
        return
    by_target: dict[int, list[tuple[int, int]]] = {}
    range_ends = [*dfa.range_starts[1:], charset.CODE_POINT_COUNT]
    for low, high, column in zip(dfa.range_starts, range_ends, dfa.range_columns, strict=True):
        if target := dfa.moves[row + column]:
            by_target.setdefault(target, []).append((low, high))
    for target, ranges in by_target.items():
        yield target, f"label={_quoted(_describe_set(charset.union(ranges)))}"


def _describe_set(characters: CharSet) -> str:
    """A set as a pattern would spell it: `a`, `[0-9a-f]` or `[^"]`."""
    if characters == charset.EVERYTHING:
        return "any"
    start, _ = characters[0]
    _, end = characters[-1]
    if end == start + 1:
        return "space" if start == ord(" ") else _describe_character(start)
    # A set that holds the last code point was most likely written with "^".
    is_negated = end == charset.CODE_POINT_COUNT
    ranges = charset.complement(characters) if is_negated else characters
    beyond_ascii = [(low, high) for low, high in ranges if low >= ASCII_SIZE]
    summary = ""
    if len(beyond_ascii) > MAX_SHOWN_RANGES:
        ranges = ranges[: -len(beyond_ascii)]
        count = f"{sum(high - low for low, high in beyond_ascii):,} non-ASCII"
        if not ranges:
            return f"all but {count}" if is_negated else count
        summary = f" less {count}" if is_negated else f" and {count}"
    members = "".join(_describe_range(low, high - 1) for low, high in ranges)
    return f"[^{members}]{summary}" if is_negated else f"[{members}]{summary}"


def _describe_range(first: int, last: int) -> str:
    """A range as it is written in brackets: `a`, `ab` or `a-c`."""

    def member(code: int) -> str:
        return "\\" + chr(code) if chr(code) in "\\]^-" else _describe_character(code)

    if last == first:
        return member(first)
    if last == first + 1:
        return member(first) + member(last)
    return f"{member(first)}-{member(last)}"


def _describe_character(code: int) -> str:
    """A combining mark or a right-to-left letter would disturb its neighbours, so it is escaped."""
    character = chr(code)
    disturbs = unicodedata.bidirectional(character) in ("R", "AL", "AN", "NSM")
    return ascii(character)[1:-1] if disturbs else escape(character)


def _quoted(*lines: str) -> str:
    """A label of these lines. Graphviz reads backslashes and HTML entities even in plain text."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(escape(line).translate(escapes) for line in lines) + '"'
