"""Runs the command lines in this process, so that they use the kernels under test."""

from importlib import import_module
from pathlib import Path

from click.testing import CliRunner

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "docs" / "examples"


def run(program, *arguments, input=None):
    """The result has `.exit_code`, `.stdout` and `.stderr`. A traceback fails the test."""
    main = import_module(f"{program}.cli").main
    return CliRunner().invoke(main, list(map(str, arguments)), input, catch_exceptions=False)
