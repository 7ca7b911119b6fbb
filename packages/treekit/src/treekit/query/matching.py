"""Matches patterns against nodes. It recurses on the pattern, which is small, never on the tree.

A pattern may match one node in several *ways*, each with its own captures. For example,
`(Print (Number) @n)` matches `print 1, 2;` in two ways: with `n` as 1, and with `n` as 2.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from treekit.core.schema import ERROR_KIND, Schema, did_you_mean
from treekit.core.tree_kernel import Node
from treekit.query.parser import Lexeme, Pattern, QueryError

# What one way of matching captures, as `(name, node)` pairs.
Captures = tuple[tuple[str, Node], ...]

# These names have a special meaning in a pattern, unless the grammar has a kind of that name.
MISSING = "MISSING"
ERROR = "ERROR"


class PatternMatcher:
    """Matches the patterns of one query against trees of one schema.

    Attributes:
        query_text: The text of the query, for messages.
        schema: The kinds and fields that the patterns may name.
        kinds: For each prepared pattern, the kinds that it can match, or None for any kind.
        capturing: The prepared patterns that have a capture, on themselves or on a part.
    """

    def __init__(self, query_text: str, schema: Schema) -> None:
        self.query_text = query_text
        self.schema = schema
        self.kinds: dict[Pattern, frozenset[str] | None] = {}
        self.capturing: set[Pattern] = set()

    def prepare(self, pattern: Pattern) -> None:
        """Checks the names in a pattern and in its parts, and fills `kinds` and `capturing`."""
        field_names = self.schema.field_names
        for field in (pattern.field, *pattern.absent_fields):
            if field and field.text not in field_names:
                self._refuse_unknown("field", field, tuple(filter(None, field_names)))
        for part in pattern.parts:
            self.prepare(part)
        if pattern.captures or self.capturing.intersection(pattern.parts):
            self.capturing.add(pattern)
        head = pattern.head
        self.kinds[pattern] = None
        if head.kind == "[":
            option_kinds = [self.kinds[option] for option in pattern.parts]
            if None not in option_kinds:
                self.kinds[pattern] = frozenset().union(*filter(None, option_kinds))
        elif head.kind == "name" and head.text != "_" and not self._asks_for_missing(head):
            self.kinds[pattern] = self.kinds_named(head)

    def _asks_for_missing(self, head: Lexeme) -> bool:
        return head.text == MISSING and head.kind == "name" and MISSING not in self.schema.kinds

    def kinds_named(self, name: Lexeme) -> frozenset[str]:
        """The kinds that a name stands for: a kind, all that a rule can give, or the error kind."""
        schema = self.schema
        if name.text == ERROR and ERROR not in schema.kinds:
            return frozenset([ERROR_KIND])
        numbers = schema.kind_numbers(name.text)
        if not numbers:
            self._refuse_unknown("kind", name, (*schema.kinds, *schema.unions))
        return frozenset(schema.kinds[number] for number in numbers)

    def _refuse_unknown(self, noun: str, name: Lexeme, known: tuple[str, ...]) -> None:
        """Raises an error, unless the schema is incomplete and so may simply lack the name."""
        if self.schema.complete:
            message = f"the grammar has no {noun} {name.text}{did_you_mean(name.text, known)}"
            raise QueryError(message, self.query_text, name.offset)

    def candidates(self, pattern: Pattern, root: Node) -> Iterable[Node]:
        """In pre-order, the nodes that have the right kind, and children of the right kinds.

        Only these can match. A scan of the columns finds them much faster than `match` could.
        """
        kinds = self.kinds[pattern]
        nodes: Iterable[Node] = root.walk() if kinds is None else root.find(*kinds)
        if pattern.head.kind == "[" or self._asks_for_missing(pattern.head):
            return nodes  # The parts of these patterns do not describe children.
        for part in pattern.parts:
            if self.kinds[part] is not None and not part.optional:
                parents = (child.parent for child in self.candidates(part, root))
                indexes = {parent.index for parent in parents if parent is not None}
                nodes = [node for node in nodes if node.index in indexes]
        return nodes

    def match(self, pattern: Pattern, node: Node) -> Iterator[Captures]:
        """Each way in which the pattern matches the node. If no part captures, only the first."""
        kinds = self.kinds[pattern]
        head = pattern.head
        if kinds is not None and node.kind not in kinds:
            return
        if pattern.field and node.field != pattern.field.text:
            return
        if head.kind == "string" and not _is_token_with_text(node, head.text):
            return
        if head.text == "_" and head.kind == "name" and not node.is_named:
            return
        node_captures = tuple((name, node) for name in pattern.captures)
        ways: Iterable[Captures] = [()]  # With no parts, there is one way, which adds no capture.
        if head.kind == "[":
            ways = (way for option in pattern.parts for way in self.match(option, node))
        elif self._asks_for_missing(head):
            # In `(MISSING ";")`, the parts name the kinds that the token may have.
            allowed = [part.head.text for part in pattern.parts] or [node.kind]
            if not (node.is_missing and node.kind in allowed):
                return
        elif pattern.absent_fields and _has_any_field(node, pattern.absent_fields):
            return
        elif pattern.parts:
            ways = _ChildMatcher(self, pattern, node.children).ways(0, 0)
        for way in ways:
            yield node_captures + way
            if self.capturing.isdisjoint(pattern.parts):
                return


def _is_token_with_text(node: Node, text: str) -> bool:
    """A literal also matches by its kind, since its text may differ: a missing one is empty."""
    return node.is_token and (node.text == text or (node.kind == text and not node.is_named))


def _has_any_field(node: Node, fields: Iterable[Lexeme]) -> bool:
    return bool({field.text for field in fields} & {child.field for child in node.children})


class _Placement(NamedTuple):
    """Where among a node's children one part can match. Children are given by their positions."""

    ways_at: dict[int, list[Captures]]  # For each child that the part matches, the ways it does.
    viable: list[int]  # Those of them after which the later parts can match too, in order.
    barriers: list[int]  # The children that an anchor forbids the part to pass over, in order.


