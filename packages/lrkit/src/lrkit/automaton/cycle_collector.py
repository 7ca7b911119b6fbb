"""Pauses Python's cycle collector while a large structure is built.

A build makes a great many lists and tuples that stay alive. The collector would search them again
and again, which can take a third of the time, and it would find nothing to free.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Only a caller that finds the collector on turns it off, and that caller turns it on again.

    So it ends up as it was, however the pauses of several threads overlap.
    """
    if not gc.isenabled():
        yield
        return
    try:
        gc.disable()
        yield
    finally:
        gc.enable()
