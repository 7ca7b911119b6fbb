import gc
import json
from pathlib import Path

import pytest

import lrkit
from tests.commands import EXAMPLES
from treekit import SourceError, Token, Tree

SAMPLE = Path(__file__).with_name("tree-v1.json")
CALC = lrkit.load(EXAMPLES / "calc.lr")


def test_nested_data_makes_a_tree():
    tree = Tree.from_data(("call", {"name": Token("f", "NAME"), "args": [1, ("neg", 2.5)]}, ";"))
    assert tree.render("sexp") == '(call name: (NAME "f") args: "1" args: (neg "2.5") ";")\n'
    assert (tree.text, tree.root["args"][1].column) == ("f 1 2.5 ;", 5)
    assert Tree.from_json(tree.render("json")) == tree
    assert tree.to_ast().args[1].children == ("2.5",)


def test_bad_data_names_the_place():
    with pytest.raises(ValueError, match=r"child 2 of a > b: a node is .*, not this set"):
        Tree.from_data(("a", ("b", ("c", 1, 2), set())))
    loop = ["a"]
    loop.append(loop)
    with pytest.raises(ValueError, match="this a contains itself"):
        Tree.from_data(loop)


def test_a_tree_of_version_1_still_loads():
    tree = Tree.from_json(SAMPLE)
    assert tree == CALC.parse(tree.text)
    assert (tree.name, [each.text for each in tree.comments]) == ("sample.calc", ["# Größe"])
    assert [(match["n"].text, match["n"].line) for match in tree.query("(NAME) @n")] == [
        ("größe", 2),
        ("größe", 3),
    ]
    assert tree.to_ast().body[1].args[1].operand.value == "1"


def test_json_keeps_all_of_a_tree():
    tree = CALC.parse("# \x1b \U0001f600\r\na = 1;", name="f")
    again = Tree.from_json(tree.render("json"))
    assert again.render("json") == tree.render("json")
    assert again.text == tree.text
    part = Tree.from_json(tree.find("Number")[0].render("json")).root
    assert (part.kind, str(part.span)) == ("Number", "f:2:5")


def test_the_bare_keys_suffice():
    token = {"kind": "N", "start": 3, "end": 5, "text": "42"}
    tree = Tree.from_json(json.dumps({"kind": "s", "start": 3, "end": 5, "children": [token]}))
    assert (tree.root.start, tree.root.text, tree.root[0].kind) == (3, "42", "N")


def changed(**changes):
    return json.dumps(json.loads(SAMPLE.read_bytes()) | changes)


DEEP = '["a", ' * 3000
MALFORMED = [
    ("", "1:1: error: the input is empty"),
    ("program\n", "1:1: error: this is not a tree in JSON; expected what `lrkit parse --format"),
    ("42", "this is not a tree in JSON"),
    ('{"kind":\n "a",, }', "2:6: error: this is not a tree in JSON: expecting property name"),
    ('{"name": "x"}', 'a node needs "kind" and either "text" or "children", but has "name"'),
    ('{"kind": 1, "text": "x"}', '"kind" must be a string'),
    ('{"kind": "a", "children": 1}', '"children" must be a list'),
    ('{"kind": "a", "children": [{"kind": "b"}]}', 'child 1 of a: a node needs "kind" and'),
    ('{"kind": "a", "children": [null]}', "child 1 of a: a node is"),
    ('["a", {"kind": "b", "text": "", "field": 3}]', '"field" must be a string'),
    ('["a", {"kind": "b", "text": "", "start": 99999999999}]', "starts too far"),
    ('["a", {"": "b"}]', "the name of a field must not be empty"),
    ('["a"] ["b"]', "there are 2 trees here, not one"),
    (b'["\xf6"]', "1:3: error: byte 0xF6 is not UTF-8"),
    (changed(version=2), "the tree is of version 2, but this treekit reads version 1"),
    (changed(version="1"), '"version" must be an integer'),
    (changed(source=3), '"source" must be a string'),
    (changed(end=999), 'the program needs "start" and "end", as integers within the source'),
    (changed(source="?" * 99), "differs from the source"),
    (changed(comments=[["c", 0, 999]]), "a comment lies outside the source"),
    (changed(comments=[["c", 2, 1]]), 'in "comments"[0], a comment ends before it starts'),
    (changed(comments=None), '"comments" must be a list, not null'),
    (changed(comments=[["c", 0]]), '"comments"[0] must be a list of the form [kind, start, end]'),
    (changed(comments=[["c", 0, 1e999]]), '"comments"[0][2] must be an integer, not the number'),
    (changed(errors={}), '"errors" must be a list, not an object'),
    (changed(errors=[{}, "x"]), '"errors"[1] must be an object, not the string "x"'),
    (changed(grammar=[1]), '"grammar" must be an object, not a list of 1'),
    (changed(grammar={"tokens": "AB"}), '"grammar"["tokens"] must be a list, not the string "AB"'),
    (changed(grammar={"tokens": []}), '"grammar" has no "nodes"'),
    (
        changed(grammar={"tokens": [], "nodes": {"a": [["f", 0, True, []]]}}),
        '"grammar"["nodes"]["a"][0][1] must be true or false, not the number 0',
    ),
    (
        changed(grammar={"tokens": [], "nodes": {}, "rules": {"r": [[]]}}),
        '"grammar"["rules"]["r"] must be a list of the form [kinds, symbols], not a list of 1',
    ),
    (DEEP, "it ends too soon"),
    (DEEP + "1" + "]" * 250 + "\n?" + "]" * 2750, "2:1: error: this is not a tree in JSON"),
]


@pytest.mark.parametrize(("text", "message"), MALFORMED, ids=range(len(MALFORMED)))
def test_malformed_json_gets_a_clear_error(text, message):
    with pytest.raises(SourceError) as raised:
        Tree.from_json(text)
    assert message in str(raised.value)
    assert gc.isenabled()


def test_brackets_in_strings_do_not_confuse_the_reading_of_deep_json():
    tree = Tree.from_json('["[{\\"", "]}\\\\", ' * 3000 + '"NaN"' + ', "}"]' * 3000)
    assert tree.text == "]}\\ " * 3000 + "NaN" + " }" * 3000


def places(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def test_a_wrong_value_anywhere_is_refused_or_harmless():
    data, refused = json.loads(SAMPLE.read_bytes()), 0
    for holder, key in places(data):
        right = holder[key]
        for holder[key] in (None, -1, "?", [[]]):
            try:
                tree = Tree.from_json(json.dumps(data))
            except SourceError:
                refused += 1
            else:
                assert Tree.from_json(tree.render("json")) == tree
                tree.to_ast()
        holder[key] = right
    assert refused > 300
