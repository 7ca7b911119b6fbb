"""What a Lark grammar gains here, and how a bad one is refused."""

import pytest

import lrkit
from lrkit.formats.lark import library
from tests.commands import run


def test_filtered_tokens_stay_in_the_text():
    root = lrkit.loads('start: "(" /a/ ")"\n%ignore " "', "lark").parse("( a )").root
    assert (root.text, [child.text for child in root.children]) == ("( a )", ["a"])


def test_check_explains_what_lark_settles_in_silence(tmp_path):
    (tmp_path / "sum.lark").write_text('start: start "+" start | "1"\n')
    done = run("lrkit", "check", tmp_path / "sum.lark")
    assert done.exit_code == 1
    assert "1 shift/reduce conflict" in done.stdout
    assert "two derivations" in done.stderr


def test_the_command_line_takes_the_names_for_indentation(tmp_path):
    path = tmp_path / "blocks.lark"
    path.write_text("start: /a/ EOL [IN start OUT]\nEOL: /\\n */\n%declare IN OUT\n")
    assert (
        run("lrkit", "parse", path, "-", "--indent", "EOL,IN,OUT", input="a\n a\n").exit_code == 0
    )
    assert "no pattern for IN" in run("lrkit", "parse", path, "-", input="a\n a\n").stderr


def test_a_given_folder_stands_in_for_import_paths(tmp_path):
    (tmp_path / "words.lark").write_text("WORD: /\\w+/\n")
    parser = lrkit.loads("start: WORD\n%import words.WORD", "lark", folder=tmp_path)
    assert parser.parse("hello").root.children[0].kind == "WORD"


def test_larks_own_grammars_are_refused_by_name_without_lark(monkeypatch):
    monkeypatch.setattr(library, "find_spec", lambda name: None)
    with pytest.raises(lrkit.GrammarError, match=r"python\.lark comes with Lark"):
        lrkit.loads("start: NAME\n%import python.NAME", "lark")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ('start: "a"\n%include x', 2, "there is no directive %include"),
        ("start: X\n%import common.NUMBR", 2, "common has no NUMBR"),
        ("start: X\n%import .missing.X", 2, "there is no file"),
        ('start: "a"\n%override b: "c"', 2, "there is no b to override"),
        ('start: "a"\nstart: "b"', 2, "start is defined twice"),
        ('start: A\nA: "a" A', 2, "the terminal A uses itself"),
        ("start: A\nA: start", 2, "a terminal cannot use the rule start"),
        ("start: A\nA: /a*/", 2, "matches the empty string"),
        ("start: A\nA: /(a/", 2, "bad pattern for A"),
        ('start: "a"~2000', 1, "the limit of 1,000"),
        ('start: ("a" -> b)', 1, "only a whole alternative"),
        ('start: t{"a", "b"}\nt{x}: x', 1, "t takes 1 argument"),
        ('start: t{"a"}\nt{x}: x | t{t{x}}', 2, "expands without end"),
        ("start: a\na: b", 2, "b is not defined"),
    ],
)
def test_a_bad_grammar_is_refused_at_its_fault(tmp_path, text, line, message):
    with pytest.raises(lrkit.GrammarError) as raised:
        lrkit.loads(text, "lark", folder=tmp_path)
    (fault,) = raised.value.diagnostics
    assert fault.line == line
    assert message in fault.message
