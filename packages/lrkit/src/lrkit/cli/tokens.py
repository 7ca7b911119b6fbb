"""`lrkit tokens`."""

from __future__ import annotations

import json
import sys
from typing import Any

import click

import lrkit
from lrkit._copied.source import escape
from lrkit._copied.terminal import BAD_INPUT, CLEAN, aligned, source_of, write_lines
from lrkit.cli.options import Setup, grammar_options


@click.command()
@grammar_options
@click.argument("file")
@click.option(
    "--format",
    type=click.Choice(["table", "json", "plain"]),
    default="table",
    help="plain is a line of KIND TEXT for each token.",
)
def tokens(file: str, format: str, **rest: Any) -> None:
    """List the tokens of FILE."""
    setup = Setup(**rest)
    parser = setup.load(allow_conflicts=True)
    source, name = source_of(file)
    try:
        found = parser.tokenize(source, name=name, encoding=setup.encoding)
    except lrkit.SourceError as error:
        setup.refuse(error)
    if format == "json":
        print(json.dumps([token._asdict() for token in found]))
    elif format == "plain":
        write_lines(escape(f"{token.kind} {token.text}") for token in found)
    else:
        write_lines(aligned((f"{t.line}:{t.column}", t.kind, t.text) for t in found))
    setup.report(found.errors)
    sys.exit(BAD_INPUT if found.errors else CLEAN)
