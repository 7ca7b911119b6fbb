"""The canonical collection of LR(0) item sets, on which every method builds.

Here an item set is a `Core`, and `core_kernel` makes them. A method turns each core into one `State`
or several, by adding lookaheads.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lrkit.automaton.core import Core, LookaheadSources
from lrkit.automaton.core_kernel import CoreBuilder
from lrkit.automaton.items import COMPLETE, Items
from lrkit.diagnostics.errors import GrammarError, grammar_error
from lrkit.grammar.model import END, Grammar

MAX_STATES = 200_000
MAX_ITEMS = 4_000_000  # Items in all the LR(0) states.
# Items in all the distinct closures. Each of these takes far more memory.
MAX_CLOSURE_ITEMS = 500_000
# The states that splitting adds, times the symbols. Each such state has transitions of its own.
MAX_SPLIT_CELLS = 100_000_000

_PROGRESS_INTERVAL = 512  # Progress is reported once for this many states.
_TOO_LARGE_ADVICE = "simplify the grammar, or split it"

# Receives the count of states built so far.
Progress = Callable[[int], None]


class State(NamedTuple):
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
        self.max_states = MAX_STATES
        self.cores = self._build_cores()
        # Only the states beyond the cores are split ones, so this limit is known only now.
        self.max_states = min(MAX_STATES, len(self.cores) + MAX_SPLIT_CELLS // len(grammar.names))

    def _build_cores(self) -> list[Core]:
        builder = CoreBuilder(self.items, self.start_count)
        cores = []
        item_count = 0
        for number, kernel in enumerate(builder.kernels):  # The list grows during the loop.
            self.check_state_count(number, _TOO_LARGE_ADVICE)
            core = builder.build_core(number)
            cores.append(core)
            item_count += len(kernel) + len(core.closure.items)
            if item_count > MAX_ITEMS:
                raise self.limit_error(f"{MAX_ITEMS:,} items", _TOO_LARGE_ADVICE)
            if builder.closure_item_count > MAX_CLOSURE_ITEMS:
                raise self.limit_error(
                    f"{MAX_CLOSURE_ITEMS:,} items in closures", _TOO_LARGE_ADVICE
                )
        return cores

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

    def states_without_lookaheads(self, reduce_on: Callable[[int], int]) -> list[State]:
        """A state for each core, which reduces to a rule on the terminals `reduce_on(rule)`."""
        terminals = [reduce_on(production.left) for production in self.grammar.productions]
        # The parser accepts only at the end of the input.
        terminals[: self.start_count] = [1 << END] * self.start_count
        return [
            State(core, core.transitions, (), tuple((p, terminals[p]) for p, _ in core.reductions))
            for core in self.cores
        ]


def make_state(core: Core, transitions: dict[int, int], slot_lookaheads: list[int]) -> State:
    """The state in which each complete item reduces on its own lookaheads."""
    reduce_actions = [(production, slot_lookaheads[slot]) for production, slot in core.reductions]
    kernel_lookaheads = slot_lookaheads[: len(core.kernel)]
    return State(core, transitions, tuple(kernel_lookaheads), tuple(reduce_actions))


def number_breadth_first(
    transitions: Sequence[dict[int, int]], start_count: int, by_symbol: bool = False
) -> dict[int, int]:
    """Maps each reachable state to its number in a breadth-first walk. The keys are in that order.

    The walk takes a state's transitions as they stand, or else in the order of their symbols.
    """
    queue = list(range(start_count))
    seen = set(queue)
    for state in queue:
        targets = transitions[state]
        if not seen.issuperset(targets.values()):  # Most states lead to nothing new.
            for _, target in sorted(targets.items()) if by_symbol else targets.items():
                if target not in seen:
                    seen.add(target)
                    queue.append(target)
    return {state: number for number, state in enumerate(queue)}


def renumber(transitions: dict[int, int], new_numbers: dict[int, int]) -> dict[int, int]:
    """The same transitions, with the new numbers of their targets."""
    return dict(zip(transitions, map(new_numbers.__getitem__, transitions.values()), strict=True))
