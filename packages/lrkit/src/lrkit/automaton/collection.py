"""The canonical collection of LR(0) item sets, on which every method builds.

Within a set, items share lookaheads by *slot*: one for each kernel item, then one for each rule
that the closure adds. A set's `flow` says where the lookaheads of the latter come from.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from attrs import frozen

from lrkit.automaton.items import COMPLETE, Closure, Items
from lrkit.diagnostics.errors import GrammarError, grammar_error
from lrkit.grammar.model import END, Grammar, members

MAX_STATES = 200_000
MAX_CELLS = 100_000_000  # states times symbols: the table takes four bytes a cell
MAX_ITEMS = 4_000_000  # in all the LR(0) states
MAX_CLOSED = 500_000  # items in all the distinct closures, which take far more memory each

Progress = Callable[[int], None]


@frozen(eq=False)
class Core:
    number: int
    kernel: dict[int, int]  # item ▶ slot, in the order in which the items arose
    closure: Closure
    transitions: dict[int, int]  # symbol ▶ core
    # For each rule of the closure: the terminals that always follow it, and a bit for each
    # kernel item whose lookaheads do.
    flow: tuple[tuple[int, int], ...]

    def lookaheads(self, kernel: Sequence[int]) -> list[int]:
        """The lookaheads of every slot, given those of the kernel."""
        inherited = {0: 0}
        found = list(kernel)
        for always, sources in self.flow:
            if sources not in inherited:
                inherited[sources] = union(kernel, sources)
            found.append(always | inherited[sources])
        return found


def union(sets: Sequence[int], chosen: int) -> int:
    total = 0
    for index in members(chosen):
        total |= sets[index]
    return total


@frozen(eq=False)
class State:
    core: Core
    transitions: dict[int, int]  # symbol ▶ state
    lookaheads: tuple[int, ...]  # of the kernel items; none if the method has none
    reductions: tuple[tuple[int, int], ...]  # a production and the terminals that call for it


class Collection:
    """The cores, numbered as textbooks do: breadth first, in order of the symbols after the dots."""

    def __init__(self, grammar: Grammar, progress: Progress | None = None) -> None:
        self.grammar, self.items, self.progress = grammar, Items(grammar), progress
        self.starts = len(grammar.starts)
        self.limit = min(MAX_STATES, MAX_CELLS // len(grammar.names))
        self.cores: list[Core] = []
        kernels: list[tuple[int, ...]] = [(item,) for item in self.items.initial[: self.starts]]
        numbers: dict[tuple[int, ...], int] = {}  # under both the sorted order and those met
        size, advice = 0, "simplify the grammar, or split it"
        for number, kernel in enumerate(kernels):
            self.count(number, advice)
            closure = self.items.closure(kernel)
            size += len(kernel) + len(closure.items)
            if size > MAX_ITEMS:
                raise self.past(f"{MAX_ITEMS:,} items", advice)
            if self.items.closed > MAX_CLOSED:
                raise self.past(f"{MAX_CLOSED:,} items in closures", advice)
            own = self.items.goto(kernel)
            moves = own | closure.moves
            for symbol in own.keys() & closure.moves.keys():
                moves[symbol] = own[symbol] + closure.moves[symbol]
            transitions = {}
            for symbol, moved in moves.items():
                target = numbers.get(moved)
                if target is None:
                    target = numbers[moved] = numbers.setdefault(tuple(sorted(moved)), len(kernels))
                    if target == len(kernels):
                        kernels.append(moved)
                transitions[symbol] = target
            slots = {item: slot for slot, item in enumerate(kernel)}
            self.cores.append(
                Core(number, slots, closure, transitions, self._flow(kernel, closure))
            )

    def count(self, states: int, advice: str) -> None:
        """Reports progress, and stops a build that has grown too large."""
        if states >= self.limit:
            raise self.past(f"{self.limit:,} states", advice)
        if self.progress and states % 512 == 511:
            self.progress(states + 1)

    def past(self, limit: str, advice: str) -> GrammarError:
        message = f"the automaton grows past the limit of {limit}; {advice}"
        return grammar_error("limit", message, self.grammar.span)

    def _flow(self, kernel: tuple[int, ...], closure: Closure) -> tuple[tuple[int, int], ...]:
        items = self.items
        always, sources = [0] * len(closure.seeds), [0] * len(closure.seeds)
        for slot, item in enumerate(kernel):
            if items.next[item] >= items.terminals:
                seed = closure.rules[items.next[item]]
                always[seed] |= items.first_beyond[item]
                sources[seed] |= items.open_ended[item] << slot
        found = {}
        for flow in set(closure.flow):
            seeds, terminals = divmod(flow, 1 << items.terminals)
            found[flow] = terminals | union(always, seeds), union(sources, seeds)
        return tuple(found[flow] for flow in closure.flow)

    def slot(self, core: Core, item: int) -> int:
        slot = core.kernel.get(item)
        if slot is None:
            return len(core.kernel) + core.closure.rules[self.items.left[item]]
        return slot

    def complete(self, core: Core) -> list[int]:
        """The items that call for a reduction, in grammar order."""
        own = [item for item in core.kernel if self.items.next[item] == COMPLETE]
        return sorted([*own, *core.closure.empty])

    def state(self, core: Core, transitions: dict[int, int], kernel: Sequence[int]) -> State:
        """The state whose kernel items have these lookaheads."""
        slots = core.lookaheads(kernel) if core.closure.empty else kernel
        reductions = tuple(
            (self.items.production[item], slots[self.slot(core, item)])
            for item in self.complete(core)
        )
        return State(core, transitions, tuple(kernel), reductions)

    def without_lookaheads(self, follow: Callable[[int], int]) -> list[State]:
        """The cores as states that reduce to each rule on the terminals that `follow` gives."""

        def reduction(item: int) -> tuple[int, int]:
            production = self.items.production[item]
            accepts = production < self.starts
            return production, 1 << END if accepts else follow(self.items.left[item])

        return [
            State(core, core.transitions, (), tuple(map(reduction, self.complete(core))))
            for core in self.cores
        ]


def reachable(transitions: Sequence[dict[int, int]], starts: int) -> dict[int, int]:
    """A new number for each state that can be reached, in the textbook's order."""
    order = list(range(starts))
    numbers = {state: state for state in order}
    for state in order:
        for target in transitions[state].values():
            if target not in numbers:
                numbers[target] = len(order)
                order.append(target)
    return numbers
