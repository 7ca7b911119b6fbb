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
    """Any other predicate, such as `(#match? @a "^x")`.

    Attributes:
        predicate: The predicate.
        texts: The texts of its operands.
        kinds: For `#has-parent?` and `#has-ancestor?`, the kinds that the operands name.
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

    def holds(self, node: Node, memos: dict[NodeTest, dict[int, bool]]) -> bool:
        """`memos` has what each test has learnt about the node's tree."""
        operator = self.predicate.operator
        if operator == "match":
            answer = re.search(self.texts[0], node.text) is not None
        elif operator == "has-parent":
            answer = node.parent is not None and node.parent.kind in self.kinds
        elif operator == "has-ancestor":
            answer = self._has_ancestor(node, memos.setdefault(self, {}))
        else:  # `#eq?` is `#any-of?` with one operand.
            answer = node.text in self.texts
        return answer != self.predicate.negated

    def _has_ancestor(self, node: Node, answers: dict[int, bool]) -> bool:
        """`answers` gets the answer for each node on the way up, so a tree is climbed only once."""
        passed = []
        answer = False
        for ancestor in node.ancestors():
            if ancestor.kind in self.kinds:
                answer = True
                break
            if ancestor.index in answers:
                answer = answers[ancestor.index]
                break
            passed.append(ancestor.index)
        answers |= dict.fromkeys(passed, answer)
        return answer
