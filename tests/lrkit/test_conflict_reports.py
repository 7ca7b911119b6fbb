import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import lrkit
from lrkit.conflicts.unifying_search import UnifyingSearch
from tests.commands import run

BAD = Path(__file__).parent / "bad-grammars"
NOT_LALR = 's: "<" row ">" | "<" col "]" | "[" col ">" | "[" row "]"; row: "n"; col: "n";'


def conflicts(text, **options):
    return lrkit.loads(text, allow_conflicts=True, **options).conflicts


@pytest.mark.parametrize("name", sorted(p.name for p in BAD.iterdir() if p.suffix != ".report"))
def test_a_bad_grammar_gets_exactly_its_report(name, monkeypatch):
    monkeypatch.chdir(BAD)
    result = run("lrkit", "check", name)
    expected = Path(name).with_suffix(".report").read_text("utf-8")
    assert f"{result.stderr}{result.stdout}exit status {result.exit_code}\n" == expected


def test_a_report_does_not_depend_on_the_hash_seed():
    command = [sys.executable, "-m", "lrkit", "check", "--json", BAD / "no-precedence.lr"]
    one, other = (
        subprocess.run(command, env={**os.environ, "PYTHONHASHSEED": seed}, capture_output=True)
        for seed in "12"
    )
    assert json.loads(one.stdout)["shift_reduce"] == 20
    assert one.stdout == other.stdout


def test_a_grammar_that_is_lr1_but_not_lalr_has_conflicts_only_under_lalr():
    assert lrkit.loads(NOT_LALR).conflicts == ()
    with pytest.raises(lrkit.GrammarError, match="ielr has none") as caught:
        lrkit.loads(NOT_LALR, method="lalr")
    assert [(c.kind, c.cause) for c in caught.value.conflicts] == [("reduce/reduce", "method")] * 2
    assert pickle.loads(pickle.dumps(caught.value)).conflicts == caught.value.conflicts


def test_no_conflict_is_settled_in_silence():
    with pytest.raises(lrkit.GrammarError) as caught:
        lrkit.loads('s: tag "k" "k" | "k" "!"; tag: ;')
    (conflict,) = caught.value.conflicts
    assert (conflict.kind, conflict.example, conflict.ambiguous) == ("shift/reduce", ("k",), False)


def test_an_expected_conflict_is_no_error():
    report = lrkit.loads('%expect 1\ns: s s | "a" ;').check()
    assert report.ok and [each.severity for each in report.diagnostics] == ["warning"]


@pytest.mark.parametrize(
    "name", ["no-precedence.lr", "dangling-else.lr", "textbook-operators.txt", "yacc-operators.y"]
)
def test_the_suggested_lines_can_be_pasted_into_the_file(name, tmp_path):
    (fix,) = {each.fix for each in lrkit.load(BAD / name, allow_conflicts=True).conflicts}
    (tmp_path / name).write_text("\n".join([*fix, (BAD / name).read_text()]))
    assert lrkit.load(tmp_path / name).conflicts == ()


def test_json_has_the_counts_and_each_conflict():
    result = run("lrkit", "check", BAD / "textbook-operators.txt", "--json", "--classes")
    found = json.loads(result.stdout)
    counts = [found[key] for key in ("rules", "states", "shift_reduce", "reduce_reduce")]
    assert (result.exit_code, counts) == (1, [4, 10, 4, 0])
    first = found["conflicts"][0]
    assert (first["state"], first["token"], first["ambiguous"]) == (7, "+", True)
    assert first["example"] == ["E", "+", "E", "+"]
    assert first["readings"][0]["derivation"][:4] == [["E", 3], ["E", None], ["+", None], ["E", 4]]
    assert set(found["classes"].values()) == {"no"}


def test_without_examples_no_cause_is_made_up():
    report = lrkit.loads(NOT_LALR, method="lalr", allow_conflicts=True).check(examples=False)
    assert {(c.example, c.ambiguous, c.cause) for c in report.conflicts} == {((), None, "unknown")}


