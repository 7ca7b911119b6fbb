"""Lists the ways in which a pattern matches, and makes a `Match` of each that the predicates allow.

A pattern may match one node in several *ways*, each with its own captures. For example,
`(Print (Number) @n)` matches `print 1, 2;` in two ways: with `n` as 1, and with `n` as 2.

This is a backtracking search over a `Fit`, so only a predicate can lead it to a dead end. Three
things keep those few:

- A predicate is tested as soon as its captures are bound.
- A child that led to a dead end is not tried again while the compared captures have the same texts.
- For `(#eq? @a @b)`, once `a` is bound, the children that can give `b` are looked up by their text.
  This is a database's hash join.

The ways themselves can still be very many, so the steps are counted, and have a limit.
This module is compiled if possible, with the C types in search_kernel.pxd.
"""

from __future__ import annotations

from typing import Any

from treekit._copied import native
from treekit.core import tree_kernel
from treekit.core.store_kernel import Store
from treekit.core.tree_kernel import Match
from treekit.query import fit_kernel
from treekit.query.fit_kernel import Fit, Fitter, Placement, ResolvedPattern
from treekit.query.resolver import ResolvedClause

MIN_JOIN = 4  # To try fewer children than this is quicker than to index them.


class StepLimitError(Exception):
    """The search has used all its steps."""


