"""Carries a grammar's feedback from the driver back to its tokens. Compiled if possible.

Every change is journalled with the length of the driver's log at the time. When the driver steps
back, so does the feedback, which is what makes it safe under error recovery.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit.tables.parse_table import ParseTable

HISTORY = 128  # tokens; more than recovery steps back from the first error
MAX_REDUCTIONS = 64  # that `allows` tries; it keeps the time linear


class Channel:
    def __init__(
        self,
        feedback: Any,
        stream: Any,
        table: ParseTable,
        names: tuple[str, ...],
        methods: list[Any],
    ) -> None:
        """`methods` is by production."""
        self.feedback, self.stream, self.spelling = feedback, stream, stream.spelling
        self.moves, self.lefts, self.lengths = table.moves, table.left_sides, table.right_lengths
        self.accepting, self.names = ~table.start_count, names
        self.pushed = array("i", [0]) * MAX_REDUCTIONS
        # The driver lends its stack, and its tokens if they have all been read.
        self.stack = self.terminals = self.pushed
        self.top, self.available = -1, 0
        self.numbers = {name: number for number, name in enumerate(names)}
        self.methods = methods
        self.alternatives: list[tuple[int, ...]] = [()] * len(names)  # by terminal
        self.varies = array("b", [0]) * len(names)
        self.unlisted: set[int] = set()
        self.watched = array("b", [each is not None for each in methods])
        self.guess = feedback.guess
        self.kinds: dict[str, int] = {}
        self.state = feedback.state
        # An entry is a stamp, a text and its former terminal; or a stamp, None and the former state.
        self.stamps = self.stamp_array = array("i", [0]) * 64
        self.texts: list[Any] = [None] * 64
        self.formers: list[Any] = [None] * 64
        self.entries = 0
        self.stamp = self.latest = 0
        # Until there is an error, old entries are dropped: keeping them costs more than making them.
        self.forget_at = self.forgettable = 0
        self.forgets = True
        self.position = self.row = 0
        self.spelt_at, self.spelt = -1, ""
        self.insists = False  # on the latest terminal, though the grammar cannot take it

    def settle(self) -> None:
        """Makes what has been done so far permanent, and reads what the feedback asks for."""
        for own, others in self.feedback.reclassifies.items():
            self.varies[self._number(own)] = 1
            self.alternatives[self._number(own)] = tuple([self._number(each) for each in others])
        self.unlisted = {self._number(each) for each in self.feedback.unlisted}
        self.state, self.latest, self.entries = self.feedback.state, 0, 0

    def keep_history(self) -> None:
        """From now on, the driver may step back any distance."""
        self.forgets = False

    def may_vary(self, terminal: int) -> bool:
        return 0 <= terminal < len(self.varies) and self.varies[terminal] != 0

    def classify(self, terminal: int, position: int, row: int, logged: int, top: int = -1) -> int:
        """What a token counts as in the state of a row, which is at `top` if it is on the stack."""
        self.row, self.top = row, top
        text = self._text(position)
        known = self.kinds.get(text)
        self.insists = False
        if known is not None:
            kind = known
            if self.moves[row + kind] or kind == terminal:
                return kind
        else:
            for other in self.alternatives[terminal]:
                if self._can_shift(other):
                    break
            else:
                return terminal
        self.position, self.stamp = position, logged + 1
        name = self.guess(text)
        self._keep_state()
        self.insists = name is not None and known is not None
        return terminal if name is None else self._number(name)

    def reduced(self, production: int, position: int, row: int, logged: int, top: int) -> None:
        self.position, self.row, self.stamp, self.top = position, row, logged, top
        if position >= self.forget_at and self.forgets:
            self._forget()
        self.methods[production]()
        self._keep_state()

    def _keep_state(self) -> None:
        state = self.feedback.state
        if state is not self.state:
            self._record(None, self.state)
            self.state = state

    def _record(self, text: str | None, former: Any) -> None:
        at = self.entries
        if at == len(self.texts):
            self.stamps = self.stamp_array = self.stamp_array * 2
            self.texts, self.formers = self.texts * 2, self.formers * 2
        self.stamps[at], self.texts[at], self.formers[at] = self.stamp, text, former
        self.entries, self.latest = at + 1, self.stamp

    def _forget(self) -> None:
        """Marks the entries so far; or drops those that it marked, now that they are old enough."""
        if not self.forgettable:
            self.forgettable, self.forget_at = self.entries, self.position + HISTORY
            return
        stamps, texts, formers, gone = self.stamps, self.texts, self.formers, self.forgettable
        self.entries, self.forgettable = self.entries - gone, 0
        for at in range(self.entries):
            stamps[at], texts[at], formers[at] = (
                stamps[at + gone],
                texts[at + gone],
                formers[at + gone],
            )
        self.forget_at = self.position + 5 * HISTORY

    def roll_back(self, logged: int) -> None:
        while self.entries and self.stamps[self.entries - 1] > logged:
            self.entries -= 1
            text, former = self.texts[self.entries], self.formers[self.entries]
            if text is None:
                self.feedback.state = self.state = former
            elif former is None:
                del self.kinds[text]
            else:
                self.kinds[text] = former
        self.latest, self.forgettable = logged, min(self.forgettable, self.entries)

    def _can_shift(self, terminal: int) -> bool:
        """Makes the reductions on the side, since a merged state has actions that lead nowhere."""
        row, top, height = self.row, self.top, 0
        for _ in range(MAX_REDUCTIONS):
            move = self.moves[row + terminal]
            if move > self.accepting or top < 0:
                return move != 0
            height -= self.lengths[~move]
            if height < 0:
                top, height = top + height, 0
            below = self.pushed[height - 1] if height else self.stack[max(top, 0)]
            self.pushed[height] = row = self.moves[below + self.lefts[~move]]
            height += 1
        return True

    def _text(self, position: int) -> str:
        """A name is often asked for twice running, and the same string is hashed only once."""
        if position != self.spelt_at or position >= self.available:
            self.spelt, self.spelt_at = self.spelling(position), position
        return self.spelt

    def _number(self, name: str) -> int:
        number = self.numbers.get(name)
        if number is None:
            raise ValueError(f"the feedback names the terminal {name!r}, which the grammar lacks")
        return number

    # The rest serve as the methods of lrkit.Feedback, which documents them.

    def assign(self, text: str, kind: str | None) -> str | None:
        former, new = self.kinds.get(text), None if kind is None else self._number(kind)
        if new != former:
            self._record(text, former)
            if new is None:
                del self.kinds[text]
            else:
                self.kinds[text] = new
        return None if former is None else self.names[former]

    def assigned(self, text: str) -> str | None:
        known = self.kinds.get(text)
        return None if known is None else self.names[known]

    def previous(self, distance: int = 1) -> str:
        return self._text(self.position - distance) if 0 < distance <= self.position else ""

    def peek(self, distance: int = 1) -> tuple[str, str]:
        index = self.position + distance
        if 0 <= index < self.available:
            terminal = self.terminals[index]
        elif 0 <= index < self.stream.count:
            terminal = self.stream.kinds[index]
        else:
            return self.names[0], ""
        return self.names[terminal if 0 <= terminal < len(self.names) else 1], self.spelling(index)

    def allows(self, kind: str) -> bool:
        return self._can_shift(self._number(kind))
