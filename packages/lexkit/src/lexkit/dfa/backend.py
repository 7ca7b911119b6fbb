"""The `dfa` backend: one minimal DFA for all contestants, with a start state for each group.

This is how lex works: the NFAs of all patterns are run side by side as one DFA, and each accepting
state names its pattern (Aho, Lam, Sethi and Ullman, "Compilers: Principles, Techniques, and Tools",
2006, section 3.8).

Unlike lex, it refuses no pattern. A contestant that the DFA cannot express, or that would make it
too large, is left out as a *fallback*. The table marks the characters that may begin one. For
`[0-9]+(?=px)`, the scanner then calls `regex` only at a digit.
"""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Sequence

from lexkit.dfa.ast import Expression, first_characters, has_opaque, unrolled_size
from lexkit.dfa.charset import Alphabet, CharSet, partition
from lexkit.dfa.minimise import minimise
from lexkit.dfa.nfa import Nfa
from lexkit.dfa.parser import parse
from lexkit.dfa.subsets import Dfa, DfaTooLargeError, determinise
from lexkit.dfa.table import (
    ASCII_SIZE,
    FIRST_CLASS,
    NOT_ASCII,
    SLOW_PATH,
    WINNER,
    DfaTable,
    empty_row,
    fallback_row,
)
from lexkit.protocols import Contestant

# These limit the NFA states of one contestant, and of all together.
MAX_RULE_STATES = 20_000
MAX_NFA_STATES = 200_000
# Each try leaves out the contestants that made the last one too large. After this many failures,
# all contestants become fallbacks.
MAX_TRIES = 8


def build(contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]) -> DfaTable:
    trees = [
        parse(contestant.text, literal=contestant.literal, ignore_case=contestant.ignore_case)
        for contestant in contestants
    ]
    priorities = [contestant.priority for contestant in contestants]
    opaque = {index for index, tree in enumerate(trees) if has_opaque(tree)}
    oversized = _too_large_for_nfa(trees, opaque)
    failures = 0
    while True:
        # For each fallback, the characters that it may begin with.
        fallbacks = {index: first_characters(trees[index]) for index in sorted(opaque | oversized)}
        nfa = Nfa()
        start_of = {
            index: nfa.add(tree, index)
            for index, tree in enumerate(trees)
            if index not in fallbacks
        }
        sets_read = [reads for reads in nfa.reads if reads is not None]
        alphabet = partition([*sets_read, *fallbacks.values()])
        nfa_starts = [[start_of[index] for index in group if index in start_of] for group in groups]
        try:
            dfa = minimise(determinise(nfa, nfa_starts, priorities, alphabet))
        except DfaTooLargeError as error:
            failures += 1
            oversized.update(error.contestants if failures < MAX_TRIES else start_of.keys())
        else:
            return _flatten(dfa, alphabet, groups, fallbacks, tuple(sorted(oversized)))


def _too_large_for_nfa(trees: Sequence[Expression], opaque: set[int]) -> set[int]:
    """The contestants that pass the limits on NFA states. The smallest get their room first."""
    sizes = {index: unrolled_size(tree) for index, tree in enumerate(trees) if index not in opaque}
    too_large = set()
    total = 0
    for index in sorted(sizes, key=sizes.__getitem__):
        total += sizes[index]
        if sizes[index] > MAX_RULE_STATES or total > MAX_NFA_STATES:
            too_large.add(index)
    return too_large


def _flatten(
    dfa: Dfa,
    alphabet: Alphabet,
    groups: Sequence[Sequence[int]],
    fallbacks: dict[int, CharSet],
    oversized: tuple[int, ...],
) -> DfaTable:
    """Lays the DFA out as `table.py` describes."""
    # Each ASCII character gets a range and a column of its own. Beyond ASCII, a class has one column.
    range_starts = sorted({*range(ASCII_SIZE + 1), *alphabet.range_starts})
    range_classes = [
        alphabet.range_classes[bisect_right(alphabet.range_starts, start) - 1]
        for start in range_starts
    ]
    beyond_ascii = range_classes[ASCII_SIZE:]
    class_columns = {
        symbol: column for column, symbol in enumerate(dict.fromkeys(beyond_ascii), FIRST_CLASS)
    }
    range_columns = [*range(ASCII_SIZE), *(class_columns[symbol] for symbol in beyond_ascii)]
    columns_of: list[set[int]] = [set() for _ in range(alphabet.class_count)]
    for symbol, column in zip(range_classes, range_columns, strict=True):
        columns_of[symbol].add(column)

    # Row 0 stays empty, so state `n` is in row `n + 1`.
    width = FIRST_CLASS + len(class_columns)
    moves = empty_row(len(class_columns)) * (len(dfa.moves) + 1)
    for state, targets in enumerate(dfa.moves):
        row = (state + 1) * width
        moves[row + WINNER] = dfa.winners[state]
        for symbol, target in targets.items():
            for column in columns_of[symbol]:
                moves[row + column] = (target + 1) * width
        others = set(moves[row + FIRST_CLASS : row + width])
        moves[row + NOT_ASCII] = others.pop() if len(others) == 1 else SLOW_PATH
    start_rows = array("i", [(start + 1) * width for start in dfa.starts])

    fallbacks_by_group = tuple(
        tuple(index for index in group if index in fallbacks) for group in groups
    )
    for group, indices in enumerate(fallbacks_by_group):
        if indices:
            decision = fallback_row(len(class_columns), start_rows[group])
            start_rows[group] = len(moves)
            moves += decision
    return DfaTable(
        width=width,
        moves=moves,
        start_rows=start_rows,
        range_starts=array("i", range_starts),
        range_columns=array("i", range_columns),
        fallbacks=fallbacks_by_group,
        oversized=oversized,
    )
