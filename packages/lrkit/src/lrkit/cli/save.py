"""`lrkit save` writes a built parser to a file."""

from __future__ import annotations

import os
from typing import Any

import click

from lrkit._copied.storage import MAGIC
from lrkit._copied.terminal import fail
from lrkit.cli.options import CommonOptions, common_options


@click.command()
@common_options
@click.argument("output")
def save(output: str, **common: Any) -> None:
    """Build the parser and write it to OUTPUT, which then serves as a GRAMMAR."""
    options = CommonOptions(**common)
    if options.settings:
        fail("error: settings are not saved; give --set to the command that uses the saved parser")
    if _is_another_kind_of_file(output):
        fail(f"{output}: error: this file is not a saved parser; choose another OUTPUT")
    parser = options.load_parser()
    try:
        parser.save(output)
    except OSError as error:
        fail(f"{output}: error: cannot write the file: {error.strerror}")


def _is_another_kind_of_file(path: str) -> bool:
    """Whether saving would destroy something. An empty file or a saved parser may be replaced."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as file:
        return not MAGIC.startswith(file.read(len(MAGIC)))
