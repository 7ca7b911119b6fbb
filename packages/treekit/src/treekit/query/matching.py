"""Matches one pattern against nodes. It recurses on the pattern, which is small, never on the tree."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from treekit.core.schema import ERROR_KIND, Vocabulary, hint
from treekit.core.tree_kernel import Node
from treekit.query.parser import Pattern, QueryError, Word

Captured = tuple[tuple[str, Node], ...]

MISSING = "MISSING"


class Matcher:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text, self.vocabulary = text, vocabulary
        self.kinds: dict[Pattern, frozenset[str] | None] = {}  # None admits any
        self.capturing: set[Pattern] = set()

    def prepare(self, pattern: Pattern) -> None:
        vocabulary, head = self.vocabulary, pattern.head
        for word in (pattern.field, *pattern.absent):
            if word and word.text not in vocabulary.fields:
                self._unknown("field", word, tuple(filter(None, vocabulary.fields)))
        for part in pattern.parts:
            self.prepare(part)
        if pattern.captures or self.capturing.intersection(pattern.parts):
            self.capturing.add(pattern)
        self.kinds[pattern] = None
        if head.kind == "[" and None not in (options := [self.kinds[p] for p in pattern.parts]):
            self.kinds[pattern] = frozenset().union(*filter(None, options))
        elif head.kind == "name" and head.text != "_" and not self._is_missing(head):
            self.kinds[pattern] = self.kinds_named(head)

    def _is_missing(self, head: Word) -> bool:
        return head[:2] == ("name", MISSING) and MISSING not in self.vocabulary.kinds

    def kinds_named(self, word: Word) -> frozenset[str]:
        vocabulary = self.vocabulary
        if word.text == "ERROR" and word.text not in vocabulary.kinds:
            return frozenset([ERROR_KIND])
        numbers = vocabulary.standing_for(word.text)
        if not numbers:
            self._unknown("kind", word, (*vocabulary.kinds, *vocabulary.unions))
        return frozenset(vocabulary.kinds[number] for number in numbers)

    def _unknown(self, what: str, word: Word, known: tuple[str, ...]) -> None:
        if self.vocabulary.complete:
            message = f"the grammar has no {what} {word.text}{hint(word.text, known)}"
            raise QueryError(message, self.text, word.offset)

    def candidates(self, pattern: Pattern, root: Node) -> Iterable[Node]:
        """In pre-order, the nodes that have the right kind, and children of the right kinds.

        The columns answer this much faster than `match` could.
        """
        kinds = self.kinds[pattern]
        nodes: Iterable[Node] = root.walk() if kinds is None else root.find(*kinds)
        if pattern.head.kind == "[" or self._is_missing(pattern.head):
            return nodes
        for part in pattern.parts:
            if self.kinds[part] is not None and not part.optional:
                found = (child.parent for child in self.candidates(part, root))
                parents = {parent.index for parent in found if parent is not None}
                nodes = [node for node in nodes if node.index in parents]
        return nodes

    def match(self, pattern: Pattern, node: Node) -> Iterator[Captured]:
        """Each way in which the pattern matches the node; only one if it captures nothing below."""
        kinds, head = self.kinds[pattern], pattern.head
        if kinds is not None and node.kind not in kinds:
            return
        if pattern.field and node.field != pattern.field.text:
            return
        if head.kind == "string" and not _reads(node, head.text):
            return
        if head[:2] == ("name", "_") and not node.is_named:
            return
        own = tuple((name, node) for name in pattern.captures)
        ways: Iterator[Captured]
        if head.kind == "[":
            ways = (way for option in pattern.parts for way in self.match(option, node))
        elif self._is_missing(head):
            wanted = [part.head.text for part in pattern.parts] or [node.kind]
            ways = iter([()] * (node.is_missing and node.kind in wanted))
        elif pattern.absent and {w.text for w in pattern.absent} & {c.field for c in node.children}:
            return
        elif pattern.parts:
            ways = _Run(self, pattern, node.children).ways(0, 0)
        else:
            ways = iter([()])
        for way in ways:
            yield own + way
            if self.capturing.isdisjoint(pattern.parts):
                return


def _reads(node: Node, text: str) -> bool:
    return node.is_token and (node.text == text or (node.kind == text and not node.is_named))


class _Options(NamedTuple):
    """Where among the children one part can match."""

    hits: dict[int, list[Captured]]  # each child that it matches, with the ways
    viable: list[int]  # those after which the later parts can match too
    barriers: list[int]  # the children that it may not pass over


class _Run:
    """Matches the parts of a pattern against children, in order, with gaps unless anchored.

    It first works out, from the last part backwards, where each may match. So the search meets no
    dead end, and a node with many children costs time in proportion to them and to the matches.
    """

    def __init__(self, matcher: Matcher, pattern: Pattern, children: Sequence[Node]) -> None:
        self.parts, self.count, self.capturing = pattern.parts, len(children), matcher.capturing
        anchors = pattern.closed or any(part.anchored for part in self.parts)
        named = [index for index, child in enumerate(children) if child.is_named] if anchors else []
        self.least_end = named[-1] + 1 if pattern.closed and named else 0
        self.options: dict[int, _Options] = {}
        for number, part in reversed(list(enumerate(self.parts))):
            hits = {
                index: ways
                for index, child in enumerate(children)
                if (part.field is None or part.field.text == child.field)
                and (ways := list(matcher.match(part, child)))
            }
            viable = [index for index in hits if self._can_finish(number + 1, index + 1)]
            barriers = named if part.anchored else []
            if part.repeats:
                barriers = [index for index in barriers if index not in hits]
            self.options[number] = _Options(hits, viable, barriers)

    def _choices(self, number: int, position: int) -> range:
        """Those of a part's viable children that it can reach from a position."""
        _, viable, barriers = self.options[number]
        after = bisect_left(barriers, position)
        last = barriers[after] if after < len(barriers) else self.count
        return range(bisect_left(viable, position), bisect_right(viable, last))

    def _can_finish(self, first: int, position: int) -> bool:
        for number in range(first, len(self.parts)):
            if self._choices(number, position):
                return True
            if not self.parts[number].optional:
                return False
        return position >= self.least_end

    def ways(self, number: int, position: int) -> Iterator[Captured]:
        """What the parts from this one on can capture, from a position on."""
        if self.capturing.isdisjoint(self.parts[number:]):
            if self._can_finish(number, position):
                yield ()
            return
        for captured, after in self._steps(number, position):
            for rest in self.ways(number + 1, after):
                yield captured + rest

    def _steps(self, number: int, position: int) -> Iterator[tuple[Captured, int]]:
        part, (hits, viable, _) = self.parts[number], self.options[number]
        choices = self._choices(number, position)
        if not choices:
            if part.optional:
                yield (), position
        elif part.repeats:
            end = viable[choices[-1]] + 1
            taken = (hits[index][0] for index in range(position, end) if index in hits)
            yield tuple(capture for way in taken for capture in way), end
        else:
            # With no capture, a later start adds nothing, unless what follows is tied to it.
            tied = any(later.anchored for later in self.parts[number + 1 : number + 2])
            for choice in choices if tied or part in self.capturing else choices[:1]:
                for way in hits[viable[choice]]:
                    yield way, viable[choice] + 1
