import importlib.util
import pickle
import subprocess
import sys

import attrs
import pytest

import lrkit
from tests.commands import EXAMPLES, run
from treekit import Ast

LABELS = "span self class class_ None _x x __init__ _1 walk render tuple str l Token Start AstNode"
LABELS += " ClassVar attrs treekit children ﬁ fi"
RULES = "if None object list Exception Any token Token visitor build attrs treekit annotations"
RULES += " TypeAlias ErrorNode I expr Expr größe"
LABELLED = " ".join(f'{label}="x"' for label in LABELS.split())

# Each has a grammar, its format and a text.
CASES = {
    "calc": ((EXAMPLES / "calc.lr").read_text(), "lr", "a = -(1 + b); print a, 2;"),
    "labels": (f"start: {LABELLED} last=start? ;", "lr", "x" * len(LABELS.split())),
    "rules": (
        f"start: all=({' | '.join(RULES.split())})* ;"
        + "".join(f'{rule}: it="{n}," ;' for n, rule in enumerate(RULES.split())),
        "lr",
        "".join(f"{n}," for n in range(len(RULES.split()))),
    ),
    "primes": ("E -> T E'\nE' -> + T E' | ε\nT -> E_\nE_ -> id", "arrow", "id + id"),
    "circle": ('?a: b | "1" -> a ; ?b: "(" x=a ")" | Q ; Q = /["\'\\\\]/ ;', "lr", '(")'),
    "yacc": ("%%\nmy.list-of: | my.list-of 'x' { } '\"' | error ';' ;", "yacc", 'x"'),
}
USE = """
from typing import assert_never, assert_type

import calc


class Names(calc.Visitor):
    def enter_Assign(self, node: calc.Assign) -> None:
        assert_type(node.name, calc.Token)


def size(statement: calc.Stmt) -> int:
    match statement:
        case calc.Assign(_, calc.Number(value)):
            return len(value)
        case calc.Assign():
            return 1
        case calc.Print(args):
            return len(assert_type(args, tuple[calc.Expr, ...]))
        case _:
            assert_never(statement)
"""


def parser_of(case):
    return lrkit.loads(CASES[case][0], format=CASES[case][1])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    for case in CASES:
        (folder / f"{case}.py").write_text(Ast(parser_of(case)).to_module(), "utf-8")
    (folder / "use.py").write_text(USE)
    return folder


def load(folder, case, monkeypatch):
    spec = importlib.util.spec_from_file_location(case, folder / f"{case}.py")
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, case, module)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize(
    "command", ["mypy --strict .", "ruff check --isolated --select E,F,W,B ."], ids=["mypy", "ruff"]
)
def test_they_pass_the_checkers(folder, command):
    pytest.importorskip(command.split()[0])
    arguments = [sys.executable, "-m", *command.split()]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("case", CASES)
def test_they_build_what_the_run_time_classes_do(folder, case, monkeypatch):
    module, tree = load(folder, case, monkeypatch), parser_of(case).parse(CASES[case][2])
    node = module.build(tree)
    assert type(node).__module__ == case
    assert repr(node) == repr(tree.to_ast())
    assert pickle.loads(pickle.dumps(node)) == node
    seen = []
    type("All", (module.Visitor,), {"enter": lambda _, each: seen.append(each)})().visit(node)
    assert seen == list(node.walk())


def test_awkward_labels_get_names_of_their_own():
    names = [field.name for field in attrs.fields(Ast(parser_of("labels")).Start)]
    assert names[:6] == ["span", "span_", "self_", "class_", "class__", "None_"]
    assert len(names) == len(LABELS.split()) + 2


def test_a_method_named_for_the_kind_overrides_that_of_the_base(folder, monkeypatch):
    module, seen = load(folder, "calc", monkeypatch), []

    class Mine(module.Visitor):
        def enter_program(self, node):
            seen.append(node.body)

    Mine().visit(module.build(parser_of("calc").parse("")))
    assert seen == [()]


def test_the_command_prints_the_module(folder):
    assert run("lrkit", "ast", EXAMPLES / "calc.lr").stdout == (folder / "calc.py").read_text()
