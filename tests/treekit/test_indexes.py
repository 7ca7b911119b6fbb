"""The accessors that make an index on demand: their answers, and their cost in a loop."""

import gc
import json
import random
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import lrkit
from tests.commands import EXAMPLES
from treekit import Tree
from treekit.core.tree_kernel import store_of

CALC = lrkit.load(EXAMPLES / "calc.lr")
JSON = lrkit.load("json")
MANY = 100_000  # At this size, a loop of quadratic cost takes minutes.


def random_tree(seed):
    """A tree with wide nodes, empty nodes, blank tokens and comments. Some have wild offsets."""
    rng = random.Random(seed)
    source = ""
    comments = []

    def make(depth):
        nonlocal source
        for gap in rng.choices(["", " ", "\u2003\n", "#c", "?"], k=2):
            if gap == "#c":
                comments.append(["C", len(source), len(source) + 2])
            source += gap
        record = {"start": len(source)}
        if field := rng.choice([None, None, "a", "b"]):
            record["field"] = field
        if depth == 3 or (depth and rng.random() < 0.6):
            text = rng.choice(["x", "yy", "", "\n"])
            source += text
            return record | {"kind": "T", "text": text, "end": len(source)}
        children = [make(depth + 1) for _ in range(rng.choice([0, 1, 2, 3, 16, 17, 20]))]
        record |= {"kind": rng.choice("pq"), "children": children, "end": len(source)}
        if seed % 3 == 0 and rng.random() < 0.1:
            record["start"] = rng.choice([rng.randint(0, len(source)), len(source)])
        return record

    root = make(0)
    return Tree.from_json(json.dumps(root | {"source": source, "comments": comments}))


def children_by_walk(node):
    walk = node.walk(skip=lambda other: other.index != node.index)
    return list(walk)[1:]


def indexes(value):
    if isinstance(value, list):
        return [node.index for node in value]
    return value and value.index


@pytest.mark.parametrize("seed", range(20))
def test_children_fields_and_siblings_agree_with_a_walk(seed):
    for node in random_tree(seed).walk():
        children = children_by_walk(node)
        expected = indexes(children)
        count = len(expected)
        for _ in range(3):
            given = node.children
            assert indexes(given) == indexes(list(node)) == expected
            given.clear()
        assert [node[i].index for i in range(-count, count)] == expected * 2
        assert indexes(node[-2:0:-3]) == expected[-2:0:-3]
        for bad in (count, -count - 1, 10**30):
            with pytest.raises(IndexError):
                node[bad]
        with pytest.raises(TypeError):
            node[1.0]
        for name, value in node.fields.items():
            labelled = [child.index for child in children if child.field == name]
            if not isinstance(value, list):
                labelled = labelled[0] if labelled else None
            assert indexes(value) == indexes(node[name]) == indexes(node[name]) == labelled
        assert all(child.parent.index == node.index for child in children)
        assert [indexes(c.next_sibling) for c in children] == [*expected, None][1:]
        assert [indexes(c.previous_sibling) for c in children] == [None, *expected][:-1]


def deepest_at(node, offset):
    if not node.start <= offset < node.end:
        return None
    found = (deepest_at(child, offset) for child in reversed(node.children))
    return next(filter(None, found), node)


@pytest.mark.parametrize("seed", range(20))
def test_node_at_agrees_with_a_descent(seed):
    tree = random_tree(seed)
    rng = random.Random(seed)
    nodes = list(tree.walk())
    for _ in range(2000):
        node = rng.choice([tree.root, rng.choice(nodes)])
        offset = rng.randint(node.start - 1, node.end)
        assert indexes(node.node_at(offset)) == indexes(deepest_at(node, offset))


@pytest.mark.parametrize("seed", range(20))
def test_comments_agree_with_a_scan_of_the_text(seed):
    tree = random_tree(seed)
    comments = tree.comments
    for node in tree.walk():
        before = []
        offset = node.start
        for comment in reversed([each for each in comments if each.start < node.start]):
            if comment.end > offset or tree.text[comment.end : offset].strip():
                break
            before.insert(0, comment)
            offset = comment.start
        leaves = [leaf for leaf in node.walk() if not leaf.children]
        offset = [leaves[0], *[leaf for leaf in leaves if leaf.text.strip()]][-1].end
        after = []
        for comment in [each for each in comments if each.start >= offset]:
            if tree.text[offset : comment.start].strip():
                break
            after.append(comment)
            offset = comment.end
        assert (node.comments_before, node.comments_after) == (before, after)


def test_loops_over_a_wide_node_are_linear():
    tree = JSON.parse(json.dumps([0] * MANY))
    count = 2 * MANY + 1  # The brackets and the commas are children too.
    for i in range(MANY):
        assert (
            tree.root[i].index == tree.root[i - count].index == tree.root[i : i + 2][0].index == i
        )
        assert tree.node_at(3 * i + 1).index == 2 * i + 1
        assert next(iter(tree.root)).index == 0


def test_a_field_of_a_wide_node_takes_constant_time():
    tree = Tree.from_data(("call", {"name": "f", "args": ["a"]}, *["x"] * MANY))
    for _ in range(MANY):
        assert tree.root["name"].text == tree.root.fields["name"].text == "f"
        assert len(tree.root["args"]) == 1


def test_loops_over_a_deep_tree_are_linear():
    blanks = " " * MANY
    tree = CALC.parse(f"# before\n{blanks}x = {'-' * MANY}1{blanks}# after\n;")
    for node in tree.find("Negate"):
        assert tree.node_at(node.start).parent.index == node.index
        assert node.comments_before == [] and node.comments_after[0].text == "# after"
        assert len(repr(node)) < 100


def test_threads_may_make_the_indexes_at_once():
    tree = JSON.parse(json.dumps([0] * 20_000))
    root = tree.root

    def look(_):
        return [(root[i].parent.index, root.node_at(3 * i + 1).index) for i in range(20_000)]

    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(look, range(4)):
            assert result == [(40_001, 2 * i + 1) for i in range(20_000)]


def test_a_cycle_through_the_errors_of_a_tree_is_collected():
    tree = Tree.from_json('{"kind": "a", "text": "a", "errors": [{}]}')
    tree.errors[0]["node"] = tree.root
    document = weakref.ref(store_of(tree.root).document)
    del tree
    gc.collect()
    assert document() is None
