"""Hopcroft's partition refinement, for a DFA whose missing moves mean failure."""

from __future__ import annotations

from lexkit.dfa.subsets import NO_MATCH, Dfa


def _without_dead_ends(dfa: Dfa) -> Dfa:
    """Drops the moves, and then the states, from which nothing can be accepted."""
    sources: list[list[int]] = [[] for _ in dfa.moves]
    for state, moves in enumerate(dfa.moves):
        for target in set(moves.values()):
            sources[target].append(state)
    pending = [state for state, winner in enumerate(dfa.winners) if winner != NO_MATCH]
    useful = set(pending)
    while pending:
        found = set(sources[pending.pop()]) - useful
        useful |= found
        pending += found
    if len(useful) == len(dfa.moves):
        return dfa
    number = {state: index for index, state in enumerate(sorted({*useful, *dfa.starts}))}
    return Dfa(
        [{c: number[to] for c, to in dfa.moves[state].items() if to in useful} for state in number],
        [dfa.winners[state] for state in number],
        [number[start] for start in dfa.starts],
    )


def minimise(dfa: Dfa) -> Dfa:
    dfa = _without_dead_ends(dfa)
    incoming: list[list[tuple[int, int]]] = [[] for _ in dfa.moves]
    for state, moves in enumerate(dfa.moves):
        for symbol, target in moves.items():
            incoming[target].append((symbol, state))
    by_winner: dict[int, set[int]] = {}
    for state, winner in enumerate(dfa.winners):
        by_winner.setdefault(winner, set()).add(state)
    blocks = list(by_winner.values())
    block_of = {state: index for index, block in enumerate(blocks) for state in block}

    # With moves missing, no first block may be left out as the textbook does.
    pending = list(range(len(blocks)))
    while pending:
        sources: dict[int, list[int]] = {}
        for target in blocks[pending.pop()]:
            for symbol, state in incoming[target]:
                sources.setdefault(symbol, []).append(state)
        for states in sources.values():
            touched: dict[int, set[int]] = {}
            for state in states:
                touched.setdefault(block_of[state], set()).add(state)
            for index, inside in touched.items():
                block = blocks[index]
                if len(inside) == len(block):
                    continue
                smaller = inside if len(inside) * 2 <= len(block) else block - inside
                block -= smaller
                block_of.update(dict.fromkeys(smaller, len(blocks)))
                pending.append(len(blocks))
                blocks.append(smaller)

    leaders = sorted(min(block) for block in blocks)
    number = {block_of[leader]: index for index, leader in enumerate(leaders)}
    return Dfa(
        [{c: number[block_of[to]] for c, to in dfa.moves[leader].items()} for leader in leaders],
        [dfa.winners[leader] for leader in leaders],
        [number[block_of[start]] for start in dfa.starts],
    )
