"""Thompson's construction, with choices kept in the order that a backtracking engine tries them."""

from __future__ import annotations

from lexkit.dfa.ast import Alternation, Characters, Concatenation, Expression, Repetition, nullable
from lexkit.dfa.charset import CharSet


class Nfa:
    """States are indices. One either reads a character, accepts, or chooses among its targets."""

    def __init__(self) -> None:
        self.reads: list[CharSet | None] = []
        self.targets: list[list[int]] = []
        self.owner: list[int] = []  # the contestant that a state belongs to
        self.accepting: set[int] = set()
        # A backtracking engine leaves a loop after a round that read nothing. For loops where that
        # can happen: the state that ends a round ▶ the way out.
        self._round_ends: dict[int, int] = {}
        self._round_starts: set[int] = set()
        self._closures: dict[int, tuple[int, ...]] = {}
        self.steps = 0  # the work that closures have taken

    def add(self, node: Expression, owner: int) -> int:
        accept = self._state(owner, [])
        self.accepting.add(accept)
        return self._build(node, accept, owner)

    def _state(self, owner: int, targets: list[int], reads: CharSet | None = None) -> int:
        self.reads.append(reads)
        self.targets.append(targets)
        self.owner.append(owner)
        return len(self.owner) - 1

    def _build(self, node: Expression, then: int, owner: int) -> int:
        match node:
            case Characters(ranges):
                return self._state(owner, [then], ranges)
            case Concatenation(parts):
                for part in reversed(parts):
                    then = self._build(part, then, owner)
                return then
            case Alternation(options):
                return self._state(owner, [self._build(option, then, owner) for option in options])
            case Repetition():
                return self._repeat(node, then, owner)
        raise ValueError(f"no NFA expresses {node.feature}")

    def _repeat(self, node: Repetition, leave: int, owner: int) -> int:
        order = -1 if node.lazy else 1
        if node.most is None:
            start = self._state(owner, [])
            self.targets[start] = [self._round(node.body, start, leave, owner), leave][::order]
        else:
            start = leave
            for _ in range(node.most - node.least):
                again = self._round(node.body, start, leave, owner)
                start = self._state(owner, [again, leave][::order])
        for _ in range(node.least):
            start = self._build(node.body, start, owner)
        return start

    def _round(self, body: Expression, then: int, leave: int, owner: int) -> int:
        if not nullable(body):
            return self._build(body, then, owner)
        end = self._state(owner, [then])
        start = self._state(owner, [self._build(body, end, owner)])
        self._round_starts.add(start)
        self._round_ends[end] = leave
        return start

    def closure(self, state: int) -> tuple[int, ...]:
        """The reading and accepting states that `state` reaches without input, best first."""
        if state not in self._closures:
            found: dict[int, None] = {}
            seen = set()
            # The second number counts the enclosing rounds that have read nothing yet.
            pending = [(state, 0)]
            while pending:
                current, fresh = visit = pending.pop()
                if visit in seen:
                    continue
                seen.add(visit)
                if self.reads[current] is not None or current in self.accepting:
                    found[current] = None
                elif fresh and current in self._round_ends:
                    pending.append((self._round_ends[current], fresh - 1))
                else:
                    fresh += current in self._round_starts
                    pending += [(target, fresh) for target in reversed(self.targets[current])]
            self.steps += 16 * len(seen)
            self._closures[state] = tuple(found)
        return self._closures[state]
