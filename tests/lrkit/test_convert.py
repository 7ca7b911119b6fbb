"""`lrkit convert` writes any grammar as `.lr`, with the same table and the same trees."""

import pytest

import lrkit
from lrkit.languages import JSON
from tests.commands import EXAMPLES, run
from tests.lrkit.lark_features import FEATURES, MODULE
from tests.lrkit.lark_oracle import our_tree
from tests.lrkit.random_foreign_grammars import random_lark, random_yacc
from tests.lrkit.test_lark_against_lark import BLOCKS, OUTLINES
from tests.lrkit.test_yacc import PATTERNS, SUMS
from tests.lrkit.test_yacc_against_bison import CORNERS

pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")

MODES = r"""
%skip /\s+/
%display WORD "a word"
%right "^"
?start: parts=many<part> | left=start "^" right=start -> Power ;
part: WORD | OPEN _text* CLOSE ;
_text: TEXT ;
many<x>: x ("," x)* ;
WORD = /[a-z\/]+/i %priority 1 ;
OPEN = "<" %push quoted ;
TEXT = /[^>]+/ %in quoted ;
CLOSE = ">" %in quoted %pop ;
"""

JSON_GRAMMAR = """{
  "terminal": ["id", "+"], "non_terminal": ["E"], "start_symbol": "E", "production": ["E -> E + id | id"]
}"""

FILES = {
    "calc.lr": ((EXAMPLES / "calc.lr").read_text(), [(EXAMPLES / "circle.calc").read_text()]),
    "json.lr": (JSON.read_text(), ['{"a": [1, null]}']),
    "modes.lr": (MODES, ["a/B, < c > ^ d ^ e"]),
    "importer.lr": (PATTERNS, ["let 1 => 2 + 3 * 4"]),
    "odd names.y": ("%%\n_s.t: _u {} '\\n' \"`\" ; _u: 'a' | %empty", ["a\n`", "\n`"]),
    "textbook.txt": ("E -> E + T | T\nT -> ( E ) | id\n", ["id + ( id )"]),
    "sums.json": (JSON_GRAMMAR, ["id + id"]),
    "blocks.lark": (BLOCKS, OUTLINES),
    **{f"{number}.lark": case for number, case in enumerate(FEATURES.values())},
}


def assert_alike(original, converted, texts=()):
    assert converted._tables.parse_table == original._tables.parse_table
    for text in texts:
        assert our_tree(converted, text) == our_tree(original, text)


@pytest.mark.parametrize("name", FILES)
def test_every_format_becomes_one_file(tmp_path, name):
    grammar, texts = FILES[name]
    for each, text in {name: grammar, "sums.y": SUMS, "module.lark": MODULE}.items():
        (tmp_path / each).write_text(text, "utf-8")
    done = run("lrkit", "convert", tmp_path / name)
    assert (done.exit_code, done.stderr) == (0, "")
    original, converted = lrkit.load(tmp_path / name), lrkit.loads(done.stdout)
    assert our_tree(original, texts[0])
    assert_alike(original, converted, texts)


def test_yacc_grammars():
    for grammar in [*CORNERS.values(), *map(random_yacc, range(60))]:
        original = lrkit.loads(grammar, "yacc")
        assert_alike(original, lrkit.loads(original.to_lr()))


def test_random_lark_grammars():
    for grammar, texts in map(random_lark, range(25)):
        original = lrkit.loads(grammar + '%extend start: "z"', "lark")
        assert_alike(original, lrkit.loads(original.to_lr()), texts)


def test_the_commands_options_are_written_into_the_file(tmp_path):
    (tmp_path / "if.lr").write_text('top: s ";" ;\ns: "i" s | "i" s "e" s | "x" ;')
    options = ["--method", "lr1", "--start", "s", "--lexer", "regex", "--allow-conflicts"]
    converted = run("lrkit", "convert", tmp_path / "if.lr", *options).stdout
    original = lrkit.load(tmp_path / "if.lr", method="lr1", start="s", allow_conflicts=True)
    assert_alike(original, lrkit.loads(converted), ["ixex"])
    assert "%lexer regex" in converted


def test_a_lark_grammar_settles_its_conflicts_only_if_it_has_some():
    assert "%settle" not in lrkit.loads('start: "a"', "lark").to_lr()
    tied = lrkit.loads('start: start start | "a"', "lark", allow_conflicts=True)
    assert "%settle" in tied.to_lr()
