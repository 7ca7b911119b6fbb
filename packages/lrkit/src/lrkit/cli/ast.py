"""`lrkit ast` prints the classes of a grammar's typed AST, which treekit generates."""

from __future__ import annotations

import sys
from typing import Any

import click

from lrkit._copied import plugins
from lrkit._copied.terminal import fail
from lrkit.cli.options import CommonOptions, common_options


@click.command()
@common_options
def ast(**common: Any) -> None:
    """Print a Python module with the classes of the grammar's typed AST."""
    if "ast" not in plugins.names("lrkit.services"):
        fail(
            f"error: this needs treekit, which is not installed; {plugins.how_to_install('treekit')}"
        )
    generate_module = plugins.load("lrkit.services", "ast")
    sys.stdout.write(generate_module(CommonOptions(**common).load_parser()))
