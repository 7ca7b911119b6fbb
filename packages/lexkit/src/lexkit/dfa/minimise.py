"""Merges the states of a DFA that no input tells apart, by Hopcroft's algorithm.

The states are divided into *blocks*, at first one for each winner and one for the states with none.
Then a block is taken as a *splitter*: on some symbol, if only part of another block moves into the
splitter, that other block is split in two. When no splitter is left, each block becomes one state.
After a split, only the smaller half needs to become a new splitter, which makes the time
O(n log n) (John Hopcroft, "An n log n algorithm for minimizing states in a finite automaton", 1971).

For example, the subset construction gives `ab|cb` one state after "a" and another after "c". Both
move into the accepting block on "b", and have no other move. So no splitter parts them, and they
are merged.

The paper's DFA has a move on every symbol, and here a missing move means failure. That changes two
things (Valmari and Lehtinen, "Efficient minimization of DFAs with partial transition functions",
2008). The states that can never accept are removed first, and every first block is a splitter,
where the paper may leave one out.
"""

from __future__ import annotations

from lexkit.dfa.subsets import Dfa
from lexkit.dfa.table import NO_WINNER


def minimise(dfa: Dfa) -> Dfa:
    """The smallest DFA that gives the same winners."""
    dfa = _without_dead_states(dfa)
    blocks, block_of = _equivalent_states(dfa)
    # The lowest state of each block stands for it, so the states keep their order.
    kept = sorted(min(block) for block in blocks)
    new_state = {block_of[state]: index for index, state in enumerate(kept)}
    return Dfa(
        moves=[
            {symbol: new_state[block_of[target]] for symbol, target in dfa.moves[state].items()}
            for state in kept
        ],
        winners=[dfa.winners[state] for state in kept],
        starts=[new_state[block_of[start]] for start in dfa.starts],
    )


def _without_dead_states(dfa: Dfa) -> Dfa:
    """Drops the states from which nothing can be accepted, and the moves into them.

    A start state stays in any case, because every group needs one.
    """
    predecessors: list[list[int]] = [[] for _ in dfa.moves]
    for state, moves in enumerate(dfa.moves):
        for target in set(moves.values()):
            predecessors[target].append(state)
    pending = [state for state, winner in enumerate(dfa.winners) if winner != NO_WINNER]
    live = set(pending)
    while pending:
        newly_live = set(predecessors[pending.pop()]) - live
        live |= newly_live
        pending += newly_live
    if len(live) == len(dfa.moves):
        return dfa
    kept = sorted({*live, *dfa.starts})
    new_state = {state: index for index, state in enumerate(kept)}

    def live_moves(state: int) -> dict[int, int]:
        moves = dfa.moves[state]
        return {symbol: new_state[target] for symbol, target in moves.items() if target in live}

    return Dfa(
        moves=[live_moves(state) for state in kept],
        winners=[dfa.winners[state] for state in kept],
        starts=[new_state[start] for start in dfa.starts],
    )


def _equivalent_states(dfa: Dfa) -> tuple[list[set[int]], dict[int, int]]:
    """The final blocks, and for each state the index of its block."""
    # For each state, the symbol and the source of each move into it.
    incoming: list[list[tuple[int, int]]] = [[] for _ in dfa.moves]
    for state, moves in enumerate(dfa.moves):
        for symbol, target in moves.items():
            incoming[target].append((symbol, state))
    by_winner: dict[int, set[int]] = {}
    for state, winner in enumerate(dfa.winners):
        by_winner.setdefault(winner, set()).add(state)
    blocks = list(by_winner.values())
    block_of = {state: index for index, block in enumerate(blocks) for state in block}

    splitters = list(range(len(blocks)))
    while splitters:
        # For each symbol, the states that move into the splitter on it.
        sources_on: dict[int, list[int]] = {}
        for target in blocks[splitters.pop()]:
            for symbol, state in incoming[target]:
                sources_on.setdefault(symbol, []).append(state)
        for sources in sources_on.values():
            sources_by_block: dict[int, set[int]] = {}
            for state in sources:
                sources_by_block.setdefault(block_of[state], set()).add(state)
            for index, part in sources_by_block.items():
                block = blocks[index]
                if len(part) == len(block):
                    continue
                # The larger half keeps the index, and so stays a splitter if the block was one.
                smaller = part if len(part) * 2 <= len(block) else block - part
                block -= smaller
                block_of.update(dict.fromkeys(smaller, len(blocks)))
                splitters.append(len(blocks))
                blocks.append(smaller)
    return blocks, block_of
