"""A compiled loop must let a signal's handler run, or Ctrl-C would wait for the loop's end."""

from functools import partial

import pytest

from lexkit.dfa.charset import partition
from lexkit.dfa.minimise_kernel import minimise
from lexkit.dfa.nfa import Nfa
from lexkit.dfa.parser import parse
from lexkit.dfa.subsets_kernel import SubsetConstruction
from tests.interrupts import handling_interrupts, run_with_interrupt_pending


@pytest.mark.parametrize("stage", ["subsets", "minimise"])
def test_a_pending_interrupt_stops_the_building_of_a_dfa(stage):
    nfa = Nfa()
    nfa.add(parse("[ab]*a[ab]{6}", False).tree, 0)
    job = partial(SubsetConstruction(nfa, [0], partition(nfa.sets)).run, [nfa.starts])
    if stage == "minimise":
        job = partial(minimise, job())
    finished = []
    with handling_interrupts(), pytest.raises(KeyboardInterrupt):
        run_with_interrupt_pending(job, finished)
    assert not finished
