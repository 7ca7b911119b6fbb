"""What every command line does alike: output, colour, exit status and the version line.

The three packages may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Iterable
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any, NoReturn, TextIO, TypeVar

import click

from .plugins import blame
from .source import SourceError, escape, read_stream

CLEAN, BAD_INPUT, BAD_CALL = 0, 1, 2

_Command = TypeVar("_Command", bound=Callable[..., Any])


class Commands(click.Group):
    """Turns the failures that any command can meet into one line and an exit status."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Wraps each summary, where click would cut it short."""
        commands = {name: self.get_command(ctx, name) for name in self.list_commands(ctx)}
        with formatter.section("Commands"):
            formatter.write_dl([(n, c.get_short_help_str(200)) for n, c in commands.items() if c])

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                # A pipe or a file gets UTF-8, whatever the locale.
                encoding = None if stream.isatty() else "utf-8"
                stream.reconfigure(encoding=encoding, errors="backslashreplace")
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except SourceError as error:
            fail(str(error))
        except MemoryError:
            fail("error: out of memory")
        except BrokenPipeError:
            # Python flushes once more as it exits.
            for stream in (sys.stdout, sys.stderr):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            sys.exit(141)
        except KeyboardInterrupt:
            sys.exit(130)
        except Exception as error:
            if (named := blame(error)) or isinstance(error, OSError):
                fail(f"error: {named or error}")
            raise


def fail(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(BAD_CALL)


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def source_of(file: str) -> tuple[bytes | Path, str]:
    """A FILE argument as a source, and its name in messages."""
    if file == "-":
        return read_stream(sys.stdin.buffer, "<stdin>"), "<stdin>"
    return Path(file), file


def write_lines(lines: Iterable[str]) -> None:
    lines = iter(lines)
    while batch := list(islice(lines, 4096)):
        sys.stdout.write("\n".join(batch) + "\n")


def aligned(rows: Iterable[Iterable[str]]) -> list[str]:
    """Rows as columns of text. One long cell does not widen its column for all."""
    table = [[escape(cell) for cell in row] for row in rows]
    widths = [min(max(map(len, column)), 60) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]


def version_option(package: str, kernel: str) -> Callable[[_Command], _Command]:
    def show(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
        if wanted:
            interpreted = str(import_module(kernel).__file__).endswith(".py")
            path = "interpreted" if interpreted else "compiled"
            print(f"{package} {import_module(package).__version__} ({path} kernels)")
            ctx.exit()

    text = "Show the version, and whether the kernels are compiled."
    return click.option(
        "--version", is_flag=True, is_eager=True, expose_value=False, callback=show, help=text
    )
