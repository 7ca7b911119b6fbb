import dataclasses
import pickle
import subprocess
import sys
from dataclasses import dataclass

import attrs
import pytest

import lrkit
from tests.commands import EXAMPLES
from treekit import Ast, Span, Token, Transformer, Tree, Visitor

CALC = lrkit.load(EXAMPLES / "calc.lr")
ast = Ast(CALC)


def value_of(expression, classes=()):
    return Ast(CALC, classes).build(CALC.parse(f"x = {expression};")).body[0].value


def test_nodes_work_with_match():
    match value_of("1 + -y"):
        case ast.Binary(ast.Number("1"), "+", right=ast.Negate(ast.Variable(name))):
            assert (name, name.kind, name.span.column) == ("y", "NAME", 10)
        case other:
            pytest.fail(repr(other))


def test_nodes_are_frozen_and_slotted_and_have_a_span():
    node = value_of("(1)")
    assert attrs.has(type(node)) and not hasattr(node, "__dict__")
    assert (node.span.text, node.inner.span.column) == ("(1)", 6)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        node.inner = None


def test_equality_ignores_spans():
    assert value_of("( 1 )") == ast.Group(ast.Number("1")) != ast.Negate(ast.Number("1"))
    assert hash(value_of("( 1 )")) == hash(ast.Group(ast.Number("1")))
    assert ast.Print(("a", "b")) != ast.Print(("b",))
    assert repr(value_of("-1")) == "Negate(operand=Number(value='1'))"


def test_optional_and_list_fields_are_inferred():
    parser = lrkit.loads('s: a="a"? b="b"* c="c" c="c" rest=t ; t: "x" "y"? ;')
    node = parser.parse("ccx").to_ast()
    assert (node.a, node.b, node.c, node.rest.children) == (None, (), ("c", "c"), ("x",))


def test_each_rule_has_a_union():
    assert isinstance(value_of("1"), ast.Expr) and not isinstance(value_of("1"), ast.Stmt)
    assert isinstance(Token("1"), Ast(lrkit.load("json")).Value)


def test_a_misspelt_class_suggests_the_right_one():
    with pytest.raises(AttributeError, match="did you mean Binary"):
        ast.Binry  # noqa: B018


def test_one_grammar_has_one_set_of_classes():
    tree = CALC.parse("print 1;")
    assert Tree.from_json(tree.render("json")).to_ast() == tree.to_ast() == ast.build(tree)
    assert pickle.loads(pickle.dumps(ast)).Print is ast["Print"] is Ast(tree).Print


def test_a_pickle_loads_in_another_process():
    node = value_of("-1")
    code = "import pickle, sys; n = pickle.load(sys.stdin.buffer); print(n, n.operand.span)"
    output = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(node))
    assert output.decode().strip() == f"{node} <input>:1:6"


@pytest.mark.parametrize("changed", ['t: a="x" ;', 's: b="x" ;', 's: a="x"+ ;'])
def test_a_tree_of_another_grammar_is_refused(changed):
    with pytest.raises(ValueError, match="the tree is of another grammar"):
        Ast(lrkit.loads('s: a="x" ;')).build(lrkit.loads(changed).parse("x"))


def test_a_typed_ast_renders_its_fields():
    assert value_of("-(y)").render("sexp") == (
        '(Negate operand: (Group inner: (Variable name: (NAME "y"))))\n'
    )


@attrs.frozen
class Number:
    value: float = attrs.field(converter=float)


@dataclass
class Operation:
    right: object
    span: Span
    left: object
    note: str = "mine"


@dataclass(frozen=True, kw_only=True)
class Print:
    args: "list[object]"


def test_your_own_classes_are_filled_by_name():
    node = value_of("1 - -2", {"Binary": Operation, "Number": Number})
    assert (node.left, node.right, node.note) == (Number(1.0), ast.Negate(Number(2.0)), "mine")
    assert node.span.text == "1 - -2"


def test_your_own_classes_may_come_from_a_module_and_ask_for_lists():
    program = Ast(CALC, sys.modules[__name__]).build(CALC.parse("print 1, 2;"))
    assert program.body == (Print(args=[Number(1), Number(2)]),)


def test_your_own_classes_are_visited_and_transformed_under_their_own_names():
    class Double(Transformer):
        def Number(self, value):
            return Number(value * 2)

    class Lefts(Visitor):
        def enter_Operation(self, node):
            seen.append(node.left)

    seen = []
    program = Ast(CALC, {"Binary": Operation, "Number": Number}).build(CALC.parse("x = 3 - 4;"))
    Lefts().visit(Double().transform(program))
    assert seen == [Number(6)]


@pytest.mark.parametrize(
    ("cls", "message"),
    [
        (dataclasses.make_dataclass("Binry", []), "Binry matches no kind; did you mean Binary"),
        (
            dataclasses.make_dataclass("Group", ["body"]),
            "field body, but those of Group are: inner",
        ),
        (type("Group", (), {}), "Group must be an attrs class or a dataclass"),
    ],
)
def test_a_class_that_does_not_fit_is_refused(cls, message):
    with pytest.raises(TypeError, match=message):
        Ast(CALC, [cls])


def test_an_exception_from_your_class_gains_the_position():
    cls = attrs.make_class("Number", {"value": attrs.field(converter=int)})
    with pytest.raises(ValueError) as raised:
        value_of("1 + 2.5", [cls])
    assert raised.value.__notes__ == ["<input>:1:9: in making the Number"]
