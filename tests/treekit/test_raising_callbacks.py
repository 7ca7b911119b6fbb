"""A walk goes on rightly after its `skip` function has raised."""

import pytest

from treekit import Tree

TREE = Tree.from_data(("a", ("b", "1", ("c", "2")), ("d", "3", "4"), "5"))
ORDERS = pytest.mark.parametrize("order", ["pre", "post", "level"])


@ORDERS
def test_a_step_that_raises_can_be_taken_again(order):
    asked = set()

    def skip(node):
        if node.index not in asked:
            asked.add(node.index)
            raise KeyboardInterrupt
        return node.kind == "d"

    walk = TREE.walk(order, skip)
    steps = []
    for _ in range(20):
        try:
            steps += [(node.kind, walk.depth) for node in [next(walk, None)] if node is not None]
        except KeyboardInterrupt:
            continue
    calm = TREE.walk(order, lambda node: node.kind == "d")
    assert steps == [(node.kind, calm.depth) for node in calm]
    assert len(asked) == 4


@ORDERS
def test_stop_iteration_in_skip_does_not_pass_for_the_end(order):
    with pytest.raises(RuntimeError, match="StopIteration"):
        list(TREE.walk(order, lambda _: next(iter(()))))


@ORDERS
def test_skip_cannot_advance_its_own_walk(order):
    walk = TREE.walk(order, lambda _: next(walk))
    with pytest.raises(RuntimeError, match="its own walk"):
        list(walk)
