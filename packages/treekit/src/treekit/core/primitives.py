"""What treekit's kernels need of C beyond `native`: cheap objects, and a cheap look for Ctrl-C.

As with `native`, a compiled kernel calls the C function of the same name in primitives.pxd, and an
interpreted one calls the function here. This module is never compiled.
"""

from __future__ import annotations

from typing import Any


def allocate(cls: type) -> Any:
    """An object with empty slots. Its class must have the `__new__` of `object`."""
    return object.__new__(cls)


def allocate_string(cls: type[str], text: str) -> Any:
    """An object of a subclass of `str`, with empty slots. The subclass's `__new__` is not called."""
    return str.__new__(cls, text)


def set_slot(slot: Any, target: object, value: object) -> None:
    """Fills a slot, even of a frozen object. `slot` must be its descriptor, as in `Token.kind`."""
    slot.__set__(target, value)


def untrack(value: object) -> None:
    """Hides an object from the cycle collector, which then never spends time on it.

    The object is still freed with its last reference, but a cycle through it would never be.
    Only compiled code can do this.
    """
