"""A compiled loop must let a signal's handler run, or Ctrl-C would wait for the loop's end."""

from functools import partial

import pytest

import lrkit
from tests.interrupts import handling_interrupts, run_with_interrupt_pending
from treekit import Node
from treekit.core.tree_kernel import Walk

JSON = lrkit.load("json")
# A loop looks for signals once in 65,536 steps, so each job must take more.
TEXT = "[" + "1," * 70_000 + "1]"

JOBS = {
    "find": lambda root: partial(Node.find, root, "NUMBER"),
    "children": lambda root: partial(getattr, root, "children"),
    "child": lambda root: partial(root.__getitem__, 0),
    "parent": lambda root: partial(getattr, root, "parent"),
    "node_at": lambda root: partial(Node.node_at, root, 0),
    "equality": lambda root: partial(root.__eq__, JSON.parse(TEXT).root),
    "walk": lambda root: partial(list, Walk(root, "post", None)),
}


@pytest.mark.parametrize("name", JOBS)
def test_a_pending_interrupt_stops_the_loop(name):
    tree = JSON.parse(TEXT)
    finished = []
    with handling_interrupts(), pytest.raises(KeyboardInterrupt):
        run_with_interrupt_pending(JOBS[name](tree.root), finished)
    assert not finished
    assert tree.root[-2].parent == tree.root