class Search:
    """The state of the search for one clause in one tree.

    In the methods, `number` is that of a part, and `position` is the first child not yet used.
    `rest` is what follows when the parts of a fit are done: `(fit, number, position, rest)` of the
    pattern around it, or None. The comparisons that need no pattern from the `order` `checked` on
    have been tested already.

    Attributes:
        trail: The captures so far, each as `node * len(names) + capture`.
        texts: For each capture, the texts of its nodes so far, or None if nothing compares them.
        seen: The trails of the current node's matches. Two ways with one trail give one match.
        way_count: How many ways have satisfied the predicates.
        memos: See `NodeTest.holds`.
    """

    def __init__(self, store: Store, clause: ResolvedClause, number: int, steps: int) -> None:
        self.store = native.required(store)
        self.pattern = clause.pattern
        self.fitter = Fitter(store, clause.named_kinds)
        self.names = tuple(clause.is_list)
        self.is_list = tuple(clause.is_list.values())
        # A plain tuple unpacks faster than a NamedTuple.
        self.comparisons: tuple[Any, ...] = tuple(map(tuple, clause.comparisons))
        self.order_end = clause.part_count
        self.clause_number = number
        self.steps_left = steps
        self.trail: list[int] = []
        self.texts: list[Any] = [
            [] if capture in clause.compared else None for capture in range(len(self.names))
        ]
        self.seen: set[tuple[int, ...]] = set()
        self.way_count = 0
        self.memos: dict[Any, Any] = {}
        self.current_node = 0
        self.matches: list[Match] = []

    def run(self, root: int) -> list[Match]:
        """The matches at or below a node, in pre-order."""
        self.store.check_node(root)
        fit_kernel.check_parts(self.pattern, 0)
        candidate_array = self.store.find(root, self.pattern.kinds)
        candidates = native.ints(candidate_array)
        for index in range(len(candidate_array)):
            self.current_node = candidates[index]
            fit = self.fitter.fit(self.pattern, self.current_node)
            if fit is not None:
                self.seen.clear()
                self._enter(fit, 0, None)
        return self.matches

    def _spend(self, steps: int) -> None:
        self.fitter.count_step()
        self.steps_left -= steps
        if self.steps_left < 0:
            raise StepLimitError

    def _enter(self, fit: Fit, checked: int, rest: Any) -> None:
        """Tries each way of a fit, and goes on with `rest` after each."""
        self._spend(1)
        if not self._passes_tests(fit):
            return
        mark = len(self.trail)
        self._bind(fit)
        if fit.pattern.is_choice and fit.pattern.capture_end:
            for option in fit.parts:
                self._enter(option, checked, rest)
        else:
            self._place(fit, 0, 0, checked, rest)
        self._unbind(mark)

    def _place(self, fit: Fit, number: int, position: int, checked: int, rest: Any) -> None:
        """Tries each way for the parts from this one on. The fit makes sure that there is one."""
        while number >= fit.pattern.capture_end:
            if rest is None:
                if self._comparisons_hold(checked, self.order_end):
                    self._add_match()
                return
            fit, number, position, rest = rest
        part = fit.pattern.parts[number]
        if not self._comparisons_hold(checked, part.order):
            return
        placement = fit.parts[number]
        if placement.last_viable(position) < 0:  # The part is optional, and is absent.
            self._place(fit, number + 1, position, part.order, rest)
        elif part.repeats:
            self._place_repeat(fit, number, position, rest)
        else:
            self._place_one(fit, number, position, rest)

    def _place_one(self, fit: Fit, number: int, position: int, rest: Any) -> None:
        parts = fit.pattern.parts
        part = parts[number]
        placement = fit.parts[number]
        last = placement.reach(position)
        # If the part captures nothing, its earliest child leaves the most for the later parts.
        # A later child can add a match only if the next part is anchored to this one.
        if not part.is_capturing and not parts[number + 1].anchored:
            last = placement.viable[fit_kernel.count_below(placement.viable, position)]
        for later_number in range(number + 1, fit.pattern.capture_end):
            later = parts[later_number]
            if later.joins and not (later.optional or later.repeats):
                positions = self._join(later, fit.parts[later_number], part.order)
                if not positions:
                    return
                last = min(last, positions[len(positions) - 1] - 1)
        positions = self._join(part, placement, part.order)
        choice = fit_kernel.count_below(positions, position)
        end = fit_kernel.count_below(positions, last + 1)
        dead_ends = self._dead_ends(placement, part.order) if len(positions) > 1 else None
        while choice < end:
            if dead_ends and choice in dead_ends:
                choice = _skip_dead_ends(dead_ends, choice)
                continue
            way_count = self.way_count
            position = positions[choice]
            self._enter(placement.fits[position], part.order, (fit, number + 1, position + 1, rest))
            if dead_ends is not None and self.way_count == way_count:
                dead_ends[choice] = choice + 1
            choice += 1

    def _place_repeat(self, fit: Fit, number: int, position: int, rest: Any) -> None:
        """A repeat takes all the children that it can, each in the first way that it matches."""
        part = fit.pattern.parts[number]
        placement = fit.parts[number]
        end = placement.last_viable(position) + 1
        # If the children that it takes are compared, they have a share in any dead end.
        dead_ends = {} if part.is_compared else self._dead_ends(placement, part.order)
        if end in dead_ends:
            return
        mark = len(self.trail)
        if part.is_capturing:
            rejected = self._rejected(placement)
            if fit_kernel.count_below(rejected, position) < fit_kernel.count_below(rejected, end):
                return
            self._spend(end - position)
            for fit_in_way in self._first_ways(placement, position, end, []):
                self._bind(fit_in_way)
        way_count = self.way_count
        self._place(fit, number + 1, end, part.order, rest)
        if self.way_count == way_count:
            dead_ends[end] = end + 1
        self._unbind(mark)

    def _first_ways(self, placement: Placement, start: int, end: int, fits: list[Fit]) -> list[Fit]:
        """Adds the fits that make up the first way of a part, at each position of a range."""
        for position in range(start, end):
            self.fitter.count_step()
            if placement.fits[position] is not None:
                self._first_way(placement.fits[position], fits)
        return fits

    def _first_way(self, fit: Fit, fits: list[Fit]) -> None:
        fits.append(fit)
        if fit.pattern.is_choice and fit.pattern.capture_end:
            self._first_way(fit.parts[0], fits)
            return
        position = 0
        for number in range(fit.pattern.capture_end):
            part = fit.pattern.parts[number]
            placement = fit.parts[number]
            last = placement.last_viable(position)
            if last >= 0:
                if not part.repeats:
                    choice = fit_kernel.count_below(placement.viable, position)
                    position = last = placement.viable[choice]
                self._first_ways(placement, position, last + 1, fits)
                position = last + 1

    def _rejected(self, placement: Placement) -> list[int]:
        """The positions at which the first way of a part fails a test."""
        if placement.rejected is None:
            placement.rejected = []
            for position in range(len(placement.fits)):
                for fit in self._first_ways(placement, position, position + 1, []):
                    if not self._passes_tests(fit):
                        placement.rejected.append(position)
                        break
        return placement.rejected

    def _passes_tests(self, fit: Fit) -> bool:
        for test in fit.pattern.tests:
            if not test(tree_kernel.node_of(self.store, fit.node), self.memos):
                return False
        return True

    def _bind(self, fit: Fit) -> None:
        self.fitter.count_step()
        for capture in fit.pattern.captures:
            if self.texts[capture] is not None:
                self.texts[capture].append(self.store.text_of(fit.node))
            self.trail.append(fit.node * len(self.names) + capture)

    def _unbind(self, mark: int) -> None:
        """Drops the captures after the first `mark` of them."""
        while len(self.trail) > mark:
            self.fitter.count_step()
            entry = self.trail.pop()
            if self.texts[entry % len(self.names)] is not None:
                self.texts[entry % len(self.names)].pop()

    def _texts_of(self, capture: int) -> list[str]:
        texts: list[str] = self.texts[capture]
        self._spend(max(len(texts) - 1, 0))
        return texts

    def _comparisons_hold(self, checked: int, order: int) -> bool:
        """Tests the comparisons whose last capture is on a pattern from `checked` up to `order`."""
        for subject, operands, strings, negated, last_order in self.comparisons:
            if checked <= last_order < order:
                allowed = set(strings)
                for operand in operands:
                    allowed.update(self._texts_of(operand))
                for text in self._texts_of(subject):
                    if (text in allowed) == negated:
                        return False
        return True

    def _dead_ends(self, placement: Placement, order: int) -> dict[int, int]:
        """The choices for a part that are known to lead nowhere, each with a later choice to try.

        They depend on the earlier parts only through the texts that are still to be compared.
        """
        texts = []
        for subject, operands, _, _, last_order in self.comparisons:
            if last_order >= order:
                for capture in (subject, *operands):
                    texts.append(tuple(self._texts_of(capture)))
        if placement.dead_ends is None:
            placement.dead_ends = {}
        return placement.dead_ends.setdefault(tuple(texts), {})

    def _join(self, part: ResolvedPattern, placement: Placement, order: int) -> list[int]:
        """The viable positions of a part, without those that an `#eq?` is sure to refuse.

        A join `(capture, other, last_order)` says that a certain capture of the part must equal
        another, which no pattern after `last_order` adds to.
        """
        if len(placement.viable) >= MIN_JOIN:
            for capture, other, last_order in part.joins:
                if last_order < order and len(self.texts[other]) == 1:
                    return self._by_text(placement, capture).get(self.texts[other][0], [])
        return placement.viable

    def _by_text(self, placement: Placement, capture: int) -> dict[str, list[int]]:
        """For each text, the viable positions at which a certain capture can have that text."""
        if placement.by_text is None:
            placement.by_text = {}
        if capture not in placement.by_text:
            index = placement.by_text[capture] = {}
            for position in placement.viable:
                for text in self._possible_texts(placement.fits[position], capture, set()):
                    index.setdefault(text, []).append(position)
        return placement.by_text[capture]

    def _possible_texts(self, fit: Fit, capture: int, texts: set[str]) -> set[str]:
        """Adds every text that a certain capture has in some way of a fit."""
        self.fitter.count_step()
        if capture in fit.pattern.captures:
            texts.add(self.store.text_of(fit.node))
            return texts
        for number in range(fit.pattern.capture_end):
            part = fit.pattern.parts[number]
            if capture in part.certain:
                placement = fit.parts[number]
                for position in placement.viable:
                    self._possible_texts(placement.fits[position], capture, texts)
        return texts

    def _add_match(self) -> None:
        self.way_count += 1
        self._spend(len(self.trail))
        trail = tuple(self.trail)
        if trail in self.seen:
            return
        self.seen.add(trail)
        match = Match()
        for capture in range(len(self.names)):
            match[self.names[capture]] = [] if self.is_list[capture] else None
        for entry in trail:
            self.fitter.count_step()
            name = self.names[entry % len(self.names)]
            node = tree_kernel.node_of(self.store, entry // len(self.names))
            earlier = match[name]
            if isinstance(earlier, list):
                earlier.append(node)
            else:  # A name that a pattern uses twice may also give a list.
                match[name] = node if earlier is None else [earlier, node]
        match.node = tree_kernel.node_of(self.store, self.current_node)
        match.pattern = self.clause_number
        self.matches.append(match)


def _skip_dead_ends(dead_ends: dict[int, int], choice: int) -> int:
    """The first choice from this one on that is no dead end. It shortens the path, as union-find does."""
    result = choice
    while result in dead_ends:
        native.poll(result)
        result = dead_ends[result]
    while choice != result:
        native.poll(choice)
        following = dead_ends[choice]
        dead_ends[choice] = result
        choice = following
    return result


native.seal(globals())
