"""`lrkit plugins` lists the installed plugins, and tries to load each."""

from __future__ import annotations

import json
import sys

import click

from lrkit._copied import plugins as registry
from lrkit._copied.terminal import EXIT_BAD_INPUT, EXIT_OK, align_columns, write_lines


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the plugins as a JSON array.")
def plugins(as_json: bool) -> None:
    """List the installed plugins and where each is from. Exit with 1 if one cannot be used."""
    rows = [{**entry._asdict(), "problem": _load_error(entry)} for entry in registry.installed()]
    if as_json:
        print(json.dumps(rows))
    else:
        keys = ("group", "name", "origin", "target", "problem")
        write_lines(align_columns([row[key] or "" for key in keys] for row in rows))
    sys.exit(EXIT_BAD_INPUT if any(row["problem"] for row in rows) else EXIT_OK)


def _load_error(entry: registry.Entry) -> str | None:
    """Why a plugin cannot be loaded, or None if it can."""
    try:
        registry.load(entry.group, entry.name)
    except registry.PluginError as error:
        return str(error)
    return None
