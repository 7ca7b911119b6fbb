"""The annotations of IELR: which lookaheads of a state can change the winner of a later conflict.

A reduction takes part in a conflict on a terminal only if its item has that terminal as a
lookahead. We then say that the reduction is *enabled*. Seen from the conflict's state, or from a
state on a path to it, each reduction is one of three cases. The paper calls them *contributions*:

- always: the terminal arises spontaneously between here and the conflict;
- potential: the reduction is enabled if one of certain kernel items here has the terminal;
- never: the terminal cannot get from here to the reduction's item.

An annotation is a conflict with these contributions. We make one in each LALR state that has a
conflict, and carry it backwards along the transitions, for as long as the winner can still depend
on the potential contributions. Take

    S -> a E c | a F d | b F c | b E d;   E -> x y;   F -> x y

The state with `E -> x y •` and `F -> x y •` has a conflict on `c`, in which each reduction depends
on its own item. One step back, they depend on `E -> x • y` and `F -> x • y`, so that state is
annotated too. Another step back, in the state after `a`, the reduction to E is always enabled and
the reduction to F never is. The winner is certain there, so the annotation goes no further.

This is phase 2 of Denny and Malloy (2010); `ielr` has the full reference. They annotate one
terminal at a time. Here all the terminals that have equal annotations travel together as a bitset,
which is what makes large grammars quick.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lrkit.automaton.collection import Collection, State
from lrkit.automaton.core import Core, LookaheadSources, union_of
from lrkit.automaton.precedence import ActionConflict, action_conflicts
from lrkit.grammar.model import members

MAX_STEPS = 2_000_000  # A step computes the contribution of one reduction in one state.

# Two of the contributions. Any other is potential, and is a bitset of kernel slots.
ALWAYS = -1
NEVER = 0

_EVERY_TERMINAL = -1  # As a bitset, -1 has all bits set.


class Annotation(NamedTuple):
    """How a conflict, in this state or a later one, depends on the lookaheads of this state.

    Attributes:
        conflict: The actions that compete in the LALR automaton.
        contributions: For each reduction of the conflict: ALWAYS, NEVER, or the kernel items whose
            lookaheads enable this reduction, as a bitset of their slots.
    """

    conflict: ActionConflict
    contributions: tuple[int, ...]

    def enabling_terminals(self, kernel_lookaheads: Sequence[int]) -> list[int]:
        """For each reduction, the terminals on which these lookaheads enable it."""
        return [
            _EVERY_TERMINAL if slots == ALWAYS else union_of(kernel_lookaheads, slots)
            for slots in self.contributions
        ]


# The annotations of one core, each with the bitset of the terminals that it holds for.
Annotations = dict[Annotation, int]


@lru_cache(maxsize=1 << 16)
def winners(conflict: ActionConflict, enabled: int) -> tuple[int, int] | None:
    """Resolves a conflict with only the reductions whose indices are in the bitset `enabled`.

    The result is None if no action is left. Otherwise it is the action that wins (the paper's
    *dominant contribution*), and the action that would win if ties under %precedence went to the
    reduction. Bison also splits states where only the second differs. That does no harm, and we
    want the same count of states.
    """
    reductions = tuple(conflict.reductions[index] for index in members(enabled))
    if not (reductions or conflict.has_shift):
        return None
    without_ties = tuple(
        reduction._replace(verdict="reduce") if reduction.tied else reduction
        for reduction in reductions
    )
    return (
        ActionConflict(conflict.has_shift, reductions).resolve().winner,
        ActionConflict(conflict.has_shift, without_ties).resolve().winner,
    )


def annotate(collection: Collection, lalr_states: Sequence[State]) -> list[Annotations]:
    """The annotations of each core. An LALR state has the same number as its core."""
    annotator = _Annotator(collection, lalr_states)
    annotator.annotate_conflicts()
    if annotator.pending:
        annotator.annotate_predecessors()
    return annotator.annotations


class _Annotator:
    """The annotations made so far, and the work that is left.

    Attributes:
        annotations: For each core, its annotations.
        pending: What has yet to be carried back to the predecessors: the number of a core, one of
            its annotations, and the terminals that were added to that annotation.
        steps: The work done, to compare with MAX_STEPS.
    """

    def __init__(self, collection: Collection, lalr_states: Sequence[State]) -> None:
        self.collection = collection
        self.lalr_states = lalr_states
        self.annotations: list[Annotations] = [{} for _ in lalr_states]
        self.pending: list[tuple[int, Annotation, int]] = []
        self.steps = 0

    def annotate_conflicts(self) -> None:
        """Annotates each state with its own conflicts."""
        collection = self.collection
        for number, conflicts in action_conflicts(collection, self.lalr_states):
            state = self.lalr_states[number]
            terminals_of: dict[ActionConflict, int] = {}
            for terminal, conflict in conflicts:
                terminals_of[conflict] = terminals_of.get(conflict, 0) | 1 << terminal
            item_of = {
                collection.items.production[item]: item
                for item in collection.complete_items(state.core)
            }
            for conflict, terminals in terminals_of.items():
                sources = [
                    collection.lookahead_sources(state.core, [item_of[reduction.production]])
                    for reduction in conflict.reductions
                ]
                self._add(number, conflict, sources, terminals)

    def annotate_predecessors(self) -> None:
        """Carries annotations backwards along the transitions, until no new one appears."""
        lookahead_sources = self.collection.lookahead_sources
        predecessors: list[list[Core]] = [[] for _ in self.lalr_states]
        for core in self.collection.cores:
            for target in core.transitions.values():
                predecessors[target].append(core)
        while self.pending:
            number, (conflict, contributions), terminals = self.pending.pop()
            kernel = list(self.lalr_states[number].core.kernel)
            # For each reduction, the items that it depends on, with their dots moved back over the
            # symbol of the transition. None stands for a reduction that is always enabled.
            earlier_items = [
                None if slots == ALWAYS else [kernel[slot] - 1 for slot in members(slots)]
                for slots in contributions
            ]
            for core in predecessors[number]:
                sources = [
                    (_EVERY_TERMINAL, 0) if items is None else lookahead_sources(core, items)
                    for items in earlier_items
                ]
                self._add(core.number, conflict, sources, terminals)

    def _add(
        self, number: int, conflict: ActionConflict, sources: list[LookaheadSources], terminals: int
    ) -> None:
        """Annotates a core. `sources` says where each reduction gets its lookaheads in that core."""
        self.steps += len(sources)
        if self.steps > MAX_STEPS:
            limit = f"{MAX_STEPS:,} steps of ielr"
            raise self.collection.limit_error(limit, "the method lalr takes none")
        annotations = self.annotations[number]
        lalr_lookaheads = self.lalr_states[number].kernel_lookaheads
        for contributions, group in _group_by_contributions(sources, terminals, lalr_lookaheads):
            annotation = Annotation(conflict, contributions)
            new_terminals = group & ~annotations.get(annotation, 0)
            if new_terminals and _winner_can_vary(annotation):
                annotations[annotation] = annotations.get(annotation, 0) | new_terminals
                self.pending.append((number, annotation, new_terminals))


def _group_by_contributions(
    sources: list[LookaheadSources], terminals: int, lalr_lookaheads: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], int]]:
    """Splits the terminals into groups that agree on the contribution of every reduction.

    It yields the contributions and the terminals of each group that has a potential contribution.
    Splitting a state only takes lookaheads away. So if the kernel items do not have a terminal even
    in LALR, the contribution is NEVER.
    """
    groups: list[tuple[tuple[int, ...], int]] = [((), terminals)]
    for spontaneous, kernel_slots in sources:
        potential = 0
        if terminals & ~spontaneous:
            potential = union_of(lalr_lookaheads, kernel_slots) & ~spontaneous
        cases = (
            (ALWAYS, spontaneous),
            (kernel_slots, potential),
            (NEVER, ~(spontaneous | potential)),
        )
        groups = [
            ((*contributions, contribution), group & case_terminals)
            for contributions, group in groups
            for contribution, case_terminals in cases
            if group & case_terminals
        ]
    for contributions, group in groups:
        if max(contributions) > 0:  # Only a potential contribution is positive.
            yield contributions, group


def _winner_can_vary(annotation: Annotation) -> bool:
    """Whether splitting states could change the winner. In the paper, it is not *split-stable*.

    Of the potential reductions we try none, each one alone, and all together.

    Having no winner counts as a result of its own. Two states that differ only in that may be
    merged. But their lookaheads must still be tracked, because a later state could otherwise be
    merged with one in which another reduction wins.
    """
    conflict, contributions = annotation
    always = sum(1 << index for index, slots in enumerate(contributions) if slots == ALWAYS)
    potential = [1 << index for index, slots in enumerate(contributions) if slots > 0]
    results = {winners(conflict, always | extra) for extra in (0, *potential, sum(potential))}
    return len(results) > 1
