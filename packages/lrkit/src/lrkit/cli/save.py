"""`lrkit save`."""

from __future__ import annotations

import os
from typing import Any

import click

from lrkit._copied.source import escape
from lrkit._copied.storage import MAGIC
from lrkit._copied.terminal import fail
from lrkit.cli.options import Setup, grammar_options


@click.command()
@grammar_options
@click.argument("output")
def save(output: str, **rest: Any) -> None:
    """Build the parser and write it to OUTPUT, which then serves as a GRAMMAR."""
    setup = Setup(**rest)
    if setup.settings:
        fail("error: settings are not saved; give --set to the command that uses the saved parser")
    if _holds_something_else(output):
        fail(f"{escape(output)}: error: this file is not a saved parser; choose another OUTPUT")
    parser = setup.load()
    try:
        parser.save(output)
    except OSError as error:
        fail(f"{escape(output)}: error: cannot write the file: {error.strerror}")


def _holds_something_else(path: str) -> bool:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as file:
        return not MAGIC.startswith(file.read(len(MAGIC)))
