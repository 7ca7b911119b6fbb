"""What the commands share: choosing a grammar, and reporting errors."""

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
from lrkit._copied.terminal import BAD_CALL, wants_colour

Command = TypeVar("Command", bound=Callable[..., Any])


def _three_names(
    _: click.Context, __: click.Parameter, value: str | None
) -> tuple[str, ...] | None:
    if value is None or value == "none":
        return None if value is None else ()
    if value.count(",") != 2:
        raise click.BadParameter("give three names, such as _NL,_INDENT,_DEDENT")
    return tuple(name.strip() for name in value.split(","))


def grammar_options(command: Command) -> Command:
    """Adds the arguments that `Setup` is made from."""
    for add in reversed(
        (
            click.argument("grammar"),
            click.option("--method", metavar="NAME", help="ielr (default), lr1, lalr, slr or lr0."),
            click.option("--lexer", metavar="NAME", help="dfa (default), regex or a plugin's."),
            click.option("--start", metavar="RULE", help="The rule to start from."),
            click.option(
                "--grammar-format",
                metavar="NAME",
                help="lr, yacc, lark, arrow or json; by default, by extension or content.",
            ),
            click.option(
                "--indent",
                metavar="NEWLINE,INDENT,DEDENT",
                callback=_three_names,
                help="Make these tokens from indentation; or none, to make none.",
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
            click.option("--encoding", metavar="NAME", help="For files that are not UTF-8."),
            click.option(
                "--errors",
                type=click.Choice(["text", "json", "codes"]),
                default="text",
                help="How to print errors: in full, as one JSON array, or as LINE CODE.",
            ),
        )
    ):
        command = add(command)
    return command


@frozen
class Setup:
    grammar: str
    method: str | None
    lexer: str | None
    start: str | None
    grammar_format: str | None
    indent: tuple[str, ...] | None
    allow_conflicts: bool
    settings: tuple[str, ...]
    no_cache: bool
    encoding: str | None
    errors: str
    _gathered: list[str] = Factory(list)

    def __attrs_post_init__(self) -> None:
        if self.errors == "json":
            click.get_current_context().call_on_close(self._print_gathered)

    def _print_gathered(self) -> None:
        print("[" + ",\n".join(self._gathered) + "]", file=sys.stderr)

    def _settings(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for name, _, value in (each.partition("=") for each in self.settings):
            found[name] = f"{found[name]},{value}" if name in found else value
        return found

    def load(self, *, allow_conflicts: bool = False, quiet: bool = False) -> lrkit.Parser:
        """The parser. A bad grammar is reported, and ends the program."""
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", lrkit.GrammarWarning)
                parser = self._load(allow_conflicts or self.allow_conflicts)
        except lrkit.SourceError as error:
            self.refuse(error)
        except lrkit.GrammarError as error:
            self.report(error.diagnostics)
            if error.conflicts and self.errors == "text":
                print("note: --allow-conflicts settles these as yacc does", file=sys.stderr)
            sys.exit(BAD_CALL)
        if not quiet and self.errors != "codes":
            messages = (each.message for each in caught)
            self.report(m.diagnostic for m in messages if isinstance(m, lrkit.GrammarWarning))
        return parser

    def _load(self, allow_conflicts: bool) -> lrkit.Parser:
        with _Progress() as progress:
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
                    # --encoding may be meant for the input alone, so UTF-8 has the first try.
                    if encoding == self.encoding or "--encoding" not in str(error):
                        raise
        raise AssertionError("the last try returns or raises")

    def format(self, diagnostic: lrkit.Diagnostic) -> str:
        if self.errors == "json":
            return json.dumps(diagnostic.to_dict())
        if self.errors == "codes":
            return f"{diagnostic.line} {diagnostic.code}"
        return diagnostic.render(colour=wants_colour(sys.stderr))

    def report(self, diagnostics: Iterable[lrkit.Diagnostic]) -> None:
        sys.stdout.flush()
        for diagnostic in diagnostics:
            if self.errors == "json":
                self._gathered.append(self.format(diagnostic))
            else:
                print(self.format(diagnostic), file=sys.stderr, flush=True)

    def refuse(self, error: lrkit.SourceError) -> NoReturn:
        self.report([unreadable(error)])
        sys.exit(BAD_CALL)


def unreadable(error: lrkit.SourceError) -> lrkit.Diagnostic:
    span = lrkit.Span(error.name, 0, 0, error.line, error.column)
    return lrkit.Diagnostic("error", "unreadable", error.message, span)


class _Progress:
    """Counts states on a terminal, once a build has taken long enough to wonder about."""

    def __enter__(self) -> _Progress:
        self.due, self.shown = time.monotonic() + 0.5, False
        return self

    def __call__(self, states: int) -> None:
        if time.monotonic() >= self.due and sys.stderr.isatty():
            self.due, self.shown = time.monotonic() + 0.1, True
            print(f"\r\x1b[Kbuilding: {states:,} states", end="", file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if self.shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
