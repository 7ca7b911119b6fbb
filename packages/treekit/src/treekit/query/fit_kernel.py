"""Finds where the parts of a pattern fit among a node's children. It ignores predicates.

The parts match children in order. There may be other children between them, unless an anchor
forbids it. Plain backtracking could try very many placements that fail in the end. So this works
out where each part can match, from the last part backwards, in time linear in the children.

Children are given by their *positions* in their parent. A `number` is that of a part.
This module is compiled if possible, with the C types in fit_kernel.pxd.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from treekit._copied import native
from treekit.core import links_kernel, primitives
from treekit.core.store_kernel import Store

MAX_DEPTH = 1000  # No query is nested as deeply as this.

_NO_PARTS: list[Any] = []


class ResolvedPattern:
    """A `Pattern` in the numbers of one schema. `Resolver` sets its attributes.

    A mask has a byte for each kind or each field, which is 1 for those that belong to it.
    Captures are numbered in the order in which the clause first names them.
    """

    if TYPE_CHECKING:
        kinds: bytes  # The mask of the kinds that the node may have.
        fields: bytes  # The mask of the fields that the node may be in.
        absent_fields: bytes | None  # The mask of the fields that no child may be in.
        text: str | None  # The text that the node must have, unless it is of a `literal_kinds`.
        literal_kinds: bytes  # A literal also matches by its kind, since a missing one is empty.
        needs_missing: bool
        is_choice: bool
        parts: tuple[ResolvedPattern, ...]
        optional: bool
        repeats: bool
        anchored: bool
        anchored_at_end: bool

        order: int  # Its number among the patterns of its clause, in the order of the text.
        captures: tuple[int, ...]
        tests: tuple[Callable[..., bool], ...]  # The predicates on its captures alone.
        is_capturing: bool  # Whether it has a capture, on itself or on a part.
        is_compared: bool  # Whether a `Comparison` reads such a capture.
        capture_end: int  # The parts from this one on capture nothing.
        certain: frozenset[int]  # The captures to which each of its matches gives exactly one node.
        joins: tuple[tuple[int, int, int], ...]  # See `Search._join`.

    def __init__(self) -> None:
        """Python code can call a compiled class only if it has this method."""


def check_parts(pattern: ResolvedPattern, depth: int) -> None:
    """Python code sets the attributes, so this checks that each part has its masks, and is no cycle."""
    native.required(pattern)
    native.required(pattern.kinds)
    native.required(pattern.fields)
    if pattern.text is not None:
        native.required(pattern.literal_kinds)
    if depth > MAX_DEPTH:
        raise ValueError("the pattern contains itself")
    for part in pattern.parts:
        check_parts(part, depth + 1)


class Fit:
    """Records that a pattern fits a node, and how."""

    if TYPE_CHECKING:
        pattern: ResolvedPattern
        node: int
        # For a choice, the `Fit` of each option that fits. Otherwise, the `Placement` of each part.
        # It is empty if no part captures, since it is then enough to know that they fit.
        parts: list[Any]


class Placement:
    """Where among a node's children one part can match. Each list of positions is in order."""

    if TYPE_CHECKING:
        fits: list[Any]  # For each position, the `Fit` of the part there, or None.
        viable: list[int]  # Where it fits, such that the later parts can fit too.
        barriers: list[int]  # The children that an anchor forbids it to pass over.
        # These hold what `Search` has learnt, and are None until then.
        dead_ends: dict[Any, dict[int, int]] | None
        rejected: list[int] | None
        by_text: dict[int, dict[str, list[int]]] | None

    def reach(self, position: int) -> int:
        """The last position that the part may take, if it starts to look at this one."""
        barrier = count_below(self.barriers, position)
        return self.barriers[barrier] if barrier < len(self.barriers) else len(self.fits)

    def last_viable(self, position: int) -> int:
        """The last viable position that the part can reach from this one, or -1."""
        count = len(self.viable)
        if self.barriers:
            count = count_below(self.viable, self.reach(position) + 1)
        last = self.viable[count - 1] if count else -1
        return last if last >= position else -1


def count_below(positions: list[int], position: int) -> int:
    """How many items of a sorted list are below a position. It is `bisect_left` with C types."""
    low = 0
    high = len(positions)
    while low < high:
        middle = (low + high) // 2
        item = positions[middle]
        if item < position:
            low = middle + 1
        else:
            high = middle
    return low


