"""A set of LR(0) items, which is called a core, and how lookaheads pass through it.

Unlike the Dragon Book, we never take the closure of LR(1) items. Each core records once how the
lookaheads of its closure depend on those of its kernel, and the methods only evaluate that record.

All the items that closure adds for one rule have the same lookaheads. So lookaheads are stored by
*slot*: a core has one slot for each kernel item, and then one for each rule that closure adds.
With the grammar `S -> a A;  A -> B c | B;  B -> b`, the core after `a` is:

    slot 0    S -> a • A    the kernel
    slot 1    A -> • B c    the lookaheads of slot 0
              A -> • B
    slot 2    B -> • b      c, and the lookaheads of slot 0

In the book's words, `c` is a *spontaneous* lookahead of slot 2: it is there whatever the kernel
has. The other lookaheads of slot 2 are *propagated* from the kernel.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lrkit.grammar.model import members

# Where a slot's lookaheads come from: the bitset of its spontaneous lookaheads, and the bitset of
# the kernel slots whose lookaheads propagate to it. It is a plain tuple because the inner loops
# unpack one for each slot of each state.
LookaheadSources = tuple[int, int]


class Closure(NamedTuple):
    """The items that closure adds to a kernel, without the kernel itself.

    They depend only on the rules that stand after the kernel's dots. Many cores agree in those, so
    each distinct closure is computed once, and the cores share it.

    Attributes:
        rules_after_dot: The rules that stand right after a dot in the kernel, sorted.
        rule_index: An index for each rule whose productions are added. Those of `rules_after_dot`
            come first, in the same order.
        items: The added items, in grammar order. Each has its dot at the start.
        goto: For each symbol after the dot of an added item, the items with the dot moved over it.
        shifts: The terminals among those symbols.
        empty_items: The added items that are complete, because their production is empty.
        spontaneous: For each rule, by its index, the terminals that follow it because of the added
            items.
        inherited: For each rule, by its index, a bitset. Bit `i` says that whatever follows
            `rules_after_dot[i]` in the kernel also follows this rule.
    """

    rules_after_dot: tuple[int, ...]
    rule_index: dict[int, int]
    items: list[int]
    goto: dict[int, tuple[int, ...]]
    shifts: int
    empty_items: list[int]
    spontaneous: list[int]
    inherited: list[int]


class Core(NamedTuple):
    """One set of LR(0) items.

    Attributes:
        number: Its index in `Collection.cores`.
        kernel: The slot of each kernel item. The items are in the order in which goto made them.
        closure: The other items.
        transitions: For each symbol after a dot, the number of the core that goto leads to.
        shifts: The terminals among those symbols.
        reductions: The production and the slot of each complete item, in grammar order.
        closure_sources: For each slot after those of the kernel, where its lookaheads come from.
    """

    number: int
    kernel: dict[int, int]
    closure: Closure
    transitions: dict[int, int]
    shifts: int
    reductions: list[tuple[int, int]]
    closure_sources: list[LookaheadSources]

    def slot_lookaheads(self, kernel_lookaheads: Sequence[int]) -> list[int]:
        """The lookaheads of every slot, given those of the kernel."""
        propagated = {0: 0}  # Many slots have the same sources, so each union is computed once.
        lookaheads = list(kernel_lookaheads)
        for spontaneous, kernel_slots in self.closure_sources:
            if kernel_slots not in propagated:
                propagated[kernel_slots] = union_of(kernel_lookaheads, kernel_slots)
            lookaheads.append(spontaneous | propagated[kernel_slots])
        return lookaheads


def union_of(bitsets: Sequence[int], indices: int) -> int:
    """The union of `bitsets[i]` for each `i` in the bitset `indices`."""
    if indices.bit_count() == 1:  # This is by far the commonest case.
        return bitsets[indices.bit_length() - 1]
    union = 0
    for index in members(indices):
        union |= bitsets[index]
    return union
