"""Carries a grammar's feedback from the driver back to its tokens. Compiled if possible.

Every change is journalled with the length of the driver's log at the time. When the driver steps
back, so does the feedback, which is what makes it safe under error recovery.
"""

from __future__ import annotations

from array import array
from typing import Any


class Channel:
    def __init__(
        self,
        feedback: Any,
        stream: Any,
        moves: array[int],
        names: tuple[str, ...],
        methods: list[Any],
    ) -> None:
        """`methods` is by production."""
        self.feedback, self.stream, self.spelling = feedback, stream, stream.spelling
        self.moves, self.names = moves, names
        self.numbers = {name: number for number, name in enumerate(names)}
        self.methods = methods
        self.alternatives: list[tuple[int, ...]] = [()] * len(names)  # by terminal
        self.varies = array("b", [0]) * len(names)
        self.unlisted: set[int] = set()
        self.watched = array("b", [each is not None for each in methods])
        self.guess = feedback.guess
        self.kinds: dict[str, int] = {}
        self.state = feedback.state
        # Entries of (stamp, text, former terminal), or with no text (stamp, None, former state).
        self.journal: list[tuple[int, str | None, Any]] = []
        self.stamp = self.latest = 0
        self.position = self.row = 0
        self.insists = False  # on the latest terminal, though the grammar cannot take it

    def settle(self) -> None:
        """Makes what has been done so far permanent, and reads what the feedback asks for."""
        for own, others in self.feedback.reclassifies.items():
            self.varies[self._number(own)] = 1
            self.alternatives[self._number(own)] = tuple([self._number(each) for each in others])
        self.unlisted = {self._number(each) for each in self.feedback.unlisted}
        self.state, self.latest = self.feedback.state, 0
        self.journal.clear()

    def may_vary(self, terminal: int) -> bool:
        return 0 <= terminal < len(self.varies) and self.varies[terminal] != 0

    def classify(self, terminal: int, position: int, row: int, logged: int) -> int:
        """What the token at a position counts as, in the state of that row."""
        text = self.spelling(position)
        known = self.kinds.get(text)
        self.insists = False
        if known is not None:
            kind = known
            if self.moves[row + kind] or kind == terminal:
                return kind
        else:
            for other in self.alternatives[terminal]:
                if self.moves[row + other]:
                    break
            else:
                return terminal
        self.position, self.row, self.stamp = position, row, logged + 1
        name = self.guess(text)
        self._keep_state()
        self.insists = name is not None and known is not None
        return terminal if name is None else self._number(name)

    def reduced(self, production: int, position: int, row: int, logged: int) -> None:
        self.position, self.row, self.stamp = position, row, logged
        self.methods[production]()
        self._keep_state()

    def _keep_state(self) -> None:
        state = self.feedback.state
        if state is not self.state:
            self.journal.append((self.stamp, None, self.state))
            self.state, self.latest = state, self.stamp

    def roll_back(self, logged: int) -> None:
        journal = self.journal
        while journal and journal[len(journal) - 1][0] > logged:
            _, text, former = journal.pop()
            if text is None:
                self.feedback.state = self.state = former
            elif former is None:
                del self.kinds[text]
            else:
                self.kinds[text] = former
        self.latest = logged

    def _number(self, name: str) -> int:
        if name not in self.numbers:
            raise ValueError(f"the feedback names the terminal {name!r}, which the grammar lacks")
        return self.numbers[name]

    # The rest serve as the methods of lrkit.Feedback, which documents them.

    def assign(self, text: str, kind: str | None) -> str | None:
        former, new = self.kinds.get(text), None if kind is None else self._number(kind)
        if new != former:
            self.journal.append((self.stamp, text, former))
            self.latest = self.stamp
            if new is None:
                del self.kinds[text]
            else:
                self.kinds[text] = new
        return None if former is None else self.names[former]

    def assigned(self, text: str) -> str | None:
        known = self.kinds.get(text)
        return None if known is None else self.names[known]

    def previous(self, distance: int = 1) -> str:
        return self.spelling(self.position - distance) if 0 < distance <= self.position else ""

    def peek(self, distance: int = 1) -> tuple[str, str]:
        index = self.position + distance
        if not 0 <= index < self.stream.count:
            return self.names[0], ""
        terminal = self.stream.kinds[index]
        return self.names[terminal if 0 <= terminal < len(self.names) else 1], self.spelling(index)

    def allows(self, kind: str) -> bool:
        return self.moves[self.row + self._number(kind)] != 0
