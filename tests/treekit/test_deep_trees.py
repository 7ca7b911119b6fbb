"""At this depth, recursion overflows any stack, and quadratic time takes hours."""

import copy
import gc
import pickle
import weakref
from dataclasses import dataclass

import pytest

import lrkit
from treekit import Ast, Rewriter, Transformer, Tree, Visitor

ARITH = lrkit.load("arith")
DEPTH = 100_000
SHAPES = {
    "brackets": ("(" * DEPTH + "1" + ")" * DEPTH, "Group", DEPTH, 1),
    "sum": ("+".join("1" * DEPTH), "Binary", DEPTH - 1, DEPTH),
}


@pytest.fixture(scope="module", autouse=True)
def no_collector():
    """It would take half the time. Without it, only what has no cycles is freed."""
    gc.disable()
    yield
    gc.enable()


class Deep:
    """`count` nodes of one `kind` lie inside one another."""

    def __init__(self, text, kind, count, value):
        self.tree, self.kind, self.count, self.value = ARITH.parse(text), kind, count, value
        self.ast = self.tree.to_ast()


@pytest.fixture(
    scope="module",
    params=[
        pytest.param(name, marks=pytest.mark.slow) if name == "sum" else name for name in SHAPES
    ],
)
def deep(request):
    return Deep(*SHAPES[request.param])


@pytest.fixture(params=["tree", "ast"])
def root(deep, request):
    return getattr(deep, request.param)


class Sum(Transformer):
    NUMBER = int

    def Number(self, value):
        return value

    def Group(self, inner):
        return inner

    def Binary(self, left, right):
        return left + right


def test_visit(deep, root):
    left = []
    visitor = Visitor()
    setattr(visitor, f"leave_{deep.kind}", lambda node: left.append(node.span.end))
    visitor.visit(root)
    assert len(left) == deep.count and left == sorted(left)


def test_transform(deep, root):
    assert Sum().transform(root) == deep.value


def test_repr_is_cut_short(root):
    assert len(repr(root)) < 5000


def test_pickle_compare_and_hash(root):
    twin = pickle.loads(pickle.dumps(root))
    assert twin is not root and twin == root and hash(twin) == hash(root)


def test_copy(root):
    assert copy.deepcopy(copy.copy(root)) == root


def test_a_difference_at_the_bottom_counts_and_all_is_freed(deep):
    other = ARITH.parse(deep.tree.text.replace("1", "2", 1))
    ast = other.to_ast()
    assert other != deep.tree and ast != deep.ast
    document = weakref.ref(ast.span._document)
    del other, ast
    assert document() is None


@pytest.mark.parametrize("format", ["text", "sexp", "postorder", "dot"])
def test_render(deep, format):
    output = deep.tree.render(format)
    assert output.count(deep.kind) == deep.count
    assert len(output) < 400 * DEPTH


def test_a_picture_holds_the_top(deep):
    svg = deep.tree.render("svg")
    assert f"{deep.kind} …" in svg and len(svg) < 1_000_000


def test_render_a_typed_ast(deep):
    assert deep.ast.render("sexp").count(deep.kind) == deep.count


def test_json_round_trip(deep):
    assert Tree.from_json(deep.tree.render("json")) == deep.tree


def test_find_query_and_rewrite(deep):
    assert len(deep.tree.find(deep.kind)) == deep.count
    matches = deep.tree.query(
        f"((NUMBER) @n (#has-ancestor? @n {deep.kind}) (#not-has-ancestor? @n Unary))"
    )
    rewriter = Rewriter(deep.tree)
    for match in matches:
        rewriter.replace(match["n"], "2")
    assert rewriter.apply() == deep.tree.text.replace("1", "2")


def test_classes_of_your_own():
    @dataclass(eq=False, repr=False)
    class Group:
        inner: object

    assert Sum().transform(Ast(ARITH, [Group]).build(ARITH.parse(SHAPES["brackets"][0]))) == 1
