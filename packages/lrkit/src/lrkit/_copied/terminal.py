"""What the command lines have in common: output, colour, exit statuses and `--version`.

The three packages may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any, NoReturn, TextIO, TypeVar

import click

from .plugins import as_plugin_error
from .source import SourceError, escape, read_stream

# The exit statuses.
EXIT_OK = 0  # All went well.
EXIT_BAD_INPUT = 1  # The command ran, and found errors in its input.
EXIT_BAD_CALL = 2  # The command could not do its work, as when a file cannot be read.
# A shell reports a process that a signal ended as 128 plus the number of the signal.
_EXIT_INTERRUPTED = 130  # SIGINT
_EXIT_BROKEN_PIPE = 141  # SIGPIPE

_Command = TypeVar("_Command", bound=Callable[..., Any])


class CommandGroup(click.Group):
    """A group of commands that turns their common failures into one line and an exit status."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Lists the commands in the help. It wraps a long summary, which click would cut short."""
        rows = []
        for name in self.list_commands(ctx):
            if command := self.get_command(ctx, name):
                rows.append((name, command.get_short_help_str(200)))
        with formatter.section("Commands"):
            formatter.write_dl(rows)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _usage_errors_escaped():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                # A pipe or a file gets UTF-8, whatever the locale.
                encoding = None if stream.isatty() else "utf-8"
                stream.reconfigure(encoding=encoding, errors="backslashreplace")
        try:
            try:
                with _usage_errors_escaped():
                    return super().invoke(ctx)
            finally:
                sys.stdout.flush()  # A write that fails must fail here, where it is handled.
        except SourceError as error:
            fail(str(error))
        except MemoryError:
            fail("error: out of memory")
        except BrokenPipeError:
            # Python flushes the streams once more as it exits, and that must not fail again.
            for stream in (sys.stdout, sys.stderr):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            sys.exit(_EXIT_BROKEN_PIPE)
        except KeyboardInterrupt:
            sys.exit(_EXIT_INTERRUPTED)
        except Exception as error:
            if plugin_error := as_plugin_error(error):
                fail(f"error: {plugin_error}")
            if isinstance(error, OSError):
                fail(f"error: {error}")
            raise


@contextmanager
def _usage_errors_escaped() -> Iterator[None]:
    """Some of click's messages repeat an argument as it was typed."""
    try:
        yield
    except click.exceptions.NoArgsIsHelpError:
        raise  # Its message is the help, which has many lines.
    except click.UsageError as error:
        raise click.UsageError(escape(error.format_message()), error.ctx) from None


def fail(*lines: str) -> NoReturn:
    """Prints a message to standard error, and exits because the command cannot do its work."""
    print(*map(escape, lines), sep="\n", file=sys.stderr)
    sys.exit(EXIT_BAD_CALL)


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def source_of(file: str) -> tuple[bytes | Path, str]:
    """The source that a FILE argument stands for, and its name in messages. `-` is standard input."""
    if file == "-":
        return read_stream(sys.stdin.buffer, "<stdin>"), "<stdin>"
    return Path(file), file


def write_lines(lines: Iterable[str]) -> None:
    """Prints lines in batches, which is much quicker than a call of `print` for each."""
    lines = iter(lines)
    while batch := list(islice(lines, 4096)):
        sys.stdout.write("\n".join(batch) + "\n")


def align_columns(rows: Iterable[Iterable[str]]) -> list[str]:
    """A line for each row, with the cells padded to form columns.

    A cell is padded to at most 60 characters, so one long cell does not widen every line.
    """
    table = [[escape(cell) for cell in row] for row in rows]
    widths = [min(max(map(len, column)), 60) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]


def version_option(package: str, kernel: str) -> Callable[[_Command], _Command]:
    """The option `--version`. `kernel` names a module that shows whether the kernels are compiled."""

    def show(ctx: click.Context, _: click.Parameter, is_given: bool) -> None:
        if is_given:
            interpreted = str(import_module(kernel).__file__).endswith(".py")
            mode = "interpreted" if interpreted else "compiled"
            print(f"{package} {import_module(package).__version__} ({mode} kernels)")
            ctx.exit()

    summary = "Show the version, and whether the kernels are compiled."
    return click.option(
        "--version", is_flag=True, is_eager=True, expose_value=False, callback=show, help=summary
    )
