"""A compiled loop must let a signal's handler run, or Ctrl-C would wait for the loop's end."""

import _thread
import signal
from collections import deque
from functools import partial
from operator import call

import pytest

from lexkit.dfa.charset import partition
from lexkit.dfa.minimise_kernel import minimise
from lexkit.dfa.nfa import Nfa
from lexkit.dfa.parser import parse
from lexkit.dfa.subsets_kernel import SubsetConstruction


@pytest.mark.parametrize("stage", ["subsets", "minimise"])
def test_a_pending_interrupt_stops_the_building_of_a_dfa(stage):
    nfa = Nfa()
    nfa.add(parse("[ab]*a[ab]{6}", False).tree, 0)
    job = partial(SubsetConstruction(nfa, [0], partition(nfa.sets)).run, [nfa.starts])
    if stage == "minimise":
        job = partial(minimise, job())
    finished = []
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        # No bytecode runs between the steps, so only the job itself can notice the signal.
        with pytest.raises(KeyboardInterrupt):
            deque(map(call, [_thread.interrupt_main, job, partial(finished.append, True)]))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not finished
