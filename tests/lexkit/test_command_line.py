import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from lexkit import Rule, literals, skip
from lexkit._copied import plugins
from lexkit.cli import main
from lexkit.scanner import scan_kernel
from tests.lexkit.random_rules import spec


def run(*arguments, text=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input=text, catch_exceptions=False)


def test_the_table_has_a_line_for_each_token():
    result = run("scan", "c", "-", text='int a =\n"\x1b";')
    assert result.exit_code == 0
    assert result.stdout.splitlines() == [
        "1:1    int         int",
        "1:5    IDENTIFIER  a",
        "1:7    =           =",
        '2:1    STRING      "\\x1b"',
        "2:4    ;           ;",
    ]


def test_pairs_show_the_kind_where_there_are_no_codes():
    assert run("scan", "c", "-", "--format", "pairs", text="a").stdout == "< a , IDENTIFIER >\n"


@pytest.mark.parametrize("text", ["", "a", 'a /* "\n */ 汉 @\n'])
def test_json_with_trivia_holds_the_whole_text(text):
    tokens = json.loads(run("scan", "c", "-", "--format", "json", "--trivia", text=text).stdout)
    assert "".join(token["text"] for token in tokens) == text
    assert all(text[token["start"] : token["end"]] == token["text"] for token in tokens)


def test_errors_go_to_standard_error_and_tokens_still_come():
    result = run("scan", "c", "-", text="a = 08;")
    assert result.exit_code == 1
    assert len(result.stdout.splitlines()) == 4
    assert result.stderr.splitlines() == [
        "<stdin>:1:5: error: 8 is not an octal digit",
        "    1 | a = 08;",
        "      |     ^~",
    ]


def test_a_bad_file_does_not_stop_the_others(tmp_path):
    (tmp_path / "a.c").write_text("a @")
    files = [tmp_path / "gone.c", tmp_path, tmp_path / "a.c"]
    result = run("scan", "c", *files, "--format", "json", "--errors", "json")
    assert result.exit_code == 2
    assert [token["file"] for token in json.loads(result.stdout)] == [str(files[2])] * 2
    errors = json.loads(result.stderr)
    assert [error["code"] for error in errors] == ["unreadable"] * 2 + ["unexpected-character"]
    assert run("scan", "c", *files).stdout.startswith(f"{files[2]}:1:1 ")


def test_the_encoding_can_be_named():
    source = '"汉"'.encode("gbk")
    assert "--encoding" in run("scan", "c", "-", text=source).stderr
    assert '"汉"' in run("scan", "c", "-", "--encoding", "gbk", text=source).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["cc", "-"], "c, c-course"), (["c", "-", "--backend", "x"], "dfa, regex"), (["c"], "FILE")],
)
def test_a_bad_call_says_what_would_do(arguments, message):
    result = run("scan", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr


def test_show_prints_dot():
    assert run("show", "c-course").stdout.startswith("digraph lexer {")


def test_the_version_names_the_kernels_in_use():
    path = "interpreted" if scan_kernel.__file__.endswith(".py") else "compiled"
    assert f"({path} kernels)" in run("--version").stdout


def test_a_closed_pipe_ends_it_quietly(tmp_path):
    (tmp_path / "a.c").write_text("a\n" * 50_000)
    command = [sys.executable, "-m", "lexkit", "scan", "c-course", tmp_path / "a.c"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


@pytest.fixture
def lend(monkeypatch):
    """Puts a function, or nothing, in the place of lrkit's grammar reader."""
    names, load, group = plugins.names, plugins.load, "lexkit.services"

    def lend(reader):
        lent = ["grammar"] if reader else []
        monkeypatch.setattr(plugins, "names", lambda g: lent if g == group else names(g))
        monkeypatch.setattr(plugins, "load", lambda g, n: reader if g == group else load(g, n))

    return lend


def test_a_grammar_gives_its_tokens(lend):
    lend(lambda path, encoding: spec([*literals("+"), Rule("N", r"\d+"), skip(" ")]))
    result = run("scan", "sum.lr", "-", "--format", "pairs", text="1 +")
    assert result.stdout == "< 1 , N >\n< + , + >\n"


def test_a_grammar_may_ask_for_the_c_lexer(lend):
    lend(lambda path, encoding: spec([], declared=["FLOAT"], lexer="c"))
    assert run("scan", "c.lr", "-", "--format", "pairs", text="/**/1.").stdout == "< 1. , FLOAT >\n"


def test_a_bad_grammar_is_reported(lend):
    def refuse(path, encoding):
        raise ValueError(f"{path}:1:1: error: no rules")

    lend(refuse)
    result = run("show", "bad.lr")
    assert (result.exit_code, result.stderr) == (2, "bad.lr:1:1: error: no rules\n")
    lend(lambda path, encoding: spec([Rule("PAD", "_*")]))
    assert "bad.lr: error: PAD matches the empty string" in run("show", "bad.lr").stderr


def test_without_lrkit_a_grammar_says_what_to_install(lend):
    lend(None)
    result = run("scan", "sum.lr", "-")
    assert result.exit_code == 2
    assert 'pip install "./packages/lrkit"' in result.stderr
