"""Builds an NFA from patterns, by Thompson's construction.

Each node of a pattern becomes a few states, which empty moves join (Ken Thompson, "Regular
Expression Search Algorithm", 1968). A pattern is built from its end to its start, so that a state's
target exists before the state does. For `ab*`:

    3: reads "a", then goes to 1
    1: chooses 2, or else 0
    2: reads "b", then goes to 1
    0: accepts

The code departs from the paper in two ways, so that a pattern means what it does to a backtracking
engine such as `regex`. First, the targets of a choice are in the order that such an engine tries
them. For the lazy `ab*?`, state 1 chooses 0, or else 2. Second, such an engine leaves a loop after
a round that read nothing, as may happen in `(a|)*`. `closure` does the same.
"""

from __future__ import annotations

from lexkit.dfa.ast import Alternation, Characters, Concatenation, Expression, Repetition, nullable
from lexkit.dfa.charset import CharSet

# What one visit to a state in a closure counts for, in the steps that `subsets.MAX_STEPS` limits.
_STEPS_PER_VISIT = 16


class Nfa:
    """The NFAs of many contestants. A state either reads a character, accepts, or chooses a target.

    Attributes:
        reads: For each state, the characters that it reads, or None if it accepts or chooses.
        targets: For each state, the states that come next, best first. One that reads has just one.
        contestant_of: For each state, the contestant that it belongs to.
        accepting: The accepting states, one for each contestant.
        steps: The work that all closures so far have taken.
    """

    def __init__(self) -> None:
        self.reads: list[CharSet | None] = []
        self.targets: list[list[int]] = []
        self.contestant_of: list[int] = []
        self.accepting: set[int] = set()
        self.steps = 0
        # A round of a loop that may read nothing has a state at each end. The first kind is in the
        # set. The dict maps the second kind to the state after the loop.
        self._round_starts: set[int] = set()
        self._loop_exits: dict[int, int] = {}
        self._closures: dict[int, tuple[int, ...]] = {}

    def add(self, pattern: Expression, contestant: int) -> int:
        """Adds the states of a contestant, and returns the one that it starts in."""
        accept = self._new_state(contestant, [])
        self.accepting.add(accept)
        return self._build(pattern, accept, contestant)

    def _new_state(self, contestant: int, targets: list[int], reads: CharSet | None = None) -> int:
        self.reads.append(reads)
        self.targets.append(targets)
        self.contestant_of.append(contestant)
        return len(self.contestant_of) - 1

    def _build(self, node: Expression, successor: int, contestant: int) -> int:
        """Adds states that match `node` and then go to `successor`. Returns the first of them."""
        match node:
            case Characters(ranges):
                return self._new_state(contestant, [successor], ranges)
            case Concatenation(parts):
                for part in reversed(parts):
                    successor = self._build(part, successor, contestant)
                return successor
            case Alternation(options):
                starts = [self._build(option, successor, contestant) for option in options]
                return self._new_state(contestant, starts)
            case Repetition():
                return self._build_loop(node, successor, contestant)
        raise ValueError(f"no NFA expresses {node.feature}")

    def _build_loop(self, node: Repetition, loop_exit: int, contestant: int) -> int:
        """Writes the counts out: `a{2,}` is built as `aaa*`, and `a{2,4}` as `aa(aa?)?`."""

        def round_or_exit(successor: int) -> list[int]:
            again = self._build_round(node.body, successor, loop_exit, contestant)
            return [loop_exit, again] if node.lazy else [again, loop_exit]

        if node.most is None:
            start = self._new_state(contestant, [])
            self.targets[start] = round_or_exit(start)
        else:
            start = loop_exit
            for _ in range(node.most - node.least):
                start = self._new_state(contestant, round_or_exit(start))
        for _ in range(node.least):
            start = self._build(node.body, start, contestant)
        return start

    def _build_round(
        self, body: Expression, successor: int, loop_exit: int, contestant: int
    ) -> int:
        """Adds one optional round of a loop, and marks its ends if it may read nothing."""
        if not nullable(body):
            return self._build(body, successor, contestant)
        end = self._new_state(contestant, [successor])
        start = self._new_state(contestant, [self._build(body, end, contestant)])
        self._round_starts.add(start)
        self._loop_exits[end] = loop_exit
        return start

    def closure(self, state: int) -> tuple[int, ...]:
        """The ε-closure: the reading and accepting states that `state` reaches without input.

        They come best first, because the search is depth first and takes each choice in order.
        """
        if state not in self._closures:
            reached: dict[int, None] = {}  # This is a set that keeps its order.
            visited = set()
            # A visit is a state, and the count of the rounds around it that have read nothing yet.
            pending = [(state, 0)]
            while pending:
                current, empty_rounds = visit = pending.pop()
                if visit in visited:
                    continue
                visited.add(visit)
                if self.reads[current] is not None or current in self.accepting:
                    reached[current] = None
                elif empty_rounds and current in self._loop_exits:
                    pending.append((self._loop_exits[current], empty_rounds - 1))
                else:
                    if current in self._round_starts:
                        empty_rounds += 1
                    pending += [
                        (target, empty_rounds) for target in reversed(self.targets[current])
                    ]
            self.steps += _STEPS_PER_VISIT * len(visited)
            self._closures[state] = tuple(reached)
        return self._closures[state]
