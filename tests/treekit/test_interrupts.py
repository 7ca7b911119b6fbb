"""A compiled loop must let a signal's handler run, or Ctrl-C would wait for the loop's end."""

import _thread
import signal
from collections import deque
from functools import partial
from operator import call

import pytest

import lrkit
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
    steps = [_thread.interrupt_main, JOBS[name](tree.root), partial(finished.append, True)]
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        # No bytecode runs between the steps, so only the job itself can notice the signal.
        with pytest.raises(KeyboardInterrupt):
            deque(map(call, steps))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not finished
    assert tree.root[-2].parent == tree.root
