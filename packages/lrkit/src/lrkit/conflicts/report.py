"""Conflicts as data, and as diagnostics that group them by cause."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Literal

from lrkit.automaton.machine import Machine
from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.causes import Rebuild, diagnose
from lrkit.conflicts.counterexamples import Evidence, Gatherer, competing_items
from lrkit.conflicts.fixes import Advice, advise
from lrkit.conflicts.notation import Notation
from lrkit.diagnostics.conflict import DOT, Cause, Conflict, Derivation, Reading
from lrkit.diagnostics.errors import Diagnostic
from lrkit.grammar.terminals import END_NAME

MAX_LIKEWISE, MAX_TOKENS = 12, 5  # in the text of one report, so that its cure stays in sight


def explain(
    machine: Machine,
    notation: Notation,
    rebuild: Rebuild | None,
    severity: Literal["error", "warning"],
) -> tuple[tuple[Conflict, ...], tuple[Diagnostic, ...]]:
    """The conflicts in order of state, and a diagnostic for each group of them.

    Without `rebuild`, no examples are sought either.
    """
    gatherer = Gatherer(machine) if rebuild and machine.conflicts else None
    evidence = [Evidence(ruling, competing_items(machine, ruling)) for ruling in machine.conflicts]
    groups: dict[tuple[Cause, Hashable], list[Evidence]] = {}
    for each in gatherer.gather() if gatherer else evidence:
        cause = diagnose(machine, each)
        groups.setdefault((cause, _root(machine, cause, each)), []).append(each)
    conflicts, diagnostics = [], []
    for (cause, _), group in groups.items():
        advice = advise(machine, notation, cause, group, rebuild)
        prefixes = [gatherer.paths.spell(e.path) if gatherer and e.path else None for e in group]
        described = [
            _describe(machine, notation, each, prefix, cause, advice)
            for each, prefix in zip(group, prefixes, strict=True)
        ]
        conflicts += described
        inputs = [_input(machine, e, prefix) for e, prefix in zip(group, prefixes, strict=True)]
        diagnostics.append(_report(severity, described, inputs, advice))
    conflicts.sort(key=lambda conflict: conflict.state)
    diagnostics.sort(key=lambda each: (each.span.file, each.span.start))
    return tuple(conflicts), tuple(diagnostics)


def _root(machine: Machine, cause: Cause, evidence: Evidence) -> Hashable:
    """Conflicts with one cause and one root are mended together."""
    grammar = machine.grammar
    reduced = [grammar.productions[each] for each in evidence.ruling.outcome.productions]
    if cause == "precedence":
        return any(symbol < len(grammar.terminals) for symbol in reduced[0].right)
    if cause == "dangling-else":
        return evidence.ruling.terminal
    return None if cause == "method" else (evidence.ambiguous, *(p.span for p in reduced))


def _describe(
    machine: Machine,
    notation: Notation,
    evidence: Evidence,
    prefix: list[int] | None,
    cause: Cause,
    advice: Advice,
) -> Conflict:
    grammar, items, ruling = machine.grammar, machine.collection.items, evidence.ruling
    derivations = dict(evidence.derivations)
    return Conflict(
        state=ruling.state,
        token=grammar.names[ruling.terminal],
        kind="shift/reduce" if ruling.shift_reduce else "reduce/reduce",
        example=()
        if prefix is None
        else tuple(grammar.names[s] for s in (*prefix, ruling.terminal)),
        ambiguous=evidence.ambiguous,
        readings=tuple(
            Reading(
                "shift" if action == SHIFT else "reduce",
                notation.rule(items.production[item], items.dot(item)),
                grammar.productions[items.production[item]].span,
                derivations.get(action),
            )
            for action, item in sorted(evidence.items.items())
        ),
        cause=cause,
        help=advice.help,
        fix=advice.fix,
    )


def _input(machine: Machine, evidence: Evidence, prefix: list[int] | None) -> tuple[str, str]:
    """What leads to the conflict, and the lookahead."""
    spellings = machine.grammar.spellings
    lead = ["…"] if prefix is None else [spellings[symbol] for symbol in prefix]
    return " ".join([*lead, DOT]), spellings[evidence.ruling.terminal]


def _report(
    severity: Literal["error", "warning"],
    group: Sequence[Conflict],
    inputs: Sequence[tuple[str, str]],
    advice: Advice,
) -> Diagnostic:
    kinds = " and ".join(sorted({conflict.kind for conflict in group}, reverse=True))
    count = f"{len(group)} {kinds} conflicts" if len(group) > 1 else f"{kinds} conflict"
    shown = min(range(len(group)), key=lambda i: (not group[i].ambiguous, len(group[i].example)))
    notes = [f"in state {group[shown].state}, at: {' '.join(inputs[shown])}"]
    notes += _readings(group[shown], inputs[shown][1])
    others: dict[tuple[int, str], list[tuple[Conflict, str]]] = {}
    for index, (conflict, (lead, token)) in enumerate(zip(group, inputs, strict=True)):
        if index != shown:
            others.setdefault((conflict.state, lead), []).append((conflict, token))
    notes += ["likewise:"] if others else []
    for (state, lead), alike in list(others.items())[:MAX_LIKEWISE]:
        conflicts, tokens = zip(*alike, strict=True)
        if len(tokens) > MAX_TOKENS + 1:
            tokens = (*tokens[:MAX_TOKENS], f"{len(tokens) - MAX_TOKENS} others")
        notes.append(f"  state {state}, at: {lead} {' or '.join(tokens)}  ({_rivals(conflicts)})")
    if more := len(list(others)[MAX_LIKEWISE:]):
        notes.append(f"  and in {more} more; `lrkit check --json` lists every conflict")
    notes += [f"help: {advice.help}", *(f"    {line}" for line in advice.fix)]
    span = next(each.span for each in group[shown].readings if each.action == "reduce")
    return Diagnostic(severity, "conflict", f"{count}: {advice.summary}", span, notes=tuple(notes))


def _rivals(conflicts: Sequence[Conflict]) -> str:
    lines: dict[str, set[int]] = {}
    for conflict in conflicts:
        for reading in conflict.readings:
            lines.setdefault(reading.action, set()).add(reading.span.line)
    return "; ".join(
        f"{action} at line{'s' * (len(numbers) > 1)} {', '.join(map(str, sorted(numbers)))}"
        for action, numbers in lines.items()
    )


def _next_leaf(derivation: Derivation) -> str:
    leaves = [*derivation.leaves(), END_NAME]
    return leaves[leaves.index(DOT) + 1]


def _readings(conflict: Conflict, token: str) -> Iterator[str]:
    trees = [each.derivation for each in conflict.readings if each.derivation]
    if conflict.ambiguous:
        yield f"this {trees[0].symbol} has two derivations: {' '.join(trees[0].leaves())}"
    for reading in conflict.readings:
        yield f"{reading.action:<6} {reading.item}  ({reading.span})"
        if reading.derivation:
            if not conflict.ambiguous:
                yield f"    example: {' '.join(reading.derivation.leaves())}"
                if (
                    conflict.cause == "method"
                    and reading.action == "reduce"
                    and _next_leaf(reading.derivation) != token
                ):
                    yield f"    ({token} can never follow it in this state)"
            yield from (f"    {line}" for line in reading.derivation.draw())
