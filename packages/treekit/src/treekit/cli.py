"""The `treekit` command, which renders and queries trees that it reads as JSON."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import click

from treekit import Match, Node, Query, QueryError, Tree
from treekit._copied.source import escape, quote, read
from treekit._copied.terminal import (
    CommandGroup,
    fail,
    source_of,
    version_option,
    wants_colour,
    write_lines,
)
from treekit.loaders.from_json import stores_from_json

MAX_SHOWN = 80  # The most characters of a node's text that `treekit query` prints as text.

_files_argument = click.argument("files", metavar="[FILE]...", nargs=-1)
_encoding_option = click.option(
    "--encoding", metavar="NAME", help="The encoding of files that are not UTF-8."
)


@click.group(cls=CommandGroup, context_settings={"help_option_names": ["-h", "--help"]})
@version_option("treekit", "treekit.core.tree_kernel")
def main() -> None:
    """Draw and search trees in JSON, such as `lrkit parse --format json` prints.

    With no FILE, or with -, they come from standard input.
    """


def _read_trees(files: tuple[str, ...], encoding: str | None) -> Iterator[Tree]:
    for file in files or ("-",):
        source, name = source_of(file)
        text, name = read(source, name, encoding)
        yield from map(Tree, stores_from_json(text, name))


@main.command()
@_files_argument
@click.option(
    "--format",
    metavar="NAME",
    default="text",
    help="text (default), sexp, json, postorder, dot, svg or a plugin's.",
)
@click.option("--depth", type=click.IntRange(0), help="Leave out nodes deeper than this.")
@_encoding_option
def render(files: tuple[str, ...], format: str, depth: int | None, encoding: str | None) -> None:
    """Print each tree in another format."""
    trees = _read_trees(files, encoding)
    # If there are several trees, each gets a heading, as in the output of `lrkit parse`.
    first_two = list(islice(trees, 2))
    for tree in chain(first_two, trees):
        if len(first_two) > 1 and format == "text":
            print(f"==> {escape(tree.name)} <==")
        tree.write(sys.stdout, format, depth=depth, colour=wants_colour(sys.stdout))


@main.command()
@click.argument("pattern")
@_files_argument
@click.option("--format", type=click.Choice(["text", "json"]), default="text")
@_encoding_option
def query(pattern: str, files: tuple[str, ...], format: str, encoding: str | None) -> None:
    """Print what PATTERN captures, or else what it matches: '(Assign name: _ @name)'."""
    try:
        compiled = Query(pattern)
        for tree in _read_trees(files, encoding):
            for match in compiled.matches(tree):
                if format == "json":
                    print(json.dumps(_match_as_json(match, tree.name)))
                else:
                    write_lines(_match_as_lines(match))
    except QueryError as error:
        fail(str(error))


def _match_as_json(match: Match, file: str) -> dict[str, Any]:
    captures: dict[str, Any] = {}
    for name, value in match.items():
        if value is None:
            captures[name] = None
        elif isinstance(value, Node):
            captures[name] = _node_as_json(value)
        else:
            captures[name] = [_node_as_json(node) for node in value]
    node = _node_as_json(match.node)
    return {"file": file, "pattern": match.pattern, **node, "captures": captures}


def _node_as_json(node: Node) -> dict[str, Any]:
    return {key: getattr(node, key) for key in ("kind", "start", "end", "line", "column", "text")}


def _match_as_lines(match: Match) -> Iterator[str]:
    """A line for each captured node. If the pattern has no captures, one for the matched node."""
    if not match:
        yield _node_as_line(match.node, "")
    for name, value in match.items():
        if value is not None:
            nodes = [value] if isinstance(value, Node) else value
            for node in nodes:
                yield _node_as_line(node, f"@{name} ")


def _node_as_line(node: Node, prefix: str) -> str:
    # The node's text may be huge, so this copies just enough for `quote` to see that it is too long.
    shown = node.tree.text[node.start : min(node.end, node.start + MAX_SHOWN + 1)]
    return f"{node.span}: {prefix}{escape(node.kind)} {quote(shown, MAX_SHOWN)}"