class _ChildMatcher:
    """Matches the parts of a pattern against a node's children, in order.

    There may be other children between the matched ones, unless an anchor forbids it.

    Plain backtracking could try very many placements that fail in the end. So this first works out
    where each part can match, from the last part backwards. The search then meets no dead end, and
    its time is in proportion to the number of children and of matches.

    In the methods, `number` is that of a part, and `position` is the first child not yet used.

    Attributes:
        parts: The patterns for the children.
        child_count: How many children the node has.
        capturing: The patterns that have a capture, on themselves or on a part.
        min_end: The parts must reach this position. An anchor at the end sets it just past the
            last named child.
        placements: For each part, where it can match.
    """

    def __init__(self, matcher: PatternMatcher, pattern: Pattern, children: Sequence[Node]) -> None:
        self.parts = pattern.parts
        self.child_count = len(children)
        self.capturing = matcher.capturing
        named = []
        if pattern.anchored_at_end or any(part.anchored for part in self.parts):
            named = [index for index, child in enumerate(children) if child.is_named]
        self.min_end = named[-1] + 1 if pattern.anchored_at_end and named else 0
        self.placements: dict[int, _Placement] = {}
        for number, part in reversed(list(enumerate(self.parts))):
            ways_at = {}
            for index, child in enumerate(children):
                # `match` tests the field too, but this saves most of the calls.
                in_field = part.field is None or part.field.text == child.field
                if in_field and (ways := list(matcher.match(part, child))):
                    ways_at[index] = ways
            viable = [index for index in ways_at if self._can_finish(number + 1, index + 1)]
            barriers = named if part.anchored else []
            if part.repeats:
                barriers = [index for index in barriers if index not in ways_at]
            self.placements[number] = _Placement(ways_at, viable, barriers)

    def _reachable(self, number: int, position: int) -> range:
        """The viable children that a part can reach from a position, as indexes into `viable`."""
        _, viable, barriers = self.placements[number]
        next_barrier = bisect_left(barriers, position)
        last = barriers[next_barrier] if next_barrier < len(barriers) else self.child_count
        return range(bisect_left(viable, position), bisect_right(viable, last))

    def _can_finish(self, first_number: int, position: int) -> bool:
        """Whether the parts from this one on can match the children from a position on."""
        for number in range(first_number, len(self.parts)):
            if self._reachable(number, position):
                return True
            if not self.parts[number].optional:
                return False
        return position >= self.min_end

    def ways(self, number: int, position: int) -> Iterator[Captures]:
        """Each way in which the parts from this one on match the children from a position on."""
        if self.capturing.isdisjoint(self.parts[number:]):
            if self._can_finish(number, position):
                yield ()
            return
        for captures, next_position in self._ways_of_part(number, position):
            for rest in self.ways(number + 1, next_position):
                yield captures + rest

    def _ways_of_part(self, number: int, position: int) -> Iterator[tuple[Captures, int]]:
        """Each way to match one part: what it captures, and the position after it."""
        part = self.parts[number]
        ways_at, viable, _ = self.placements[number]
        choices = self._reachable(number, position)
        if not choices:
            if part.optional:
                yield (), position
        elif part.repeats:
            # A repeat takes all the children that it can, each in the first way that it matches.
            end = viable[choices[-1]] + 1
            first_ways = (ways_at[index][0] for index in range(position, end) if index in ways_at)
            yield tuple(capture for way in first_ways for capture in way), end
        else:
            # If the part captures nothing, its earliest child leaves the most for the later parts.
            # A later child can add a match only if the next part is anchored to this one.
            next_is_anchored = number + 1 < len(self.parts) and self.parts[number + 1].anchored
            if not (next_is_anchored or part in self.capturing):
                choices = choices[:1]
            for choice in choices:
                for way in ways_at[viable[choice]]:
                    yield way, viable[choice] + 1
