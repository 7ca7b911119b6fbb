"""Follows C's scopes during the parse, so that a name is a type exactly where its typedef is visible.

    typedef int T;          T becomes a TYPE_NAME.
    void f(void) {          A scope opens.
        int T = 1;          T becomes an IDENTIFIER, and we note that it was a TYPE_NAME.
        T * 2;              So this is a multiplication.
    }                       The scope closes, and T is a TYPE_NAME again.
    T * p;                  So this declares a pointer.

The parser runs the hook `on_x` whenever it reduces the rule `x` or `_x` of c.lr. The hooks assign
terminals to names. They run for every declaration and block, so they are opcodes of a kernel, which
works on integers. It is compiled with the types in scopes_kernel.pxd, or else runs as plain Python.

The idea is from Jourdan and Pottier, "A Simple, Possibly Correct LR Parser for C11" (2017). Their
parser saves and restores the whole set of typedef names. Here there is one table of names, and
closing a scope undoes the declarations that were made in it.

Error recovery steps back by restoring an earlier state. So a hook never changes the state that it
finds, but only a copy. States and bindings are records in vectors, and are named by their indexes.
"""

from __future__ import annotations

from lrkit._copied import native
from lrkit.languages.c import terminals
from lrkit.runtime.feedback.channel_kernel import Channel, FeedbackKernel
from lrkit.runtime.feedback.codes import ASK_FEEDBACK, KERNEL_STATE, NO_TERMINAL

ENTER_SCOPE = 1
LEAVE_SCOPE = 2
CANCEL_SCOPE = 3
LEAVE_PARAMETERS = 4
ENTER_FUNCTION = 5
BEGIN_TYPEDEF = 6
END_DECLARATION = 7
BEGIN_DECLARATOR = 8
DECLARE = 9
DECLARE_OLD_PARAMETER = 10
DECLARE_ENUMERATOR = 11
END_MEMBER = 12

OPCODES = {
    # A block begins, or a statement such as `for`, or the body of such a statement.
    "on_enter": ENTER_SCOPE,
    # A block or a function's definition ends.
    "on_leave": LEAVE_SCOPE,
    # A statement such as `for (int i = 0; ; ) f(i);` ends.
    "on_control": LEAVE_SCOPE,
    # A body with no braces ends. It is a scope too: `if (a) sizeof(enum { T });`.
    "on_scoped_body": LEAVE_SCOPE,
    # A "(" in a declarator. It may begin parameters, which have a scope of their own.
    "on_open": ENTER_SCOPE,
    # The ")" of `int (*p)`. These brackets only group, so they were no scope after all.
    "on_close_group": CANCEL_SCOPE,
    # The ")" of the first parameter list after a name: `(int a)` in `int (*f(int a))(int b)`.
    "on_close_parameters": LEAVE_PARAMETERS,
    # The ")" of any other parameter list, such as `(int b)` above. No body sees its names.
    "on_close_scope": LEAVE_SCOPE,
    # A function's declarator has ended, and its definition follows.
    "on_enter_function": ENTER_FUNCTION,
    "on_typedef": BEGIN_TYPEDEF,
    "on_end_declaration": END_DECLARATION,
    # The name in a declarator or an enumerator has been read. It is not yet in scope.
    "on_declared_name": BEGIN_DECLARATOR,
    # A declarator ends. Its name is in scope from here, and so in its own initialiser.
    "on_declare": DECLARE,
    # A parameter that is only a name, as in `int f(a) long a; { }`.
    "on_old_parameter": DECLARE_OLD_PARAMETER,
    # An enumerator is in scope only after its value, and is no type even in a typedef.
    "on_Enumerator": DECLARE_ENUMERATOR,
    # Members have a name space of their own, so `struct { int T; }` does not hide a type T.
    "on_member_declarator": END_MEMBER,
}

# The fields of a state. State 0 is that at the start of a file, and all its fields are 0.
LAST_BINDING = 0  # The latest declaration in scope.
IN_TYPEDEF = 1  # 1 if the declaration that is being read has the word `typedef`.
BEFORE_SCOPE = 2  # The state just before the innermost scope opened.
# The same for the innermost declarator whose name has been read, but which has not ended. At the
# `n` of `int f(int n)` two are open.
BEFORE_DECLARATOR = 3
DECLARATOR_NAME = 4  # The name in that declarator.
AFTER_PARAMETERS = 5  # The state at the ")" of that declarator's parameters.
STATE_SIZE = 6

