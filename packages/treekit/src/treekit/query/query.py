"""The query that users hold, and its matches."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from treekit.core.tree_kernel import Match, Node, Tree, store_of
from treekit.query.matching import Captured, Matcher
from treekit.query.parser import Pattern, Predicate, parse


class Query:
    """One or more patterns, read once to be used on many trees.

    Raises:
        QueryError: The text is not a pattern.
    """

    def __init__(self, text: str) -> None:
        self._text, self._patterns = text, parse(text)

    def matches(self, root: Tree | Node) -> list[Match]:
        """Every match at or below the root, in the order of the text.

        Raises:
            QueryError: The grammar has no kind or field of a name that a pattern uses.
        """
        root = root.root if isinstance(root, Tree) else root
        matcher = Matcher(self._text, store_of(root).vocabulary)
        found = []
        for number, (pattern, predicates) in enumerate(self._patterns):
            matcher.prepare(pattern)
            tests = [_Test(each, matcher) for each in predicates]
            lists = dict(_captures(pattern, False))
            for node in matcher.candidates(pattern, root):
                for groups in _distinct(matcher.match(pattern, node), lists):
                    if all(test.holds(groups) for test in tests):
                        match = Match({name: _value(groups[name], lists[name]) for name in lists})
                        match.node, match.pattern = node, number
                        found.append(match)
        if len(self._patterns) > 1:
            found.sort(key=lambda match: (match.node.start, -match.node.end, -match.node.index))
        return found

    def __repr__(self) -> str:
        return f"Query({self._text!r})"


def _captures(pattern: Pattern, repeats: bool) -> Iterator[tuple[str, bool]]:
    """Each capture's name, and whether it makes a list."""
    yield from ((name, repeats) for name in pattern.captures)
    for part in pattern.parts:
        yield from _captures(part, repeats or part.repeats)


def _distinct(ways: Iterable[Captured], names: Iterable[str]) -> Iterator[dict[str, list[Node]]]:
    """The nodes under each name, for each way that captures other nodes than those before it."""
    seen = set()
    for captured in ways:
        key = tuple((name, node.index) for name, node in captured)
        if key not in seen:
            seen.add(key)
            yield {name: [node for own, node in captured if own == name] for name in names}


def _value(nodes: list[Node], listed: bool) -> Node | list[Node] | None:
    return nodes if listed or len(nodes) > 1 else nodes[0] if nodes else None


class _Test:
    def __init__(self, predicate: Predicate, matcher: Matcher) -> None:
        self.predicate = predicate
        self.subject, *self.others = predicate.arguments
        self.kinds: frozenset[str] = frozenset()
        self.inside: dict[int, bool] = {}  # by index, so that a deep tree is climbed only once
        if predicate.test.startswith("has-"):
            self.kinds = frozenset().union(*map(matcher.kinds_named, self.others))

    def holds(self, groups: dict[str, list[Node]]) -> bool:
        nodes = groups[self.subject.text]
        return all(self._is_true(node, groups) != self.predicate.negated for node in nodes)

    def _is_true(self, node: Node, groups: dict[str, list[Node]]) -> bool:
        test = self.predicate.test
        if test == "match":
            return re.search(self.others[0].text, node.text) is not None
        if test == "has-parent":
            return node.parent is not None and node.parent.kind in self.kinds
        if test == "has-ancestor":
            return self._has_ancestor(node)
        texts = [
            [n.text for n in groups[w.text]] if w.kind == "capture" else [w.text]
            for w in self.others
        ]
        return any(node.text in each for each in texts)

    def _has_ancestor(self, node: Node) -> bool:
        climbed, answer = [], False
        for ancestor in node.ancestors():
            if ancestor.kind in self.kinds or ancestor.index in self.inside:
                answer = self.inside.get(ancestor.index, True)
                break
            climbed.append(ancestor.index)
        self.inside |= dict.fromkeys(climbed, answer)
        return answer
