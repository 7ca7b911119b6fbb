import os
import sys
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path

import pytest

PACKAGES = ("lexkit", "lrkit", "treekit")


class SourceKernels:
    """Imports each kernel from its .py file, though a compiled module lies beside it."""

    @staticmethod
    def find_spec(name, path, target=None):
        if name.startswith(PACKAGES) and name.endswith("_kernel"):
            return FileFinder(path[0], (SourceFileLoader, [".py"])).find_spec(name)
        return None


def pytest_addoption(parser):
    parser.addoption("--interpreted", action="store_true", help="do not use the compiled kernels")


def pytest_configure(config):
    if config.getoption("--interpreted"):
        sys.meta_path.insert(0, SourceKernels)


@pytest.fixture(scope="session")
def corpus():
    """Other people's test data, which is not part of this repository."""
    if not os.environ.get("LRKIT_CORPUS"):
        pytest.skip("LRKIT_CORPUS does not name a folder of public test data")
    return Path(os.environ["LRKIT_CORPUS"])
