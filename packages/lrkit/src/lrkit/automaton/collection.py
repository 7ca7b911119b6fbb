"""The canonical collection of LR(0) item sets, on which every method builds.

This is the construction of the Dragon Book (Aho, Lam, Sethi and Ullman, "Compilers: Principles,
Techniques, and Tools", 2nd edition, section 4.6): begin with the item `S' -> • S`, and apply
closure and goto until no new item set appears. Here an item set is a `Core`. A method turns each
core into one `State` or several, by adding lookaheads.

Unlike the book, we never take the closure of LR(1) items. Each core records once how the lookaheads
of its closure depend on those of its kernel, and the methods only evaluate that record.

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

from collections.abc import Callable, Sequence

from attrs import frozen

from lrkit.automaton.items import COMPLETE, Closure, Items
from lrkit.diagnostics.errors import GrammarError, grammar_error
from lrkit.grammar.model import END, Grammar, members

MAX_STATES = 200_000
MAX_CELLS = 100_000_000  # States times symbols. The table takes four bytes for each cell.
MAX_ITEMS = 4_000_000  # Items in all the LR(0) states.
MAX_CLOSURE_ITEMS = (
    500_000  # Items in all the distinct closures. Each of these takes far more memory.
)

_PROGRESS_INTERVAL = 512  # Progress is reported once for this many states.
_TOO_LARGE_ADVICE = "simplify the grammar, or split it"

# Receives the count of states built so far.
Progress = Callable[[int], None]

# Where a slot's lookaheads come from: the bitset of its spontaneous lookaheads, and the bitset of
# the kernel slots whose lookaheads propagate to it. It is a plain tuple because the inner loops
# unpack one for each slot of each state.
LookaheadSources = tuple[int, int]


@frozen(eq=False)
class Core:
    """One set of LR(0) items.

    Attributes:
        number: Its index in `Collection.cores`.
        kernel: The slot of each kernel item. The items are in the order in which goto made them.
        closure: The other items.
        transitions: For each symbol after a dot, the number of the core that goto leads to.
        closure_sources: For each slot after those of the kernel, where its lookaheads come from.
    """

    number: int
    kernel: dict[int, int]
    closure: Closure
    transitions: dict[int, int]
    closure_sources: tuple[LookaheadSources, ...]

    def slot_lookaheads(self, kernel_lookaheads: Sequence[int]) -> list[int]:
        """The lookaheads of every slot, given those of the kernel."""
        propagated = {0: 0}  # Many slots have the same sources, so each union is computed once.
        lookaheads = list(kernel_lookaheads)
        for spontaneous, kernel_slots in self.closure_sources:
            if kernel_slots not in propagated:
                propagated[kernel_slots] = union_of(kernel_lookaheads, kernel_slots)
            lookaheads.append(spontaneous | propagated[kernel_slots])
        return lookaheads


@frozen(eq=False)
class State:
    """A core with lookaheads. Under `ielr` and `lr1`, several states may share one core.

    Attributes:
        core: Its items.
        transitions: For each symbol, the number of the state that a shift or a goto leads to.
        kernel_lookaheads: The lookaheads of each kernel item. It is empty under `lr0` and `slr`.
        reduce_actions: A pair for each complete item, in grammar order: its production, and the
            terminals on which to reduce by it. To reduce by an augmented production is to accept.
    """

    core: Core
    transitions: dict[int, int]
    kernel_lookaheads: tuple[int, ...]
    reduce_actions: tuple[tuple[int, int], ...]


class Collection:
    """All the cores of a grammar, and the operations on them that the methods share.

    Attributes:
        items: The items that the cores consist of.
        cores: The cores, numbered as textbooks do: breadth first, in the order of the symbols after
            the dots.
        start_count: The count of start rules. Start rule `n` begins in core `n`, whose only kernel
            item belongs to the augmented production `n`.
        max_states: The most states that any method may build for this grammar.
    """

    def __init__(self, grammar: Grammar, progress: Progress | None = None) -> None:
        self.grammar = grammar
        self.items = Items(grammar)
        self.progress = progress
        self.start_count = len(grammar.starts)
        self.max_states = min(MAX_STATES, MAX_CELLS // len(grammar.names))
        self.cores = self._build_cores()

    def _build_cores(self) -> list[Core]:
        items = self.items
        cores = []
        kernels: list[tuple[int, ...]] = [(i,) for i in items.initial_item[: self.start_count]]
        # Goto can make the same kernel with its items in different orders. So a kernel is entered
        # here in sorted order, and also in each order that was met, which saves sorting it again.
        numbers: dict[tuple[int, ...], int] = {}
        item_count = 0
        for number, kernel in enumerate(kernels):  # The list grows during the loop.
            self.check_state_count(number, _TOO_LARGE_ADVICE)
            closure = items.closure(kernel)
            item_count += len(kernel) + len(closure.items)
            if item_count > MAX_ITEMS:
                raise self.limit_error(f"{MAX_ITEMS:,} items", _TOO_LARGE_ADVICE)
            if items.closure_item_count > MAX_CLOSURE_ITEMS:
                raise self.limit_error(
                    f"{MAX_CLOSURE_ITEMS:,} items in closures", _TOO_LARGE_ADVICE
                )
            kernel_goto = items.goto(kernel)
            goto = kernel_goto | closure.goto
            for symbol in kernel_goto.keys() & closure.goto.keys():
                goto[symbol] = kernel_goto[symbol] + closure.goto[symbol]
            transitions = {}
            for symbol, target_kernel in goto.items():
                target = numbers.get(target_kernel)
                if target is None:
                    target = numbers.setdefault(tuple(sorted(target_kernel)), len(kernels))
                    numbers[target_kernel] = target
                    if target == len(kernels):
                        kernels.append(target_kernel)
                transitions[symbol] = target
            slots = {item: slot for slot, item in enumerate(kernel)}
            sources = self._closure_sources(kernel, closure)
            cores.append(Core(number, slots, closure, transitions, sources))
        return cores

    def _closure_sources(
        self, kernel: tuple[int, ...], closure: Closure
    ) -> tuple[LookaheadSources, ...]:
        """Combines what a shared closure knows of lookaheads with what this kernel adds."""
        items = self.items
        # A kernel item A -> α • B β gives FIRST(β) to B, and its own lookaheads if β is nullable.
        spontaneous = [0] * len(closure.rules_after_dot)
        kernel_slots = [0] * len(closure.rules_after_dot)
        for slot, item in enumerate(kernel):
            if items.next_symbol[item] >= items.terminal_count:
                index = closure.rule_index[items.next_symbol[item]]
                spontaneous[index] |= items.first_of_suffix[item]
                if items.suffix_nullable[item]:
                    kernel_slots[index] |= 1 << slot
        sources = {}
        for packed in set(closure.packed_lookaheads):
            rules, terminals = divmod(packed, 1 << items.terminal_count)
            terminals |= union_of(spontaneous, rules)
            sources[packed] = terminals, union_of(kernel_slots, rules)
        return tuple(sources[packed] for packed in closure.packed_lookaheads)

    def check_state_count(self, count: int, advice: str) -> None:
        """Stops a build that has reached the limit of states, and otherwise reports progress."""
        if count >= self.max_states:
            raise self.limit_error(f"{self.max_states:,} states", advice)
        if self.progress and (count + 1) % _PROGRESS_INTERVAL == 0:
            self.progress(count + 1)

    def limit_error(self, limit: str, advice: str) -> GrammarError:
        message = f"the automaton grows past the limit of {limit}; {advice}"
        return grammar_error("limit", message, self.grammar.span)

    def slot(self, core: Core, item: int) -> int:
        """The slot that holds the lookaheads of one of the core's items."""
        slot = core.kernel.get(item)
        if slot is None:
            return len(core.kernel) + core.closure.rule_index[self.items.left[item]]
        return slot

    def lookahead_sources(self, core: Core, items: list[int]) -> LookaheadSources:
        """Where the lookaheads of some of the core's items come from, all taken together."""
        all_spontaneous = all_kernel_slots = 0
        kernel_size = len(core.kernel)
        for item in items:
            slot = self.slot(core, item)
            if slot < kernel_size:
                all_kernel_slots |= 1 << slot
            else:
                spontaneous, kernel_slots = core.closure_sources[slot - kernel_size]
                all_spontaneous |= spontaneous
                all_kernel_slots |= kernel_slots
        return all_spontaneous, all_kernel_slots

    def complete_items(self, core: Core) -> list[int]:
        """The items that call for a reduction, in grammar order."""
        in_kernel = [item for item in core.kernel if self.items.next_symbol[item] == COMPLETE]
        return sorted([*in_kernel, *core.closure.empty_items])

    def make_state(
        self, core: Core, transitions: dict[int, int], kernel_lookaheads: Sequence[int]
    ) -> State:
        """The state in which each complete item reduces on its own lookaheads."""
        lookaheads = kernel_lookaheads
        if core.closure.empty_items:  # Otherwise every complete item is in the kernel.
            lookaheads = core.slot_lookaheads(kernel_lookaheads)
        reduce_actions = tuple(
            (self.items.production[item], lookaheads[self.slot(core, item)])
            for item in self.complete_items(core)
        )
        return State(core, transitions, tuple(kernel_lookaheads), reduce_actions)

    def states_without_lookaheads(self, reduce_on: Callable[[int], int]) -> list[State]:
        """A state for each core, which reduces to a rule on the terminals `reduce_on(rule)`."""

        def reduce_action(item: int) -> tuple[int, int]:
            production = self.items.production[item]
            if production < self.start_count:  # The parser accepts only at the end of the input.
                return production, 1 << END
            return production, reduce_on(self.items.left[item])

        return [
            State(core, core.transitions, (), tuple(map(reduce_action, self.complete_items(core))))
            for core in self.cores
        ]


def union_of(bitsets: Sequence[int], indices: int) -> int:
    """The union of `bitsets[i]` for each `i` in the bitset `indices`."""
    union = 0
    for index in members(indices):
        union |= bitsets[index]
    return union


def number_breadth_first(transitions: Sequence[dict[int, int]], start_count: int) -> dict[int, int]:
    """Maps each reachable state to its number in a breadth-first walk. The keys are in that order."""
    queue = list(range(start_count))
    numbers = {state: state for state in queue}
    for state in queue:
        for target in transitions[state].values():
            if target not in numbers:
                numbers[target] = len(queue)
                queue.append(target)
    return numbers
