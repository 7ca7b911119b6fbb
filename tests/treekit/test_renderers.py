import json

import pytest

import lrkit

ARITH = lrkit.load("arith")


def test_text_draws_guides_and_labels():
    assert ARITH.parse("-x * 2").render().splitlines() == [
        "Binary",
        "├─ left: Unary",
        '│  ├─ op: "-"',
        "│  └─ operand: Name",
        '│     └─ name: NAME "x"',
        '├─ op: "*"',
        "└─ right: Number",
        '   └─ value: NUMBER "2"',
    ]


def test_postorder_lists_tokens_then_their_rule():
    assert ARITH.parse("-2").render("postorder") == "- -\nNUMBER 2\n<Number>\n<Unary>\n"


def test_json_is_the_root_node():
    root = json.loads(ARITH.parse(" (x)").render("json"))
    assert (root["kind"], root["start"], root["end"]) == ("Group", 1, 4)
    assert root["children"][0] == {"kind": "(", "start": 1, "end": 2, "text": "("}
    assert root["children"][1]["field"] == "inner"


def test_a_depth_cuts_the_tree():
    tree = ARITH.parse("-(1)")
    assert tree.render("sexp", depth=1) == '(Unary op: "-" operand: (Group …))\n'
    assert tree.render("postorder", depth=1) == "- -\n<Group>\n<Unary>\n"
    assert json.loads(tree.render("json", depth=0))["cut"]


@pytest.mark.parametrize("format", ["text", "sexp", "json", "postorder"])
def test_control_characters_cannot_reach_a_terminal(format):
    output = lrkit.loads("s: ANY ; ANY = /.+/s ;").parse("\x1b[2J\n\x07\u202e").render(format)
    assert output.replace("\n", "").isprintable()


@pytest.mark.parametrize("format", ["text", "sexp", "json", "postorder"])
def test_output_grows_with_the_tree_and_not_with_its_square(format):
    small, large = (len(ARITH.parse("(" * n + "1" + ")" * n).render(format)) for n in (500, 5000))
    assert large < 12 * small
