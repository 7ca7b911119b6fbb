import re
from xml.etree import ElementTree

import pytest

import lrkit
from treekit import PluginError, Token, Tree
from treekit.render.graphviz import find_program

AWKWARD = ["<script>alert(1)</script>", "&lt; & \\N \\l", '"]; x -> y [', "{a|b} $x$"]


def has_graphviz():
    try:
        return bool(find_program())
    except PluginError:
        return False


needs_graphviz = pytest.mark.skipif(not has_graphviz(), reason="Graphviz is not installed")


def words(svg):
    return [each.text.strip() for each in ElementTree.fromstring(svg).findall(".//{*}text")]


@needs_graphviz
@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_in_a_picture(text):
    tree = Tree.from_data((text, {text: Token(text, "T")}))
    quoted = '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
    assert sorted(words(tree.render("svg"))) == sorted([text, text, "T", quoted])
    assert "<script" not in tree._repr_html_()


def test_tokens_are_set_apart_from_rules():
    lines = lrkit.load("arith").parse("-1").render("dot").splitlines()
    styled = ["fillcolor" in line for line in lines if re.match(r"  n\d+ \[", line)]
    assert styled == [False, True, False, True]


@needs_graphviz
def test_a_notebook_draws_small_trees_and_typed_asts():
    tree = lrkit.load("arith").parse("-1")
    for each in (tree, tree.root, tree.to_ast()):
        assert {"Unary", "operand", '"1"'} <= set(words(each._repr_html_()))


def test_a_notebook_lists_the_top_of_a_large_tree():
    html = Tree.from_data(("s", *[AWKWARD[0]] * 1000))._repr_html_()
    assert "&lt;script&gt;" in html and "<script" not in html
    assert html.count("\n") == 300 and html.endswith("…</pre>")


def test_colour_adds_nothing_but_colour():
    tree = lrkit.load("arith").parse("-x * 2")
    coloured = tree.render(colour=True)
    assert re.sub("\x1b\\[[0-9;]*m", "", coloured) == tree.render() != coloured
