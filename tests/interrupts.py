"""Runs a job with Ctrl-C already pending, to show whether its compiled loops look for signals."""

import _thread
import signal
from collections import deque
from contextlib import contextmanager
from functools import partial
from operator import call


@contextmanager
def handling_interrupts(handler=signal.default_int_handler):
    previous = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def run_with_interrupt_pending(job, finished):
    """Adds an item to the list `finished` if the job reaches its end."""
    # No bytecode runs between the steps, so only the job itself can notice the signal.
    deque(map(call, [_thread.interrupt_main, job, partial(finished.append, True)]))
