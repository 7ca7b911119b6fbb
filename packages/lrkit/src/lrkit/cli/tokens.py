"""`lrkit tokens` lists the tokens of a file."""

from __future__ import annotations

import json
import sys
from typing import Any

import click

import lrkit
from lrkit._copied.source import escape
from lrkit._copied.terminal import EXIT_BAD_INPUT, EXIT_OK, align_columns, source_of, write_lines
from lrkit.cli.options import CommonOptions, common_options


@click.command()
@common_options
@click.argument("file")
@click.option(
    "--format",
    type=click.Choice(["table", "json", "plain"]),
    default="table",
    help="How to print the tokens. plain prints KIND TEXT for each.",
)
def tokens(file: str, format: str, **common: Any) -> None:
    """List the tokens of FILE."""
    options = CommonOptions(**common)
    parser = options.load_parser(allow_conflicts=True)
    source, name = source_of(file)
    try:
        token_list = parser.tokenize(source, name=name, encoding=options.encoding)
    except lrkit.SourceError as error:
        options.exit_unreadable(error)
    if format == "json":
        print(json.dumps([token._asdict() for token in token_list]))
    elif format == "plain":
        write_lines(escape(f"{token.kind} {token.text}") for token in token_list)
    else:
        rows = ((f"{token.line}:{token.column}", token.kind, token.text) for token in token_list)
        write_lines(align_columns(rows))
    options.report(token_list.errors)
    sys.exit(EXIT_BAD_INPUT if token_list.errors else EXIT_OK)
