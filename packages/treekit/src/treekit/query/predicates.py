"""Tests the captures of a match against a predicate, such as `(#eq? @a @b)`."""

from __future__ import annotations

import re

from treekit.core.tree_kernel import Node
from treekit.query.matching import PatternMatcher
from treekit.query.parser import Predicate

NodesByCapture = dict[str, list[Node]]


class PredicateTest:
    """One predicate, for use on one tree.

    Attributes:
        predicate: The predicate.
        subject: The capture whose nodes are tested.
        operands: The other arguments.
        kinds: For `#has-parent?` and `#has-ancestor?`, the kinds that the operands name.
        ancestor_cache: The answer of `#has-ancestor?` for each node that was passed on the way up,
            by index. With it, a deep tree is climbed only once.
    """

    def __init__(self, predicate: Predicate, matcher: PatternMatcher) -> None:
        self.predicate = predicate
        self.subject, *self.operands = predicate.arguments
        self.kinds: frozenset[str] = frozenset()
        if predicate.operator in ("has-parent", "has-ancestor"):
            self.kinds = frozenset().union(*map(matcher.kinds_named, self.operands))
        self.ancestor_cache: dict[int, bool] = {}

    def holds(self, captured: NodesByCapture) -> bool:
        """Whether the predicate holds for every node of its subject. It does if there is none."""
        nodes = captured[self.subject.text]
        return all(self._test(node, captured) != self.predicate.negated for node in nodes)

    def _test(self, node: Node, captured: NodesByCapture) -> bool:
        """The operator's answer for one node, before any `not-`."""
        operator = self.predicate.operator
        if operator == "match":
            return re.search(self.operands[0].text, node.text) is not None
        if operator == "has-parent":
            return node.parent is not None and node.parent.kind in self.kinds
        if operator == "has-ancestor":
            return self._has_ancestor(node)
        # `#eq?` is `#any-of?` with one operand.
        texts = []
        for operand in self.operands:
            if operand.kind == "capture":
                texts += [other.text for other in captured[operand.text]]
            else:
                texts.append(operand.text)
        return node.text in texts

    def _has_ancestor(self, node: Node) -> bool:
        passed = []
        answer = False
        for ancestor in node.ancestors():
            if ancestor.kind in self.kinds:
                answer = True
                break
            if ancestor.index in self.ancestor_cache:
                answer = self.ancestor_cache[ancestor.index]
                break
            passed.append(ancestor.index)
        self.ancestor_cache |= dict.fromkeys(passed, answer)
        return answer
