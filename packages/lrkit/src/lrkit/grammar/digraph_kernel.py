"""Unites sets along the edges of a graph, which may have cycles.

FIRST, FOLLOW and LALR(1) lookaheads all solve equations of one form: the set F(x) holds some initial
members, and all of F(y) for each edge x -> y. Repeating the unions until nothing changes would solve
them, but one depth-first search is enough. It takes the set of each successor on its way back. The
nodes of a strongly connected component reach each other, so they all get the set of the first of
them that the search entered.

    edges     0 -> 1,  1 -> 0,  1 -> 2
    initial   0: {a}         1: {b}         2: {c}
    result    0: {a, b, c}   1: {a, b, c}   2: {c}

This is the algorithm Digraph of DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead
Sets" (1982), which finds the components by Tarjan's method. Theirs is recursive. Here the calls are
kept in a list, so that a long chain of edges cannot overflow Python's stack.
"""

from __future__ import annotations

from lrkit._copied import native


def propagate(edges: list[list[int]], initial: list[int]) -> list[int]:
    """For each node, the union of the initial bitsets of all nodes that it reaches, itself included.

    `edges[x]` lists the successors of node `x`.
    """
    sets = list(initial)
    # The nodes that have been entered, and whose component is not complete yet.
    stack: list[int] = []
    # For each node, the lowest depth in `stack` (from 1) that it is known to reach. It is 0 before
    # the node is entered, and `finished`, which is above every depth, once its set is final.
    finished = len(sets) + 1
    low_array = native.new_ints(len(sets))
    low = native.ints(low_array)
    for node in range(len(sets)):
        low[node] = 0 if edges[node] else finished
    for root in range(len(sets)):
        if low[root]:
            continue
        stack.append(root)
        low[root] = 1
        # Each call is a node, its depth in `stack`, and its successors that are still to be visited.
        calls = [(root, 1, iter(edges[root]))]
        while calls:
            native.check_signals()
            node, depth, successors = calls[len(calls) - 1]
            for successor in successors:
                if not 0 <= successor < finished - 1:
                    raise IndexError(f"the graph has no node {successor}")
                if not low[successor]:
                    stack.append(successor)
                    low[successor] = len(stack)
                    calls.append((successor, len(stack), iter(edges[successor])))
                    break
                if low[successor] < low[node]:
                    low[node] = low[successor]
                sets[node] = unite(sets[node], sets[successor])
            else:
                calls.pop()
                if low[node] == depth:
                    # The node reaches nothing below itself, so it and all above it are a component.
                    while len(stack) >= depth:
                        member = stack.pop()
                        low[member] = finished
                        sets[member] = sets[node]
                if calls:
                    caller, _, _ = calls[len(calls) - 1]
                    low[caller] = min(low[caller], low[node])
                    sets[caller] = unite(sets[caller], sets[node])
    return sets


def unite(first: int, second: int) -> int:
    """`first | second`. If that is one of the two, it is shared, since a wide bitset is large."""
    if first is second or not second:
        return first
    if not first:
        return second
    union = first | second
    return first if union == first else second if union == second else union


def transitive_closure(edges: list[list[int]]) -> list[int]:
    """For each node, the nodes that it reaches through one or more edges, as a bitset.

    A node is in its own set only if it lies on a cycle.
    """
    direct = [0] * len(edges)
    for node, successors in enumerate(edges):
        native.check_signals()
        for successor in successors:
            direct[node] |= 1 << successor
    return propagate(edges, direct)
