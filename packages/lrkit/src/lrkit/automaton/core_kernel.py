"""Makes the cores of a grammar by `closure` and `goto`, and links their slots.

This is the construction of the Dragon Book (Aho, Lam, Sethi and Ullman, "Compilers: Principles,
Techniques, and Tools", 2nd edition, section 4.6): begin with the item `S' -> • S`, and apply
closure and goto until no new item set appears. `core` explains what is recorded about each set.

These are the loops that visit every item of every state, which is why the module is compiled.
"""

from __future__ import annotations

from lrkit._copied import native
from lrkit.automaton.core import Closure, Core, LookaheadSources, union_of
from lrkit.automaton.items import COMPLETE, Items
from lrkit.grammar.digraph_kernel import propagate, unite
from lrkit.grammar.model import members


class CoreBuilder:
    """Makes the cores one at a time. The fields that are not listed here are those of `Items`.

    Attributes:
        kernels: The kernels that have been found, by the numbers of their cores.
        numbers: The inverse of `kernels`. Goto can make one kernel with its items in different
            orders. So a kernel is entered in sorted order, and also in each order that was met,
            which saves sorting it again.
        closures: The closures so far, by their `rules_after_dot`.
        closure_item_count: The count of items in all of those.
    """

    def __init__(self, items: Items, start_count: int) -> None:
        self.terminal_count = items.terminal_count
        self.first = items.first
        self.initial_items_of = items.initial_items_of
        self.production = items.production
        self.left = items.left
        self.next_symbol = items.next_symbol
        self.first_of_suffix = items.first_of_suffix
        self.suffix_nullable = items.suffix_nullable
        self.kernels: list[tuple[int, ...]] = [(i,) for i in items.initial_item[:start_count]]
        self.numbers: dict[tuple[int, ...], int] = {}
        self.closures: dict[tuple[int, ...], Closure] = {}
        self.closure_item_count = 0

    def build_core(self, number: int) -> Core:
        """The core of one of the `kernels`. Those that it leads to are added, if they are new."""
        kernel = list(self.kernels[number])
        kernel_goto = self.goto(kernel)
        rules_after_dot = sorted([s for s in kernel_goto if s >= self.terminal_count])
        closure = self.closure(tuple(rules_after_dot))
        closure_goto = closure.goto
        transitions = {}
        for symbol, moved in kernel_goto.items():
            transitions[symbol] = self._number_of(moved + closure_goto.get(symbol, ()))
        for symbol, moved in closure_goto.items():
            if symbol not in kernel_goto:
                transitions[symbol] = self._number_of(moved)
        return Core(
            number,
            {item: slot for slot, item in enumerate(kernel)},
            closure,
            transitions,
            unite(closure.shifts, self._terminals_among(kernel_goto)),
            self._reductions(kernel, closure),
            self._closure_sources(kernel, closure) if rules_after_dot else [],
        )

    def goto(self, items: list[int]) -> dict[int, tuple[int, ...]]:
        """For each symbol after a dot, in order of appearance, the items with the dot past it."""
        moved: dict[int, list[int]] = {}
        for item in items:
            symbol = self.next_symbol[item]
            if symbol in moved:
                moved[symbol].append(item + 1)
            elif symbol != COMPLETE:
                moved[symbol] = [item + 1]
        return {symbol: tuple(kernel) for symbol, kernel in moved.items()}

    def closure(self, rules_after_dot: tuple[int, ...]) -> Closure:
        """The items of these rules, of the rules that those items begin with, and so on."""
        if rules_after_dot in self.closures:
            return self.closures[rules_after_dot]
        queue = list(rules_after_dot)
        rule_index = {rule: index for index, rule in enumerate(queue)}
        # An item A -> • B β gives FIRST(β) to B directly. If β is nullable, B also inherits
        # whatever follows A. Both lists are by the rule's index.
        direct = [0] * len(queue)
        inherits_from: list[list[int]] = [[] for _ in queue]
        items = []
        empty_items = []
        for index, rule in enumerate(queue):  # The queue grows as rules are found.
            native.check_signals()
            for item in self.initial_items_of[rule]:
                items.append(item)
                symbol = self.next_symbol[item]
                if symbol == COMPLETE:
                    empty_items.append(item)
                elif symbol >= self.terminal_count:
                    added = rule_index.setdefault(symbol, len(queue))
                    if added == len(queue):
                        queue.append(symbol)
                        direct.append(0)
                        inherits_from.append([])
                    direct[added] = unite(direct[added], self.first_of_suffix[item])
                    if self.suffix_nullable[item]:
                        inherits_from[added].append(index)
        items.sort()
        goto = self.goto(items)
        own_bits = [_bit(index) for index in range(len(rules_after_dot))]
        own_bits += [0] * (len(queue) - len(rules_after_dot))
        closure = Closure(
            rules_after_dot,
            rule_index,
            items,
            goto,
            self._terminals_among(goto),
            empty_items,
            propagate(inherits_from, direct),
            propagate(inherits_from, own_bits),
        )
        self.closures[rules_after_dot] = closure
        self.closure_item_count += len(items)
        return closure

    def _number_of(self, kernel: tuple[int, ...]) -> int:
        number = self.numbers.get(kernel)
        if number is None:
            number = self.numbers.setdefault(tuple(sorted(kernel)), len(self.kernels))
            self.numbers[kernel] = number
            if number == len(self.kernels):
                self.kernels.append(kernel)
        return number

    def _terminals_among(self, goto: dict[int, tuple[int, ...]]) -> int:
        terminals = 0
        for symbol in goto:
            if symbol < self.terminal_count:
                terminals = unite(terminals, self.first[symbol])  # That holds only the terminal.
        return terminals

    def _reductions(self, kernel: list[int], closure: Closure) -> list[tuple[int, int]]:
        reductions = []
        for slot, item in enumerate(kernel):
            if self.next_symbol[item] == COMPLETE:
                reductions.append((self.production[item], slot))
        for item in closure.empty_items:
            slot = len(kernel) + closure.rule_index[self.left[item]]
            reductions.append((self.production[item], slot))
        reductions.sort()
        return reductions

    def _closure_sources(self, kernel: list[int], closure: Closure) -> list[LookaheadSources]:
        """Combines what a shared closure knows of lookaheads with what this kernel adds."""
        # A kernel item A -> α • B β gives FIRST(β) to B, and its own lookaheads if β is nullable.
        rule_index = closure.rule_index
        first_sets = [0] * len(closure.rules_after_dot)
        slot_sets = [0] * len(closure.rules_after_dot)
        for slot, item in enumerate(kernel):
            symbol = self.next_symbol[item]
            if symbol >= self.terminal_count:
                index = rule_index[symbol]
                first_sets[index] = unite(first_sets[index], self.first_of_suffix[item])
                if self.suffix_nullable[item]:
                    slot_sets[index] |= _bit(slot)
        # Many rules inherit from the same ones, so each union is computed once.
        from_kernel = {0: (0, 0)}
        spontaneous = closure.spontaneous
        sources = []
        for index, rules in enumerate(closure.inherited):
            if rules not in from_kernel:
                from_kernel[rules] = union_of(first_sets, rules), union_of(slot_sets, rules)
            terminals, kernel_slots = from_kernel[rules]
            sources.append((unite(spontaneous[index], terminals), kernel_slots))
        return sources


