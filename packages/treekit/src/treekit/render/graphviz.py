"""Turns DOT into SVG by running Graphviz."""

from __future__ import annotations

import shutil
import subprocess
import sysconfig

from treekit._copied.plugins import PluginError, how_to_install

TIMEOUT_SECONDS = 120


def find_program() -> str:
    """The path of the system's `dot`, or else of the program that treekit's extra `svg` installs."""
    # A virtual environment's scripts are not on the PATH unless it is activated.
    beside_python = shutil.which("graphviz-pure", path=sysconfig.get_path("scripts"))
    program = shutil.which("dot") or beside_python or shutil.which("graphviz-pure")
    if program is None:
        instructions = how_to_install("treekit", "svg")
        raise PluginError(f"drawing SVG needs Graphviz; install its dot command, or {instructions}")
    return program


def to_svg(dot: str) -> str:
    """This is also the service `svg` in `lrkit.services`, with which lrkit draws its pictures."""
    try:
        process = subprocess.run(
            [find_program(), "-Tsvg"],
            input=dot.encode("utf-8", "backslashreplace"),
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise OSError(f"Graphviz took over {TIMEOUT_SECONDS} s; draw a smaller part") from None
    if process.returncode:
        raise OSError(f"Graphviz failed: {process.stderr.decode(errors='replace').strip()[:500]}")
    return process.stdout.decode()
