"""The five columns of a tree in one array of type "i", as lrkit hands them to treekit.

One array is quicker to make than five, and a large one gets huge pages from the system. With room for
n nodes it has 4n items, and the columns lie end to end:

    kinds, fields            n numbers of 16 bits each
    sizes, starts, ends      n integers each

lrkit and treekit may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

_TYPECODES = "HHiii"


def pack(columns: Sequence[Iterable[int]]) -> array[int]:
    """Copies the five columns, in that order, into a new array."""
    typed = [array(code, column) for code, column in zip(_TYPECODES, columns, strict=True)]
    if len({len(column) for column in typed}) > 1:
        raise ValueError("the columns of a tree must have one length")
    return array("i", b"".join(typed))


def views(packed: array[int]) -> list[memoryview]:
    """The five columns, with no copy."""
    count = len(packed) // 4
    ints = memoryview(packed)
    shorts = ints[:count].cast("B").cast("H")
    return [shorts[:count], shorts[count:], *(ints[n * count : (n + 1) * count] for n in (1, 2, 3))]


def unpack(packed: array[int], count: int) -> tuple[array[int], ...]:
    """A copy of the first `count` items of each column."""
    return tuple(array(view.format, view[:count].tobytes()) for view in views(packed))
