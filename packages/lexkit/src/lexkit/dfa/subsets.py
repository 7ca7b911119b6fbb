"""Builds a DFA from the NFA, by the subset construction.

In the textbook, a DFA state is the set of the NFA states that the input so far can lead to (Rabin
and Scott, "Finite Automata and Their Decision Problems", 1959). Here it is a list, in the order that
a backtracking engine would try them, as in RE2 (Russ Cox, "Regular Expression Matching in the
Wild", 2010). Each NFA state in the list is called a *thread*.

When a thread accepts, two kinds of thread are dropped, because they can no longer win:

- The later threads of the same contestant. In `a|ab`, the first option accepts after "a", so the
  thread that waits for "b" is dropped. In `ab|a`, that thread comes first, and stays. This gives
  alternation and lazy quantifiers their usual meaning.
- All threads of the contestants with a lower priority.

So the last accepting state on a path names the winner, and the scanner needs only longest match.

A DFA can be exponentially larger than its NFA, as for `[ab]*a[ab]{30}`. The construction stops at
the limits below, and names the contestants that are to blame.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from attrs import frozen

from lexkit.dfa.charset import Alphabet
from lexkit.dfa.nfa import Nfa
from lexkit.dfa.table import FIRST_CLASS, NO_WINNER

# The DFA may have this many states, and a few more for each NFA state and each start state.
SPARE_STATES = 10_000
_STATES_PER_NFA_STATE = 2
_STATES_PER_START = 50
# This limits states times columns. The table takes four bytes for each cell.
MAX_CELLS = 25_000_000
# This limits the work. Following one thread on one class of characters is one step.
MAX_STEPS = 10_000_000
_STEPS_PER_CLOSED_THREAD = 4

# NFA states, best first.
Threads = tuple[int, ...]


@frozen
class Dfa:
    """A DFA whose states are indices.

    Attributes:
        moves: For each state, the target on each class of characters. A missing move is a failure.
        winners: For each state, the contestant that it accepts, or NO_WINNER.
        starts: For each group of contestants, its start state.
    """

    moves: list[dict[int, int]]
    winners: list[int]
    starts: list[int]


class DfaTooLargeError(Exception):
    """The construction has passed a limit. It may succeed without the `contestants`."""

    def __init__(self, contestants: list[int]) -> None:
        self.contestants = contestants


def determinise(
    nfa: Nfa, nfa_starts: Sequence[Sequence[int]], priorities: Sequence[int], alphabet: Alphabet
) -> Dfa:
    """Builds the DFA, or raises `DfaTooLargeError`.

    Args:
        nfa: The NFA of all contestants.
        nfa_starts: For each group, the start states of its contestants, in the order that wins ties.
        priorities: For each contestant, its priority.
        alphabet: The classes of the characters that the NFA reads.
    """
    classes_read = [[] if reads is None else alphabet.classes_of[reads] for reads in nfa.reads]
    # A DFA state is its threads and its winner.
    states: list[Threads] = []
    winners: list[int] = []
    state_numbers: dict[tuple[Threads, int], int] = {}
    # Many moves lead to the same NFA states, so each list of them is closed only once.
    state_of_seeds: dict[Threads, int] = {}
    steps = 0

    def state_of(seeds: Threads) -> int:
        """The DFA state for the ε-closure of some NFA states. It is added if it is new."""
        nonlocal steps
        if seeds not in state_of_seeds:
            closure: list[int] = []
            for seed in seeds:
                closure += nfa.closure(seed)
                if nfa.steps + len(closure) > MAX_STEPS:
                    raise DfaTooLargeError([_with_most_threads(nfa, closure)])
            steps += _STEPS_PER_CLOSED_THREAD * len(closure)
            threads, winner = key = _drop_losers(nfa, dict.fromkeys(closure), priorities)
            if key not in state_numbers:
                state_numbers[key] = len(states)
                states.append(threads)
                winners.append(winner)
            state_of_seeds[seeds] = state_numbers[key]
        return state_of_seeds[seeds]

    starts = [state_of(tuple(group)) for group in nfa_starts]
    max_states = min(
        SPARE_STATES
        + _STATES_PER_NFA_STATE * len(nfa.reads)
        + _STATES_PER_START * len(set(starts)),
        MAX_CELLS // (FIRST_CLASS + alphabet.class_count),
    )
    moves = []
    for threads in states:  # The list grows while this loop runs.
        seeds_on: dict[int, list[int]] = {}
        for thread in threads:
            target = nfa.targets[thread][0]
            steps += len(classes_read[thread])
            for symbol in classes_read[thread]:
                seeds_on.setdefault(symbol, []).append(target)
        moves.append({symbol: state_of(tuple(seeds)) for symbol, seeds in seeds_on.items()})
        if len(states) > max_states or steps > MAX_STEPS:
            raise DfaTooLargeError(_with_most_states(nfa, states))
    return Dfa(moves, winners, starts)


def _drop_losers(
    nfa: Nfa, threads: Iterable[int], priorities: Sequence[int]
) -> tuple[Threads, int]:
    """The reading threads that can still win, and the contestant that wins here, or NO_WINNER."""
    alive: list[int] = []
    accepted: list[int] = []
    for thread in threads:
        contestant = nfa.contestant_of[thread]
        # The threads of one contestant lie side by side in the list.
        if accepted and accepted[-1] == contestant:
            continue
        if thread in nfa.accepting:
            accepted.append(contestant)
        else:
            alive.append(thread)
    if not accepted:
        return tuple(alive), NO_WINNER
    # Of equal priorities, `max` takes the first.
    winner = max(accepted, key=priorities.__getitem__)
    lowest = priorities[winner]
    survivors = (thread for thread in alive if priorities[nfa.contestant_of[thread]] >= lowest)
    return tuple(survivors), winner


def _with_most_threads(nfa: Nfa, threads: list[int]) -> int:
    """The contestant to blame for a closure that takes too long."""
    [(contestant, _)] = Counter(nfa.contestant_of[thread] for thread in threads).most_common(1)
    return contestant


def _with_most_states(nfa: Nfa, states: list[Threads]) -> list[int]:
    """The contestants to blame for a DFA that is too large.

    Each different list of one contestant's threads would be a state in a DFA for it alone. The
    blame goes to those that have over half as many such lists as the worst.
    """
    own_states = {
        (contestant, tuple(threads))
        for state in states
        for contestant, threads in groupby(state, nfa.contestant_of.__getitem__)
    }
    counts = Counter(contestant for contestant, _ in own_states)
    worst = max(counts.values())
    return sorted(contestant for contestant, count in counts.items() if count * 2 > worst)
