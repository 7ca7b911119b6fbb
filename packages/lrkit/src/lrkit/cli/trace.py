"""`lrkit trace` prints each step of a parse."""

from __future__ import annotations

import sys
from typing import Any

import click

from lrkit._copied.terminal import EXIT_BAD_INPUT, source_of, write_lines
from lrkit.cli.options import CommonOptions, common_options


@click.command()
@common_options
@click.argument("file")
@click.option(
    "--format",
    type=click.Choice(["table", "tsv", "csv", "markdown", "json", "reductions"]),
    default="table",
    help="How to print the steps. reductions lists only the productions used.",
)
def trace(file: str, format: str, **common: Any) -> None:
    """Show each step of parsing FILE: the stacks, the remaining input and the action."""
    options = CommonOptions(**common)
    parser = options.load_parser()
    source, name = source_of(file)
    steps = parser.trace(source, name=name, encoding=options.encoding)
    write_lines(steps.reductions if format == "reductions" else steps.lines(format))
    if steps.error:
        options.report([steps.error])
        sys.exit(EXIT_BAD_INPUT)
