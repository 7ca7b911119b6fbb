import pytest

import lrkit
from tests.commands import EXAMPLES
from treekit import RewriteError, Rewriter

CALC = lrkit.load(EXAMPLES / "calc.lr")


def test_what_no_edit_touches_is_identical():
    tree = CALC.parse("\ufeff# größe\r\na\t=  1 ; # one\r\nb = 2;print a;  ")
    first, second, third = tree.root
    rewriter = Rewriter(tree)
    assert rewriter.apply() == tree.text
    rewriter.insert_after(third["args"][0], ", 3")
    rewriter.delete(second)
    rewriter.replace(first["value"], "10")
    rewriter.insert_before(first, "z = 0; ")
    assert rewriter.apply() == "\ufeff# größe\r\nz = 0; a\t=  10 ; # one\r\nprint a, 3;  "


def test_typed_nodes_and_comments_are_targets_too():
    tree = CALC.parse("a = 1; # old")
    rewriter = Rewriter(tree)
    rewriter.replace(tree.to_ast().body[0].name, "b")
    rewriter.replace(tree.comments[0], "# new")
    assert rewriter.apply() == "b = 1; # new"


@pytest.mark.parametrize("order", ["pre", "post"])
def test_what_is_put_round_an_outer_node_goes_outside(order):
    tree = CALC.parse("a = 1*2*3;")
    rewriter = Rewriter(tree)
    for node in tree.walk(order):
        if brackets := {"Binary": "()", "Number": "[]"}.get(node.kind):
            rewriter.insert_after(node, brackets[1])
            rewriter.insert_before(node, brackets[0])
    assert rewriter.apply() == "a = (([1]*[2])*[3]);"


def test_an_empty_node_can_be_filled_and_wrapped():
    tree = lrkit.loads('s: "fn" args ";" ; args: "n"* ;').parse("fn;")
    rewriter = Rewriter(tree)
    rewriter.insert_after(tree.root[1], ")")
    rewriter.replace(tree.root[1], "n")
    rewriter.insert_before(tree.root[1], "(")
    assert rewriter.apply() == "fn(n);"


@pytest.mark.parametrize(
    ("edit", "kind"), [("replace", "+"), ("insert_after", "+"), ("replace", "Binary")]
)
def test_overlapping_edits_are_an_error(edit, kind):
    tree = CALC.parse("a = 1 + 2;")
    rewriter = Rewriter(tree)
    rewriter.delete(tree.find("Binary")[0])
    getattr(rewriter, edit)(tree.find(kind)[0], "x")
    with pytest.raises(RewriteError, match=r"<input>:1:\d: this edit overlaps the one at 1:5"):
        rewriter.apply()


def test_a_node_of_another_text_is_an_error():
    with pytest.raises(RewriteError, match="belongs to another text"):
        Rewriter(CALC.parse("a = 1;")).delete(CALC.parse("b = 2;").root)