class Fitter:
    """Fits patterns to the nodes of one tree. `named_kinds` is the mask of the named kinds."""

    def __init__(self, store: Store, named_kinds: bytes) -> None:
        self.store = store
        self.named_kinds = native.required(named_kinds)
        self.steps = 0

    def fit(self, pattern: ResolvedPattern, node: int) -> Fit | None:
        store = self.store
        if not self._admits(pattern, node):
            return None
        if pattern.text is not None and not (
            pattern.literal_kinds[store.kinds[node]] or store.text_of(node) == pattern.text
        ):
            return None
        if pattern.needs_missing and node not in store.missing:
            return None
        if pattern.absent_fields is not None and self._has_field(node, pattern.absent_fields):
            return None
        parts: list[Any] | None = _NO_PARTS
        if pattern.is_choice:
            parts = self._fit_options(pattern, node)
        elif pattern.parts:
            parts = self._place_parts(pattern, node)
        if parts is None:
            return None
        result = Fit.__new__(Fit)
        primitives.untrack(result)
        result.pattern = pattern
        result.node = node
        result.parts = parts if pattern.capture_end else _NO_PARTS
        return result

    def _admits(self, pattern: ResolvedPattern, node: int) -> bool:
        """Whether the node has the right kind and field."""
        self.count_step()
        if not pattern.kinds[self.store.kinds[node]]:
            return False
        return pattern.fields[self.store.fields[node]] != 0

    def count_step(self) -> None:
        self.steps += 1
        native.poll(self.steps)

    def _has_field(self, node: int, fields: bytes) -> bool:
        child = node - 1
        while child > node - self.store.sizes[node]:
            self.count_step()
            if fields[self.store.fields[child]]:
                return True
            child -= self.store.sizes[child]
        return False

    def _admits_a_child(self, part: ResolvedPattern, node: int) -> bool:
        child = node - 1
        while child > node - self.store.sizes[node]:
            if self._admits(part, child):
                return True
            child -= self.store.sizes[child]
        return False

    def _fit_options(self, pattern: ResolvedPattern, node: int) -> list[Fit] | None:
        fits = []
        for option in pattern.parts:
            fit = self.fit(option, node)
            if fit is not None:
                fits.append(fit)
        return fits if fits else None

    def _place_parts(self, pattern: ResolvedPattern, node: int) -> list[Placement] | None:
        # Most nodes fail this test, which allocates nothing.
        for part in pattern.parts:
            if not (part.optional or self._admits_a_child(part, node)):
                return None
        child_array = links_kernel.scan_children(self.store, node, None)
        children = native.ints(child_array)
        count = len(child_array)
        min_end = count if pattern.anchored_at_end else 0  # The parts must reach this position.
        while min_end and not self.named_kinds[self.store.kinds[children[min_end - 1]]]:
            self.count_step()
            min_end -= 1
        placements: list[Any] = [None] * len(pattern.parts)
        for number in range(len(pattern.parts) - 1, -1, -1):
            part = pattern.parts[number]
            placement = placements[number] = _new_placement()
            for position in range(count):
                fit = self.fit(part, children[position])
                placement.fits.append(fit)
                if fit is not None and _can_finish(
                    pattern, placements, number + 1, position + 1, min_end
                ):
                    placement.viable.append(position)
                is_named = self.named_kinds[self.store.kinds[children[position]]] != 0
                if part.anchored and is_named and not (part.repeats and fit is not None):
                    placement.barriers.append(position)
            if not (placement.viable or part.optional):
                return None
        return placements if _can_finish(pattern, placements, 0, 0, min_end) else None


def _new_placement() -> Placement:
    placement = Placement.__new__(Placement)
    placement.fits = []
    placement.viable = []
    placement.barriers = []
    placement.dead_ends = placement.rejected = placement.by_text = None
    # Nothing here is in a cycle, and the collector would take long over the lists of a wide node.
    primitives.untrack(placement.fits)
    primitives.untrack(placement.viable)
    primitives.untrack(placement.barriers)
    return placement


def _can_finish(
    pattern: ResolvedPattern, placements: list[Placement], first: int, position: int, min_end: int
) -> bool:
    """Whether the parts from number `first` on can match the children from a position on."""
    for number in range(first, len(pattern.parts)):
        placement = placements[number]
        if placement.last_viable(position) >= 0:
            return True
        part = pattern.parts[number]
        if not part.optional:
            return False
    return position >= min_end


native.seal(globals())
