import subprocess
import sys

import pytest

from tests.commands import ROOT

PACKAGES = ("lexkit", "lrkit", "treekit")


def sources(package):
    return ROOT / "packages" / package / "src" / package


def test_the_copies_of_a_module_are_identical():
    copies = {}
    for package in PACKAGES:
        for path in (sources(package) / "_copied").glob("*.p[yx]*"):
            copies.setdefault(path.name, []).append(path.read_bytes())
    assert "plugins.py" in copies
    assert [name for name, texts in copies.items() if len(texts) < 2 or len(set(texts)) > 1] == []


def without(package, code):
    """Runs code where a package's entry points cannot be seen."""
    prelude = f"""
import lrkit
lrkit._copied.plugins.installed()[:] = [
    entry for entry in lrkit._copied.plugins.installed() if not entry.origin.startswith({package!r})
]
parser = lrkit.load("arith")
"""
    done = subprocess.run([sys.executable, "-c", prelude + code], capture_output=True, text=True)
    return done.stdout + done.stderr


@pytest.mark.parametrize("package", ["lexkit", "treekit"])
def test_a_missing_partner_is_named_with_how_to_install_it(package):
    code = "print(parser.parse_tokens([('NUMBER', 42)], actions={}))\nparser.parse('1')"
    output = without(package, code)
    assert output.startswith("42\n")
    assert f"needs {package}, which is not installed" in output
    assert f'pip install "./packages/{package}"' in output
