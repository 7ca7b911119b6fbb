"""The `dfa` backend: one minimal DFA for all contestants, with a start state for each group."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Sequence

from lexkit.dfa import ast, charset, parser
from lexkit.dfa.charset import Alphabet, CharSet
from lexkit.dfa.minimise import minimise
from lexkit.dfa.nfa import Nfa
from lexkit.dfa.subsets import NO_MATCH, BlowUpError, Dfa, determinise
from lexkit.dfa.table import CAREFUL, ESCAPE, FIRST_CLASS, WINNER, DfaTable
from lexkit.protocols import Contestant

MAX_RULE_STATES = 20_000
MAX_NFA_STATES = 200_000
MAX_TRIES = 8  # each without the rules that blew up the one before


def build(contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]) -> DfaTable:
    trees = [
        parser.parse(c.text, literal=c.literal, ignore_case=c.ignore_case) for c in contestants
    ]
    opaque = {index for index, tree in enumerate(trees) if ast.opaque_feature(tree)}
    sizes = {i: ast.unrolled_size(tree) for i, tree in enumerate(trees) if i not in opaque}
    oversized, total = set(), 0
    for index in sorted(sizes, key=sizes.__getitem__):
        total += sizes[index]
        if sizes[index] > MAX_RULE_STATES or total > MAX_NFA_STATES:
            oversized.add(index)
    tries = 0
    priorities = [contestant.priority for contestant in contestants]
    while True:
        firsts = {i: ast.first_characters(trees[i]) for i in sorted(opaque | oversized)}
        nfa = Nfa()
        entry = {i: nfa.add(tree, i) for i, tree in enumerate(trees) if i not in firsts}
        sets = [reads for reads in nfa.reads if reads is not None]
        alphabet = charset.partition([*sets, *firsts.values()])
        entries = [[entry[index] for index in group if index in entry] for group in groups]
        try:
            dfa = minimise(determinise(nfa, entries, priorities, alphabet))
        except BlowUpError as error:
            tries += 1
            oversized.update(error.culprits if tries < MAX_TRIES else entry)
        else:
            return _flatten(dfa, alphabet, groups, firsts, tuple(sorted(oversized)))


def _flatten(
    dfa: Dfa,
    alphabet: Alphabet,
    groups: Sequence[Sequence[int]],
    firsts: dict[int, CharSet],
    oversized: tuple[int, ...],
) -> DfaTable:
    bounds = sorted({*range(ESCAPE + 1), *alphabet.bounds})
    classes = [alphabet.classes[bisect_right(alphabet.bounds, bound) - 1] for bound in bounds]
    beyond = {number: FIRST_CLASS + i for i, number in enumerate(dict.fromkeys(classes[ESCAPE:]))}
    columns = [*range(ESCAPE), *(beyond[number] for number in classes[ESCAPE:])]
    columns_of: list[set[int]] = [set() for _ in range(alphabet.size)]
    for number, column in zip(classes, columns, strict=True):
        columns_of[number].add(column)

    width = FIRST_CLASS + len(beyond)
    blank = array("i", [0] * ESCAPE + [CAREFUL, NO_MATCH] + [0] * len(beyond))
    moves = blank * (len(dfa.moves) + 1)
    for state, targets in enumerate(dfa.moves):
        row = (state + 1) * width
        moves[row + WINNER] = dfa.winners[state]
        for number, target in targets.items():
            for column in columns_of[number]:
                moves[row + column] = (target + 1) * width
    starts = array("i", [(start + 1) * width for start in dfa.starts])
    leftovers = tuple(tuple(index for index in group if index in firsts) for group in groups)
    entries = starts[:]
    for group, indices in enumerate(leftovers):
        if indices:
            entries[group] = row = len(moves)
            moves += moves[starts[group] : starts[group] + width]
            for index in indices:
                for number in alphabet.members[firsts[index]]:
                    for column in columns_of[number]:
                        moves[row + column] = CAREFUL
    runs = array("i", bounds), array("i", columns)
    return DfaTable(width, moves, starts, entries, *runs, leftovers, oversized)
