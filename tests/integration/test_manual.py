import re
import shutil
from importlib import import_module

import click
import pytest

from tests.commands import EXAMPLES, ROOT
from tests.manual import PROGRAMS, run_page

PAGES = sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("packages/*/README.md"), ROOT / "README.md"])
WITH_NO_EXAMPLES = {
    "glossary.md",
    "contributing.md",
    "api.md",
    "architecture.md",
    "benchmarks.md",
    "limits.md",
    "workbench.md",
}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A folder to work in, which has what the examples read."""
    shutil.copytree(EXAMPLES, tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.filterwarnings("error::lrkit.GrammarWarning", "error::lexkit.RuleWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_examples_run_as_written(page, checkout):
    assert run_page(page) or page.name in WITH_NO_EXAMPLES


@pytest.mark.parametrize(
    "block",
    [
        "python\nassert 1 == 2",
        "sh\nlrkit check no-such-grammar",
        "sh\necho '[' | lrkit parse json - --format json | treekit render",
        "console\n$ echo 1 | lrkit tokens json - --format plain\nNUMBER 2",
        "console\n$ echo 1 | lrkit tokens json - --format plain",
    ],
)
def test_a_wrong_example_is_caught(block, checkout):
    (checkout / "page.md").write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError):
        run_page(checkout / "page.md")


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_reference_has_every_command_and_option(program):
    page = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    main = import_module(f"{program}.cli").main
    context = click.Context(main)
    for name in main.list_commands(context):
        assert f"`{program} {name}" in page
        parameters = main.get_command(context, name).params
        options = {option for each in parameters for option in each.opts if option[0] == "-"}
        assert options <= set(re.findall(r"`(-[\w-]+)", page))
