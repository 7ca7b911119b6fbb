import ast
import subprocess
import sys

import pytest

from tests.commands import ROOT

PACKAGES = ("lexkit", "lrkit", "treekit")


def sources(package):
    return ROOT / "packages" / package / "src" / package


@pytest.mark.parametrize("package", PACKAGES)
def test_no_package_imports_another(package):
    imported = set()
    for path in sources(package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module:
                imported.add(node.module.partition(".")[0])
    assert imported & set(PACKAGES) == {package}


@pytest.mark.parametrize("module", ["source.py", "plugins.py", "terminal.py"])
def test_the_repeated_modules_are_identical(module):
    assert len({(sources(package) / module).read_bytes() for package in PACKAGES}) == 1


def test_actions_and_transformers_share_one_binding():
    assert len({(sources(package) / "binding.py").read_bytes() for package in PACKAGES[1:]}) == 1


def without(package, code):
    """Runs code where a package's entry points cannot be seen."""
    prelude = f"""
import lrkit
lrkit.plugins.installed()[:] = [
    entry for entry in lrkit.plugins.installed() if not entry.origin.startswith({package!r})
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
