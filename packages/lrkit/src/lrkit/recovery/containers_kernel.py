"""A hash table and a heap of integers, for the search in `cpct_kernel`.

With a dict and `heapq`, the search would spend nearly all its time on making tuples. This module is
compiled with the types in containers_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from lrkit._copied import native

EMPTY = -1
KEY_UNIT = 1 << 30  # A heap stores each key as a multiple of this, and the rest.


class Numbering:
    """Numbers pairs of integers from 0 on, in the order in which they are first seen.

    Attributes:
        pairs: Pair n is at 2n and 2n + 1.
        slots: A table with open addressing. Each slot holds a number or EMPTY, and most are EMPTY.
    """

    def __init__(self) -> None:
        self.pairs = native.new_vector()
        self.slots = native.new_vector()
        native.fill(self.slots, 256, EMPTY)

    def __dealloc__(self) -> None:
        native.free(self.pairs)
        native.free(self.slots)

    def number(self, first: int, second: int) -> int:
        """The number of a pair of integers that are not negative."""
        slot = self._slot(first, second)
        number = self.slots.items[slot]
        if number == EMPTY:
            number = self.slots.items[slot] = self.pairs.length // 2
            native.push(self.pairs, first)
            native.push(self.pairs, second)
            if self.pairs.length > self.slots.length:
                native.fill(self.slots, 4 * self.slots.length, EMPTY)
                for old in range(number + 1):
                    slot = self._slot(self.pairs.items[2 * old], self.pairs.items[2 * old + 1])
                    self.slots.items[slot] = old
        return number

    def _slot(self, first: int, second: int) -> int:
        """The slot that holds a pair's number, or else the empty one where that belongs."""
        pairs = self.pairs.items
        mask = self.slots.length - 1
        # The factors are odd, and have no pattern in their bits.
        slot = (first * 0x3C6EF373 + second * 0x2545F491) >> 7 & mask
        while True:
            number = self.slots.items[slot]
            if number == EMPTY or (pairs[2 * number] == first and pairs[2 * number + 1] == second):
                return slot
            slot = (slot + 1) & mask


class Heap:
    """A binary heap of items, by keys of up to 60 bits. Of equal keys, the lower item comes first.

    Each entry is three integers: the two parts of its key, and its item.
    """

    def __init__(self) -> None:
        self.entries = native.new_vector()

    def __dealloc__(self) -> None:
        native.free(self.entries)

    def is_empty(self) -> bool:
        return self.entries.length == 0

    def lowest_key(self) -> int:
        return self._key(0)

    def push(self, key: int, item: int) -> None:
        hole = self.entries.length
        for _ in range(3):
            native.push(self.entries, 0)
        while hole:
            parent = (hole // 3 - 1) // 2 * 3
            if self._comes_before(parent, key, item):
                break
            self._put(hole, self._key(parent), self.entries.items[parent + 2])
            hole = parent
        self._put(hole, key, item)

    def pop(self) -> int:
        """Removes the first entry, and returns its item."""
        entries = self.entries.items
        first_item = entries[2]
        length = self.entries.length = self.entries.length - 3
        key = self._key(length)
        item = entries[length + 2]
        hole = 0
        child = 3
        while child < length:
            if child + 3 < length and self._comes_before(
                child + 3, self._key(child), entries[child + 2]
            ):
                child += 3
            if not self._comes_before(child, key, item):
                break
            self._put(hole, self._key(child), entries[child + 2])
            hole = child
            child = 2 * hole + 3
        self._put(hole, key, item)
        return first_item

    def _key(self, entry: int) -> int:
        return self.entries.items[entry] * KEY_UNIT + self.entries.items[entry + 1]

    def _comes_before(self, entry: int, key: int, item: int) -> bool:
        own_key = self._key(entry)
        return own_key < key or (own_key == key and self.entries.items[entry + 2] < item)

    def _put(self, entry: int, key: int, item: int) -> None:
        self.entries.items[entry] = key >> 30
        self.entries.items[entry + 1] = key & (KEY_UNIT - 1)
        self.entries.items[entry + 2] = item


native.seal(globals())