# The fields of a binding, which is what one declaration did to a name. Binding 0 stands for none.
NAME = 0
TERMINAL = 1  # TYPE_NAME or IDENTIFIER.
HIDDEN_TERMINAL = 2  # What was assigned to the name before, or NO_TERMINAL.
EARLIER_BINDING = 3
BINDING_SIZE = 4


class CKernel(FeedbackKernel):
    """The part of `CFeedback` that runs often. Its other fields are the numbers of terminals."""

    def __init__(self, channel: Channel, tracks_only_types: bool) -> None:
        self.channel = native.required(channel)
        if self.channel.is_claimed:
            raise RuntimeError("the channel has a kernel already")
        self.channel.is_claimed = True
        number = self.channel.terminal_numbers.get
        self.identifier = number(terminals.IDENTIFIER, NO_TERMINAL)
        self.integer = number("INTEGER", self.identifier)
        self.bracket = number("[", NO_TERMINAL)
        self.attribute_open = number("ATTRIBUTE_OPEN", NO_TERMINAL)
        self.restrict_keyword = number("restrict", NO_TERMINAL)
        self.star = number("*", NO_TERMINAL)
        type_name = number(terminals.TYPE_NAME, NO_TERMINAL)
        self.scopes = Scopes(channel, self.identifier, type_name, tracks_only_types)

    def run_hook(self, opcode: int) -> None:
        self.scopes.run_hook(opcode)

    def guess(self, lexer_terminal: int, assigned: int) -> int:
        """Settles the cases that system headers have by the thousand, and passes on the rest."""
        following = self.channel.lexer_terminal_at(self.channel.position + 1)
        if lexer_terminal == self.bracket:  # `[[nodiscard]]`, or just an array?
            return self.attribute_open if following == self.bracket else NO_TERMINAL
        if lexer_terminal == self.restrict_keyword and following == self.identifier:
            before = self.channel.lexer_terminal_at(self.channel.previous_position(1))
            if before == self.star:
                return NO_TERMINAL  # It is the keyword, as in `char *restrict s`.
        is_known_name = lexer_terminal == self.identifier and assigned != NO_TERMINAL
        if is_known_name and not self.channel.can_shift(self.integer):
            return NO_TERMINAL  # It is no value, so it is a tag or a member, or is declared anew.
        return ASK_FEEDBACK


