"""The `dfa` backend: one minimal DFA for all contestants, with a start state for each group."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Sequence

from lexkit.dfa import charset, expression, syntax
from lexkit.dfa.charset import Alphabet, CharSet
from lexkit.dfa.minimise import minimise
from lexkit.dfa.nfa import Nfa
from lexkit.dfa.subsets import NO_MATCH, BlowUpError, Dfa, determinise
from lexkit.dfa.table import CAREFUL, FIRST_CLASS, DfaTable
from lexkit.protocols import Contestant

MAX_RULE_STATES = 20_000


def build(contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]) -> DfaTable:
    trees = [
        syntax.parse(c.text, literal=c.literal, ignore_case=c.ignore_case) for c in contestants
    ]
    opaque = {index for index, tree in enumerate(trees) if expression.opaque_feature(tree)}
    oversized = {
        index
        for index, tree in enumerate(trees)
        if index not in opaque and expression.unrolled_size(tree) > MAX_RULE_STATES
    }
    priorities = [contestant.priority for contestant in contestants]
    while True:
        firsts = {i: expression.first_characters(trees[i]) for i in sorted(opaque | oversized)}
        nfa = Nfa()
        entry = {i: nfa.add(tree, i) for i, tree in enumerate(trees) if i not in firsts}
        sets = [reads for reads in nfa.reads if reads is not None]
        alphabet = charset.partition([*sets, *firsts.values()])
        entries = [[entry[index] for index in group if index in entry] for group in groups]
        try:
            dfa = minimise(determinise(nfa, entries, priorities, alphabet))
        except BlowUpError as error:
            oversized.update(error.culprits)
        else:
            return _flatten(dfa, alphabet, groups, firsts, tuple(sorted(oversized)))


def _flatten(
    dfa: Dfa,
    alphabet: Alphabet,
    groups: Sequence[Sequence[int]],
    firsts: dict[int, CharSet],
    oversized: tuple[int, ...],
) -> DfaTable:
    width = FIRST_CLASS + alphabet.size
    blank = array("i", [NO_MATCH, CAREFUL] + [0] * alphabet.size)
    moves = blank * (len(dfa.moves) + 1)
    for state, targets in enumerate(dfa.moves):
        row = (state + 1) * width
        moves[row] = dfa.winners[state]
        for number, target in targets.items():
            moves[row + FIRST_CLASS + number] = (target + 1) * width
    starts = array("i", [(start + 1) * width for start in dfa.starts])
    leftovers = tuple(tuple(index for index in group if index in firsts) for group in groups)
    entries = starts[:]
    for group, indices in enumerate(leftovers):
        if indices:
            entries[group] = row = len(moves)
            moves += moves[starts[group] : starts[group] + width]
            for index in indices:
                for number in alphabet.members[firsts[index]]:
                    moves[row + FIRST_CLASS + number] = CAREFUL
    columns = array("i", [FIRST_CLASS + number for number in alphabet.classes])
    ascii_columns = bytes(columns[bisect_right(alphabet.bounds, c) - 1] for c in range(128))
    bounds = array("i", alphabet.bounds)
    return DfaTable(
        width, moves, starts, entries, bounds, columns, ascii_columns * 2, leftovers, oversized
    )
