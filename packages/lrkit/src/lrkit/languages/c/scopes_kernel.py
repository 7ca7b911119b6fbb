"""Follows C's scopes as the parser goes, so that each name is a type exactly where it should be.

These hooks run for every declaration and block, so they are compiled if possible.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lrkit.languages.c import terminals

NAME = terminals.NAME
TYPE = terminals.TYPE


class Scopes:
    """The state has four parts. The lists are linked, newest first, so that they never change.

    - The declarations in scope: (name, its kind, the kind that it hides, older ones).
    - The open scopes: the state as it was when the innermost one opened.
    - The declarators being read: (name, its parameters once they are known, outer ones).
    - Whether the declaration being read is a typedef.
    """

    def __init__(self) -> None:
        self.state: Any = (None, None, None, False)
        self.only_types = False  # whether to pass over the names that hide nothing
        # A parse lends these, as it does to any Feedback.
        self.assign: Callable[..., str | None]
        self.assigned: Callable[..., str | None]
        self.previous: Callable[..., str]
        self.peek: Callable[..., tuple[str, str]]

    def guess(self, text: str) -> str | None:
        """Answers the two questions that every header asks by the thousand."""
        if text == "[" or text == "<:":
            return "ATTRIBUTE_OPEN" if self.peek()[0] == "[" else None
        if text == "restrict" and self.previous() == "*" and self.peek()[0] == NAME:
            return None
        return self.guess_rarer(text)

    def guess_rarer(self, text: str) -> str | None:
        raise NotImplementedError

    def on_enter(self) -> None:
        self._enter()

    def on_open(self) -> None:
        self._enter()

    def on_leave(self) -> None:
        self._leave()

    def on_close_scope(self) -> None:
        self._leave()

    def on_control(self) -> None:
        self._leave()

    def on_scoped_body(self) -> None:
        self._leave()

    def on_close_group(self) -> None:
        """Brackets round a declarator are no scope after all."""
        declared, (_, scopes, _, in_typedef), names, _ = self.state
        self.state = declared, scopes, names, in_typedef

    def on_close_parameters(self) -> None:
        """The first parameters after a name come back into scope if a body follows."""
        inside = self.state[0]
        self._leave()
        declared, scopes, (name, _, outer), in_typedef = self.state
        self.state = declared, scopes, (name, (inside, declared), outer), in_typedef

    def on_declared_name(self) -> None:
        self._name()

    def on_declare(self) -> None:
        self._declare()

    def on_Enumerator(self) -> None:
        declared, scopes, (name, _, names), in_typedef = self.state
        self.state = (name, NAME, self.assign(name, NAME), declared), scopes, names, in_typedef

    def on_old_parameter(self) -> None:
        self._name()
        self._declare()

    def on_member_declarator(self) -> None:
        """Members have a name space of their own."""
        declared, scopes, names, in_typedef = self.state
        self.state = declared, scopes, names[2], in_typedef

    def on_enter_function(self) -> None:
        inside, outside = self.state[2][1]
        self._declare()
        self._enter()
        declared, scopes, names, _ = self.state
        while inside is not outside:
            name, kind, _, inside = inside
            declared = name, kind, self.assign(name, kind), declared
        self.state = declared, scopes, names, False

    def on_typedef(self) -> None:
        self.state = (*self.state[:3], True)

    def on_end_declaration(self) -> None:
        if self.state[3]:
            self.state = (*self.state[:3], False)

    def _enter(self) -> None:
        state = self.state
        self.state = state[0], state, state[2], False

    def _leave(self) -> None:
        declared, before, _, _ = self.state
        while declared is not before[0]:
            name, _, hidden, declared = declared
            self.assign(name, hidden)
        self.state = before

    def _name(self) -> None:
        declared, scopes, names, in_typedef = self.state
        self.state = declared, scopes, (self.previous(), None, names), in_typedef

    def _declare(self) -> None:
        """A name is in scope from the end of its declarator, and so in its own initialiser."""
        declared, scopes, (name, _, names), in_typedef = self.state
        if in_typedef or not self.only_types or self.assigned(name) is not None:
            kind = TYPE if in_typedef else NAME
            declared = name, kind, self.assign(name, kind), declared
        self.state = declared, scopes, names, in_typedef
