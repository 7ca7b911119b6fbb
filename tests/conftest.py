import os
from pathlib import Path

import pytest

from tests.interpreted import use_interpreted_kernels


def pytest_addoption(parser):
    parser.addoption("--interpreted", action="store_true", help="do not use the compiled kernels")
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")


def pytest_configure(config):
    # Tests leave the user's cache alone. Those of the cache turn it on again, in a folder of theirs.
    os.environ.update(LRKIT_NO_CACHE="1", LEXKIT_NO_CACHE="1")
    if config.getoption("--interpreted"):
        use_interpreted_kernels()


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--slow"):
        pytest.skip("slow; run it with --slow")


@pytest.fixture(scope="session")
def corpus():
    """Other people's test data, which is not part of this repository."""
    if not os.environ.get("LRKIT_CORPUS"):
        pytest.skip("LRKIT_CORPUS does not name a folder of public test data")
    return Path(os.environ["LRKIT_CORPUS"])
