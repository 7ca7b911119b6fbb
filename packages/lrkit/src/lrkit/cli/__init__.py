"""The `lrkit` command. It uses the public API, and holds no parsing logic.

Each subcommand is a function in a module of the same name, and its docstring is its `--help` text.
`options` has what they share. For `parse`, `batch` finds the files and `workers` spreads them over
processes.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

import click

from lrkit._copied.terminal import CommandGroup, fail, version_option
from lrkit.diagnostics.errors import GrammarError

# In the order in which --help lists them.
COMMANDS = (
    "parse",
    "tokens",
    "check",
    "trace",
    "show",
    "convert",
    "ast",
    "save",
    "workbench",
    "plugins",
)


class _LazyCommands(CommandGroup):
    """Imports a command's module only when it is needed, so that start-up is quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"lrkit.cli.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except GrammarError as error:
            # A saved parser analyses its grammar only on demand, so this can come after loading.
            fail(*str(error).split("\n"))


@click.group(cls=_LazyCommands, context_settings={"help_option_names": ["-h", "--help"]})
@version_option("lrkit", "lrkit.runtime.driver_kernel")
def main() -> None:
    """Build LR parsers, parse with them, and look inside.

    GRAMMAR is a file's path, or a language: arith, c, json, minic or sysy. A FILE of - is standard
    input.

    Exit status: 0 if all is well, 1 for errors in the input, 2 for a bad call, file or grammar.
    """
