"""`lrkit ast`."""

from __future__ import annotations

import sys
from typing import Any

import click

from lrkit._copied import plugins
from lrkit._copied.terminal import fail
from lrkit.cli.options import Setup, grammar_options


@click.command()
@grammar_options
def ast(**rest: Any) -> None:
    """Print a Python module with the classes of the grammar's typed AST."""
    if "ast" not in plugins.names("lrkit.services"):
        fail(
            f"error: this needs treekit, which is not installed; {plugins.how_to_install('treekit')}"
        )
    sys.stdout.write(plugins.load("lrkit.services", "ast")(Setup(**rest).load()))
