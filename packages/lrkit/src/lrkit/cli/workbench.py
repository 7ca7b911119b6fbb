"""`lrkit workbench`."""

from __future__ import annotations

from importlib.util import find_spec

import click

from lrkit.plugins import how_to_install, names
from lrkit.terminal import fail


@click.command()
@click.argument("grammar", required=False)
@click.argument("file", required=False)
@click.option("--port", type=click.IntRange(0, 65535), help="By default 8642, or else a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--method", metavar="NAME", help="The method to start with.")
@click.option("--encoding", metavar="NAME", help="For files that are not UTF-8.")
def workbench(
    grammar: str | None,
    file: str | None,
    port: int | None,
    no_browser: bool,
    method: str | None,
    encoding: str | None,
) -> None:
    """Edit a grammar and watch its parser work, in a browser."""
    if not (find_spec("starlette") and find_spec("uvicorn")):
        fail(f"error: the workbench needs its extra; {how_to_install('lrkit', 'workbench')}")
    for group, package in (("lrkit.lexers", "lexkit"), ("lrkit.builders", "treekit")):
        if not names(group):
            fail(f"error: the workbench needs {package}; {how_to_install(package)}")
    from lrkit.workbench.examples import from_command_line
    from lrkit.workbench.server import serve

    opened = from_command_line(grammar, file, method, encoding) if grammar else None
    serve(opened, port, open_browser=not no_browser)
