"""`lrkit check`."""

from __future__ import annotations

import json
import sys
from typing import Any

import click

from lrkit._copied.terminal import BAD_INPUT, CLEAN, write_lines
from lrkit.cli.options import Setup, grammar_options


@click.command()
@grammar_options
@click.option("--json", "as_json", is_flag=True, help="Print the findings as one JSON object.")
@click.option("--no-examples", is_flag=True, help="Skip the search for examples and cures.")
@click.option("--settled", is_flag=True, help="List what precedence decided.")
@click.option("--classes", is_flag=True, help="Say under which methods it has no conflict.")
def check(as_json: bool, no_examples: bool, settled: bool, classes: bool, **rest: Any) -> None:
    """Explain the conflicts of a grammar, and point out its useless parts."""
    setup = Setup(**rest)
    report = setup.load(allow_conflicts=True, quiet=True).check(examples=not no_examples)
    if as_json:
        found = report.to_dict()
        if settled:
            keys = ("state", "token", "rule", "action", "reason")
            found["settled"] = [
                {key: getattr(each, key) for key in keys} for each in report.settled
            ]
        if classes:
            found["classes"] = report.classes
        print(json.dumps(found))
    else:
        setup.report(report.diagnostics)
        write_lines(map(str, report.settled if settled else ()))
        write_lines(f"{m}: {fits}" for m, fits in (report.classes if classes else {}).items())
        counts = {"shift/reduce": report.shift_reduce, "reduce/reduce": report.reduce_reduce}
        conflicts = " and ".join(f"{count} {kind}" for kind, count in counts.items() if count)
        rules = f"{report.rules} rule{'s' * (report.rules != 1)}"
        plural = "" if sum(counts.values()) == 1 else "s"
        print(
            f"{setup.grammar}: {rules}, {report.states} states under {report.method}, "
            f"{conflicts or 'no'} conflict{plural}{', as expected' if conflicts and report.ok else ''}"
        )
    sys.exit(CLEAN if report.ok else BAD_INPUT)
