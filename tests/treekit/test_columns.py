"""The two ways from a parser's columns to a tree: the plugin, and its fast way for one grammar."""

import pickle
from array import array
from types import SimpleNamespace

import pytest

from treekit import Tree
from treekit._copied.packed_columns import pack
from treekit.core.store_kernel import IS_COMPILED
from treekit.core.tree_kernel import store_of
from treekit.loaders.from_columns import from_columns

GRAMMAR = {
    "kind_names": ["N", "pair"],
    "token_kinds": 1,
    "literals": [],
    "field_names": [None, None, "left"],
    "schema": [(), (("left", False, False, ("N",)),)],
    "unions": {"pair": (("pair",), ())},
}


def columns(sizes=(1, 1, 3)):
    return {
        "kinds": array("H", [0, 0, 1]),
        "fields": array("H", [2, 0, 0]),
        "sizes": array("i", sizes),
        "starts": array("i", [0, 2, 0]),
        "ends": array("i", [1, 2, 2]),
    }


def parsed(**changes):
    rest = {"missing": [1], "comments": [("C", 1, 2)], "errors": ()}
    return SimpleNamespace(text="1#", name="f", **GRAMMAR, **columns(**changes), **rest)


@pytest.mark.parametrize("is_verified", [False, True])
def test_both_ways_give_the_same_tree(is_verified):
    make_tree = from_columns.for_grammar(**GRAMMAR)
    first, second = (
        make_tree(
            "1#",
            "f",
            pack([*columns().values()]),
            len(columns()["kinds"]),
            [1],
            [("C", 1, 2)],
            (),
            is_verified,
        )
        for _ in range(2)
    )
    assert type(first) is Tree and first.root[1].is_missing
    assert first.render("json") == from_columns(parsed()).render("json")
    assert pickle.loads(pickle.dumps(first)) == second
    assert store_of(first.root).schema is store_of(second.root).schema


def test_columns_that_are_no_tree_are_refused():
    for sizes in [(1, 1), (1, 1, 4), (1, 1, 2)] if IS_COMPILED else [(1, 1)]:
        with pytest.raises(ValueError, match="columns"):
            from_columns(parsed(sizes=sizes))


def test_the_plugin_does_not_depend_on_the_columns_afterwards():
    given = parsed()
    tree = from_columns(given)
    given.sizes[2] = 1000
    del given.starts[:]
    assert tree.root["left"].text == "1"
