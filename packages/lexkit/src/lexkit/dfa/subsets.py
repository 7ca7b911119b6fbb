"""The subset construction, over ordered threads as in RE2.

A DFA state is a list of NFA states in order of preference. When a rule accepts, its less preferred
threads die, which gives lazy quantifiers and alternation their usual meaning. So do the threads of
rules with a lower priority. The last accepting state on a path therefore names the winner.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from attrs import frozen

from lexkit.dfa.charset import Alphabet
from lexkit.dfa.nfa import Nfa
from lexkit.dfa.table import FIRST_CLASS

SPARE_STATES = 10_000  # beyond a few for each NFA state
MAX_STEPS = 10_000_000
MAX_CELLS = 25_000_000  # states times columns: the table takes four bytes a cell
NO_MATCH = -1

Threads = tuple[int, ...]


@frozen
class Dfa:
    moves: list[dict[int, int]]  # state ▶ character class ▶ state
    winners: list[int]  # state ▶ the contestant that it accepts, or NO_MATCH
    starts: list[int]  # one for each group of contestants


class BlowUpError(Exception):
    def __init__(self, culprits: list[int]) -> None:
        self.culprits = culprits


def determinise(
    nfa: Nfa, entries: Sequence[Sequence[int]], priorities: Sequence[int], alphabet: Alphabet
) -> Dfa:
    classes = [[] if reads is None else alphabet.members[reads] for reads in nfa.reads]
    numbers: dict[tuple[Threads, int], int] = {}
    states: list[Threads] = []
    winners: list[int] = []
    reached: dict[Threads, int] = {}
    steps = 0

    def state_of(seeds: Threads) -> int:
        nonlocal steps
        if seeds not in reached:
            closed: list[int] = []
            for seed in seeds:
                closed += nfa.closure(seed)
                if nfa.steps + len(closed) > MAX_STEPS:
                    raise BlowUpError([Counter(nfa.owner[t] for t in closed).most_common(1)[0][0]])
            steps += 4 * len(closed)
            key = _prune(nfa, dict.fromkeys(closed), priorities)
            if key not in numbers:
                numbers[key] = len(states)
                states.append(key[0])
                winners.append(key[1])
            reached[seeds] = numbers[key]
        return reached[seeds]

    starts = [state_of(tuple(group)) for group in entries]
    limit = SPARE_STATES + 2 * len(classes) + 50 * len(set(starts))
    limit = min(limit, MAX_CELLS // (FIRST_CLASS + alphabet.size))
    moves = []
    for threads in states:
        seeds: dict[int, list[int]] = {}
        for thread in threads:
            target = nfa.targets[thread][0]
            steps += len(classes[thread])
            for number in classes[thread]:
                seeds.setdefault(number, []).append(target)
        moves.append({number: state_of(tuple(targets)) for number, targets in seeds.items()})
        if len(states) > limit or steps > MAX_STEPS:
            raise BlowUpError(_culprits(nfa, states))
    return Dfa(moves, winners, starts)


def _prune(nfa: Nfa, threads: Iterable[int], priorities: Sequence[int]) -> tuple[Threads, int]:
    alive: list[int] = []
    accepted: list[int] = []
    for thread in threads:
        owner = nfa.owner[thread]
        if accepted and accepted[-1] == owner:
            continue
        if thread in nfa.accepting:
            accepted.append(owner)
        else:
            alive.append(thread)
    if not accepted:
        return tuple(alive), NO_MATCH
    winner = max(accepted, key=priorities.__getitem__)
    floor = priorities[winner]
    return tuple(t for t in alive if priorities[nfa.owner[t]] >= floor), winner


def _culprits(nfa: Nfa, states: list[Threads]) -> list[int]:
    """The contestants that take the most different forms among the states made so far."""
    forms = {
        (owner, tuple(threads))
        for state in states
        for owner, threads in groupby(state, nfa.owner.__getitem__)
    }
    counts = Counter(owner for owner, _ in forms)
    most = max(counts.values())
    return sorted(owner for owner, count in counts.items() if count * 2 > most)
