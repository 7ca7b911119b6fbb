"""`lrkit check` reports a grammar's conflicts and useless parts."""

from __future__ import annotations

import json
import sys
from typing import Any

import click

import lrkit
from lrkit._copied.source import escape
from lrkit._copied.terminal import EXIT_BAD_INPUT, EXIT_OK, write_lines
from lrkit.cli.options import CommonOptions, common_options


@click.command()
@common_options
@click.option("--json", "as_json", is_flag=True, help="Print the findings as one JSON object.")
@click.option("--no-examples", is_flag=True, help="Skip the search for examples and fixes.")
@click.option("--settled", is_flag=True, help="List what precedence decided.")
@click.option(
    "--classes", is_flag=True, help="Say under which methods the grammar has no conflict."
)
def check(as_json: bool, no_examples: bool, settled: bool, classes: bool, **common: Any) -> None:
    """Explain the conflicts of a grammar, and point out its useless parts."""
    from lrkit.generator.report import lexer_notes

    options = CommonOptions(**common)
    parser = options.load_parser(allow_conflicts=True, quiet=True)
    report = parser.check(examples=not no_examples)
    notes = lexer_notes(parser._analysis.machine.grammar, parser._lexer)
    if as_json:
        findings = _as_dict(report, settled, classes)
        print(json.dumps({**findings, "notes": [note.to_dict() for note in notes]}))
    else:
        options.report(report.diagnostics)
        write_lines(map(str, notes))
        if settled:
            write_lines(map(str, report.settled))
        if classes:
            write_lines(f"{method}: {fits}" for method, fits in report.classes.items())
        print(escape(f"{options.grammar}: {_summary(report)}"))
    sys.exit(EXIT_OK if report.ok else EXIT_BAD_INPUT)


def _as_dict(report: lrkit.Report, settled: bool, classes: bool) -> dict[str, Any]:
    findings = report.to_dict()
    if settled:
        keys = ("state", "token", "rule", "action", "reason")
        findings["settled"] = [
            {key: getattr(decision, key) for key in keys} for decision in report.settled
        ]
    if classes:
        findings["classes"] = report.classes
    return findings


def _summary(report: lrkit.Report) -> str:
    """Such as "3 rules, 9 states under ielr, 1 shift/reduce conflict, as expected"."""
    rules = "1 rule" if report.rules == 1 else f"{report.rules} rules"
    counts = {"shift/reduce": report.shift_reduce, "reduce/reduce": report.reduce_reduce}
    conflicts = " and ".join(f"{count} {kind}" for kind, count in counts.items() if count)
    noun = "conflict" if sum(counts.values()) == 1 else "conflicts"
    summary = f"{rules}, {report.states} states under {report.method}, {conflicts or 'no'} {noun}"
    return f"{summary}, as expected" if conflicts and report.ok else summary
