"""`lrkit convert`."""

from __future__ import annotations

import sys
from typing import Any

import click

from lrkit.cli.options import Setup, grammar_options


@click.command()
@grammar_options
def convert(**rest: Any) -> None:
    """Print a grammar of any format as one .lr file, without its comments."""
    sys.stdout.write(Setup(**rest).load(allow_conflicts=True, quiet=True).to_lr())
