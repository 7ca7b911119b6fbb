import random

import pytest

import lrkit
from tests.commands import EXAMPLES
from treekit import Ast, Transformer, Tree, Visitor

CALC = lrkit.load(EXAMPLES / "calc.lr")


@pytest.fixture(params=["tree", "ast"])
def parse(request):
    def parse(text, parser=CALC):
        tree = parser.parse(text)
        return tree if request.param == "tree" else tree.to_ast()

    return parse


@pytest.fixture(params=["tree", "ast", "actions"])
def apply(request):
    def apply(transformer, text, parser=CALC):
        if request.param == "actions":
            return parser.parse(text, actions=transformer)
        tree = parser.parse(text)
        return transformer.transform(tree if request.param == "tree" else tree.to_ast())

    return apply


def test_a_visitor_enters_leaves_and_skips(parse):
    class Trace(Visitor):
        def enter_Negate(self, node):
            seen.append("<")

        def leave_Negate(self, node):
            seen.append(">")

        def enter_Group(self, node):
            return self.SKIP

        def enter_NUMBER(self, token):
            seen.append(token.span.text)

    seen = []
    Trace().visit(parse("a = --1 + -(2) * 3;"))
    assert "".join(seen) == "<<1>><>3"


def test_a_misspelt_visitor_method_is_an_error(parse):
    class Slip(Visitor):
        def leave_Binry(self, node):
            pass

    with pytest.raises(
        TypeError, match=r"leave_Binry matches no kind.*did you mean leave_Binary\?"
    ):
        Slip().visit(parse("a = 1;"))


@pytest.mark.parametrize(
    ("name", "advice"), [("negate", "did you mean Negate"), ("lookup", "starts with an underscore")]
)
def test_a_misspelt_transformer_method_is_an_error(apply, name, advice):
    with pytest.raises(TypeError, match=f"the method {name} matches no kind.*{advice}"):
        apply(type("Slip", (Transformer,), {name: lambda self: 0})(), "a = 1;")


def test_a_tree_built_by_hand_may_lack_some_kinds():
    class Sum(Transformer):
        def plus(self, left, right):
            return int(left) + int(right)

        def times(self, left, right):
            return int(left) * int(right)

    assert Sum().transform(Tree.from_data(("plus", 1, 2))) == 3
    with pytest.raises(TypeError, match="did you mean pluss"):
        Sum().transform(Tree.from_data(("pluss", 1, 2)))


def test_an_exception_in_a_visitor_keeps_its_type_and_gains_the_position(parse):
    class Lookup(Visitor):
        def enter_Variable(self, node):
            raise KeyError

    with pytest.raises(KeyError) as raised:
        Lookup().visit(parse("a = 1;\nb = c;"))
    assert raised.value.__notes__ == ["<input>:2:5: in enter_Variable"]


def test_an_exception_in_a_transformer_keeps_its_type_and_gains_the_position(apply):
    class Invert(Transformer):
        def Number(self, value):
            return 1 / int(value)

    with pytest.raises(ZeroDivisionError) as raised:
        apply(Invert(), "a = 1;\nb = 0;")
    [note] = raised.value.__notes__
    assert note.startswith("<input>:2:5: in the ") and note.endswith(" for Number")


def test_a_keyword_does_not_share_the_method_of_its_node(parse):
    class Ifs(Visitor):
        def enter_if_(self, node):
            seen.append(node.span.text)

    seen = []
    Ifs().visit(parse("ifx", lrkit.loads('if: "if" "x" ;')))
    assert seen == ["ifx"]


def test_kinds_that_differ_only_in_case_have_their_own_methods(apply):
    class Cases(Transformer):
        def s(self, *children):
            return [child if isinstance(child, str) else child.children[0] for child in children]

        def A(self, text):
            return "token"

        def B(self, text):
            return "alias"

    parser = lrkit.loads('s: a b b A ; a: "a" ; b: "b" | "c" -> B ; A = "!" ;')
    assert apply(Cases(), "abc!", parser) == ["a", "b", "alias", "token"]


def test_awkward_labels_reach_the_same_parameters(apply):
    class Awkward(Transformer):
        def s(self, _x, class_, span, children):
            return [_x, class_, span, children]

        def t(self, children):
            return children

    parser = lrkit.loads('s: span="a" class="b" children=t _x="d" ; t: children="c"+ ;')
    assert apply(Awkward(), "abccd", parser) == ["d", "b", "a", ["c", "c"]]


def test_any_method_may_ask_for_the_span(apply):
    class Places(Transformer):
        def s(self, *children, span):
            return span.end, *children

        def t(self, span, only):
            return span.column, only

        def X(self, text, span):
            return f"{text}{span.start}"

    parser = lrkit.loads('s: t t ; t: X ; X = "x" ;')
    assert apply(Places(), "xx", parser) == (2, (1, "x0"), (2, "x1"))


def test_a_typed_ast_is_rebuilt_only_where_it_changes():
    class Unwrap(Transformer):
        def Group(self, inner):
            return inner

    before = CALC.parse("a = -((1)); b = 2;").to_ast()
    after, ast = Unwrap().transform(before), Ast(CALC)
    assert after.body[0].value == ast.Negate(ast.Number("1"))
    assert after.body[0].span == before.body[0].span
    assert after.body[1] is before.body[1]


MIXED = lrkit.loads("""
%skip " "
list: "[" items=commas<item>? "]" mark="!"? ;
?item: list | pair | bare | WORD | "<" _inner ">" -> Angle ;
pair: "{" key=WORD value=item? "}" ;
bare: "(" item* ")" ;
_inner: first=item rest=item* ;
commas<x>: x ("," x)* ;
WORD = /[a-z]+/ ;
""")
FIELDS = {
    "list": ["items", "mark"],
    "pair": ["key", "value"],
    "Angle": ["first", "rest"],
    "bare": [],
    "WORD": [],
}


def random_list(rng, depth):
    def items(least, most):
        return [item() for _ in range(rng.randint(least, most))]

    def item():
        return rng.choice(
            [
                lambda: rng.choice("abc"),
                lambda: random_list(rng, depth - 1),
                lambda: f"{{k {random_list(rng, depth - 1) * rng.randrange(2)}}}",
                lambda: f"({' '.join(rng.choices('de', k=rng.randrange(3)))})",
                lambda: f"<f {random_list(rng, depth - 1) * rng.randrange(3)}>",
            ][: 5 if depth else 1]
        )()

    return f"[{', '.join(items(0, 3))}]" + "!" * rng.randrange(2)


def random_transformer(rng):
    """Each kind gets no method, or one that returns what it is given, in one of the ways to ask."""
    methods = {}
    for kind, fields in FIELDS.items():
        some = ", ".join(rng.sample(fields, rng.randint(1, 2))) if fields else "*all"
        renamed = ", ".join(f"p{n}" for n in range(len(fields))) or "*all"
        parameters = rng.choice([None, "*all", some, renamed])
        if parameters:
            span = rng.choice([("", ""), (", span", ", str(span), span.end")])
            methods[kind] = eval(
                f"lambda self, {parameters}{span[0]}: ({kind!r}, {parameters}{span[1]})"
            )
    return type("Random", (Transformer,), methods)()


def test_a_transformer_gives_the_same_values_as_actions():
    rng = random.Random(6)
    for _ in range(300):
        text, transformer = random_list(rng, 3), random_transformer(rng)
        tree, expected = MIXED.parse(text), MIXED.parse(text, actions=transformer)
        assert transformer.transform(tree) == expected, text
        assert transformer.transform(Tree.from_json(tree.render("json"))) == expected, text