def test_a_small_grammar_that_cannot_be_decided_gets_a_short_search(monkeypatch):
    searches, find = set(), UnifyingSearch.find
    monkeypatch.setattr(UnifyingSearch, "find", lambda s, *rest: searches.add(s) or find(s, *rest))
    assert {each.ambiguous for each in conflicts('s: "a" s "a" | "b" s "b" | ;')} == {None}
    assert searches.pop().steps < 20_000


def test_a_derivation_may_be_deeper_than_pythons_stack():
    chain = " ".join(f"r{n}: r{n + 1} ;" for n in range(1200))
    (conflict,) = conflicts(f's: r0 | "x" ; {chain} r1200: "x" ;')
    readings = json.loads(json.dumps(conflict.to_dict()))["readings"]
    assert conflict.ambiguous and max(len(each["derivation"]) for each in readings) > 1200


def test_what_precedence_settled_can_be_listed(tmp_path):
    (path := tmp_path / "g.lr").write_text('%nonassoc "<"\n%left "+"\ne: e ("<"|"+") e | "n" ;')
    lines = run("lrkit", "check", path, "--settled").stdout.splitlines()
    assert [line.split(": ", 1)[1] for line in lines[:-1]] == [
        'e: e "<" e • "<": error, as "<" is %nonassoc',
        'e: e "<" e • "+": shift, as "+" binds tighter than "<"',
        'e: e "+" e • "<": reduce, as "+" binds tighter than "<"',
        'e: e "+" e • "+": reduce, as "+" is %left',
    ]


@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        ('s: "(" s ")" | "x" ;', ["yes"] * 5),
        ('s: "a" s | "a" ;', ["no"] + ["yes"] * 4),
        ('s: l "=" r | r ; l: "*" r | "x" ; r: l ;', ["no"] * 2 + ["yes"] * 3),
        (NOT_LALR, ["no"] * 3 + ["yes"] * 2),
        ('%left "+"\ne: e "+" e | "n" ;', ["with precedence"] * 5),
    ],
)
def test_a_grammar_is_placed_among_the_five_classes(grammar, expected):
    classes = lrkit.loads(grammar).check().classes
    assert classes == dict(zip(("lr0", "slr", "lalr", "ielr", "lr1"), expected, strict=True))


def test_the_suggested_precedence_puts_calls_and_members_above_all():
    grammar = """
        %skip " "
        ?e: e ("in" | "+" | "??") e -> Binary | e "(" e ")" -> Call | e "." N -> Member | N ;
        N = /[a-z]/ ;
    """
    first = conflicts(grammar)[0]
    assert 'the place of "??" is a guess' in first.help
    parser = lrkit.loads("\n".join([grammar, *first.fix]))
    for text, last in {"x in f(y)": "f(y)", "a ?? b.c": "b.c", "a + b in c": "c"}.items():
        assert parser.parse(text).root.children[-1].text == last


def test_a_search_that_gives_up_does_not_blame_the_method(monkeypatch):
    monkeypatch.setattr("lrkit.conflicts.paths.MAX_STEPS", 1)
    grammar = 's: "(" a "x" | "(" b "x"; a: "y" "z"; b: "y" "z";'
    report = lrkit.loads(grammar, allow_conflicts=True).check()
    assert [(each.cause, each.ambiguous) for each in report.conflicts] == [("unknown", None)]
    assert "gave up" in report.diagnostics[-1].message


def test_an_ambiguity_between_the_last_of_many_actions_is_not_blamed_on_the_method():
    # SLR lets all five rules reduce on "x", but "x" can really follow only d and e.
    grammar = """s: a "1" | b "2" | c "3" | d "x" | e "x" | "p" a "x" | "q" b "x" | "r" c "x";
        a: "y"; b: "y"; c: "y"; d: "y"; e: "y";"""
    (conflict,) = lrkit.loads(grammar, method="slr", allow_conflicts=True).conflicts
    assert (conflict.cause, conflict.ambiguous) == ("ambiguity", True)
