"""Finds a counterexample for each conflict: a derivation for each of two competing actions.

The terms are from Isradisaikul and Myers, "Finding counterexamples from parsing conflicts" (2015):

- A *nonunifying* counterexample has two sentences, which begin alike and may differ after the
  conflict. It is cheap to find, so every conflict gets one first. If the method created the
  conflict, no one prefix serves both actions, and each sentence gets a prefix of its own.
- A *unifying* counterexample has one sentence with two derivations, which proves that the grammar
  is ambiguous. If the search finds one, it replaces the other.

Ambiguity is undecidable, so the search needs a limit. The paper limits its time. We limit its
steps, so that every machine gives the same report.
"""

from __future__ import annotations

from itertools import combinations

from attrs import Factory, evolve, frozen

from lrkit.automaton.machine import Decision, Machine
from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.derivations import DerivationBuilder
from lrkit.conflicts.paths import OutOfSteps, Path, PathFinder
from lrkit.conflicts.unifying_search import ActionPair, Ambiguity, NotFound, UnifyingSearch
from lrkit.diagnostics.conflict import Derivation

# The steps for one conflict, in each round. Every conflict gets a quick search first, and those that
# it leaves undecided get a longer one.
BUDGETS = (3_000, 90_000)
TOTAL_BUDGET = 1_500_000  # No new search begins after this many steps in all.
STEPS_PER_STATE = 600  # This caps each budget, since a small automaton has little to search.
ENOUGH_AMBIGUITIES = 150  # With more than this, a longer round would only keep the author waiting.
MAX_PAIRS = 6  # The pairs of actions to try for one conflict. Four actions make six pairs.
MAX_PAIRS_WITHOUT_PATH = 100  # While no pair has a common path, up to this many are tried.


@frozen
class Counterexample:
    """What is known about one conflict.

    If examples were not wanted, or the conflict's state is unreachable, only the first two fields
    are set.

    Attributes:
        decision: The conflict.
        items: For each competing action (a production or SHIFT), the item that calls for it.
        prefix: The fewest symbols that lead to the conflict.
        caused_by_method: Whether there is no prefix after which two of the actions are both valid.
            Then canonical LR(1) would not have this conflict.
        is_complete: Whether it is known of every pair of actions if it has such a prefix.
        gave_up: Whether the search ended at a limit without finding such a prefix.
        ambiguous: True if the counterexample is unifying, False if there is no unifying one, and
            None if that is not known.
        derivations: A derivation for each of two of the actions.
    """

    decision: Decision
    items: dict[int, int]
    prefix: list[int] | None = None
    caused_by_method: bool = False
    is_complete: bool = False
    gave_up: bool = False
    ambiguous: bool | None = None
    derivations: dict[int, Derivation] = Factory(dict)

    @property
    def first_reduction(self) -> int:
        """The earliest of the competing productions."""
        return self.decision.resolution.productions[0]


def competing_items(machine: Machine, decision: Decision) -> dict[int, int]:
    """For each action of a conflict, the item that calls for it. The shift comes last."""
    items = machine.collection.items
    core = machine.states[decision.state].core
    complete = {items.production[item]: item for item in machine.collection.complete_items(core)}
    competing = {production: complete[production] for production in decision.resolution.productions}
    if decision.resolution.shift_remains:
        shifting = (
            item
            for item in (*core.kernel, *core.closure.items)
            if items.next_symbol[item] == decision.terminal
        )
        # No item shifts the end of the input. There the "shift" is to accept, and its item is that
        # of the augmented production, which has the lowest number.
        competing[SHIFT] = next(shifting, complete[min(complete)])
    return competing


class CounterexampleFinder:
    """Finds the counterexamples of one automaton, and shares the budget of steps among them."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.paths = PathFinder(machine)
        self.derivations = DerivationBuilder(self.paths)
        self.search = UnifyingSearch(self.paths)

    def find_all(self) -> list[Counterexample]:
        """A counterexample for each of the machine's conflicts, in their order."""
        examples = []
        pairs_to_search = []
        for decision in self.machine.conflicts:
            example, pairs = self._find_nonunifying(decision)
            examples.append(example)
            pairs_to_search.append(pairs)
        max_budget = STEPS_PER_STATE * len(self.machine.states)
        for budget in sorted({min(budget, max_budget) for budget in BUDGETS}):
            for index, pairs in enumerate(pairs_to_search):
                if pairs and examples[index].ambiguous is None and self.search.steps < TOTAL_BUDGET:
                    examples[index] = self._find_unifying(examples[index], pairs, budget)
            if sum(bool(example.ambiguous) for example in examples) > ENOUGH_AMBIGUITIES:
                break
        return examples

    def _find_nonunifying(self, decision: Decision) -> tuple[Counterexample, list[ActionPair]]:
        """A nonunifying counterexample, and the pairs of actions that are valid after one prefix."""
        items = competing_items(self.machine, decision)
        if decision.state not in self.paths.distances:
            return Counterexample(decision, items), []

        undecided = []

        def path_for(*actions: int) -> Path | None:
            """The shortest path after which all these actions are valid. A shift always is."""
            reducing = [items[action] for action in actions if action != SHIFT]
            try:
                return self.paths.shortest_with_lookahead(
                    decision.state, reducing, decision.terminal
                )
            except OutOfSteps:
                undecided.append(actions)
                return None

        # The pairs with the shift are tried first.
        pairs = sorted(combinations(items, 2), key=lambda pair: SHIFT not in pair)
        common_paths: dict[ActionPair, Path] = {}
        for count, pair in enumerate(pairs):
            # To blame the method takes all the pairs, but an example needs only one.
            if count >= (MAX_PAIRS if common_paths or undecided else MAX_PAIRS_WITHOUT_PATH):
                undecided.append(pair)
                break
            if path := path_for(*pair):
                common_paths[pair] = path
        shown_pair = min(common_paths, key=lambda pair: len(common_paths[pair]), default=pairs[0])
        shortest = self.paths.shortest_path(decision.state)
        derivations = {}
        valid_paths = []
        for action in shown_pair:
            if path := common_paths.get(shown_pair) or path_for(action):
                derivations[action] = self.derivations.for_item(
                    path, items[action], decision.terminal
                )
                valid_paths.append(path)
            else:  # The terminal can never follow this reduction, so the example goes without it.
                derivations[action] = self.derivations.for_item(shortest, items[action], None)
        caused_by_method = not (common_paths or undecided)
        example = Counterexample(
            decision,
            items,
            prefix=self.paths.symbols_along(min(valid_paths, key=len, default=shortest)),
            caused_by_method=caused_by_method,
            is_complete=not undecided,
            gave_up=bool(undecided) and not common_paths,
            ambiguous=False if caused_by_method else None,  # An ambiguity needs a common path.
            derivations=derivations,
        )
        return example, list(common_paths)

    def _find_unifying(
        self, example: Counterexample, pairs: list[ActionPair], budget: int
    ) -> Counterexample:
        """The example with what a search of this many steps could add to it."""
        decision = example.decision
        ruled_out = example.is_complete
        for pair in pairs:
            result = self.search.find(decision.state, decision.terminal, pair, budget // len(pairs))
            if isinstance(result, Ambiguity):
                derivations = dict(zip(pair, self.derivations.for_ambiguity(result), strict=True))
                return evolve(example, ambiguous=True, derivations=derivations)
            if result is NotFound.OUT_OF_STEPS:
                ruled_out = False
        return evolve(example, ambiguous=False) if ruled_out else example
