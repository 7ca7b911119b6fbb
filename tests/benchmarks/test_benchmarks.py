"""CI does not run the benchmarks, so this checks the parts of them that reach into lrkit."""

import lark
import pytest

from tests.benchmarks import building_jobs, starting
from tests.commands import EXAMPLES


@pytest.mark.slow
def test_lark_parses_c_with_the_grammar_that_it_is_timed_on():
    tree = lark.Lark(starting.c_for_lark(), parser="lalr").parse((EXAMPLES / "hello.c").read_text())
    assert "printf" in tree.scan_values(lambda token: True)


def test_the_search_job_names_an_ambiguity_as_bison_does(tmp_path):
    path = tmp_path / "sum.y"
    path.write_text("%%\ne: 'n' | e '+' e ;")
    assert building_jobs.search(path) == {"conflicts": 1, "examples": 1, "proved": [("+", 2)]}
