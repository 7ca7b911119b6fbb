import json
from pathlib import Path

import pytest

import lrkit
from tests.commands import run

CASES = Path(__file__).parent / "expression"
GRAMMAR = CASES / "grammar.txt"


@pytest.mark.parametrize("grammar", ["grammar.txt", "grammar.json"])
@pytest.mark.parametrize("case", range(1, 8))
def test_the_textbooks_traces_come_out_byte_for_byte(grammar, case):
    options = ("--method", "lr1", "--format", "tsv")
    result = run("lrkit", "trace", CASES / grammar, CASES / f"{case}.input", *options)
    assert result.stdout_bytes == (CASES / f"{case}.tsv").read_bytes()
    assert result.exit_code == (case >= 5)


def test_a_step_has_both_stacks_the_input_and_the_action():
    trace = lrkit.load(GRAMMAR, method="lr1").trace("1/2")
    step = trace[4]
    assert (step.states, step.symbols, step.input) == ([0, 2, 9], ["T", "/"], ["num", "$"])
    assert (step.action, step.kind, step.number, step.position) == ("shift 5", "shift", 5, 2)
    assert trace.reductions == ["F -> num", "T -> F", "F -> num", "T -> T / F", "E -> T"]
    assert trace.error is None


def test_json_and_the_list_of_reductions_agree():
    found = json.loads(run("lrkit", "trace", GRAMMAR, "-", "--format", "json", input="1").stdout)
    listed = run("lrkit", "trace", GRAMMAR, "-", "--format", "reductions", input="1").stdout
    assert found["reductions"] == listed.splitlines() == ["F -> num", "T -> F", "E -> T"]
    assert found["accepted"]
    last = {"states": [0, 1], "symbols": ["E"], "input": ["$"], "action": "accept"}
    assert found["steps"][-1] == last


def test_a_lexical_error_stands_in_the_input_as_its_text():
    result = run("lrkit", "trace", GRAMMAR, "-", "--format", "tsv", input="1 + ? 2")
    assert result.stdout.splitlines()[-1].split("\t")[1:] == ["E +", "? num $", "error"]
    assert result.stderr.startswith('<stdin>:1:5: error: unexpected character "?"')


def test_the_table_of_a_deep_parse_shows_only_the_tops_of_the_stacks():
    trace = lrkit.load(GRAMMAR).trace("(" * 300 + "1" + ")" * 300)
    assert max(map(len, trace.lines())) < 300
    assert max(len(step.states) for step in trace[295:305]) == 302


@pytest.mark.parametrize(
    "grammar",
    [
        's: e s "x" | f "y" ; e: ; f: ;',  # the stack grows for ever
        '%start s\nb: a ; a: b | "y" ; s: a ;',  # it stays as it is
    ],
)
def test_a_table_that_would_reduce_for_ever_gives_an_error(grammar):
    parser = lrkit.loads(grammar, allow_conflicts=True)
    with pytest.raises(lrkit.ParseError):
        parser.parse("y")
    assert parser.trace("y")[:9][-1].kind == "error"


def test_a_grammar_with_conflicts_is_traced_only_on_request(tmp_path):
    (path := tmp_path / "sum.txt").write_text("E -> E + E | id")
    refused = run("lrkit", "trace", path, "-", input="a+b")
    assert refused.exit_code == 2 and "--allow-conflicts" in refused.stderr
    assert run("lrkit", "trace", path, "-", "--allow-conflicts", input="a+b").exit_code == 0
