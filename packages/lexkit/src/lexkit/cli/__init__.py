"""The `lexkit` command: `scan` prints the tokens of files, and `show` prints a lexer's diagram.

This module reads the arguments and reports errors. `token_formats` lays the tokens out.
"""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

import click
from attrs import asdict, evolve

from lexkit import parser_plugin
from lexkit._copied import plugins, terminal
from lexkit._copied.source import SourceError, escape
from lexkit.api.lexer import Lexer, from_compiled, load
from lexkit.api.tokens import Diagnostic, Tokens
from lexkit.cli import token_formats

# Puts a grammar's own spelling into a message, in place of a made-up kind such as `__ANON_0`.
_Reword = Callable[[str], str]

encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="The encoding of files that are not UTF-8 and have no byte-order mark.",
)


@click.group(cls=terminal.CommandGroup, context_settings={"help_option_names": ["-h", "--help"]})
@terminal.version_option("lexkit", "lexkit.scanner.scan_kernel")
def main() -> None:
    """Turns text into tokens.

    LANGUAGE is c, c-course, a plugin's name, or the path of a grammar (.lr).
    """


@main.command()
@click.argument("language")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--format",
    "token_format",
    type=click.Choice(["table", "json", "pairs"]),
    default="table",
    show_default=True,
    help="How tokens are printed.",
)
@click.option("--backend", metavar="NAME", default="dfa", help="dfa (default), regex or a plugin.")
@click.option("--trivia", is_flag=True, help="Also print blanks and comments.")
@encoding_option
@click.option(
    "--errors",
    "error_format",
    type=click.Choice(["text", "json", "codes"]),
    default="text",
    show_default=True,
    help="How errors are printed, on standard error.",
)
def scan(
    language: str,
    files: tuple[str, ...],
    token_format: str,
    backend: str,
    trivia: bool,
    encoding: str | None,
    error_format: str,
) -> None:
    """Print the tokens of each FILE (- is standard input), and every lexical error.

    The exit status is 0 if all is clean, 1 for lexical errors, 2 for a bad call, file or grammar.
    """
    lexer, as_written = _find_lexer(language, backend, encoding)
    report = _ErrorReport(error_format, as_written)

    def scan_files() -> Iterator[tuple[Tokens, str]]:
        """Yields the tokens and the name of each file. Its errors are printed after its tokens."""
        for file in files:
            source, name = terminal.source_of(file)
            try:
                tokens = lexer.tokenize(source, trivia=trivia, name=name, encoding=encoding)
            except SourceError as error:
                report.add_unreadable(error)
            else:
                yield tokens, name
                report.add(tokens)

    if token_format == "json":
        objects = chain.from_iterable(
            token_formats.json_objects(tokens, name) for tokens, name in scan_files()
        )
        terminal.write_lines(token_formats.json_array(objects))
    else:
        for tokens, name in scan_files():
            if token_format == "pairs":
                terminal.write_lines(token_formats.pairs(tokens, lexer))
            else:
                terminal.write_lines(token_formats.table(tokens, name if len(files) > 1 else None))
    sys.exit(report.finish())


@main.command()
@click.argument("language")
@encoding_option
def show(language: str, encoding: str | None) -> None:
    """Print the lexer's state diagram as DOT, for Graphviz."""
    lexer, _ = _find_lexer(language, "dfa", encoding)
    sys.stdout.write(lexer.to_dot())


def _find_lexer(language: str, backend: str, encoding: str | None) -> tuple[Lexer, _Reword]:
    """The ready lexer of that name or that of the grammar at that path, and how to word its errors."""
    plugins.load("lexkit.backends", backend)  # An unknown backend is reported before all else.
    is_path = Path(language).suffix or os.sep in language or os.path.isfile(language)
    if language in plugins.names("lexkit.languages") or not is_path:
        return load(language, backend=backend), str
    if "grammar" not in plugins.names("lexkit.services"):
        terminal.fail(
            f"error: reading the grammar {language} needs lrkit, which is not installed; "
            + plugins.how_to_install("lrkit")
        )
    try:
        spec = plugins.load("lexkit.services", "grammar")(Path(language), encoding)
    except ValueError as error:
        terminal.fail(*str(error).split("\n"))
    as_written = spec.get("as_written", str)
    try:
        built = parser_plugin.without_parser(spec, backend)
    except ValueError as error:
        terminal.fail(f"{language}: error: {as_written(str(error))}")
    for warning in built.warnings:
        print(escape(f"{language}: warning: {as_written(warning.message)}"), file=sys.stderr)
    return from_compiled(built.compiled, backend), as_written


class _ErrorReport:
    """Prints errors in one format, and keeps the exit status that they add up to."""

    def __init__(self, error_format: str, as_written: _Reword) -> None:
        self.error_format = error_format
        self.as_written = as_written
        self.status = terminal.EXIT_OK
        # JSON errors wait until the end, because they make one array.
        self.held_back: list[Diagnostic] = []

    def add(self, tokens: Tokens) -> None:
        if tokens.errors:
            self.status = max(self.status, terminal.EXIT_BAD_INPUT)
            sys.stdout.flush()  # In a terminal, the tokens must come before their errors.
        colour = terminal.wants_colour(sys.stderr)
        for error in tokens.errors:
            # Others may name a character, such as NO-BREAK SPACE, whose words could pass for kinds.
            if error.message.startswith("the "):
                error = evolve(error, message=self.as_written(error.message))
            if self.error_format == "json":
                self.held_back.append(error)
            elif self.error_format == "codes":
                print(error.line, escape(error.code), file=sys.stderr)
            else:
                print(error.render(tokens.text, colour=colour), file=sys.stderr)

    def add_unreadable(self, error: SourceError) -> None:
        self.status = terminal.EXIT_BAD_CALL
        diagnostic = Diagnostic(
            "unreadable", error.message, error.name, 0, 0, error.line, error.column
        )
        if self.error_format == "json":
            self.held_back.append(diagnostic)
        else:
            print(diagnostic, file=sys.stderr)

    def finish(self) -> int:
        """Prints the errors that were held back, and returns the exit status."""
        if self.error_format == "json":
            objects = (
                json.dumps({"severity": "error", **asdict(error)}) for error in self.held_back
            )
            print(*token_formats.json_array(objects), sep="\n", file=sys.stderr)
        return self.status
