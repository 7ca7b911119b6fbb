"""Turns DOT into SVG with Graphviz. lrkit borrows this through an entry point."""

from __future__ import annotations

import shutil
import subprocess
import sysconfig

from treekit._copied.plugins import PluginError, how_to_install

TIMEOUT_SECONDS = 120


def find_program() -> str:
    """The system's `dot`, else the one that the extra `svg` installs."""
    beside_python = shutil.which("graphviz-pure", path=sysconfig.get_path("scripts"))
    program = shutil.which("dot") or beside_python or shutil.which("graphviz-pure")
    if program is None:
        how = how_to_install("treekit", "svg")
        raise PluginError(f"drawing SVG needs Graphviz; install its dot command, or {how}")
    return program


def to_svg(dot: str) -> str:
    try:
        done = subprocess.run(
            [find_program(), "-Tsvg"],
            input=dot.encode("utf-8", "backslashreplace"),
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise OSError(f"Graphviz took over {TIMEOUT_SECONDS} s; draw a smaller part") from None
    if done.returncode:
        raise OSError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()[:500]}")
    return done.stdout.decode()
