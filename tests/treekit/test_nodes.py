import copy
import pickle

import pytest

import lexkit
import lrkit
from tests.commands import EXAMPLES
from treekit import Tree

CALC = lrkit.load(EXAMPLES / "calc.lr")


def kinds(nodes):
    return " ".join(node.kind for node in nodes)


def test_fields_are_nodes_lists_or_none():
    parser = lrkit.loads('s: head="a" rest="b"* tail="c"? ;')
    root = parser.parse("abb").root
    assert (root["head"].text, kinds(root["rest"]), root["tail"]) == ("a", "b b", None)
    assert list(root.fields) == ["head", "rest", "tail"]
    assert parser.parse("a").root["rest"] == []
    assert (root[-1].start, kinds(root[1:]), kinds(root)) == (2, "b b", "a b b")
    with pytest.raises(KeyError, match="s has no field 'hed'; its fields are: head, rest, tail"):
        root["hed"]
    with pytest.raises(IndexError):
        root[3]


def test_parents_and_siblings_agree_with_children():
    tree = CALC.parse("a = -(1 + b); print a, 2;")
    assert tree.root.parent is tree.root.next_sibling is tree.root.previous_sibling is None
    for node in tree.walk():
        row = [None, *(child.index for child in node.children), None]
        for place, child in enumerate(node.children):
            assert child.parent.index == node.index
            assert getattr(child.previous_sibling, "index", None) == row[place]
            assert getattr(child.next_sibling, "index", None) == row[place + 2]
    assert kinds(tree.find("Variable")[0].ancestors()) == "Binary Group Negate Assign program"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_span_has_lines_and_columns_at_both_ends(newline):
    node = CALC.parse(f"größe = 1 +{newline}  22;", name="f").root[0]["value"]
    assert (node.line, node.column, node.end_line, node.end_column) == (1, 9, 2, 5)
    assert (str(node.span), node.span.text) == ("f:1:9", f"1 +{newline}  22")


def test_an_empty_node_lies_at_the_end_of_the_token_before_it():
    args = lrkit.loads('%skip " "\ns: "fn" args ";" ; args: "n"* ;').parse("fn ;").root[1]
    assert (args.start, args.end, args.line, args.column, args.text) == (2, 2, 1, 3, "")


def test_the_node_at_an_offset_is_the_deepest_that_covers_it():
    tree = CALC.parse("a = 1 + 22; ")
    found = [getattr(tree.node_at(offset), "kind", None) for offset in (0, 1, 5, 6, 9, 11, -1, 99)]
    assert found == ["NAME", "Assign", "Binary", "+", "NUMBER", None, None, None]


def test_comments_lie_between_a_node_and_the_next_tokens():
    tree = CALC.parse("# one\n# two\na = # three\n 1; # four\nb = 2;")
    first, second = tree.root
    assert [each.text for each in first.comments_before] == ["# one", "# two"]
    assert [(each.text, each.line) for each in first["value"].comments_before] == [("# three", 3)]
    assert first.comments_after == second.comments_before == [tree.comments[3]]
    assert first["name"].comments_after == second.comments_after == []


@pytest.mark.parametrize(
    ("order", "whole", "pruned"),
    [
        ("pre", "a b 1 2 c 3", "a b c 3"),
        ("post", "1 2 b 3 c a", "b 3 c a"),
        ("level", "a b c 1 2 3", "a b c 3"),
    ],
)
def test_walks_go_in_order_and_can_skip(order, whole, pruned):
    tree = Tree.from_data(("a", ("b", 1, 2), ("c", 3)))
    assert kinds(tree.walk(order)) == whole
    assert kinds(tree.walk(order, skip=lambda node: node.kind == "b")) == pruned
    walk = tree.walk(order)
    assert all(walk.depth == len(list(node.ancestors())) for node in walk)


def test_a_walk_can_be_told_to_skip_as_it_goes():
    walk, seen = Tree.from_data(("a", ("b", 1), 2)).walk(), []
    for node in walk:
        seen.append(node)
        if node.kind == "b":
            walk.skip()
    assert kinds(seen) == "a b 2"


def test_equality_ignores_layout_and_nothing_else():
    one, other = CALC.parse("a=1+2;"), CALC.parse(" a = 1 + 2 ; # sum")
    assert one == other and hash(one) == hash(other)
    assert one != CALC.parse("a=1+3;")
    assert Tree.from_data(("a", {"x": 1})) != Tree.from_data(("a", {"y": 1}))
    assert Tree.from_data(("a", ("b", 1), 2)) != Tree.from_data(("a", ("b", 1, 2)))


def test_only_the_grammar_decides_which_tokens_are_named():
    parser = lrkit.loads('%skip " "\ns: "go"i NAME ; NAME = /[A-Z]+/ ;')
    tree = parser.parse("GO NAME")
    for each in (tree, Tree.from_json(tree.render("json"))):
        assert [node.is_named for node in each.walk()] == [True, False, True]
        assert each.render("sexp") == '(s (go "GO") (NAME "NAME"))\n'


def test_repr_is_short_and_says_where():
    tree = CALC.parse("\n a = 1;", name="f")
    assert repr(tree) == "<Tree program of f, 7 nodes>"
    assert repr(tree.root[0]) == '<Node Assign "a = 1;" at 2:2>'


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_trees_nodes_and_tokens_are_copied_with_their_positions(clone):
    tree = CALC.parse("# note\n  a = 1;", name="f")
    assert (clone(tree), clone(tree).text, clone(tree).comments) == (tree, tree.text, tree.comments)
    assert str(clone(tree.find("NUMBER")[0]).span) == "f:2:7"
    statement = clone(tree.to_ast()).body[0]
    assert statement == tree.to_ast().body[0]
    assert (str(statement.value.span), statement.name.span.column) == ("f:2:7", 3)
    assert clone(statement.name).kind == "NAME"


def test_a_statement_has_the_comment_before_its_line_break():
    parser = lrkit.loads('%indent NL IN OUT\n%skip " " /#.*/\nfile: line* ; line: /\\w+/ NL ;')
    first, second = parser.parse("a  # one\nb\n").root.children
    assert [comment.text for comment in first.comments_after] == ["# one"]
    assert not second.comments_after


def test_a_lexers_tokens_may_be_the_leaves_of_a_tree_built_by_hand():
    tree = Tree.from_data(["call", *lexkit.load("c").tokenize("f 1")])
    assert [(n.kind, n.text) for n in tree.root.children] == [("IDENTIFIER", "f"), ("INTEGER", "1")]
