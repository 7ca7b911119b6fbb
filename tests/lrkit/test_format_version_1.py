import re
from pathlib import Path

import pytest

import lrkit
import lrkit.formats.lr
from tests.commands import ROOT

SAMPLES = Path(__file__).with_name("format-v1")


@pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")
@pytest.mark.parametrize(
    ("name", "codes"), [("sample", ["E2", "syntax"]), ("as-lark", []), ("words", [])]
)
def test_a_grammar_of_version_1_still_gives_the_same_tree(name, codes):
    parser = lrkit.load(SAMPLES / f"{name}.lr")
    for each in (parser, lrkit.loads(parser.to_lr())):
        tree = each.parse(SAMPLES / f"{name}.input", recover=True)
        assert tree.render("text") == (SAMPLES / f"{name}.tree").read_text("utf-8")
        assert [error.code for error in tree.errors] == codes


def percent_words(*paths):
    return {word for path in paths for word in re.findall(r"%[a-z-]+", path.read_text("utf-8"))}


def test_the_samples_and_the_reference_have_every_directive_and_option():
    folder = Path(lrkit.formats.lr.__file__).parent
    known = percent_words(folder / "parser.py", folder / "directives.py")
    assert percent_words(*SAMPLES.glob("*.lr")) == known
    assert percent_words(ROOT / "docs" / "grammar.md") == known
