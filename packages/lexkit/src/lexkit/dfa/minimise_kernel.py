"""Merges the states of a DFA that no input tells apart, by Hopcroft's algorithm.

The states are divided into *blocks*, at first one for each label. Then a block is taken as a
*splitter*: on some symbol, if only part of another block moves into the splitter, that other block
is split in two. When no splitter is left, each block becomes one state. After a split, only the
smaller half needs to become a new splitter, which makes the time O(n log n) (John Hopcroft, "An
n log n algorithm for minimizing states in a finite automaton", 1971).

For example, the subset construction gives `ab|cb` one state after "a" and another after "c". Both
move into the accepting block on "b", and have no other move. So no splitter parts them, and they
are merged.

One block need never be a splitter, since a state moves into it just where it moves into no other.
Here that is block 0, which holds state 0, the failure. So the many moves that fail cost nothing, and
the states that can never accept are left in that block.

This module is compiled with the types in minimise_kernel.pxd, or run as it stands.
"""

from __future__ import annotations

from array import array

from lexkit._copied import native
from lexkit.dfa.automaton import Dfa


def minimise(dfa: Dfa) -> Dfa:
    """The smallest DFA that gives the same labels, with its states in breadth-first order."""
    return _Partition(dfa).minimal_dfa()


class _Partition:
    """The blocks of a DFA's states. The fields are pointers where this is compiled.

    Attributes:
        states: All the states, with those of each block side by side.
        index_of, block_of: For each state, its index in `states`, and its block.
        firsts, ends: For each block, where its states start and end in `states`.
        marked: For each block, how many of its states are marked. They come first.
        touched: The blocks that have marked states.
        sources, symbols: The source and the symbol of each move that does not fail.
        move_offsets: The moves into state `n` start at `move_offsets[n]` in those two.
        arrays: This keeps all the arrays alive.
    """

    def __init__(self, dfa: Dfa) -> None:
        self.dfa = dfa
        self.moves = native.ints(dfa.moves)
        self.width = dfa.width
        self.state_count = len(dfa.labels)
        self.arrays: list[array[int]] = []
        self.states = self._zeros(self.state_count)
        self.index_of = self._zeros(self.state_count)
        self.block_of = self._zeros(self.state_count)
        self.firsts = self._zeros(self.state_count)
        self.ends = self._zeros(self.state_count)
        self.marked = self._zeros(self.state_count)
        self.touched = self._zeros(self.state_count)
        self.touched_count = 0
        self.block_count = 0

    def _zeros(self, length: int) -> array[int]:
        zeros = array("i", [0]) * length
        self.arrays.append(zeros)
        return native.ints(zeros)

    def minimal_dfa(self) -> Dfa:
        self._divide_by_label()
        self._invert_moves()
        self._refine()
        return self._merge_blocks()

    def _divide_by_label(self) -> None:
        by_label: dict[int, list[int]] = {}
        for state, label in enumerate(self.dfa.labels):
            by_label.setdefault(label, []).append(state)
        index = 0
        for members in by_label.values():
            native.check_signals()
            self.firsts[self.block_count] = index
            for state in members:
                self.states[index] = state
                self.index_of[state] = index
                self.block_of[state] = self.block_count
                index += 1
            self.ends[self.block_count] = index
            self.block_count += 1

    def _invert_moves(self) -> None:
        """Sorts the moves by their targets, with a counting sort."""
        moves = self.moves
        width = self.width
        offsets = self.move_offsets = self._zeros(self.state_count + 1)
        for state in range(self.state_count):
            native.check_signals()
            for symbol in range(width):
                target = moves[state * width + symbol]
                if target:
                    offsets[target] += 1
        for state in range(self.state_count):
            offsets[state + 1] += offsets[state]
        self.sources = self._zeros(offsets[self.state_count])
        self.symbols = self._zeros(offsets[self.state_count])
        for state in range(self.state_count):
            native.check_signals()
            for symbol in range(width):
                target = moves[state * width + symbol]
                if target:
                    offsets[target] -= 1
                    self.sources[offsets[target]] = state
                    self.symbols[offsets[target]] = symbol

    def _refine(self) -> None:
        """Takes each block but the first as a splitter. A split adds its new block at the end."""
        offsets = self.move_offsets
        # The moves into the splitter are put in a linked list for each symbol. A link is the index
        # of a move plus one, so that 0 can end the list.
        heads = self._zeros(self.width)
        links = self._zeros(offsets[self.state_count])
        symbols_met = self._zeros(self.width)
        splitter = 1
        while splitter < self.block_count:
            symbol_count = 0
            for index in range(self.firsts[splitter], self.ends[splitter]):
                native.check_signals()
                target = self.states[index]
                for move in range(offsets[target], offsets[target + 1]):
                    symbol = self.symbols[move]
                    if heads[symbol] == 0:
                        symbols_met[symbol_count] = symbol
                        symbol_count += 1
                    links[move] = heads[symbol]
                    heads[symbol] = move + 1
            for index in range(symbol_count):
                link = heads[symbols_met[index]]
                heads[symbols_met[index]] = 0
                if index & 63 == 63:
                    native.check_signals()
                while link:
                    self._mark(self.sources[link - 1])
                    link = links[link - 1]
                self._split_touched_blocks()
            splitter += 1

    def _mark(self, state: int) -> None:
        """Swaps a state with the first of its block that is not marked."""
        block = self.block_of[state]
        if self.ends[block] - self.firsts[block] == 1:
            return
        if self.marked[block] == 0:
            self.touched[self.touched_count] = block
            self.touched_count += 1
        index = self.firsts[block] + self.marked[block]
        other = self.states[index]
        self.states[self.index_of[state]] = other
        self.index_of[other] = self.index_of[state]
        self.states[index] = state
        self.index_of[state] = index
        self.marked[block] += 1

    def _split_touched_blocks(self) -> None:
        """Parts the marked states of each block from the others."""
        while self.touched_count:
            self.touched_count -= 1
            block = self.touched[self.touched_count]
            middle = self.firsts[block] + self.marked[block]
            self.marked[block] = 0
            if middle == self.ends[block]:
                continue
            # The smaller half becomes the new block. But state 0, which is never marked, must stay.
            new_block = self.block_count
            self.block_count += 1
            if block == 0 or middle - self.firsts[block] <= self.ends[block] - middle:
                self.firsts[new_block] = self.firsts[block]
                self.ends[new_block] = self.firsts[block] = middle
            else:
                self.ends[new_block] = self.ends[block]
                self.firsts[new_block] = self.ends[block] = middle
            for index in range(self.firsts[new_block], self.ends[new_block]):
                self.block_of[self.states[index]] = new_block

    def _merge_blocks(self) -> Dfa:
        """The DFA with a state for each block that can be reached."""
        width = self.width
        old_labels = native.ints(self.dfa.labels)
        # For each block its new number, and for each number one of the old states. Block 0 keeps 0.
        self.number_of = self._zeros(self.block_count)
        self.old_states = self._zeros(self.block_count)
        self.number_count = 1
        starts = [self._number(start) for start in self.dfa.starts]
        move_array = array("i", [0]) * (self.block_count * width)
        label_array = array("i", [0]) * self.block_count
        moves = native.ints(move_array)
        labels = native.ints(label_array)
        number = 0
        while number < self.number_count:  # The count grows while this loop runs.
            native.check_signals()
            state = self.old_states[number]
            labels[number] = old_labels[state]
            for symbol in range(width):
                target = self.moves[state * width + symbol]
                if target:
                    moves[number * width + symbol] = self._number(target)
            number += 1
        native.resize(move_array, number * width)
        native.resize(label_array, number)
        return Dfa(width, move_array, label_array, starts)

    def _number(self, state: int) -> int:
        """The new number of a state. Its block gets the next number if it has none."""
        block = self.block_of[state]
        if block and self.number_of[block] == 0:
            self.number_of[block] = self.number_count
            self.old_states[self.number_count] = state
            self.number_count += 1
        return self.number_of[block]


def scaled(values: array[int], factor: int) -> array[int]:
    """Each value times the factor. `layout` turns states into rows with this."""
    product_array = array("i", values)
    products = native.ints(product_array)
    for index in range(len(product_array)):
        products[index] *= factor
    return product_array


native.seal(globals())
