import runpy
import sys

import pytest

from tests.commands import EXAMPLES


@pytest.fixture
def example(tmp_path, monkeypatch, capsysbinary):
    """Runs an example on a file of these bytes, and gives its output or else its error."""

    def run(script, data, *arguments):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "in").write_bytes(data)
        monkeypatch.setattr(sys, "argv", [script, "in", *arguments])
        try:
            runpy.run_path(str(EXAMPLES / script), run_name="__main__")
        except SystemExit as error:
            return error.code
        return capsysbinary.readouterr().out

    return run


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ((EXAMPLES / "circle.calc").read_bytes(), b"12.56"),
        (b"a = -8 - 2 - 1; a = a * (1 + 1); print a, a / 4;", b"-22 -5.5"),
        (b"print " + b"(" * 3000 + b"7" + b")" * 3000 + b";", b"7"),
        (b"a = 1;\nprint b;", "in:2:7: error: b has no value"),
        (b"print 1 / 0;", "in:1:9: error: division by zero"),
    ],
    ids=range(5),
)
def test_the_interpreter_runs_programs(example, program, expected):
    assert example("interpreter.py", program).strip() == expected


def test_rename_keeps_comments_and_layout(example):
    before = b"# r is\r\nr =  2; # the r\r\nrr = r*r;"
    assert example("rename.py", before, "r", "q") == b"# r is\r\nq =  2; # the r\r\nrr = q*q;"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("a", "b", "in:1:5: error: b is in use already"),
        ("a", "print", "error: 'print' cannot be the name of a variable"),
        ("z", "y", "in: error: there is no variable z"),
    ],
)
def test_rename_refuses_to_break_a_program(example, old, new, message):
    assert example("rename.py", b"a = b;", old, new) == message
