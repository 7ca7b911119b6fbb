import enum
import operator
import pickle
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import lexkit
import lrkit
import treekit

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "^": operator.pow}


class Calc:
    def Binary(self, left, op, right):
        return OPERATORS[op](left, right)

    def Unary(self, op, operand):
        return -operand if op == "-" else operand

    def Number(self, value):
        return int(value)


@pytest.fixture(scope="module")
def arith():
    return lrkit.load("arith")


@pytest.mark.parametrize(
    "text", ["-8 - 2 - 1", "2 + 3 * 4", "(2 + 3) * 4", "-2^2", "2^3^2", "2^-1"]
)
def test_arithmetic_agrees_with_python(arith, text):
    assert arith.parse(text, actions=Calc()) == eval(text.replace("^", "**"))


PAIR = lrkit.loads('pair: from=N ":" to=N* ; N = /[0-9]/ ;')


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda from_, to: (from_, to), ("1", ["2", "3"])),
        (lambda to, from_: (from_, to), ("1", ["2", "3"])),
        (lambda a, b: (a, b), ("1", ["2", "3"])),
        (lambda to: to, ["2", "3"]),
        (lambda *, to: to, ["2", "3"]),
        (lambda *children: children, ("1", ":", "2", "3")),
        (lambda **fields: fields, {"from_": "1", "to": ["2", "3"]}),
        (lambda from_, extra=7, to=None: (extra, to), (7, ["2", "3"])),
        (lambda span, to: (span.start, span.end, span.line), (0, 4, 1)),
    ],
)
def test_parameters_take_fields_by_name_or_else_in_order(function, expected):
    assert PAIR.parse("1:23", actions={"pair": function}) == expected


@pytest.mark.parametrize("function", [lambda form: 0, lambda to, x: 0, lambda a, b, c: 0])
def test_parameters_that_fit_no_fields_are_refused(function):
    with pytest.raises(TypeError, match="the fields of pair are: from_, to"):
        PAIR.parse("1:2", actions={"pair": function})


def test_a_kind_without_labels_gets_all_its_children():
    parser = lrkit.loads('s: "(" N ")" ; N = /[0-9]/ ;')
    assert parser.parse("(1)", actions={"s": lambda *all: all, "N": int}) == ("(", 1, ")")
    assert parser.parse("(1)", actions={}) == ["(", "1", ")"]


def test_a_misspelt_action_is_refused_with_the_right_name(arith):
    with pytest.raises(TypeError, match="did you mean Binary"):
        arith.parse("1", actions=SimpleNamespace(binary=lambda: 0))
    with pytest.raises(TypeError, match=r"write Calc\(\)"):
        arith.parse("1", actions=Calc)


def test_an_exception_keeps_its_type_and_gains_the_position(arith):
    with pytest.raises(KeyError) as caught:
        arith.parse("1 +\n  2 / 3", actions=Calc(), name="sum")
    assert caught.value.__notes__ == ["sum:2:3: in the action for Binary"]


Kind = enum.Enum("Kind", "NUMBER")


@pytest.mark.parametrize(
    "tokens",
    [
        [("NUMBER", 2), "*", ("NUMBER", 21)],
        iter([(Kind.NUMBER, "2"), ("*", "*"), (Kind.NUMBER, "21")]),
        [
            SimpleNamespace(type=k, value=v)
            for k, v in [("NUMBER", 6), ("STAR", "*"), ("NUMBER", 7)]
        ],
        lexkit.Lexer([lexkit.Rule("NUMBER", r"\d+", value=int), "*"]).tokenize("6*7"),
    ],
)
def test_tokens_may_come_from_anywhere(arith, tokens):
    assert arith.parse_tokens(tokens, actions=Calc()) == 42


def test_given_tokens_make_a_tree_too(arith):
    assert arith.parse_tokens([("NUMBER", 1), "+", ("NAME", "x")]) == arith.parse("1+x")


def test_an_error_in_given_tokens_has_their_place(arith):
    tokens = [SimpleNamespace(kind="NUMBER", text="1", line=n, column=5) for n in (3, 4)]
    with pytest.raises(lrkit.ParseError) as caught:
        arith.parse_tokens(tokens)
    assert (caught.value.line, caught.value.column) == (4, 5)
    with pytest.raises(lrkit.ParseError, match='no token "NUMBR"; did you mean NUMBER'):
        arith.parse_tokens([("NUMBR", 1)])


def test_threads_share_a_parser(arith):
    texts = ["+".join([str(n)] * 3000) for n in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda t: arith.parse(t, actions=Calc()), texts)) == [
            3000 * n for n in range(8)
        ]
        assert [tree.root.text for tree in pool.map(arith.parse, texts)] == texts


def test_a_parser_a_tree_and_an_error_survive_pickling(arith):
    def copied(value):
        return pickle.loads(pickle.dumps(value))

    tree = copied(copied(arith).parse("1 +\n 2"))
    assert (tree.root["right"].line, tree.root["right"].column) == (2, 2)
    assert len(copied(arith).automaton.graph) == len(arith.automaton.graph)
    with pytest.raises(lrkit.ParseError) as caught:
        arith.parse("1 +\n *")
    error = copied(caught.value)
    assert (error.line, error.column, str(error)) == (2, 2, str(caught.value))


@pytest.mark.parametrize("text", ["1 + 22", " 1 +\r\n  22 "])
def test_an_action_s_span_has_all_that_a_node_s_has(arith, text):
    ours, nodes = (
        arith.parse(text, actions={"Binary": lambda span: span}),
        arith.parse(text).root.span,
    )
    for name in ("file", "text", "start", "end", "line", "column", "end_line", "end_column"):
        assert getattr(ours, name) == getattr(nodes, name)


def test_a_lone_child_with_no_label_passes_its_value_up():
    parser = lrkit.loads('e: "(" inner=e ")" | NUMBER ; NUMBER = /[0-9]+/ ;')

    class Numbers(treekit.Transformer):
        NUMBER = int

    assert parser.parse("((7))", actions={"NUMBER": int}) == 7
    assert Numbers().transform(parser.parse("((7))")) == 7
    assert [(each.code, each.column) for each in parser.warnings] == [("unlabelled", 22)]
    assert not lrkit.loads('?e: "(" inner=e ")" | NUMBER ; NUMBER = /[0-9]+/ ;').warnings


def test_a_lark_transformer_is_refused_as_it_would_be_called_wrongly(arith):
    lark = pytest.importorskip("lark")
    with pytest.raises(TypeError, match=r"write \(self, \*children\)"):
        arith.parse("1", actions=lark.Transformer())
