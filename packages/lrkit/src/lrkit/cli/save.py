"""`lrkit save`."""

from __future__ import annotations

from typing import Any

import click

from lrkit.cli.options import Setup, grammar_options


@click.command()
@grammar_options
@click.argument("output")
def save(output: str, **rest: Any) -> None:
    """Build the parser and write it to OUTPUT, which then serves as a GRAMMAR."""
    Setup(**rest).load().save(output)
