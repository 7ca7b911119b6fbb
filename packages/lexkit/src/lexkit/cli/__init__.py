"""The `lexkit` command."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import click
from attrs import asdict

from lexkit import parser_plugin
from lexkit._copied import plugins, terminal
from lexkit._copied.source import SourceError, escape
from lexkit.api.lexer import Lexer, load
from lexkit.api.tokens import Diagnostic, Tokens
from lexkit.cli import token_formats

encoding_option = click.option(
    "--encoding", metavar="NAME", help="For files with no byte-order mark that are not UTF-8."
)


@click.group(cls=terminal.Commands, context_settings={"help_option_names": ["-h", "--help"]})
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
    "form",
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
    type=click.Choice(["text", "json", "codes"]),
    default="text",
    show_default=True,
    help="How errors are printed, on standard error.",
)
def scan(
    language: str,
    files: tuple[str, ...],
    form: str,
    backend: str,
    trivia: bool,
    encoding: str | None,
    errors: str,
) -> None:
    """Print the tokens of each FILE (- is standard input), and every lexical error.

    The exit status is 0 if all is clean, 1 for lexical errors, 2 for a bad call, file or grammar.
    """
    lexer = _find_lexer(language, backend, encoding)
    report = _Report(errors)

    def scanned() -> Iterator[tuple[Tokens, str]]:
        for file in files:
            source, name = terminal.source_of(file)
            try:
                tokens = lexer.tokenize(source, trivia=trivia, name=name, encoding=encoding)
            except SourceError as error:
                report.add_unreadable(error)
            else:
                yield tokens, name
                report.add(tokens)

    if form == "json":
        objects = chain.from_iterable(token_formats.json_objects(*each) for each in scanned())
        terminal.write_lines(token_formats.json_array(objects))
    else:
        for tokens, name in scanned():
            if form == "pairs":
                terminal.write_lines(token_formats.pairs(tokens, lexer))
            else:
                terminal.write_lines(token_formats.table(tokens, name if len(files) > 1 else None))
    sys.exit(report.finish())


@main.command()
@click.argument("language")
@encoding_option
def show(language: str, encoding: str | None) -> None:
    """Print the lexer's state diagram as DOT, for Graphviz."""
    sys.stdout.write(_find_lexer(language, "dfa", encoding).to_dot())


def _find_lexer(language: str, backend: str, encoding: str | None) -> Lexer:
    plugins.load("lexkit.backends", backend)
    is_path = Path(language).suffix or os.sep in language or os.path.isfile(language)
    if language in plugins.names("lexkit.languages") or not is_path:
        return load(language, backend=backend)
    if "grammar" not in plugins.names("lexkit.services"):
        terminal.fail(
            f"error: reading the grammar {escape(language)} needs lrkit, which is not installed; "
            + plugins.how_to_install("lrkit")
        )
    try:
        spec = plugins.load("lexkit.services", "grammar")(Path(language), encoding)
    except ValueError as error:
        terminal.fail(str(error))
    try:
        built = parser_plugin.without_parser(spec, backend)
    except ValueError as error:
        terminal.fail(f"{escape(language)}: error: {error}")
    for _, _, message in built.warnings:
        print(f"{escape(language)}: warning: {message}", file=sys.stderr)
    return built.lexer


class _Report:
    """Prints errors in one style, and keeps the exit status that they add up to."""

    def __init__(self, style: str) -> None:
        self.style = style
        self.status = terminal.CLEAN
        self.gathered: list[Diagnostic] = []

    def add(self, tokens: Tokens) -> None:
        if tokens.errors:
            self.status = max(self.status, terminal.BAD_INPUT)
            sys.stdout.flush()
        colour = terminal.wants_colour(sys.stderr)
        for error in tokens.errors:
            if self.style == "json":
                self.gathered.append(error)
            elif self.style == "codes":
                print(error.line, error.code, file=sys.stderr)
            else:
                print(error.render(tokens.text, colour=colour), file=sys.stderr)

    def add_unreadable(self, error: SourceError) -> None:
        self.status = terminal.BAD_CALL
        found = Diagnostic("unreadable", error.message, error.name, 0, 0, error.line, error.column)
        if self.style == "json":
            self.gathered.append(found)
        else:
            print(found, file=sys.stderr)

    def finish(self) -> int:
        if self.style == "json":
            objects = (json.dumps({"severity": "error", **asdict(each)}) for each in self.gathered)
            print(*token_formats.json_array(objects), sep="\n", file=sys.stderr)
        return self.status
