"""A keyword that is spelt like a rule or a token is not taken for it."""

import pytest

import lrkit
import treekit

NAMES = '\n%skip " "\nN = /[a-z]+/ ;'
BLOCK = lrkit.loads('block: "block" N ;' + NAMES)


def texts(nodes):
    return [node.text for node in nodes]


def test_an_action_for_a_rule_is_not_called_for_its_keyword():
    assert BLOCK.parse("block a", actions={"block": lambda *all: all}) == ("block", "a")
    assert BLOCK.parse("block a", actions={'"block"': str.upper}) == ["BLOCK", "a"]


def test_a_search_for_a_rule_does_not_find_its_keyword():
    tree = BLOCK.parse("block a")
    for each in (tree, treekit.Tree.from_json(tree.render("json"))):
        assert texts(each.find("block")) == ["block a"]
        assert texts(each.find('"block"')) == ["block"]
        assert texts(match.node for match in each.query("(block)")) == ["block a"]
        assert texts(match.node for match in each.query('"block"')) == ["block"]


def test_a_rule_that_makes_other_kinds_wins_over_its_keyword_too():
    parser = lrkit.loads('s: item* ; ?item: "item" N -> Item | "s" ;' + NAMES)
    assert texts(parser.parse("item a s").find("item")) == ["item a", "s"]
    assert treekit.Ast(parser).AnyItem == treekit.Ast(parser).Item | treekit.Token


def test_a_keyword_with_the_name_of_a_token_has_a_kind_of_its_own():
    parser = lrkit.loads('s: "INT" INT ; INT = /[0-9]+/ ;' + NAMES)
    tree = parser.parse("INT 5")
    assert [(node.kind, node.is_named) for node in tree.root.children] == [
        ('"INT"', False),
        ("INT", True),
    ]
    assert texts(tree.find("INT")) == ["5"]
    assert (
        texts(tree.find('"INT"')) == texts(match.node for match in tree.query('"INT"')) == ["INT"]
    )

    class Numbers(treekit.Transformer):
        INT = int

    assert parser.parse("INT 5", actions={"INT": int}) == Numbers().transform(tree) == ["INT", 5]


def test_a_keyword_does_not_take_the_special_names_of_queries():
    tree = lrkit.loads('s: "ERROR" "MISSING" ";" ;' + NAMES).parse("ERROR ? MISSING", recover=True)
    assert {match.node.text for match in tree.query("(ERROR)")} == {"?"}
    assert [match.node.kind for match in tree.query("(MISSING)")] == [";"]


def test_a_transformer_serves_a_grammar_in_which_tokens_share_a_kind():
    class Returns(treekit.Transformer):
        INTEGER = int

        def Return(self, value):
            found.append(value)

    found = []
    parser = lrkit.load("c")
    parser.parse("int f(void) { return 7; }", actions=Returns())
    Returns().transform(parser.parse("int f(void) { return 8; }"))
    assert found == [7, 8]


def test_an_action_with_no_parameters_gets_no_children():
    class Constants(treekit.Transformer):
        def Null(self):
            return None

        def N(self):
            return "name"

    parser = lrkit.loads('s: v* ; v: "null" -> Null | N ;' + NAMES)
    assert parser.parse("null a", actions=Constants()) == [None, "name"]
    assert Constants().transform(parser.parse("null a")) == [None, "name"]


def test_a_misspelt_label_with_a_default_gets_a_warning():
    parser = lrkit.loads('s: value=N ("as" alias=N)? ;' + NAMES)
    with pytest.warns(UserWarning, match="alais of s matches no field; did you mean alias"):
        parser.parse("a as b", actions={"s": lambda value, alais=None: alais})


def test_a_visitor_in_the_style_of_another_library_is_refused():
    class Foreign(treekit.Visitor):
        def visit_block(self, node):
            self.seen = node.text

    class Bridged(Foreign):
        def enter_block(self, node):
            self.visit_block(node)

    with pytest.raises(TypeError, match="name it enter_block"):
        Foreign().visit(BLOCK.parse("block a"))
    (bridged := Bridged()).visit(BLOCK.parse("block a"))
    assert bridged.seen == "block a"
