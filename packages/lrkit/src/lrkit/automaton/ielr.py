"""IELR(1): LALR(1), with a state split only where merging would change what the parser does.

After Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables for
non-LR(1) grammars with conflict resolution" (2010). Merging is greedy, so its result depends on the
order of work. Going by symbol number, not in the textbook's order, gives Bison's count of states.
"""

from __future__ import annotations

from collections.abc import Iterator

from attrs import define

from lrkit.automaton import lalr
from lrkit.automaton.collection import Collection, Core, State, reachable
from lrkit.automaton.ielr_annotations import Annotation, annotate, winner
from lrkit.grammar.model import END, members


def build(collection: Collection) -> list[State]:
    merged = lalr.build(collection)
    annotations = annotate(collection, merged)
    if not any(annotations):
        return merged
    copies = _Splitter(collection, annotations).split()
    if len(copies) == len(merged):
        return merged
    numbers = reachable([copy.transitions for copy in copies], collection.starts)
    transitions = [
        {symbol: numbers[target] for symbol, target in copies[old].transitions.items()}
        for old in numbers
    ]
    return lalr.with_lookaheads(collection, [copies[old].core for old in numbers], transitions)


@define
class _Copy:
    core: Core
    transitions: dict[int, int]
    lookaheads: list[int] | None  # only those that matter; None until a path has led here
    twin: int  # the next copy of the same core, in a ring


class _Splitter:
    def __init__(self, collection: Collection, annotations: list[dict[Annotation, int]]) -> None:
        self.collection, self.annotations = collection, annotations
        self.copies = [_Copy(c, dict(c.transitions), None, c.number) for c in collection.cores]
        self.filters = [self._filter(core) for core in collection.cores]
        for start in self.copies[: collection.starts]:
            start.lookaheads = [1 << END]

    def _filter(self, core: Core) -> list[int]:
        """For each kernel item, the lookaheads that some annotation asks about."""
        wanted = [0] * len(core.kernel)
        for annotation, terminals in self.annotations[core.number].items():
            for sources in annotation.sources:
                for slot in members(max(sources, 0)):
                    wanted[slot] |= terminals
        return wanted

    def split(self) -> list[_Copy]:
        by_symbol = [dict(sorted(core.transitions.items())) for core in self.collection.cores]
        order = list(reachable(by_symbol, self.collection.starts))
        for number in order:
            calls = [self._pass_on(self.copies[number], again=False)]
            while calls:
                grown = next(calls[-1], None)
                if grown is None:
                    calls.pop()
                else:
                    calls.append(self._pass_on(grown, again=True))
            order += range(len(order), len(self.copies))
        return self.copies

    def _pass_on(self, copy: _Copy, again: bool) -> Iterator[_Copy]:
        """Sends a state's lookaheads along its transitions, and yields each target that grows."""
        core, slots = copy.core, None
        for symbol in sorted(copy.transitions):
            target = self.copies[copy.transitions[symbol]]
            if again and target.lookaheads is None:
                return  # the first pass has yet to get this far
            wanted = self.filters[target.core.number]
            if not self.annotations[target.core.number]:
                target.lookaheads = wanted
                continue
            slots = slots or core.lookaheads(copy.lookaheads or [0] * len(core.kernel))
            arriving = [
                mask and mask & slots[self.collection.slot(core, item - 1)]
                for item, mask in zip(target.core.kernel, wanted, strict=True)
            ]
            copy.transitions[symbol] = self._find_home(copy.transitions[symbol], arriving)
            target = self.copies[copy.transitions[symbol]]
            before = target.lookaheads or arriving
            target.lookaheads = [old | new for old, new in zip(before, arriving, strict=True)]
            if target.lookaheads != before:
                yield target
                slots = None  # a cycle may have led back here

    def _find_home(self, first: int, arriving: list[int]) -> int:
        number = first
        while not self._compatible(last := self.copies[number], arriving):
            if last.twin == first:
                self.collection.count(len(self.copies), "mend the conflicts that lalr reports")
                last.twin = len(self.copies)
                transitions = dict(self.copies[first].transitions)
                self.copies.append(_Copy(last.core, transitions, None, first))
            number = last.twin
        return number

    def _compatible(self, copy: _Copy, arriving: list[int]) -> bool:
        if copy.lookaheads is None or copy.lookaheads == arriving:
            return True
        for annotation, terminals in self.annotations[copy.core.number].items():
            sides = annotation.raised(copy.lookaheads), annotation.raised(arriving)
            differing = 0
            for old, new in zip(*sides, strict=True):
                differing |= old ^ new
            for terminal in members(differing & terminals):
                ours, theirs = (
                    winner(
                        annotation.contest,
                        sum((each >> terminal & 1) << index for index, each in enumerate(side)),
                    )
                    for side in sides
                )
                if ours is not None and theirs is not None and ours != theirs:
                    return False
        return True
