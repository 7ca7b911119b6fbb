"""python -m tests.benchmarks [SUITE...]

A suite is a module here with a function `run` that yields rows. Its docstring is its title.
"""

import platform
import sys
from importlib import import_module
from pathlib import Path

from tests.benchmarks.harness import print_table

SUITES = sorted(
    path.stem
    for path in Path(__file__).parent.glob("*.py")
    if "\ndef run(" in path.read_text("utf-8")
)


def main(names):
    if unknown := set(names) - set(SUITES):
        sys.exit(
            f"there is no suite {', '.join(sorted(unknown))}; choose from: {', '.join(SUITES)}"
        )
    if import_module("lrkit.runtime.driver_kernel").__file__.endswith(".py"):
        sys.exit("the kernels are not compiled: install a C compiler, then the packages again")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    for name in names or SUITES:
        suite = import_module(f"tests.benchmarks.{name}")
        print_table(f"{name}: {suite.__doc__.splitlines()[0]}", list(suite.run()))


if __name__ == "__main__":
    main(sys.argv[1:])
