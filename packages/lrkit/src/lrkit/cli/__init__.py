"""The `lrkit` command. It uses the public API, and holds no parsing logic."""

from __future__ import annotations

import click

from lrkit.cli.ast import ast
from lrkit.cli.check import check
from lrkit.cli.convert import convert
from lrkit.cli.parse import parse
from lrkit.cli.show import show
from lrkit.cli.tokens import tokens
from lrkit.cli.trace import trace
from lrkit.cli.workbench import workbench
from lrkit.terminal import Commands, version_option


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@version_option("lrkit", "lrkit.runtime.driver_kernel")
def main() -> None:
    """Build LR parsers, parse with them, and look inside.

    GRAMMAR is a file's path or a language's name, such as json. A FILE of - is standard input.

    Exit status: 0 if all is well, 1 for errors in the input, 2 for a bad call, file or grammar.
    """


for command in (parse, tokens, check, trace, show, convert, ast, workbench):
    main.add_command(command)
