"""The query that users hold. It matches each pattern, tests the predicates and makes the matches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from treekit.core.tree_kernel import Match, Node, Tree, store_of
from treekit.query.matching import Captures, PatternMatcher
from treekit.query.parser import Pattern, parse_query
from treekit.query.predicates import NodesByCapture, PredicateTest


class Query:
    """One or more patterns, read once to be used on many trees.

    Raises:
        QueryError: The text is not a pattern.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self._clauses = parse_query(text)

    def matches(self, root: Tree | Node) -> list[Match]:
        """Every match at or below the root, in the order of the text.

        Raises:
            QueryError: A pattern names a kind or a field that the grammar lacks.
        """
        root = root.root if isinstance(root, Tree) else root
        matcher = PatternMatcher(self._text, store_of(root).schema)
        matches = []
        for number, (pattern, predicates) in enumerate(self._clauses):
            matcher.prepare(pattern)
            tests = [PredicateTest(predicate, matcher) for predicate in predicates]
            is_list = dict(_capture_names(pattern, in_repeat=False))
            for node in matcher.candidates(pattern, root):
                for captured in _distinct_ways(matcher.match(pattern, node), is_list):
                    if all(test.holds(captured) for test in tests):
                        match = Match(
                            {name: _value(captured[name], is_list[name]) for name in is_list}
                        )
                        match.node = node
                        match.pattern = number
                        matches.append(match)
        if len(self._clauses) > 1:
            # Of the nodes that start at one offset, the outer ones come first.
            matches.sort(key=lambda match: (match.node.start, -match.node.end, -match.node.index))
        return matches

    def __repr__(self) -> str:
        return f"Query({self._text!r})"


def _capture_names(pattern: Pattern, in_repeat: bool) -> Iterator[tuple[str, bool]]:
    """The name of each capture, and whether it is under a `*` or a `+` and so gives a list."""
    for name in pattern.captures:
        yield name, in_repeat
    for part in pattern.parts:
        yield from _capture_names(part, in_repeat or part.repeats)


def _distinct_ways(ways: Iterable[Captures], names: Iterable[str]) -> Iterator[NodesByCapture]:
    """The nodes of each way, by capture. A way that captures the same as an earlier one is dropped."""
    seen = set()
    for captures in ways:
        key = tuple((name, node.index) for name, node in captures)
        if key not in seen:
            seen.add(key)
            yield {wanted: [node for name, node in captures if name == wanted] for wanted in names}


def _value(nodes: list[Node], is_list: bool) -> Node | list[Node] | None:
    """A capture as a `Match` holds it. A name that a pattern uses twice may also give a list."""
    if is_list or len(nodes) > 1:
        return nodes
    return nodes[0] if nodes else None
