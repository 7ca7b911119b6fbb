"""Runs Python and the command lines as processes of their own, with the kernels under test."""

import os
import subprocess
import sys

from tests.commands import ROOT
from tests.interpreted import SourceKernels


def python(code):
    """The arguments that run this code."""
    if SourceKernels in sys.meta_path:
        path = str(ROOT / "tests" / "interpreted.py")
        code = f"import runpy; runpy.run_path({path!r})['use_interpreted_kernels']()\n{code}"
    return [sys.executable, "-c", code]


def command(program, *arguments):
    start = f"from {program}.cli import main; main(prog_name={program!r})"
    return [*python(start), *map(str, arguments)]


def finish(arguments, input="", cwd=None, **variables):
    """The result has `.returncode`, `.stdout` and `.stderr`."""
    return subprocess.run(
        arguments,
        input=input,
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in variables.items()},
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