def _bit(index: int) -> int:
    """`1 << index`. Inside a compiled loop, that shift would overflow a C integer."""
    return 1 << index


def link_slots(
    items: Items, cores: list[Core], transitions: list[dict[int, int]], bases: list[int]
) -> tuple[list[list[int]], list[int]]:
    """For each slot of an automaton, the slots that it inherits from, and its spontaneous lookaheads.

    State `n` has `cores[n]` and `transitions[n]`, and its slots are numbered from `bases[n]`.
    `lalr` explains the links.
    """
    left = items.left
    kernels = [core.kernel for core in cores]
    inherits_from: list[list[int]] = []
    for base in bases:
        native.check_signals()
        while len(inherits_from) < base:
            inherits_from.append([])
    spontaneous = [0] * len(inherits_from)
    # The many links to one slot share an integer object from this list, which saves memory.
    nodes = list(range(len(inherits_from)))
    slots_in: dict[int, list[int]] = {}
    for state, core in enumerate(cores):
        native.check_signals()
        base = bases[state]
        kernel = kernels[state]
        rule_index = core.closure.rule_index
        closure_base = base + len(kernel)
        node = closure_base
        for terminals, kernel_slots in core.closure_sources:
            spontaneous[node] = terminals
            if kernel_slots not in slots_in:
                slots_in[kernel_slots] = list(members(kernel_slots))
            for slot in slots_in[kernel_slots]:
                inherits_from[node].append(nodes[base + slot])
            node += 1
        targets = transitions[state]
        for target in targets.values():
            node = bases[target]
            target_kernel = kernels[target]
            for item in target_kernel:
                # This is `Collection.slot`, written out for speed. Before the transition, the dot
                # stood one symbol earlier.
                slot = kernel.get(item - 1, -1)
                if slot < 0:
                    slot = rule_index[left[item]]
                    inherits_from[node].append(nodes[closure_base + slot])
                else:
                    inherits_from[node].append(nodes[base + slot])
                node += 1
    return inherits_from, spontaneous


native.seal(globals())
