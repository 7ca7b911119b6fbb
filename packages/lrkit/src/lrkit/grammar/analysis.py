"""What each symbol derives: the empty string, FIRST, FOLLOW, and a shortest sentence."""

from __future__ import annotations

import heapq
from collections.abc import Sequence

from lrkit.grammar.digraph import propagate
from lrkit.grammar.model import END, Grammar


def shortest(grammar: Grammar, costs: Sequence[int] | None = None) -> dict[int, tuple[int, int]]:
    """For each symbol that derives a sentence: the least cost of one, and the production to use.

    Knuth's generalisation of Dijkstra's algorithm. A terminal costs 1 unless `costs` says otherwise.
    """
    productions = grammar.productions
    uses: list[list[int]] = [[] for _ in grammar.names]
    for index, production in enumerate(productions):
        for symbol in production.right:
            uses[symbol].append(index)
    waiting = [len(production.right) for production in productions]
    totals = [0] * len(productions)
    queue = [(costs[t] if costs else 1, -1, t) for t in range(len(grammar.terminals))]
    queue += [(0, index, p.left) for index, p in enumerate(productions) if not p.right]
    heapq.heapify(queue)
    best: dict[int, tuple[int, int]] = {}
    while queue:
        cost, chosen, symbol = heapq.heappop(queue)
        if symbol in best:
            continue
        best[symbol] = cost, chosen
        for index in uses[symbol]:
            totals[index] += cost
            waiting[index] -= 1
            if not waiting[index]:
                heapq.heappush(queue, (totals[index], index, productions[index].left))
    return best


def nullable(grammar: Grammar) -> frozenset[int]:
    return frozenset(symbol for symbol, (cost, _) in shortest(grammar).items() if not cost)


def first(grammar: Grammar, empty: frozenset[int]) -> list[int]:
    edges: list[list[int]] = [[] for _ in grammar.names]
    for production in grammar.productions:
        for symbol in production.right:
            edges[production.left].append(symbol)
            if symbol not in empty:
                break
    terminals = [1 << terminal for terminal in range(len(grammar.terminals))]
    return propagate(edges, terminals + [0] * len(grammar.rules))


def follow(grammar: Grammar, empty: frozenset[int], firsts: Sequence[int]) -> list[int]:
    edges: list[list[int]] = [[] for _ in grammar.names]
    direct = [0] * len(grammar.names)
    for production in grammar.productions[: len(grammar.starts)]:
        direct[production.left] = 1 << END
    for production in grammar.productions:
        after, at_end = 0, True
        for symbol in reversed(production.right):
            direct[symbol] |= after
            if at_end:
                edges[symbol].append(production.left)
            after = firsts[symbol] | (after if symbol in empty else 0)
            at_end = at_end and symbol in empty
    return propagate(edges, direct)


def reachable(grammar: Grammar, usable: Sequence[bool]) -> set[int]:
    """The symbols that the start symbols lead to, through the productions marked usable."""
    pending = [production.left for production in grammar.productions[: len(grammar.starts)]]
    seen = set(pending)
    while pending:
        for index in grammar.productions_of[pending.pop()]:
            if usable[index]:
                fresh = set(grammar.productions[index].right) - seen
                seen |= fresh
                pending += fresh
    return seen
