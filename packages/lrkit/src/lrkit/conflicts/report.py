"""Reports conflicts twice: as a `Conflict` for each, and as a diagnostic for each group of them.

One mistake in a grammar often gives dozens of conflicts. So the conflicts that one change would fix
form a group. Its diagnostic shows one of them in full, lists the others briefly, and ends with
the fix.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Literal, NamedTuple

from lrkit.automaton.machine import Machine
from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.causes import diagnose
from lrkit.conflicts.counterexamples import Counterexample, CounterexampleFinder, competing_items
from lrkit.conflicts.fixes import Rebuild, SuggestedFix, suggest_fix
from lrkit.conflicts.notation import Notation
from lrkit.diagnostics.conflict import DOT, Cause, Conflict, Derivation, Reading
from lrkit.diagnostics.errors import Diagnostic
from lrkit.grammar.model import Grammar
from lrkit.grammar.terminals import END_NAME

# These keep a diagnostic short, so that the fix at its end stays in sight.
MAX_LIKEWISE_LINES = 12  # Lines for the other conflicts of the group.
MAX_TOKENS_PER_LINE = 5  # Tokens that such a line names before it counts the rest.


class _Entry(NamedTuple):
    """A conflict, with its example as the grammar spells it.

    Attributes:
        conflict: The conflict.
        prefix: The symbols that lead to it, and then the dot.
        token: Its lookahead.
    """

    conflict: Conflict
    prefix: str
    token: str


def explain_conflicts(
    machine: Machine,
    notation: Notation,
    rebuild: Rebuild | None,
    severity: Literal["error", "warning"],
) -> tuple[tuple[Conflict, ...], tuple[Diagnostic, ...]]:
    """The conflicts in order of state, and a diagnostic for each group of them.

    Without `rebuild`, no fix is checked, and no examples are looked for either.
    """
    if rebuild and machine.conflicts:
        examples = CounterexampleFinder(machine).find_all()
    else:
        examples = [
            Counterexample(decision, competing_items(machine, decision))
            for decision in machine.conflicts
        ]
    groups: dict[tuple[Cause, Hashable], list[Counterexample]] = {}
    for example in examples:
        cause = diagnose(machine, example)
        groups.setdefault((cause, _group_key(machine.grammar, cause, example)), []).append(example)
    conflicts = []
    diagnostics = []
    for (cause, _), group in groups.items():
        fix = suggest_fix(machine, notation, cause, group, rebuild)
        entries = [_make_entry(machine, notation, example, cause, fix) for example in group]
        conflicts += [entry.conflict for entry in entries]
        diagnostics.append(_make_diagnostic(severity, entries, fix))
    conflicts.sort(key=lambda conflict: conflict.state)
    diagnostics.sort(key=lambda diagnostic: (diagnostic.span.file, diagnostic.span.start))
    return tuple(conflicts), tuple(diagnostics)


def _group_key(grammar: Grammar, cause: Cause, example: Counterexample) -> Hashable:
    """Conflicts with the same cause and the same key are fixed by the same change."""
    if cause == "method":
        return None
    if cause == "precedence":
        # Declarations alone can help only a production that has a terminal.
        right = grammar.productions[example.first_reduction].right
        return any(symbol < len(grammar.terminals) for symbol in right)
    if cause == "dangling-else":
        return example.decision.terminal
    productions = example.decision.resolution.productions
    return example.ambiguous, *(grammar.productions[number].span for number in productions)


def _make_entry(
    machine: Machine, notation: Notation, example: Counterexample, cause: Cause, fix: SuggestedFix
) -> _Entry:
    grammar = machine.grammar
    items = machine.collection.items
    decision = example.decision
    if example.prefix is None:
        names = []
        spellings = ["…"]
    else:
        names = [grammar.names[symbol] for symbol in (*example.prefix, decision.terminal)]
        spellings = [grammar.spellings[symbol] for symbol in example.prefix]
    readings = tuple(
        Reading(
            "shift" if action == SHIFT else "reduce",
            notation.production(items.production[item], items.dot(item)),
            grammar.productions[items.production[item]].span,
            example.derivations.get(action),
        )
        for action, item in sorted(example.items.items())
    )
    conflict = Conflict(
        state=decision.state,
        token=grammar.names[decision.terminal],
        kind="shift/reduce" if decision.shift_reduce else "reduce/reduce",
        example=tuple(names),
        ambiguous=example.ambiguous,
        readings=readings,
        cause=cause,
        help=fix.help,
        fix=fix.lines,
    )
    return _Entry(conflict, " ".join([*spellings, DOT]), grammar.spellings[decision.terminal])


def _make_diagnostic(
    severity: Literal["error", "warning"], group: Sequence[_Entry], fix: SuggestedFix
) -> Diagnostic:
    kinds = " and ".join(sorted({entry.conflict.kind for entry in group}, reverse=True))
    heading = f"{len(group)} {kinds} conflicts" if len(group) > 1 else f"{kinds} conflict"
    # A proven ambiguity is the clearest conflict to show, and then the one with the shortest example.
    shown = min(
        group, key=lambda entry: (not entry.conflict.ambiguous, len(entry.conflict.example))
    )
    notes = (
        f"in state {shown.conflict.state}, at: {shown.prefix} {shown.token}",
        *_reading_lines(shown.conflict, shown.token),
        *_likewise_lines([entry for entry in group if entry is not shown]),
        f"help: {fix.help}",
        *(f"    {line}" for line in fix.lines),
    )
    span = next(reading.span for reading in shown.conflict.readings if reading.action == "reduce")
    return Diagnostic(severity, "conflict", f"{heading}: {fix.summary}", span, notes=notes)


def _reading_lines(conflict: Conflict, token: str) -> Iterator[str]:
    """The item of each competing action, with its derivation drawn below it."""
    if conflict.ambiguous:
        tree = next(reading.derivation for reading in conflict.readings if reading.derivation)
        yield f"this {tree.symbol} has two derivations: {' '.join(tree.leaves())}"
    for reading in conflict.readings:
        yield f"{reading.action:<6} {reading.item}  ({reading.span})"
        if reading.derivation is None:
            continue
        if not conflict.ambiguous:
            yield f"    example: {' '.join(reading.derivation.leaves())}"
            if (
                conflict.cause == "method"
                and reading.action == "reduce"
                and _leaf_after_dot(reading.derivation) != token
            ):
                yield f"    ({token} can never follow it in this state)"
        yield from (f"    {line}" for line in reading.derivation.draw())


def _leaf_after_dot(derivation: Derivation) -> str:
    leaves = [*derivation.leaves(), END_NAME]
    return leaves[leaves.index(DOT) + 1]


def _likewise_lines(entries: Sequence[_Entry]) -> Iterator[str]:
    """The other conflicts of a group. Those that differ only in their token share a line."""
    if not entries:
        return
    yield "likewise:"
    lines: dict[tuple[int, str], list[_Entry]] = {}
    for entry in entries:
        lines.setdefault((entry.conflict.state, entry.prefix), []).append(entry)
    for (state, prefix), on_line in list(lines.items())[:MAX_LIKEWISE_LINES]:
        tokens = [entry.token for entry in on_line]
        if len(tokens) > MAX_TOKENS_PER_LINE + 1:  # A single extra token is named, not counted.
            tokens[MAX_TOKENS_PER_LINE:] = [f"{len(tokens) - MAX_TOKENS_PER_LINE} others"]
        yield f"  state {state}, at: {prefix} {' or '.join(tokens)}  ({_action_locations(on_line)})"
    if len(lines) > MAX_LIKEWISE_LINES:
        omitted = len(lines) - MAX_LIKEWISE_LINES
        yield f"  and in {omitted} more; `lrkit check --json` lists every conflict"


def _action_locations(entries: Sequence[_Entry]) -> str:
    """Where the grammar has the competing actions, such as `shift at lines 2, 3; reduce at line 2`."""
    line_numbers: dict[str, set[int]] = {}
    for entry in entries:
        for reading in entry.conflict.readings:
            line_numbers.setdefault(reading.action, set()).add(reading.span.line)
    parts = []
    for action, numbers in line_numbers.items():
        noun = "lines" if len(numbers) > 1 else "line"
        parts.append(f"{action} at {noun} {', '.join(map(str, sorted(numbers)))}")
    return "; ".join(parts)