class Scopes:
    """The scopes of one parse.

    Attributes:
        identifier, type_name: The numbers of those two terminals.
        tracks_only_types: If true, a variable or a function is recorded only where it hides another
            name, which saves time. It must be false for the heuristics, which tell variables from
            undeclared names.
    """

    def __init__(
        self, channel: Channel, identifier: int, type_name: int, tracks_only_types: bool
    ) -> None:
        self.channel = channel
        self.identifier = identifier
        self.type_name = type_name
        self.tracks_only_types = tracks_only_types
        self.states = native.new_vector()
        self.bindings = native.new_vector()
        native.fill(self.states, STATE_SIZE, 0)
        native.fill(self.bindings, BINDING_SIZE, 0)

    def __dealloc__(self) -> None:
        native.free(self.states)
        native.free(self.bindings)

    def run_hook(self, opcode: int) -> None:
        if opcode == ENTER_SCOPE:
            self._enter_scope()
        elif opcode == LEAVE_SCOPE:
            self._leave_scope()
        elif opcode == BEGIN_DECLARATOR:
            self._begin_declarator()
        elif opcode == DECLARE:
            self._declare()
        elif opcode == END_DECLARATION:
            if self._get(self._state(), IN_TYPEDEF):
                self._set(self._next_state(), IN_TYPEDEF, 0)
        elif opcode == LEAVE_PARAMETERS:
            inside = self._state()
            self._leave_scope()
            self._set(self._next_state(), AFTER_PARAMETERS, inside)  # A body may need them again.
        elif opcode == END_MEMBER:
            self._end_declarator(NO_TERMINAL)
        elif opcode == ENTER_FUNCTION:
            self._enter_function_body()
        elif opcode == CANCEL_SCOPE:
            self._cancel_scope()
        elif opcode == BEGIN_TYPEDEF:
            self._set(self._next_state(), IN_TYPEDEF, 1)
        elif opcode == DECLARE_ENUMERATOR:
            self._end_declarator(self.identifier)
        elif opcode == DECLARE_OLD_PARAMETER:
            self._begin_declarator()
            self._declare()

    def _state(self) -> int:
        return self.channel.names.values.items[KERNEL_STATE]

    def _get(self, state: int, field: int) -> int:
        return self.states.items[state + field]

    def _set(self, state: int, field: int, value: int) -> None:
        self.states.items[state + field] = value

    def _next_state(self) -> int:
        """Replaces the state by a copy, which the running hook may change, and returns it."""
        old = self._state()
        copy = self.states.length
        for field in range(STATE_SIZE):
            native.push(self.states, self._get(old, field))
        self.channel.set_cell(KERNEL_STATE, copy)
        return copy

    def _enter_scope(self) -> None:
        before = self._state()
        state = self._next_state()
        self._set(state, BEFORE_SCOPE, before)
        self._set(state, IN_TYPEDEF, 0)  # The `n` of `typedef int f(int n);` is not a typedef name.

    def _leave_scope(self) -> None:
        """Undoes the declarations of the innermost scope, and returns to the state before it."""
        before = self._get(self._state(), BEFORE_SCOPE)
        binding = self._get(self._state(), LAST_BINDING)
        while binding > self._get(before, LAST_BINDING):
            name = self.bindings.items[binding + NAME]
            self.channel.assign_to(name, self.bindings.items[binding + HIDDEN_TERMINAL])
            binding = self.bindings.items[binding + EARLIER_BINDING]
        self.channel.set_cell(KERNEL_STATE, before)

    def _cancel_scope(self) -> None:
        """Drops the innermost scope, but keeps what was read in it."""
        state = self._next_state()
        before = self._get(state, BEFORE_SCOPE)
        self._set(state, BEFORE_SCOPE, self._get(before, BEFORE_SCOPE))
        self._set(state, IN_TYPEDEF, self._get(before, IN_TYPEDEF))

    def _enter_function_body(self) -> None:
        """Declares the function, opens a scope, and declares its parameters again in that scope."""
        inside = self._get(self._state(), AFTER_PARAMETERS)
        self._declare()
        self._enter_scope()
        # The parameters are the bindings that were made since their "(".
        before = self._get(inside, BEFORE_SCOPE)
        binding = self._get(inside, LAST_BINDING)
        while binding > self._get(before, LAST_BINDING):
            self._bind(self.bindings.items[binding + NAME], self.bindings.items[binding + TERMINAL])
            binding = self.bindings.items[binding + EARLIER_BINDING]

    def _begin_declarator(self) -> None:
        """Opens a declarator for the name that has just been read."""
        name = self.channel.name_at(self.channel.previous_position(1), True)
        before = self._state()
        state = self._next_state()
        self._set(state, BEFORE_DECLARATOR, before)
        self._set(state, DECLARATOR_NAME, name)
        self._set(state, AFTER_PARAMETERS, 0)

    def _declare(self) -> None:
        """Ends the innermost declarator, and declares its name as a type or as an ordinary name."""
        state = self._state()
        hidden = self.channel.assigned_to(self._get(state, DECLARATOR_NAME))
        if self._get(state, IN_TYPEDEF):
            self._end_declarator(self.type_name)
        elif self.tracks_only_types and hidden == NO_TERMINAL:
            self._end_declarator(NO_TERMINAL)
        else:
            self._end_declarator(self.identifier)

    def _end_declarator(self, terminal: int) -> None:
        """Ends the innermost declarator. With a terminal, its name comes into scope as that."""
        state = self._state()
        before = self._get(state, BEFORE_DECLARATOR)
        if (
            terminal == NO_TERMINAL
            and self._get(state, LAST_BINDING) == self._get(before, LAST_BINDING)
            and self._get(state, BEFORE_SCOPE) == self._get(before, BEFORE_SCOPE)
            and self._get(state, IN_TYPEDEF) == self._get(before, IN_TYPEDEF)
        ):
            # Most declarators in a header change nothing, and need no copy.
            self.channel.set_cell(KERNEL_STATE, before)
        else:
            state = self._next_state()
            # The name is 0 only if no declarator is open, which c.lr does not allow.
            if terminal != NO_TERMINAL and self._get(state, DECLARATOR_NAME):
                self._bind(self._get(state, DECLARATOR_NAME), terminal)
            self._set(state, BEFORE_DECLARATOR, self._get(before, BEFORE_DECLARATOR))
            self._set(state, DECLARATOR_NAME, self._get(before, DECLARATOR_NAME))
            self._set(state, AFTER_PARAMETERS, self._get(before, AFTER_PARAMETERS))

    def _bind(self, name: int, terminal: int) -> None:
        """Assigns a terminal to a name, and records that. The state must be a fresh copy."""
        binding = self.bindings.length
        native.push(self.bindings, name)
        native.push(self.bindings, terminal)
        native.push(self.bindings, self.channel.assigned_to(name))
        native.push(self.bindings, self._get(self._state(), LAST_BINDING))
        self._set(self._state(), LAST_BINDING, binding)
        self.channel.assign_to(name, terminal)


native.seal(globals())
