"""Prints a constraints file that pins each lower bound in the pyproject.toml files.

uv's `--resolution lowest-direct` cannot do this, because to an installer the requirements of the
three packages are not direct.
"""

import re
import tomllib
from pathlib import Path

root = Path(__file__).parent.parent
pins = set()
for path in (root / "pyproject.toml", *root.glob("packages/*/pyproject.toml")):
    settings = tomllib.loads(path.read_text("utf-8"))
    requirements = settings["build-system"]["requires"] + settings["project"]["dependencies"]
    for extra in settings["project"].get("optional-dependencies", {}).values():
        requirements += extra
    for requirement in requirements:
        if bound := re.match(r"([\w.-]+)[^;@]*?>=\s*([\w.]+)", requirement):
            # If two files give different bounds, the pins conflict and the install fails.
            pins.add(f"{bound[1]}=={bound[2]}")
print(*sorted(pins), sep="\n")
