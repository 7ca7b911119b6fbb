"""`lrkit convert` prints a grammar of any format in the .lr format."""

from __future__ import annotations

import sys
from typing import Any

import click

from lrkit.cli.options import CommonOptions, common_options


@click.command()
@common_options
def convert(**common: Any) -> None:
    """Print a grammar of any format as one .lr file, without its comments."""
    parser = CommonOptions(**common).load_parser(allow_conflicts=True, quiet=True)
    sys.stdout.write(parser.to_lr())
