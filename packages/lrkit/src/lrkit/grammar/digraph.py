"""Unions of sets along the edges of a graph: the Digraph algorithm of DeRemer and Pennello (1982)."""

from __future__ import annotations

from collections.abc import Sequence


def propagate(edges: Sequence[Sequence[int]], initial: Sequence[int]) -> list[int]:
    """For each node, the union of the bitsets of all nodes that it reaches, itself included.

    Tarjan's search for strongly connected components, with an explicit stack.
    """
    sets = list(initial)
    finished = len(sets) + 1
    depth = [0 if targets else finished for targets in edges]
    stack: list[int] = []
    for root in range(len(sets)):
        if depth[root]:
            continue
        stack.append(root)
        depth[root] = 1
        calls = [(root, 1, iter(edges[root]))]
        while calls:
            node, entered, targets = calls[-1]
            for target in targets:
                if not depth[target]:
                    stack.append(target)
                    depth[target] = len(stack)
                    calls.append((target, len(stack), iter(edges[target])))
                    break
                if depth[target] < depth[node]:
                    depth[node] = depth[target]
                sets[node] |= sets[target]
            else:
                calls.pop()
                if depth[node] == entered:
                    for member in stack[entered - 1 :]:
                        depth[member], sets[member] = finished, sets[node]
                    del stack[entered - 1 :]
                if calls:
                    caller = calls[-1][0]
                    depth[caller] = min(depth[caller], depth[node])
                    sets[caller] |= sets[node]
    return sets
