"""Computes what each symbol derives: its shortest sentence, nullable, FIRST and FOLLOW.

For the grammar `S -> A b`, `A -> a A | ε`:

    symbol   shortest   nullable   FIRST    FOLLOW
    S        b          no         {a, b}   {$}
    A        ε          yes        {a}      {b}

FIRST and FOLLOW are those of the Dragon Book, with two differences. A set is a bitset of terminals
and never holds ε, as the nullable symbols are kept apart. And the book repeats its rules until nothing
changes, while here each "this set includes that one" is an edge, and `propagate` solves them in one pass.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lrkit.grammar.digraph_kernel import propagate
from lrkit.grammar.model import END, Grammar


class ShortestSentence(NamedTuple):
    """The cheapest string of terminals that a symbol derives."""

    cost: int  # The sum of the costs of its terminals.
    production: int  # The first production of its derivation, or -1 if the symbol is a terminal.


def shortest_sentences(
    grammar: Grammar, costs: Sequence[int] | None = None
) -> dict[int, ShortestSentence]:
    """The shortest sentence of each symbol. A symbol that derives no sentence is left out.

    A terminal costs 1, unless `costs` gives a cost for each. Symbols are settled from the cheapest
    up. Once all the symbols on a production's right side are settled, their total is a candidate for
    its left side. See Knuth, "A Generalization of Dijkstra's Algorithm" (1977).
    """
    productions = grammar.productions
    users = grammar.users_of
    # For each production, how many of its symbols are not settled, and the cost of those that are.
    unsettled = [len(production.right) for production in productions]
    totals = [0] * len(productions)
    # Each candidate is a cost, a production and a symbol. A tie goes to the earlier production.
    candidates = [(costs[t] if costs else 1, -1, t) for t in range(len(grammar.terminals))]
    candidates += [(0, index, p.left) for index, p in enumerate(productions) if not p.right]
    heapq.heapify(candidates)
    settled: dict[int, ShortestSentence] = {}
    while candidates:
        cost, chosen, symbol = heapq.heappop(candidates)
        if symbol in settled:
            continue
        settled[symbol] = ShortestSentence(cost, chosen)
        for index in users[symbol]:
            totals[index] += cost
            unsettled[index] -= 1
            if not unsettled[index]:
                heapq.heappush(candidates, (totals[index], index, productions[index].left))
    return settled


def nullable(grammar: Grammar) -> frozenset[int]:
    """The symbols that derive the empty string."""
    return frozenset(deriving_only(grammar, ()))


def productive(grammar: Grammar) -> set[int]:
    """The symbols that derive some string of terminals."""
    return deriving_only(grammar, range(len(grammar.terminals)))


def deriving_only(grammar: Grammar, terminals: Iterable[int]) -> set[int]:
    """The symbols that derive a string, perhaps empty, which has no terminals but these."""
    productions = grammar.productions
    users = grammar.users_of
    # For each production, how many of its symbols have not been found.
    missing = [len(production.right) for production in productions]
    found = {*terminals, *[production.left for production in productions if not production.right]}
    queue = list(found)
    for symbol in queue:  # The queue grows as symbols are found.
        for index in users[symbol]:
            missing[index] -= 1
            if not missing[index] and (left := productions[index].left) not in found:
                found.add(left)
                queue.append(left)
    return found


def first(grammar: Grammar, nullable: frozenset[int]) -> list[int]:
    """FIRST of each symbol. For A -> α X β with α nullable, FIRST(A) includes FIRST(X)."""
    includes: list[list[int]] = [[] for _ in grammar.names]
    for production in grammar.productions:
        for symbol in production.right:
            includes[production.left].append(symbol)
            if symbol not in nullable:
                break
    first_of_terminals = [1 << terminal for terminal in range(len(grammar.terminals))]
    return propagate(includes, first_of_terminals + [0] * len(grammar.rules))


def follow(grammar: Grammar, nullable: frozenset[int], first: Sequence[int]) -> list[int]:
    """FOLLOW of each symbol.

    For A -> α X β, FOLLOW(X) includes FIRST(β), and also FOLLOW(A) if β is nullable.
    """
    includes: list[list[int]] = [[] for _ in grammar.names]
    initial = [0] * len(grammar.names)
    for production in grammar.productions[: len(grammar.starts)]:
        initial[production.left] = 1 << END
    for production in grammar.productions:
        first_of_suffix = 0
        suffix_nullable = True
        for symbol in reversed(production.right):
            initial[symbol] |= first_of_suffix
            if suffix_nullable:
                includes[symbol].append(production.left)
            if symbol in nullable:
                first_of_suffix |= first[symbol]
            else:
                first_of_suffix = first[symbol]
                suffix_nullable = False
    return propagate(includes, initial)


def reachable(grammar: Grammar, usable: Sequence[bool]) -> set[int]:
    """The symbols that the start symbols lead to, through the productions marked as usable."""
    pending = [production.left for production in grammar.productions[: len(grammar.starts)]]
    reached = set(pending)
    while pending:
        for index in grammar.productions_of[pending.pop()]:
            for symbol in grammar.productions[index].right if usable[index] else ():
                if symbol not in reached:
                    reached.add(symbol)
                    pending.append(symbol)
    return reached
