"""`lrkit workbench`."""

from __future__ import annotations

from importlib.util import find_spec

import click

from lrkit.plugins import how_to_install, load, names
from lrkit.terminal import fail


@click.command()
@click.argument("grammar", required=False)
@click.argument("file", required=False)
@click.option("--port", type=click.IntRange(0, 65535), help="By default 8642, or else a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--method", metavar="NAME", help="The method to start with.")
@click.option("--encoding", metavar="NAME", help="For files that are not UTF-8.")
@click.option(
    "--time-limit",
    type=click.FloatRange(0.1, 86_400),
    default=30,
    metavar="SECONDS",
    help="For any one answer; by default 30.",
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
    from lrkit.workbench.examples import from_command_line, menu
    from lrkit.workbench.server import serve

    if method:
        load("lrkit.methods", method)  # a wrong name fails here, and not in the page
    opened = from_command_line(grammar, file, method or "", encoding) if grammar else None
    if method and not opened:
        opened = menu()[0]
        opened.update({"title": f"{opened['title']} ({method})", "method": method})
    serve(opened, port, open_browser=not no_browser, time_limit=time_limit)
