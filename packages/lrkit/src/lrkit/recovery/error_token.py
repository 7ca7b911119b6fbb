"""Yacc's error recovery, for grammars with rules such as `statement: error ";"`.

The parser pops its stack until a state can shift the terminal `error`. Then it skips tokens until
one can follow `error`. See Johnson, "Yacc: Yet Another Compiler-Compiler", 1975.

Yacc gives up if no state fits, or if skipping meets the end of input. Here all is undone then, so
that another method can take over.
"""

from __future__ import annotations

from lrkit.runtime.log import END, INSERT, SKIP, STUCK
from lrkit.runtime.session_kernel import Session


class ErrorTokenRecovery:
    """Applies the `error` rules of a grammar during one parse.

    Attributes:
        error_token: The terminal `error`, or -1 if the grammar has none.
        failed_states: The states just after `error` from which skipping has met the end of input.
            They are not tried again, or each later error would scan the rest of the input.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.driver = session.driver
        self.error_token = session.tables.error_token
        self.failed_states: set[int] = set()

    def recover(self) -> bool:
        """Returns whether a rule took over. If none did, the driver is as it was."""
        log_length = self.driver.log_length
        if self.error_token >= 0 and self._pop() and self._skip():
            return True
        self.driver.undo(log_length)
        return False

    def _pop(self) -> bool:
        """Pops the stack until `error` can come next. Returns whether that was possible."""
        driver = self.driver
        if driver.allows(self.error_token):
            return True
        table = self.session.tables.parse_table
        stack = driver.stack_array
        for top in reversed(range(driver.top)):
            if (state := table.move(stack[top], self.error_token)) > 0:
                if state in self.failed_states:
                    return False
                self.session.pop_to(top)
                return True
        return False

    def _skip(self) -> bool:
        """Skips tokens until one can follow `error`, and inserts that. Returns whether one could.

        The skipped tokens must come before `error` in the log, for its node to take them in. So
        `error` is taken back before each skip.
        """
        driver = self.driver
        while True:
            before_error = driver.log_length
            driver.step(self.error_token, INSERT)
            after_error = driver.log_length
            state = driver.stack_array[driver.top]
            if state in self.failed_states:
                return False
            if self.session.shift() != STUCK:
                driver.undo(after_error)
                return True
            terminal = self.session.as_terminal(driver.lookahead)
            driver.undo(before_error)
            if terminal == END:
                self.failed_states.add(state)
                return False
            driver.discard(terminal, SKIP)
