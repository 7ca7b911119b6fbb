"""The options that most commands share: which grammar to load and how, and how to print errors."""

from __future__ import annotations

import json
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NoReturn, TypeVar

import click
from attrs import Factory, frozen

import lrkit
from lrkit._copied.source import escape
from lrkit._copied.terminal import EXIT_BAD_CALL, wants_colour

Command = TypeVar("Command", bound=Callable[..., Any])

ERASE_LINE = (
    "\r\x1b[K"  # It moves a terminal's cursor to the start of the line, and clears the line.
)

_FIRST_PROGRESS_DELAY = 0.5  # seconds
_PROGRESS_INTERVAL = 0.1  # seconds


def _parse_indent(
    _: click.Context, __: click.Parameter, value: str | None
) -> tuple[str, ...] | None:
    """The value of --indent. None leaves the choice to the grammar, and () turns indentation off."""
    if value is None:
        return None
    if value == "none":
        return ()
    if value.count(",") != 2:
        raise click.BadParameter("give three names, such as _NL,_INDENT,_DEDENT")
    return tuple(name.strip() for name in value.split(","))


def common_options(command: Command) -> Command:
    """A decorator that gives a command the arguments that `CommonOptions` is made from."""
    for decorate in reversed(
        (
            click.argument("grammar"),
            click.option("--method", metavar="NAME", help="ielr (default), lr1, lalr, slr or lr0."),
            click.option("--lexer", metavar="NAME", help="dfa (default), regex or a plugin's."),
            click.option("--start", metavar="RULE", help="The rule to start from."),
            click.option(
                "--grammar-format",
                metavar="NAME",
                help="lr, yacc, lark, arrow or json. The default is guessed from the extension or content.",
            ),
            click.option(
                "--indent",
                metavar="NEWLINE,INDENT,DEDENT",
                callback=_parse_indent,
                help="The names of the tokens that indentation makes, or none to turn it off.",
            ),
            click.option(
                "--allow-conflicts", is_flag=True, help="Settle unexpected conflicts as yacc does."
            ),
            click.option(
                "--set",
                "settings",
                metavar="NAME=VALUE",
                multiple=True,
                help="A setting of the language, such as types=u8,u16 for c.",
            ),
            click.option("--no-cache", is_flag=True, help="Neither read nor write the cache."),
            click.option(
                "--encoding", metavar="NAME", help="The encoding of files that are not UTF-8."
            ),
            click.option(
                "--errors",
                type=click.Choice(["text", "json", "codes"]),
                default="text",
                help="How to print errors: in full, as one JSON array, or as LINE CODE.",
            ),
        )
    ):
        command = decorate(command)
    return command


@frozen
class CommonOptions:
    """The values of the shared options. It loads the parser and reports errors as they ask."""

    grammar: str
    method: str | None
    lexer: str | None
    start: str | None
    grammar_format: str | None
    indent: tuple[str, ...] | None
    allow_conflicts: bool
    settings: tuple[str, ...]  # Each is NAME=VALUE.
    no_cache: bool
    encoding: str | None
    errors: str  # "text", "json" or "codes".
    # JSON errors are kept until the command ends, and are then printed as one array.
    _json_errors: list[str] = Factory(list)

    def __attrs_post_init__(self) -> None:
        if self.errors == "json":
            click.get_current_context().call_on_close(self._print_json_errors)

    def _print_json_errors(self) -> None:
        print("[" + ",\n".join(self._json_errors) + "]", file=sys.stderr)

    def _settings(self) -> dict[str, str]:
        """The values of a setting that is given several times are joined with commas."""
        values: dict[str, str] = {}
        for setting in self.settings:
            name, _, value = setting.partition("=")
            values[name] = f"{values[name]},{value}" if name in values else value
        return values

    def load_parser(self, *, allow_conflicts: bool = False, quiet: bool = False) -> lrkit.Parser:
        """A bad grammar is reported, and ends the program. `quiet` hides the grammar's warnings."""
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", lrkit.GrammarWarning)
                parser = self._load(allow_conflicts or self.allow_conflicts)
        except lrkit.SourceError as error:
            self.exit_unreadable(error)
        except lrkit.GrammarError as error:
            self.report(error.diagnostics)
            if error.conflicts and self.errors == "text":
                print("note: --allow-conflicts settles these as yacc does", file=sys.stderr)
            sys.exit(EXIT_BAD_CALL)
        if not quiet and self.errors != "codes":
            self.report(
                warning.message.diagnostic
                for warning in caught
                if isinstance(warning.message, lrkit.GrammarWarning)
            )
        return parser

    def _load(self, allow_conflicts: bool) -> lrkit.Parser:
        """--encoding may be meant for the input alone, so the grammar is first read as UTF-8."""
        with _BuildProgress() as progress:
            for encoding in (None, self.encoding):
                try:
                    return lrkit.load(
                        self.grammar,
                        format=self.grammar_format,
                        method=self.method,
                        lexer=self.lexer,
                        start=self.start,
                        indent=self.indent,
                        cache=not self.no_cache,
                        settings=self._settings(),
                        encoding=encoding,
                        allow_conflicts=allow_conflicts,
                        progress=progress,
                    )
                except (lrkit.GrammarError, lrkit.SourceError) as error:
                    # A SourceError has no code. Only its message tells if an encoding may help.
                    if encoding == self.encoding or "--encoding" not in str(error):
                        raise
        raise AssertionError("the last try returns or raises")

    def _format(self, diagnostic: lrkit.Diagnostic) -> str:
        if self.errors == "json":
            return json.dumps(diagnostic.to_dict())
        if self.errors == "codes":
            return f"{diagnostic.line} {escape(diagnostic.code)}"
        return diagnostic.render(colour=wants_colour(sys.stderr))

    def report(self, diagnostics: Iterable[lrkit.Diagnostic]) -> None:
        sys.stdout.flush()  # The errors then follow the output, if both go to one place.
        for diagnostic in diagnostics:
            if self.errors == "json":
                self._json_errors.append(self._format(diagnostic))
            else:
                print(self._format(diagnostic), file=sys.stderr, flush=True)

    def exit_unreadable(self, error: lrkit.SourceError) -> NoReturn:
        self.report([as_diagnostic(error)])
        sys.exit(EXIT_BAD_CALL)


def as_diagnostic(error: lrkit.SourceError) -> lrkit.Diagnostic:
    """Lets a file that cannot be read be reported in the same formats as any other error."""
    span = lrkit.Span(error.name, 0, 0, error.line, error.column)
    return lrkit.Diagnostic("error", "unreadable", error.message, span)


class _BuildProgress:
    """Shows the number of states on a terminal, if building the parser takes a while."""

    def __enter__(self) -> _BuildProgress:
        self.next_update = time.monotonic() + _FIRST_PROGRESS_DELAY
        self.shown = False
        return self

    def __call__(self, states: int) -> None:
        if time.monotonic() >= self.next_update and sys.stderr.isatty():
            self.next_update = time.monotonic() + _PROGRESS_INTERVAL
            self.shown = True
            print(f"{ERASE_LINE}building: {states:,} states", end="", file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if self.shown:
            print(ERASE_LINE, end="", file=sys.stderr, flush=True)
