"""Gives each distinct text a number, so that feedback can look up a token without making a string.

This is a hash table with open addressing. It is compiled with the types in names_kernel.pxd, and
then needs no GIL. Otherwise it runs as plain Python.
"""

from __future__ import annotations

from typing import Any

from lrkit._copied import native
from lrkit.runtime.feedback.codes import NO_NAME

# An odd number that differs from process to process, so that no input can make the names collide.
MULTIPLIER = hash("names") & 0x7FFFFFFF | 1
LOW_BITS = 0xFFFFFFFF  # Compiled code keeps only these bits of a product anyway.


class NameTable:
    """The texts that have been added, and an integer for each.

    Attributes:
        slots: The table. Each slot holds a name's number or NO_NAME, and at most half are in use.
        hashes: For each name, its hash.
        values: For each name, an integer for the caller's use. It starts as 0.
        characters: The code points of all the names, end to end.
        ends: For each name, where its characters end. They start where those of the one before end.
    """

    def __init__(self) -> None:
        self.slots = native.new_vector()
        self.hashes = native.new_vector()
        self.values = native.new_vector()
        self.characters = native.new_vector()
        self.ends = native.new_vector()
        native.fill(self.slots, 256, NO_NAME)
        self._append(0)  # This takes the place of NO_NAME.

    def __dealloc__(self) -> None:
        native.free(self.slots)
        native.free(self.hashes)
        native.free(self.values)
        native.free(self.characters)
        native.free(self.ends)

    def number(self, text: Any, start: int, end: int, adds: bool) -> int:
        """The number of a stretch of characters. A new one is added, or else gives NO_NAME."""
        mixed = 0
        for index in range(start, end):
            mixed = (mixed + native.code_point(text, index)) * MULTIPLIER & LOW_BITS
        # The high bits of a product depend on more of its factors than the low bits do.
        name_hash = (mixed ^ mixed >> 15) & 0x7FFFFFFF
        slot = name_hash & (self.slots.length - 1)
        name = self.slots.items[slot]
        while name != NO_NAME:
            if self.hashes.items[name] == name_hash and self._spells(name, text, start, end):
                return name
            slot = (slot + 1) & (self.slots.length - 1)
            name = self.slots.items[slot]
        if not adds:
            return NO_NAME
        for index in range(start, end):
            native.push(self.characters, native.code_point(text, index))
        name = self.slots.items[slot] = self._append(name_hash)
        if 2 * name > self.slots.length:
            self._grow()
        return name

    def _spells(self, name: int, text: Any, start: int, end: int) -> bool:
        first = self.ends.items[name - 1]
        if self.ends.items[name] - first != end - start:
            return False
        for index in range(end - start):
            if self.characters.items[first + index] != native.code_point(text, start + index):
                return False
        return True

    def _append(self, name_hash: int) -> int:
        """Adds a name whose characters have just been stored, and returns its number."""
        native.push(self.hashes, name_hash)
        native.push(self.values, 0)
        native.push(self.ends, self.characters.length)
        return self.ends.length - 1

    def _grow(self) -> None:
        native.fill(self.slots, 4 * self.slots.length, NO_NAME)
        for name in range(1, self.hashes.length):
            slot = self.hashes.items[name] & (self.slots.length - 1)
            while self.slots.items[slot] != NO_NAME:
                slot = (slot + 1) & (self.slots.length - 1)
            self.slots.items[slot] = name


native.seal(globals())
