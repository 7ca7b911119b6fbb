"""The two sorts of predicate: a test of one node, and a comparison between captures.

Either must hold for every node of its first capture, the *subject*. So it holds if there is none.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from treekit.core.tree_kernel import Node
from treekit.query.parser import Lexeme, Predicate


def compares_captures(predicate: Predicate) -> bool:
    has_capture = any(operand.kind == "capture" for operand in predicate.arguments[1:])
    return has_capture and predicate.operator in ("eq", "any-of")


class Comparison(NamedTuple):
    """An `#eq?` or an `#any-of?` with a capture among its operands. `Search` tests it."""

    subject: int
    operands: tuple[int, ...]  # The captures whose texts the subject may have.
    strings: tuple[str, ...]  # The other texts that it may have.
    negated: bool
    last_order: int  # The `order` of the last pattern that has one of these captures.


class NodeTest:
    """Any other predicate, such as `(#match? @a "^x")`, for use on one tree.

    Attributes:
        predicate: The predicate.
        texts: The texts of its operands.
        kinds: For `#has-parent?` and `#has-ancestor?`, the kinds that the operands name.
        ancestor_cache: The answer of `#has-ancestor?` for each node that was passed on the way up,
            by index. With it, a deep tree is climbed only once.
    """

    def __init__(
        self, predicate: Predicate, kinds_named: Callable[[Lexeme], frozenset[str]]
    ) -> None:
        self.predicate = predicate
        operands = predicate.arguments[1:]
        self.texts = [operand.text for operand in operands]
        self.kinds: frozenset[str] = frozenset()
        if predicate.operator in ("has-parent", "has-ancestor"):
            self.kinds = frozenset().union(*map(kinds_named, operands))
        self.ancestor_cache: dict[int, bool] = {}

    def holds(self, node: Node) -> bool:
        operator = self.predicate.operator
        if operator == "match":
            answer = re.search(self.texts[0], node.text) is not None
        elif operator == "has-parent":
            answer = node.parent is not None and node.parent.kind in self.kinds
        elif operator == "has-ancestor":
            answer = self._has_ancestor(node)
        else:  # `#eq?` is `#any-of?` with one operand.
            answer = node.text in self.texts
        return answer != self.predicate.negated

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
