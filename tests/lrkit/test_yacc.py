"""What a yacc grammar can do once it is read, and how a bad one is refused."""

import json

import pytest

import lrkit
from tests.commands import run

SUMS = r"""
%{
#include "sums.h"
%}
%token <int> NUM "number"
%token ARROW "=>" LET "let"
%left '+'
%left '*'
%%
top: sum | LET NUM ARROW { enter(); } sum { leave("}"); } ;
sum: sum[left] '+' sum[right] | sum '*' sum | "number" | '(' error ')' ;
"""
PATTERNS = '%import "sums.y"\n%skip /\\s+/\nNUM = /[0-9]+/ ;\n'
DANGLING = "%%\ns: 'i' s | 'i' s 'e' s | 'x' ;"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "sums.y").write_text(SUMS)
    (tmp_path / "sums.lr").write_text(PATTERNS)
    return tmp_path


def test_tokens_are_parsed_with_no_patterns(folder):
    tokens = [("NUM", 1), "+", ("NUM", 2), "*", ("NUM", 3)]
    (total,) = lrkit.load(folder / "sums.y").parse_tokens(tokens).root.children
    assert (total["left"].text, total["right"].text) == ("1", "2 * 3")


def test_a_small_file_adds_the_patterns(folder):
    root = lrkit.load(folder / "sums.lr").parse("let 7 => 1 * 20 + 3").root
    assert [child.kind for child in root.children] == ["LET", "NUM", "ARROW", "$@1", "sum"]
    assert root.children[-1]["left"].text == "1 * 20"


@pytest.mark.parametrize("text", ["1+2", "number"])
def test_text_without_patterns_names_the_tokens_that_lack_them(folder, text):
    done = run("lrkit", "parse", folder / "sums.y", "-", input=text)
    assert done.exit_code == 1
    assert "the grammar gives no pattern for NUM" in done.stderr
    assert "%import" in done.stderr


def test_a_lexer_with_patterns_of_its_own_misses_none():
    parser = lrkit.loads("%token IDENTIFIER\n%%\ns: IDENTIFIER ';'", "yacc", lexer="c")
    assert parser.parse("x;").text == "x;"
    with pytest.raises(lrkit.ParseError) as raised:
        parser.parse(";")
    assert "pattern" not in str(raised.value)


@pytest.mark.parametrize("view", ["first", "follow", "items", "table", "graph"])
def test_the_views_work_at_once(folder, view):
    done = run("lrkit", "show", folder / "sums.y", view)
    assert done.exit_code == 0
    assert "sum" in done.stdout


def test_conflicts_are_settled_with_a_warning():
    with pytest.warns(lrkit.GrammarWarning, match="1 shift/reduce"):
        parser = lrkit.loads(DANGLING, "yacc")
    assert [child.text for child in parser.parse("iixex").root.children] == ["i", "ixex"]


@pytest.mark.parametrize(("line", "status"), [("", 1), ("%expect 1", 0), ("%expect 2", 1)])
def test_check_holds_the_count_against_expect(tmp_path, line, status):
    (tmp_path / "if.yy").write_text(f"{line}\n{DANGLING}")
    done = run("lrkit", "check", tmp_path / "if.yy", "--json")
    assert (done.exit_code, json.loads(done.stdout)["shift_reduce"]) == (status, 1)


def test_the_files_own_method_is_the_default():
    parser = lrkit.loads("%define lr.type canonical-lr\n%%\ns: 'a'", "yacc")
    assert parser.check().method == "lr1"


def test_glr_is_named_as_missing():
    with pytest.warns(lrkit.GrammarWarning, match="%glr-parser is not supported"):
        lrkit.loads("%glr-parser\n%%\ns: 'a' %dprec 1 | %?{ ok } 'b' %merge <f>", "yacc")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("%tokn A\n%%\ns: A", 1, "there is no declaration %tokn"),
        ("%%\ns: 'a' { if (x) {\n}", 2, 'this "{" is never closed'),
        ("%{\nint x;\n%%\ns: 'a'", 1, 'this "%{" is never closed'),
        ("%%\ns: 'a' /* b", 2, 'this "/*" is never closed'),
        ("%%\ns: '\\q'", 2, "unknown escape"),
        ("%token A\n%%\ns: A\n | B", 4, "B is not defined"),
        ("%token A\ns: A", 2, 'expected a declaration or "%%"'),
        ("%token A\n%%\n", 1, "no rules"),
    ],
)
def test_a_bad_file_is_refused_at_its_fault(text, line, message):
    with pytest.raises(lrkit.GrammarError) as raised:
        lrkit.loads(text, "yacc")
    (fault,) = raised.value.diagnostics
    assert fault.line == line
    assert message in fault.message


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("latin-1", "\r")]
)
def test_a_file_is_read_however_it_was_saved(folder, encoding, line_end):
    saved = folder / "saved.y"
    saved.write_text("/* café */" + SUMS, encoding, newline=line_end)
    assert lrkit.load(saved).to_lr() == lrkit.load(folder / "sums.y").to_lr()
