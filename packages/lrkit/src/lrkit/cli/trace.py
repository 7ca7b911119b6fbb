"""`lrkit trace`."""

from __future__ import annotations

import sys
from typing import Any

import click

from lrkit._copied.terminal import BAD_INPUT, source_of, write_lines
from lrkit.cli.options import Setup, grammar_options


@click.command()
@grammar_options
@click.argument("file")
@click.option(
    "--format",
    type=click.Choice(["table", "tsv", "csv", "markdown", "json", "reductions"]),
    default="table",
    help="reductions lists only the productions used.",
)
def trace(file: str, format: str, **rest: Any) -> None:
    """Show each step of parsing FILE: the stacks, the remaining input and the action."""
    setup = Setup(**rest)
    parser = setup.load()
    source, name = source_of(file)
    steps = parser.trace(source, name=name, encoding=setup.encoding)
    write_lines(steps.reductions if format == "reductions" else steps.lines(format))
    if steps.error:
        setup.report([steps.error])
        sys.exit(BAD_INPUT)
