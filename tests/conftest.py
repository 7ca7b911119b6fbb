import os
from pathlib import Path

import pytest

from tests.interpreted import use_interpreted_kernels


def pytest_addoption(parser):
    parser.addoption("--interpreted", action="store_true", help="do not use the compiled kernels")
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")
    parser.addoption(
        "--sample", type=int, metavar="N", help="run at most N cases of each test, evenly spread"
    )
    parser.addoption(
        "--no-skips", action="store_true", help="fail a test that lacks a program or a package"
    )


def pytest_configure(config):
    # Tests leave the user's cache alone. Those of the cache turn it on again, in a folder of theirs.
    os.environ.update(LRKIT_NO_CACHE="1", LEXKIT_NO_CACHE="1")
    if config.getoption("--interpreted"):
        use_interpreted_kernels()


@pytest.hookimpl(trylast=True)  # The sample is drawn from what -k and -m have left.
def pytest_collection_modifyitems(config, items):
    kept = items
    if not config.getoption("--slow"):
        kept = [item for item in kept if not item.get_closest_marker("slow")]
    if size := config.getoption("--sample"):
        kept = sample(kept, size)
    config.hook.pytest_deselected(items=list(set(items) - set(kept)))
    items[:] = kept


def sample(items, size):
    """Keeps every test function, so that each oracle is still consulted, but not every case."""
    cases = {}
    for item in items:
        cases.setdefault((item.path, item.originalname), []).append(item)
    chosen = {each[n * len(each) // size] for each in cases.values() for n in range(size)}
    return [item for item in items if item in chosen]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    # The corpus is not ours to install, so a test may always skip for want of it.
    if item.config.getoption("--no-skips") and "corpus" not in item.fixturenames:
        fail_if_skipped(report)
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if collector.config.getoption("--no-skips"):
        fail_if_skipped(report)
    return report


def fail_if_skipped(report):
    if report.skipped and not hasattr(report, "wasxfail"):
        _, _, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"{reason}, and --no-skips is given"


@pytest.fixture(scope="session")
def corpus():
    """Other people's test data, which is not part of this repository."""
    if not os.environ.get("LRKIT_CORPUS"):
        pytest.skip("LRKIT_CORPUS does not name a folder of public test data")
    return Path(os.environ["LRKIT_CORPUS"])
