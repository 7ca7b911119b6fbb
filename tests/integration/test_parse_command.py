import json

import pytest

from tests.commands import EXAMPLES, run


def test_the_bundled_example_prints_a_tree():
    result = run("lrkit", "parse", EXAMPLES / "calc.lr", EXAMPLES / "circle.calc")
    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout.splitlines()[:3] == [
        "program",
        "├─ body: Assign",
        '│  ├─ name: NAME "radius"',
    ]


def test_a_syntax_error_has_its_place_and_a_caret():
    result = run("lrkit", "parse", "json", "-", "--quiet", input='[1,\n\t"表" ?]')
    assert result.exit_code == 1
    message, line, caret = result.stderr.splitlines()[:3]
    assert message.startswith("<stdin>:2:6: error:")
    assert caret.index("^") == line.index("?") + 1  # the wide character takes two cells


def test_errors_can_be_had_as_json_or_as_codes():
    arguments = ("lrkit", "parse", "json", "-", "--quiet", "--errors")
    error = json.loads(run(*arguments, "json", input="\n[1 }").stderr)[0]
    assert (error["line"], error["column"], error["expected"]) == (2, 4, [",", "]"])
    assert run(*arguments, "codes", input="\n[1 }").stderr == "2 syntax\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["json", "absent.json"], "absent.json:1:1: error: cannot read the file"),
        (["json", "binary"], "binary:1:5: error: this is a binary file"),
        (["binary", "good.json"], "binary:1:5: error: this is a binary file"),
        (["bad.lr", "good.json"], "bad.lr:1:4: error: t is not defined"),
        (["jsno", "good.json"], "did you mean json?"),
        (["json", "good.json", "--format", "yaml"], "there is no renderer 'yaml'"),
        (["json", "good.json", "--method", "ll"], "there is no method 'll'"),
        (["json", "good.json", "--encoding", "none"], "not a text encoding"),
        (["json", "good.json", "--start", "objct"], "did you mean object?"),
    ],
)
def test_a_bad_call_file_or_grammar_exits_2(tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "binary").write_bytes(b"\x7fELF\0\1\2\0\xff")
    (tmp_path / "good.json").write_text("1")
    (tmp_path / "bad.lr").write_text("s: t ;")
    result = run("lrkit", "parse", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_one_bad_file_does_not_stop_the_others(tmp_path):
    (tmp_path / "good.json").write_text("1")
    result = run("lrkit", "parse", "json", tmp_path / "absent", tmp_path / "good.json")
    assert result.exit_code == 2
    assert 'NUMBER "1"' in result.stdout


@pytest.mark.parametrize("program", ["lexkit", "lrkit"])
def test_the_version_names_the_path_in_use(program, pytestconfig):
    line = run(program, "--version").stdout
    assert line.startswith(f"{program} 0.")
    if pytestconfig.getoption("--interpreted"):
        assert "(interpreted kernels)" in line
