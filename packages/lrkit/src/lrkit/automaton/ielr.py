"""IELR(1): LALR(1), with a state split only where merging could change what the parser does.

LALR merges all the canonical LR(1) states that have one core. This is mostly harmless, but it can
create a conflict, or change which action wins one. IELR undoes the harmful merges. Its parser
accepts the same inputs and builds the same trees as that of canonical LR(1), even where precedence
resolves conflicts, and it has about as few states as LALR. Take

    S -> a E c | a F d | b F c | b E d;   E -> x;   F -> x

In LALR, both `a x` and `b x` lead to the state with `E -> x •` and `F -> x •`, which has conflicts
on `c` and `d`. With only the lookaheads that come from `a`, the reduction to E wins on `c`. With
only those from `b`, the reduction to F wins. The winners differ, so the state is split in two.

The algorithm is from Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser
tables for non-LR(1) grammars with conflict resolution" (2010). Its phases are:

0. Build the LALR automaton.
1. Find where the lookaheads within each state come from. `Core.closure_sources` has this already.
2. Annotate each state with the conflicts that its lookaheads can affect: see `ielr_annotations`.
3. Split states. As in canonical LR(1), lookaheads are pushed forward along the transitions, but
   only those that an annotation mentions. Lookaheads that arrive at a core are merged into the
   first of its states that is *compatible*: no annotation gives them a winner other than the one
   that it gives the state. If no state is compatible, the core gets a new one.
4. Compute the full lookaheads of the new automaton, with the LALR algorithm.
5. Resolve the conflicts that remain. `machine` does this for all methods.

The merging in phase 3 is greedy, so its result depends on the order of work. We take transitions in
the order of their symbols' numbers, not in the textbook's order, because that gives the same count
of states as Bison. Afterwards the states are numbered in the textbook's order again. The paper
pushes lookaheads on by recursion, and we keep an explicit stack.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress

from lrkit.automaton import lalr
from lrkit.automaton.collection import Collection, State, number_breadth_first, renumber
from lrkit.automaton.core import Core
from lrkit.automaton.ielr_annotations import ALWAYS, Annotations, annotate, winners
from lrkit.grammar.model import END, members


def build(collection: Collection) -> list[State]:
    lalr_states = lalr.build(collection)
    annotations = annotate(collection, lalr_states)
    if not any(annotations):
        return lalr_states
    isocores = _StateSplitter(collection, annotations).split()
    if len(isocores) == len(lalr_states):
        return lalr_states
    new_numbers = number_breadth_first(
        [isocore.transitions for isocore in isocores], collection.start_count
    )
    cores = [isocores[old].core for old in new_numbers]
    transitions = [renumber(isocores[old].transitions, new_numbers) for old in new_numbers]
    return lalr.compute_lookaheads(collection, cores, transitions)


class _Isocore:
    """A state during splitting. The paper calls states with the same core *isocores*.

    Attributes:
        core: Its items.
        transitions: For each symbol, the number of the isocore that it leads to at present.
        lookaheads: For each kernel item, the lookaheads that have arrived and that some annotation
            mentions. It is None until a transition to this state has been followed.
        next_isocore: The number of the next state with the same core. These links form a ring.
    """

    def __init__(self, core: Core, transitions: dict[int, int], next_isocore: int) -> None:
        self.core = core
        self.transitions = dict(transitions)
        self.lookaheads: list[int] | None = None
        self.next_isocore = next_isocore


class _StateSplitter:
    """Phase 3. It begins with one isocore for each core, under the number of that core.

    Attributes:
        filters: For each kernel item of each core, the lookaheads that some annotation mentions.
        open_cores: The cores that have annotations, or have not been reached. A transition to any
            other core changes nothing, and most transitions are of that kind.
    """

    def __init__(self, collection: Collection, annotations: list[Annotations]) -> None:
        self.collection = collection
        self.annotations = annotations
        self.isocores = [_Isocore(core, core.transitions, core.number) for core in collection.cores]
        self.filters = [self._lookahead_filter(core) for core in collection.cores]
        self.open_cores = set(range(len(collection.cores)))
        for start in self.isocores[: collection.start_count]:
            start.lookaheads = [1 << END]

    def _lookahead_filter(self, core: Core) -> list[int]:
        """For each kernel item, the lookaheads that some annotation of the core mentions."""
        mentioned = [0] * len(core.kernel)
        for annotation, terminals in self.annotations[core.number].items():
            for kernel_slots in annotation.contributions:
                if kernel_slots != ALWAYS:
                    for slot in members(kernel_slots):
                        mentioned[slot] |= terminals
        return mentioned

    def split(self) -> list[_Isocore]:
        transitions = [core.transitions for core in self.collection.cores]
        queue = list(number_breadth_first(transitions, self.collection.start_count, by_symbol=True))
        for number in queue:
            # When a target gains lookaheads, it passes them on before its source continues.
            stack = [self._push_lookaheads(self.isocores[number], is_update=False)]
            while stack:
                changed = next(stack[-1], None)
                if changed is None:
                    stack.pop()
                else:
                    stack.append(self._push_lookaheads(changed, is_update=True))
            queue += range(len(queue), len(self.isocores))  # The new states wait for their turn.
        return self.isocores

    def _push_lookaheads(self, source: _Isocore, is_update: bool) -> Iterator[_Isocore]:
        """Sends a state's lookaheads along its transitions, and redirects those where it must.

        It yields each target that had lookaheads before and has gained more. `is_update` says that
        the source is such a target, and that this is not its own turn in the queue.
        """
        core = source.core
        slot_lookaheads = None
        is_open = map(self.open_cores.__contains__, core.transitions.values())
        for symbol in sorted(compress(core.transitions, is_open)):
            target = self.isocores[source.transitions[symbol]]
            if is_update and target.lookaheads is None:
                return  # The source has not got this far in its own turn, which will do the rest.
            masks = self.filters[target.core.number]
            if not self.annotations[target.core.number]:
                target.lookaheads = masks  # They are all empty, and mark the target as reached.
                self.open_cores.discard(target.core.number)
                continue
            if slot_lookaheads is None:
                slot_lookaheads = core.slot_lookaheads(source.lookaheads or [0] * len(core.kernel))
            arriving = [
                mask & slot_lookaheads[self.collection.slot(core, item - 1)] if mask else 0
                for item, mask in zip(target.core.kernel, masks, strict=True)
            ]
            number = self._find_or_add_isocore(source.transitions[symbol], arriving)
            source.transitions[symbol] = number
            target = self.isocores[number]
            before = target.lookaheads or arriving
            target.lookaheads = [old | new for old, new in zip(before, arriving, strict=True)]
            if target.lookaheads != before:
                yield target
                slot_lookaheads = None  # A cycle may have changed the source's own lookaheads.

    def _find_or_add_isocore(self, first: int, arriving: list[int]) -> int:
        """The first compatible state in the ring that begins at `first`, or else a new state."""
        number = first
        while not self._is_compatible(isocore := self.isocores[number], arriving):
            if isocore.next_isocore == first:
                advice = "mend the conflicts that lalr reports"
                self.collection.check_state_count(len(self.isocores), advice)
                isocore.next_isocore = len(self.isocores)
                transitions = self.isocores[first].transitions
                self.isocores.append(_Isocore(isocore.core, transitions, first))
            number = isocore.next_isocore
        return number

    def _is_compatible(self, isocore: _Isocore, arriving: list[int]) -> bool:
        """Whether the state's lookaheads and the arriving ones agree on each conflict's winner.

        Lookaheads that enable no action at all agree with any winner.
        """
        if isocore.lookaheads is None or isocore.lookaheads == arriving:
            return True
        for annotation, terminals in self.annotations[isocore.core.number].items():
            old_terminals = annotation.enabling_terminals(isocore.lookaheads)
            new_terminals = annotation.enabling_terminals(arriving)
            # The winners can differ only on a terminal that enables different reductions.
            differing = 0
            for old, new in zip(old_terminals, new_terminals, strict=True):
                differing |= old ^ new
            for terminal in members(differing & terminals):
                old_winners = winners(annotation.conflict, _enabled_on(terminal, old_terminals))
                new_winners = winners(annotation.conflict, _enabled_on(terminal, new_terminals))
                if None not in (old_winners, new_winners) and old_winners != new_winners:
                    return False
        return True


def _enabled_on(terminal: int, enabling_terminals: list[int]) -> int:
    """The reductions that a terminal enables, as a bitset of their indices in the conflict."""
    return sum(
        1 << index
        for index, terminals in enumerate(enabling_terminals)
        if terminals >> terminal & 1
    )
