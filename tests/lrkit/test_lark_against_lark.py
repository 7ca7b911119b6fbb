"""A Lark grammar gives the trees that the installed Lark gives, and refuses the same texts."""

import random
from pathlib import Path

import lark
import pytest

import lrkit
from lrkit.formats.lark.library import MODULES
from tests.lrkit.lark_features import FEATURES, MODULE
from tests.lrkit.lark_oracle import Indenter, larks_parser, larks_tree, our_tree
from tests.lrkit.random_foreign_grammars import random_lark

pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")

BUNDLED = Path(lark.__file__).parent / "grammars"

BLOCKS = r"""
start: _NL? line+
line: NAME ["(" NAME* ")"] _NL [_INDENT line+ _DEDENT]
NAME: /\w+/
_NL: /(\r?\n[\t ]*|#[^\n]*)+/
%ignore " "
%declare _INDENT _DEDENT
"""
OUTLINES = [
    "a\n  b\n    c\n  d\ne\n",
    "\na\n\tb\n        c\n",
    "a (b\nc\n   d)\n  e\n",
    "a # one\n# two\n  b\n\n  c\n",
    "a\n    b\n  c\n",
    "a\n  b",
]


@pytest.fixture
def save(tmp_path):
    def save(grammar):
        (tmp_path / "module.lark").write_text(MODULE)
        (tmp_path / "main.lark").write_text(grammar + "\n", "utf-8")
        return tmp_path / "main.lark"

    return save


def assert_same_trees(ours, theirs, texts):
    assert larks_tree(theirs, texts[0])
    for text in texts:
        assert our_tree(ours, text) == larks_tree(theirs, text), text


@pytest.mark.parametrize("lexer", ["dfa", "regex"])
@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature(save, feature, lexer):
    grammar, texts = FEATURES[feature]
    path = save(grammar)
    assert_same_trees(lrkit.load(path, lexer=lexer), larks_parser(path), texts)


def test_declaring_the_indenters_tokens_turns_indentation_on(save):
    path = save(BLOCKS)
    assert_same_trees(lrkit.load(path), larks_parser(path, postlex=Indenter()), OUTLINES)


def test_indentation_can_be_turned_off(save):
    path = save(BLOCKS)
    assert_same_trees(lrkit.load(path, indent=()), larks_parser(path), OUTLINES[:4])


def test_indentation_takes_other_names(save):
    class Renamed(Indenter):
        NL_type, INDENT_type, DEDENT_type = "_EOL", "_IN", "_OUT"

    path = save(BLOCKS.replace("_NL", "_EOL").replace("_INDENT", "_IN").replace("_DEDENT", "_OUT"))
    ours = lrkit.load(path, indent=("_EOL", "_IN", "_OUT"))
    assert_same_trees(ours, larks_parser(path, postlex=Renamed()), OUTLINES)


@pytest.mark.parametrize("module", MODULES)
def test_library_terminals_match_and_rank_alike(save, module):
    rng = random.Random(1)
    pieces = [*'019aefFZ_+-.."\\ \t\r\n\f\xa0#', "/*", "*/", "//", "--", "1e5"]
    names = [name for name in MODULES[module] if not name.startswith("_")]
    for chosen in [*([name] for name in names), *(rng.sample(names, 2) for _ in names), names]:
        path = save(
            f"start: ({' | '.join(chosen)} | OTHER)+\nOTHER.-1: /./s\n"
            f"%import {module} ({', '.join(chosen)})"
        )
        texts = ["".join(rng.choices(pieces, k=60)) for _ in range(10)]
        assert_same_trees(lrkit.load(path), larks_parser(path), texts)


def test_larks_grammar_of_itself():
    path = BUNDLED / "lark.lark"
    texts = [MODULE, BLOCKS, *(grammar + "\n" for grammar, _ in FEATURES.values())]
    assert_same_trees(lrkit.load(path), larks_parser(path), texts)


def test_larks_grammar_of_python():
    path = BUNDLED / "python.lark"
    theirs = larks_parser(path, start="file_input", postlex=lark.indenter.PythonIndenter())
    texts = [Path(__file__).read_text("utf-8")]
    assert_same_trees(lrkit.load(path, start="file_input"), theirs, texts)


def test_random_grammars(save):
    trees = 0
    for seed in range(100, 220):
        grammar, texts = random_lark(seed)
        path = save(grammar)
        try:
            theirs = larks_parser(path)
        except lark.GrammarError:
            continue
        try:
            ours = lrkit.load(path)
        except lrkit.GrammarError as error:
            assert "start derives no text" in str(error), seed
            continue
        # Lark may loop for ever on a cycle, and it lexes for rules that derive no text.
        if {"cycle", "unproductive-rule"}.isdisjoint(warning.code for warning in ours.warnings):
            for text in texts:
                expected = larks_tree(theirs, text)
                assert our_tree(ours, text) == expected, (seed, text)
                trees += expected is not None
    assert trees > 300
