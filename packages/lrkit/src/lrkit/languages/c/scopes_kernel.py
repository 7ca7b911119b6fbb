# cython: nonecheck=True
"""Follows C's scopes during the parse, so that a name is a type exactly where its typedef is visible.

    typedef int T;          T becomes a TYPE_NAME.
    void f(void) {          A scope opens.
        int T = 1;          T becomes an IDENTIFIER, and we note that it was a TYPE_NAME.
        T * 2;              So this is a multiplication.
    }                       The scope closes, and T is a TYPE_NAME again.
    T * p;                  So this declares a pointer.

The parser calls the hook `on_x` whenever it reduces the rule `x` or `_x` of c.lr. The hooks call
`assign` to set the terminal of a name. They run for every declaration and block, so this module is
compiled if possible.

The idea is from Jourdan and Pottier, "A Simple, Possibly Correct LR Parser for C11" (2017). Their
parser saves and restores the whole set of typedef names. Here there is one table of names, which
`assign` changes, and closing a scope undoes the declarations that were made in it.

Error recovery steps back by restoring an earlier `state`. So a hook never changes the state that it
finds, but only a copy. A stack is a linked list, which shares its tail with those of earlier states.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lrkit.languages.c import terminals

# The .pxd makes these C variables, which are faster to read than a module's globals.
IDENTIFIER = terminals.IDENTIFIER
TYPE_NAME = terminals.TYPE_NAME

# A stack is None if it is empty, and otherwise the pair (its top, the stack below). The links are
# tuples because a stack may be very long. Python frees a chain of tuples with bounded recursion,
# but a chain of compiled objects would overflow the C stack. The cure for that, `cython.trashcan`,
# has no effect in a .pxd.
Stack = Any


class NameBinding:
    """What one declaration did to a name."""

    __slots__ = ("hidden_terminal", "name", "terminal")

    name: str
    terminal: str  # TYPE_NAME or IDENTIFIER.
    hidden_terminal: str | None  # What was assigned to the name before, if anything.


class ScopeState:
    """All that the hooks remember at one point of the parse.

    Attributes:
        bindings: A stack with a NameBinding for each declaration in scope.
        in_typedef: Whether the declaration that is being read has the word `typedef`.
        open_scopes: A stack with, for each open scope, the state just before it opened.
        open_declarators: The same for each declarator whose name has been read, but which has not
            ended. At the `n` of `int f(int n)` there are two.
        declarator_name: The name in the innermost open declarator.
        parameter_scope: The state at the ")" of that declarator's parameters. It is None until then.
    """

    __slots__ = (
        "bindings",
        "declarator_name",
        "in_typedef",
        "open_declarators",
        "open_scopes",
        "parameter_scope",
    )

    def __init__(self) -> None:
        """The state at the start of a file."""
        self.bindings: Stack = None
        self.in_typedef = False
        self.open_scopes: Stack = None
        self.open_declarators: Stack = None
        self.declarator_name = ""
        self.parameter_scope: Any = None


class Scopes:
    """The part of `CFeedback` that runs often."""

    def __init__(self) -> None:
        self.state: ScopeState = ScopeState()
        # If true, a variable or a function is recorded only where it hides another name, which saves
        # time. It must be false for the heuristics, which tell variables from undeclared names.
        self.tracks_only_types = False
        # The parser sets these, as it does for any Feedback. `peek` gives a terminal and a text.
        self.assign: Callable[..., str | None]
        self.assigned: Callable[..., str | None]
        self.previous: Callable[..., str]
        self.peek: Callable[..., tuple[str, str]]

    def guess(self, text: str) -> str | None:
        """Settles the two cases that system headers have by the thousand, and passes on the rest."""
        if text == "[" or text == "<:":  # `[[nodiscard]]`, or just an array? "<:" is a digraph.
            return "ATTRIBUTE_OPEN" if self.peek()[0] == "[" else None
        if text == "restrict" and self.previous() == "*" and self.peek()[0] == IDENTIFIER:
            return None  # It is the keyword, as in `char *restrict s`.
        return self.guess_other(text)

    def guess_other(self, text: str) -> str | None:
        """The guess for any other token. `CFeedback` defines it."""
        raise NotImplementedError

    # The hooks for scopes

    def on_enter(self) -> None:
        """A block begins, or a statement such as `for`, or the body of such a statement."""
        self._enter_scope()

    def on_leave(self) -> None:
        """A block or a function's definition ends."""
        self._leave_scope()

    def on_control(self) -> None:
        """A statement such as `for (int i = 0; ; ) f(i);` ends."""
        self._leave_scope()

    def on_scoped_body(self) -> None:
        """A body with no braces ends. It is a scope too: `if (a) sizeof(enum { T });`."""
        self._leave_scope()

    def on_open(self) -> None:
        """A "(" in a declarator. It may begin parameters, which have a scope of their own."""
        self._enter_scope()

    def on_close_group(self) -> None:
        """The ")" of `int (*p)`. These brackets only group, so they were no scope after all."""
        self._cancel_scope()

    def on_close_parameters(self) -> None:
        """The ")" of the first parameter list after a name: `(int a)` in `int (*f(int a))(int b)`."""
        inside = self.state
        self._leave_scope()
        self._next_state().parameter_scope = inside  # A body may follow, and need them again.

    def on_close_scope(self) -> None:
        """The ")" of any other parameter list, such as `(int b)` above. No body sees its names."""
        self._leave_scope()

    def on_enter_function(self) -> None:
        """A function's declarator has ended, and its definition follows."""
        self._enter_function_body()

    # The hooks for declarations

    def on_typedef(self) -> None:
        self._next_state().in_typedef = True

    def on_end_declaration(self) -> None:
        if self.state.in_typedef:
            self._next_state().in_typedef = False

    def on_declared_name(self) -> None:
        """The name in a declarator or an enumerator has been read. It is not yet in scope."""
        self._begin_declarator()

    def on_declare(self) -> None:
        """A declarator ends. Its name is in scope from here, and so in its own initialiser."""
        self._declare()

    def on_old_parameter(self) -> None:
        """A parameter that is only a name, as in `int f(a) long a; { }`."""
        self._begin_declarator()
        self._declare()

    def on_Enumerator(self) -> None:
        """An enumerator is in scope only after its value, and is no type even in a typedef."""
        self._end_declarator(IDENTIFIER)

    def on_member_declarator(self) -> None:
        """Members have a name space of their own, so `struct { int T; }` does not hide a type T."""
        self._end_declarator(None)

    # The changes of state

    def _next_state(self) -> ScopeState:
        """Replaces the state by a copy, which the running hook may change, and returns it."""
        old = self.state
        copy = self.state = ScopeState.__new__(ScopeState)  # This compiles to a direct C call.
        copy.bindings = old.bindings
        copy.in_typedef = old.in_typedef
        copy.open_scopes = old.open_scopes
        copy.open_declarators = old.open_declarators
        copy.declarator_name = old.declarator_name
        copy.parameter_scope = old.parameter_scope
        return copy

    def _enter_scope(self) -> None:
        before = self.state
        state = self._next_state()
        state.open_scopes = (before, before.open_scopes)
        state.in_typedef = False  # The `n` of `typedef int f(int n);` is not a typedef name.

    def _leave_scope(self) -> None:
        """Undoes the declarations of the innermost scope, and returns to the state before it."""
        before, _ = self.state.open_scopes
        bindings = self.state.bindings
        while bindings is not before.bindings:
            binding, bindings = bindings
            self.assign(binding.name, binding.hidden_terminal)
        self.state = before

    def _cancel_scope(self) -> None:
        """Drops the innermost scope, but keeps what was read in it."""
        state = self._next_state()
        before, state.open_scopes = state.open_scopes
        state.in_typedef = before.in_typedef

    def _enter_function_body(self) -> None:
        """Declares the function, opens a scope, and declares its parameters again in that scope."""
        inside = self.state.parameter_scope
        self._declare()
        self._enter_scope()
        # The parameters are the bindings that were pushed since their "(".
        before, _ = inside.open_scopes
        parameters = inside.bindings
        while parameters is not before.bindings:
            parameter, parameters = parameters
            self._bind(parameter.name, parameter.terminal)

    def _begin_declarator(self) -> None:
        """Opens a declarator for the name that has just been read."""
        before = self.state
        state = self._next_state()
        state.open_declarators = (before, before.open_declarators)
        state.declarator_name = self.previous()
        state.parameter_scope = None

    def _declare(self) -> None:
        """Ends the innermost declarator, and declares its name as a type or as an ordinary name."""
        state = self.state
        if state.in_typedef:
            self._end_declarator(TYPE_NAME)
        elif self.tracks_only_types and self.assigned(state.declarator_name) is None:
            self._end_declarator(None)
        else:
            self._end_declarator(IDENTIFIER)

    def _end_declarator(self, terminal: str | None) -> None:
        """Ends the innermost declarator. With a terminal, its name comes into scope as that."""
        state = self.state
        before, _ = state.open_declarators
        if (
            terminal is None
            and state.bindings is before.bindings
            and state.open_scopes is before.open_scopes
            and state.in_typedef == before.in_typedef
        ):
            self.state = before  # Most declarators in a header change nothing, and need no copy.
            return
        state = self._next_state()
        if terminal is not None:
            self._bind(state.declarator_name, terminal)
        state.open_declarators = before.open_declarators
        state.declarator_name = before.declarator_name
        state.parameter_scope = before.parameter_scope

    def _bind(self, name: str, terminal: str) -> None:
        """Assigns a terminal to a name, and records that. The state must be a fresh copy."""
        binding = NameBinding.__new__(NameBinding)
        binding.name = name
        binding.terminal = terminal
        binding.hidden_terminal = self.assign(name, terminal)
        self.state.bindings = (binding, self.state.bindings)
