import json

import pytest

from tests.commands import EXAMPLES, run

CIRCLE = EXAMPLES / "circle.calc"


def parsed(format, *files):
    return run("lrkit", "parse", EXAMPLES / "calc.lr", *files, "--format", format).stdout


@pytest.mark.parametrize("format", ["text", "sexp", "json", "postorder", "dot"])
def test_render_prints_what_the_parser_would(format):
    done = run("treekit", "render", "--format", format, input=parsed("json", CIRCLE, CIRCLE))
    assert (done.exit_code, done.stdout) == (0, parsed(format, CIRCLE, CIRCLE))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_shell_loads(tmp_path, encoding):
    (tmp_path / "tree.json").write_text(parsed("json", CIRCLE), encoding, newline="\r\n")
    assert run("treekit", "render", tmp_path / "tree.json", "--depth", 0).stdout == "program …\n"


def test_query_prints_captures_or_else_matches():
    tree = parsed("json", CIRCLE)
    done = run("treekit", "query", "(Assign name: _ @n) (Print)", input=tree)
    assert done.stdout.splitlines() == [
        f'{CIRCLE}:2:1: @n NAME "radius"',
        f'{CIRCLE}:3:1: Print "print 3.14 * radius * radius;"',
    ]
    done = run("treekit", "query", "(Assign (Number)+ @n (Group)? @g)", "--format=json", input=tree)
    captures = json.loads(done.stdout)["captures"]
    assert (captures["n"][0]["text"], captures["n"][0]["column"], captures["g"]) == ("2", 10, None)


@pytest.mark.parametrize(
    ("arguments", "format", "message"),
    [
        (["render"], "text", "<stdin>:1:1: error: this is not a tree in JSON"),
        (["render", "absent.json"], "json", "cannot read the file"),
        (["render", "--format", "png"], "json", "there is no renderer 'png'; choose from: dot"),
        (["query", "(Asign)"], "json", "<query>:1:2: error: the grammar has no kind Asign"),
    ],
)
def test_a_bad_call_gets_one_line(arguments, format, message):
    done = run("treekit", *arguments, input=parsed(format, CIRCLE))
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
