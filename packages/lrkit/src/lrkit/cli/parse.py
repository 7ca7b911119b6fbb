"""`lrkit parse`."""

from __future__ import annotations

import sys
from typing import Any

import click

import lrkit
from lrkit.cli.options import Setup, grammar_options, unreadable
from lrkit.terminal import BAD_CALL, BAD_INPUT, CLEAN, source_of, wants_colour


@click.command()
@grammar_options
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--format",
    metavar="NAME",
    default="text",
    help="text (default), sexp, json, postorder, dot, svg or a plugin's.",
)
@click.option("--depth", type=click.IntRange(0), help="Leave out nodes deeper than this.")
@click.option("--quiet", "-q", is_flag=True, help="Print no tree, only errors.")
def parse(files: tuple[str, ...], format: str, depth: int | None, quiet: bool, **rest: Any) -> None:
    """Parse each FILE and print its tree."""
    setup = Setup(**rest)
    parser = setup.load()
    status = CLEAN
    for file in files:
        source, name = source_of(file)
        try:
            tree = parser.parse(source, name=name, encoding=setup.encoding, recover=True)
        except lrkit.SourceError as error:
            setup.report([unreadable(error)])
            status = BAD_CALL
            continue
        if not quiet:
            tree.write(sys.stdout, format, depth=depth, colour=wants_colour(sys.stdout))
        setup.report(tree.errors)
        status = max(status, BAD_INPUT if tree.errors else CLEAN)
    sys.exit(status)
