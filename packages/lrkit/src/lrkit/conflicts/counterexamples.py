"""Gathers the examples of each conflict, within a budget of steps."""

from __future__ import annotations

from itertools import combinations

from attrs import evolve, frozen

from lrkit.automaton.machine import Machine, Ruling
from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.derivations import Deriver
from lrkit.conflicts.paths import Path, Paths
from lrkit.conflicts.unifying_search import Ambiguity, Search
from lrkit.diagnostics.conflict import Derivation

# Every conflict gets a quick search. Those left open get a longer one, while the total lasts.
BUDGETS = (3_000, 90_000)
TOTAL_BUDGET = 1_500_000
STEPS_PER_STATE = 600  # a small automaton has few places to hide an ambiguity
ENOUGH = 150  # ambiguities, past which the longer search would only keep the author waiting
MAX_PAIRS = 6  # of actions that are tried, where many compete


@frozen
class Evidence:
    ruling: Ruling
    items: dict[int, int]  # action (SHIFT or a production) ▶ the item behind it
    path: Path | None = None  # None if examples were not wanted, or the state is unreachable
    real: bool = True  # whether one input calls for two actions; else the method is at fault
    ambiguous: bool | None = None
    derivations: tuple[tuple[int, Derivation], ...] = ()  # by action


def competing_items(machine: Machine, ruling: Ruling) -> dict[int, int]:
    items, core = machine.collection.items, machine.states[ruling.state].core
    complete = {items.production[item]: item for item in machine.collection.complete(core)}
    found = {production: complete[production] for production in ruling.outcome.productions}
    if ruling.outcome.shift:
        shifting = (
            i for i in (*core.kernel, *core.closure.items) if items.next[i] == ruling.terminal
        )
        # At the end of input, the "shift" is accepting.
        found[SHIFT] = next(shifting, complete[min(complete)])
    return found


class Gatherer:
    def __init__(self, machine: Machine) -> None:
        self.machine, self.paths = machine, Paths(machine)
        self.deriver, self.search = Deriver(self.paths), Search(self.paths)

    def gather(self) -> list[Evidence]:
        examined = [self._examine(ruling) for ruling in self.machine.conflicts]
        found = [evidence for evidence, _ in examined]
        ample = STEPS_PER_STATE * len(self.machine.states)
        for budget in sorted({min(each, ample) for each in BUDGETS}):
            for index, (_, pairs) in enumerate(examined):
                if pairs and found[index].ambiguous is None and self.search.steps < TOTAL_BUDGET:
                    found[index] = self._seek_ambiguity(found[index], pairs, budget)
            if sum(bool(each.ambiguous) for each in found) > ENOUGH:
                break
        return found

    def _examine(self, ruling: Ruling) -> tuple[Evidence, list[tuple[int, int]]]:
        """The plain examples, and the pairs of actions that one input can call for."""
        items = competing_items(self.machine, ruling)
        if ruling.state not in self.paths.distances:
            return Evidence(ruling, items), []

        def way_in(*actions: int) -> Path | None:
            reducing = [items[action] for action in actions if action != SHIFT]
            return self.paths.with_lookahead(ruling.state, reducing, ruling.terminal)

        pairs = sorted(combinations(items, 2), key=lambda pair: pair[1] != SHIFT)[:MAX_PAIRS]
        shared = {pair: path for pair in pairs if (path := way_in(*pair))}
        pair = min(shared, key=lambda pair: len(shared[pair]), default=pairs[0])
        ways = [shared.get(pair) or way_in(action) for action in pair]
        plain = self.paths.shortest(ruling.state)
        derivations = tuple(
            (
                action,
                self.deriver.one(way or plain, items[action], ruling.terminal if way else None),
            )
            for action, way in zip(pair, ways, strict=True)
        )
        path = min(filter(None, ways), key=len, default=plain)
        ambiguous = None if shared or len(items) > 3 else False
        return Evidence(ruling, items, path, bool(shared), ambiguous, derivations), list(shared)

    def _seek_ambiguity(
        self, known: Evidence, pairs: list[tuple[int, int]], budget: int
    ) -> Evidence:
        state, terminal = known.ruling.state, known.ruling.terminal
        ruled_out = len(known.items) <= 4  # or not all pairs were tried
        for pair in pairs:
            result = self.search.find(state, terminal, pair, budget // len(pairs))
            if isinstance(result, Ambiguity):
                derivations = tuple(zip(pair, self.deriver.both(result), strict=True))
                return evolve(known, ambiguous=True, derivations=derivations)
            ruled_out &= result
        return evolve(known, ambiguous=False) if ruled_out else known
