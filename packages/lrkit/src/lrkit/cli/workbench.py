"""`lrkit workbench` reads the files to open, and starts the workbench's server."""

from __future__ import annotations

import re
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

import lrkit
from lrkit._copied import source
from lrkit._copied.plugins import how_to_install, load, names
from lrkit._copied.terminal import fail, source_of

if TYPE_CHECKING:
    from lrkit.workbench.examples import Example

# An import that needs a file. Lark's `common` and `unicode` are built in.
_FILE_IMPORT = re.compile(r"^[ \t]*%import\s+(?!(common|unicode)\b)", re.MULTILINE)


@click.command()
@click.argument("grammar", required=False)
@click.argument("file", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="The port to listen on; by default 8642, or else a free one.",
)
@click.option("--no-browser", is_flag=True, help="Print the address, but do not open a browser.")
@click.option("--method", metavar="NAME", help="The method to start with.")
@click.option("--encoding", metavar="NAME", help="The encoding of files that are not UTF-8.")
@click.option(
    "--time-limit",
    type=click.FloatRange(0.1, 86_400),
    default=30,
    metavar="SECONDS",
    help="The time allowed for one request; by default 30.",
)
def workbench(
    grammar: str | None,
    file: str | None,
    port: int | None,
    no_browser: bool,
    method: str | None,
    encoding: str | None,
    time_limit: float,
) -> None:
    """Edit a grammar and watch its parser work, in a browser."""
    if not (find_spec("starlette") and find_spec("uvicorn")):
        fail(f"error: the workbench needs its extra; {how_to_install('lrkit', 'workbench')}")
    for group, package in (("lrkit.lexers", "lexkit"), ("lrkit.builders", "treekit")):
        if not names(group):
            fail(f"error: the workbench needs {package}; {how_to_install(package)}")
    from lrkit.workbench.examples import menu
    from lrkit.workbench.server import serve

    if method:
        load("lrkit.methods", method)  # A wrong name then fails here, and not in the page.
    opened = _read_example(grammar, file, method or "", encoding) if grammar else None
    if method and not opened:  # The page starts with its first example, under that method.
        opened = menu()[0]
        opened.update({"title": f"{opened['title']} ({method})", "method": method})
    serve(opened, port, open_browser=not no_browser, time_limit=time_limit)


def _with_unix_line_ends(text: str) -> str:
    """A browser's editor knows only one kind of line end."""
    return re.sub(r"\r\n?", "\n", text)


def _read_example(grammar: str, file: str | None, method: str, encoding: str | None) -> Example:
    """Reads the files that the command line names. The page cannot make the server read any other."""
    is_ready_language = grammar in names("lrkit.languages")
    path = Path(load("lrkit.languages", grammar) if is_ready_language else grammar)
    text, _ = source.read(path, None, None if is_ready_language else encoding)
    name = path.name
    if _FILE_IMPORT.search(text):
        # The page can import nothing, so it gets the grammar with its imports written in.
        try:
            text = lrkit.load(path, allow_conflicts=True, encoding=encoding).to_lr()
            name = f"{path.stem}-whole.lr"
        except lrkit.GrammarError as error:
            first = error.diagnostics[0]
            raise lrkit.SourceError(
                first.message, first.span.file, first.line, first.column
            ) from None
    input_text = ""
    if file is not None:
        input_text, _ = source.read(*source_of(file), encoding)
    return {
        "title": path.name,
        "grammar": _with_unix_line_ends(text),
        "grammarName": name,
        "input": _with_unix_line_ends(input_text),
        "inputName": "input.txt" if file is None or file == "-" else Path(file).name,
        "method": method,
    }
