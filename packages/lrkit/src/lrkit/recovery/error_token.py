"""Yacc's recovery: pop until a rule takes `error`, then skip until a token can follow it."""

from __future__ import annotations

from lrkit.runtime.log import END, INSERT, SKIP, STUCK
from lrkit.runtime.session import Session


class ErrorToken:
    def __init__(self, session: Session) -> None:
        self.session, self.driver = session, session.driver
        self.terminal = session.tables.error_token
        self.hopeless: set[int] = set()  # states after `error` from which skipping met the end

    def recover(self) -> bool:
        """Whether a rule took over. If none did, nothing has changed."""
        driver, logged = self.driver, self.driver.logged
        if self.terminal >= 0 and self._pop() and self._skip():
            return True
        driver.undo(logged)
        return False

    def _pop(self) -> bool:
        driver, table = self.driver, self.session.tables.parse_table
        if driver.allows(self.terminal):
            return True
        moves, stack = table.moves, driver.stack_array
        for top in reversed(range(driver.top)):
            if (state := moves[stack[top] + self.terminal]) > 0:
                if state not in self.hopeless:
                    self.session.pop_to(top)
                return state not in self.hopeless
        return False

    def _skip(self) -> bool:
        """The skipped tokens go into the log ahead of `error`, whose node takes them in."""
        driver, session = self.driver, self.session
        while True:
            logged = driver.logged
            driver.step(self.terminal, INSERT)
            state, inserted = driver.stack_array[driver.top], driver.logged
            if state in self.hopeless:
                return False
            if session.shift() != STUCK:
                driver.undo(inserted)
                return True
            terminal = driver.lookahead
            driver.undo(logged)
            if terminal == END:
                self.hopeless.add(state)
                return False
            driver.discard(terminal, SKIP)
