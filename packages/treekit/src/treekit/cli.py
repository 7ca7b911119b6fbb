"""The `treekit` command."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import click

from treekit import Node, Query, QueryError, Tree
from treekit._copied.source import escape, quote, read
from treekit._copied.terminal import (
    Commands,
    fail,
    source_of,
    version_option,
    wants_colour,
    write_lines,
)
from treekit.loaders.from_json import read_all

MAX_SHOWN = 80  # characters of a match

_files = click.argument("files", metavar="[FILE]...", nargs=-1)
_encoding = click.option("--encoding", metavar="NAME", help="For files that are not UTF-8.")


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@version_option("treekit", "treekit.core.tree_kernel")
def main() -> None:
    """Draw and search trees in JSON, such as `lrkit parse --format json` prints.

    With no FILE, or with -, they come from standard input.
    """


def _trees(files: tuple[str, ...], encoding: str | None) -> Iterator[Tree]:
    for file in files or ("-",):
        yield from map(Tree, read_all(*read(*source_of(file), encoding)))


@main.command()
@_files
@click.option(
    "--format",
    metavar="NAME",
    default="text",
    help="text (default), sexp, json, postorder, dot, svg or a plugin's.",
)
@click.option("--depth", type=click.IntRange(0), help="Leave out nodes deeper than this.")
@_encoding
def render(files: tuple[str, ...], format: str, depth: int | None, encoding: str | None) -> None:
    """Print each tree in another format."""
    trees = _trees(files, encoding)
    first = list(islice(trees, 2))
    for tree in chain(first, trees):
        if len(first) > 1 and format == "text":  # as `lrkit parse` does
            print(f"==> {escape(tree.name)} <==")
        tree.write(sys.stdout, format, depth=depth, colour=wants_colour(sys.stdout))


@main.command()
@click.argument("pattern")
@_files
@click.option("--format", type=click.Choice(["text", "json"]), default="text")
@_encoding
def query(pattern: str, files: tuple[str, ...], format: str, encoding: str | None) -> None:
    """Print what PATTERN captures, or else what it matches: '(Assign name: _ @name)'."""
    try:
        compiled = Query(pattern)
        for tree in _trees(files, encoding):
            for match in compiled.matches(tree):
                if format == "json":
                    captures = {name: _plain(value) for name, value in match.items()}
                    found = {"file": tree.name, "pattern": match.pattern, **_plain(match.node)}
                    print(json.dumps(found | {"captures": captures}))
                else:
                    write_lines(_lines(match) if match else [_line("", match.node)])
    except QueryError as error:
        fail(str(error))


def _plain(value: Any) -> Any:
    if not isinstance(value, Node):
        return value and list(map(_plain, value))
    return {key: getattr(value, key) for key in ("kind", "start", "end", "line", "column", "text")}


def _lines(match: dict[str, Any]) -> Iterator[str]:
    for name, value in match.items():
        for node in [value] if isinstance(value, Node) else value or ():
            yield _line(f"@{name} ", node)


def _line(lead: str, node: Node) -> str:
    shown = node.tree.text[node.start : min(node.end, node.start + MAX_SHOWN + 1)]
    return f"{node.span}: {lead}{escape(node.kind)} {quote(shown, MAX_SHOWN)}"
