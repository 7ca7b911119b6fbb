"""Matches one pattern against nodes. It recurses on the pattern, which is small, never on the tree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from treekit.node_kernel import Node
from treekit.query.syntax import Pattern, QueryError, Word
from treekit.vocabulary import ERROR_KIND, Vocabulary, hint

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

    def match(self, pattern: Pattern, node: Node) -> Iterator[Captured]:
        """Each way in which the pattern matches the node; only one if it captures nothing below."""
        kinds, head = self.kinds[pattern], pattern.head
        if kinds is not None and node.kind not in kinds:
            return
        if pattern.field and node.field != pattern.field.text:
            return
        if head.kind == "string" and not (node.is_token and head.text in (node.kind, node.text)):
            return
        if head[:2] == ("name", "_") and not _is_named(node):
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
        else:
            ways = _Run(self, pattern, node.children if pattern.parts else []).ways(0, 0)
        for way in ways:
            yield own + way
            if self.capturing.isdisjoint(pattern.parts):
                return


def _is_named(node: Node) -> bool:
    """Anchors and `(_)` pass over unnamed literals, whose kind is their text."""
    return not node.is_token or node.kind != (node.text or node.kind)


class _Run:
    """Matches the parts of a pattern against children, in order, with gaps unless anchored."""

    def __init__(self, matcher: Matcher, pattern: Pattern, children: Sequence[Node]) -> None:
        self.matcher, self.pattern, self.children = matcher, pattern, children
        self.hopeless: dict[int, int] = {}  # an unanchored part ▶ the position from which it fails

    def ways(self, number: int, position: int) -> Iterator[Captured]:
        parts, children = self.pattern.parts, self.children
        if number == len(parts):
            rest = (children[index] for index in range(position, len(children)))
            if not (self.pattern.closed and any(map(_is_named, rest))):
                yield ()
            return
        part, found = parts[number], False
        if position >= self.hopeless.get(number, len(children) + 1):
            return
        attempts = (
            self._many(part, position) if part.repeat in ("*", "+") else self._one(part, position)
        )
        settles = part.repeat in ("*", "+") or part not in self.matcher.capturing
        for captured, after in attempts:
            for way in self.ways(number + 1, after):
                found = True
                yield captured + way
            # A later start could add nothing, unless what follows is tied to it.
            following = parts[number + 1].anchored if number + 1 < len(parts) else False
            if found and settles and (part.repeat in ("*", "+") or not following):
                break
        if not found and part.repeat in ("?", "*"):
            for way in self.ways(number + 1, position):
                found = True
                yield way
        if not (found or part.anchored or part.repeat in ("?", "*")):
            self.hopeless[number] = position

    def _one(self, part: Pattern, position: int) -> Iterator[tuple[Captured, int]]:
        for index in range(position, len(self.children)):
            for captured in self.matcher.match(part, self.children[index]):
                yield captured, index + 1
            if part.anchored and _is_named(self.children[index]):
                return

    def _many(self, part: Pattern, position: int) -> Iterator[tuple[Captured, int]]:
        """As many of the later siblings as match, then fewer and fewer."""
        taken: list[tuple[str, Node]] = []
        stops = []
        for index in range(position, len(self.children)):
            captured = next(self.matcher.match(part, self.children[index]), None)
            if captured is not None:
                taken += captured
                stops.append((len(taken), index + 1))
            elif part.anchored and _is_named(self.children[index]):
                break
        for count, after in reversed(stops):
            yield tuple(taken[:count]), after
