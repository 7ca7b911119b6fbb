"""CI relies on these options of our conftest.py to run a sample of each test, and to skip none."""

import pytest

from tests.commands import ROOT

pytest_plugins = "pytester"

TESTS = """
import pytest

@pytest.mark.parametrize("n", range(100))
def test_many(n): pass

@pytest.mark.slow
def test_slow(): pass

def test_lacking_an_oracle():
    pytest.importorskip("an_absent_oracle")

def test_lacking_the_corpus(corpus): pass
"""


@pytest.mark.parametrize(
    ("options", "outcomes"),
    [
        ([], {"passed": 100, "skipped": 2}),
        (["--slow", "--sample=4"], {"passed": 5, "skipped": 2}),
        (["--sample=4", "--no-skips"], {"passed": 4, "skipped": 1, "failed": 1}),
    ],
)
def test_the_options_choose_what_runs_and_what_may_skip(pytester, monkeypatch, options, outcomes):
    monkeypatch.delenv("LRKIT_CORPUS", raising=False)
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    pytester.makeconftest((ROOT / "tests" / "conftest.py").read_text("utf-8"))
    pytester.makepyfile(TESTS)
    pytester.runpytest(*options).assert_outcomes(**outcomes)
