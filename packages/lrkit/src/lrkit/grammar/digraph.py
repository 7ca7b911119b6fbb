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

from collections.abc import Sequence


def propagate(edges: Sequence[Sequence[int]], initial: Sequence[int]) -> list[int]:
    """For each node, the union of the initial bitsets of all nodes that it reaches, itself included.

    `edges[x]` lists the successors of node `x`.
    """
    sets = list(initial)
    # The nodes that have been entered, and whose component is not complete yet.
    stack: list[int] = []
    # For each node, the lowest depth in `stack` (from 1) that it is known to reach. It is 0 before
    # the node is entered, and `finished`, which is above every depth, once its set is final.
    finished = len(sets) + 1
    low = [0 if successors else finished for successors in edges]
    for root in range(len(sets)):
        if low[root]:
            continue
        stack.append(root)
        low[root] = 1
        # Each call is a node, its depth in `stack`, and its successors that are still to be visited.
        calls = [(root, 1, iter(edges[root]))]
        while calls:
            node, depth, successors = calls[-1]
            for successor in successors:
                if not low[successor]:
                    stack.append(successor)
                    low[successor] = len(stack)
                    calls.append((successor, len(stack), iter(edges[successor])))
                    break
                if low[successor] < low[node]:
                    low[node] = low[successor]
                sets[node] |= sets[successor]
            else:
                calls.pop()
                if low[node] == depth:
                    # The node reaches nothing below itself, so it and all above it are a component.
                    for member in stack[depth - 1 :]:
                        low[member] = finished
                        sets[member] = sets[node]
                    del stack[depth - 1 :]
                if calls:
                    caller, _, _ = calls[-1]
                    low[caller] = min(low[caller], low[node])
                    sets[caller] |= sets[node]
    return sets


def transitive_closure(edges: Sequence[Sequence[int]]) -> list[int]:
    """For each node, the nodes that it reaches through one or more edges, as a bitset.

    A node is in its own set only if it lies on a cycle.
    """
    direct = [sum({1 << successor for successor in successors}) for successors in edges]
    return propagate(edges, direct)
