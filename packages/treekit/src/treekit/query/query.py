"""The query that users hold. It resolves each of its patterns for a tree, and searches for it."""

from __future__ import annotations

import sys
from functools import lru_cache
from typing import Any

from treekit._copied import arguments
from treekit.core.schema import Schema
from treekit.core.tree_kernel import Match, Node, Tree, root_of, store_of
from treekit.query.parser import QueryError, parse_query
from treekit.query.resolver import ResolvedClause, Resolver
from treekit.query.search_kernel import Search, StepLimitError

MAX_STEPS = 2_000_000


class Query:
    """One or more patterns, read once to be used on many trees.

    Raises:
        QueryError: The text is not a pattern.
    """

    def __init__(self, text: str) -> None:
        self._text = arguments.text(text, "text")
        self._clauses = parse_query(self._text)
        # The schema of the latest tree, and the clauses for it. A thread replaces both at once.
        self._latest: tuple[Schema, list[ResolvedClause]] | None = None

    def matches(self, root: Tree | Node, *, max_steps: int = MAX_STEPS) -> list[Match]:
        """Every match at or below the root, in the order of the text.

        Args:
            max_steps: How much work each pattern may take, beyond what is linear in the tree.

        Raises:
            QueryError: A pattern names a kind or a field that the grammar lacks, or it needs more
                steps than that.
        """
        root = root_of(root, "root")
        if type(max_steps) is not int:
            max_steps = arguments.integer(max_steps, "max_steps")
        store = store_of(root)
        matches = []
        for number, resolved in enumerate(self._resolve(store.schema)):
            linear_steps = store.node_count * (resolved.part_count + resolved.capture_count)
            search = Search(store, resolved, number, min(max_steps + linear_steps, sys.maxsize))
            try:
                matches += search.run(root.index)
            except StepLimitError:
                message = (
                    f"this pattern fits in too many ways, for the limit of {max_steps:,} steps; "
                    'narrow it with a "." or a predicate, or raise max_steps of Query.matches'
                )
                offset = self._clauses[number].pattern.head.offset
                raise QueryError(message, self._text, offset) from None
        if len(self._clauses) > 1:
            # Of the nodes that start at one offset, the outer ones come first.
            matches.sort(key=lambda match: (match.node.start, -match.node.end, -match.node.index))
        return matches

    def _resolve(self, schema: Schema) -> list[ResolvedClause]:
        latest = self._latest
        if latest is None or latest[0] is not schema:
            resolved = [Resolver(self._text, schema, clause).resolve() for clause in self._clauses]
            latest = self._latest = schema, resolved
        return latest[1]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_latest": None}

    def __repr__(self) -> str:
        return f"Query({self._text!r})"


@lru_cache(maxsize=64)
def query_for(text: str) -> Query:
    """The `Query` that `Node.query` uses. A loop may ask for the same one at every node."""
    return Query(text)
