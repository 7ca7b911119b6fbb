"""A lexer's state diagram, in Graphviz's DOT language."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence

from lexkit._copied.source import escape
from lexkit.dfa import backend, charset
from lexkit.dfa.charset import CharSet
from lexkit.dfa.table import WINNER, DfaTable
from lexkit.generator.lint import label
from lexkit.generator.priorities import make_plan
from lexkit.rules import Rule

SHOWN_RANGES = 4  # beyond ASCII, where a Unicode property has hundreds


def to_dot(all_rules: Sequence[Rule]) -> str:
    """Circles are states; a double one accepts the kind that it names."""
    # The lexer's own table will not do: another backend has none, and a parser's has contexts.
    plan = make_plan(all_rules, (), first_match=False)
    table = backend.build(plan.contestants, plan.groups)
    rules = [all_rules[owner] for owner in plan.owners]
    entrances = {}
    for number, mode in enumerate(plan.modes):
        fresh, mid_line = (table.starts[group] for group in plan.selection[number * 2 :][:2])
        name = mode if len(plan.modes) > 1 else "start"
        entrances[name] = mid_line
        if fresh != mid_line:
            entrances[f"{name}, first on a line"] = fresh

    lines = ["digraph lexer {", "  rankdir=LR;", "  node [shape=circle];"]
    rows = list(dict.fromkeys(entrances.values()))
    numbers = {row: number for number, row in enumerate(rows)}
    for index, (name, row) in enumerate(entrances.items()):
        lines.append(f"  start{index} [shape=plaintext, label={_quoted(name)}];")
        lines.append(f"  start{index} -> {numbers[row]};")
    for row in rows:
        if (winner := table.moves[row + WINNER]) >= 0:
            rule = rules[winner]
            role = (
                "skip" if rule.skip else "checked" if rule.keep else "error" if rule.error else ""
            )
            shown = [str(numbers[row]), rule.kind, *([f"({role})"] if role else [])]
            lines.append(
                f"  {numbers[row]} [shape=ellipse, peripheries=2, label={_quoted(*shown)}];"
            )
        for target, characters in _edges(table, row):
            if target not in numbers:
                numbers[target] = len(rows)
                rows.append(target)
            text = _quoted(describe(characters))
            lines.append(f"  {numbers[row]} -> {numbers[target]} [label={text}];")
    leftovers = sorted({contestant for group in table.leftovers for contestant in group})
    if leftovers:
        text = _quoted("Matched by regex:", *(label(rules[each]) for each in leftovers))
        lines.append(f"  leftovers [shape=note, label={text}];")
    return "\n".join([*lines, "}", ""])


def _edges(table: DfaTable, row: int) -> Iterator[tuple[int, CharSet]]:
    if not any(table.targets(row)):
        return
    by_target: dict[int, list[tuple[int, int]]] = {}
    highs = [*table.bounds[1:], charset.LIMIT]
    for low, high, column in zip(table.bounds, highs, table.columns, strict=True):
        if target := table.moves[row + column]:
            by_target.setdefault(target, []).append((low, high))
    for target, ranges in by_target.items():
        yield target, charset.union(ranges)


def describe(characters: CharSet) -> str:
    """A set as a pattern would spell it: `a`, `[0-9a-f]` or `[^"]`."""
    if characters == charset.EVERYTHING:
        return "any"
    low, high = characters[0]
    if len(characters) == 1 and high == low + 1:
        return "space" if low == 32 else _character(low)
    negated = characters[-1][1] == charset.LIMIT
    ranges = charset.complement(characters) if negated else characters
    beyond = [(low, high) for low, high in ranges if low >= 128]
    rest = ""
    if len(beyond) > SHOWN_RANGES:
        ranges = ranges[: -len(beyond)]
        count = f"{sum(high - low for low, high in beyond):,} non-ASCII"
        if not ranges:
            return f"all but {count}" if negated else count
        rest = f" {'less' if negated else 'and'} {count}"
    return f"[{'^' * negated}{''.join(_range(low, high - 1) for low, high in ranges)}]{rest}"


def _range(first: int, last: int) -> str:
    def member(code: int) -> str:
        return "\\" + chr(code) if chr(code) in "\\]^-" else _character(code)

    if first == last:
        return member(first)
    return member(first) + "-" * (last > first + 1) + member(last)


def _character(code: int) -> str:
    """A mark or a right-to-left letter would disturb its neighbours, so it is spelled out."""
    character = chr(code)
    disturbs = unicodedata.bidirectional(character) in ("R", "AL", "AN", "NSM")
    return ascii(character)[1:-1] if disturbs else escape(character)


def _quoted(*lines: str) -> str:
    """Graphviz reads backslashes and HTML entities even in a plain label."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(escape(line).translate(escapes) for line in lines) + '"'
