"""Builds an NFA from patterns, by Thompson's construction.

Each node of a pattern becomes a few states, which empty moves join (Ken Thompson, "Regular
Expression Search Algorithm", 1968). A pattern is built from its end to its start, so that a state's
target exists before the state does. For `ab*`:

    3: reads "a", then goes to 1
    1: chooses 2, or else 0
    2: reads "b", then goes to 1
    0: accepts

The code departs from the paper so that a pattern means what it does to a backtracking engine such
as `regex`:

- The targets of a choice are in the order that such an engine tries them. For the lazy `ab*?`,
  state 1 chooses 0, or else 2.
- Such an engine leaves a loop after a round that read nothing, as may happen in `(a|)*`. So the two
  ends of such a round are marked.
- A lookaround is a state that lets a thread pass only if a *test* holds, or only if it fails. The
  test is one more pattern in the same NFA. That of a lookbehind is built in reverse.

A pattern that the NFA cannot express is added as a *trigger*: a wider pattern for the start of its
matches. The trigger of `<(a+)>.*</\\1>` is `<a+>.*</`.
"""

from __future__ import annotations

from collections.abc import Sequence

from lexkit.dfa.ast import (
    ANYTHING,
    Alternation,
    Characters,
    Concatenation,
    Expression,
    Lookaround,
    Repetition,
    nullable,
    structure,
)
from lexkit.dfa.charset import CharSet

# The kinds of state. Each has a target, and the comment says what its argument is.
READ = 0  # The number of the set of characters that it reads.
ACCEPT = 1  # It has neither.
CHOICE = 2  # The second target, which is tried after the first.
IF_HOLDS = 3  # The number of the pattern of the test.
IF_FAILS = 4  # The same.
ROUND_START = 5  # It has none.
ROUND_END = 6  # The state after the loop, where a round goes that has read nothing.

# The roles of a pattern.
CONTESTANT = 0
TRIGGER = 1
LOOKAHEAD = 2
LOOKBEHIND = 3


class Nfa:
    """The NFAs of many patterns, which are numbered in the order that they were added.

    Attributes:
        kinds, targets, arguments: These describe each state.
        pattern_of: For each state, the pattern that it belongs to.
        sets: The different sets of characters that the states read.
        roles, starts: For each pattern, its role and the state that it starts in.
        contestants: For each pattern, its contestant. A test has that which needed it first.
    """

    def __init__(self) -> None:
        self.kinds: list[int] = []
        self.targets: list[int] = []
        self.arguments: list[int] = []
        self.pattern_of: list[int] = []
        self.sets: list[CharSet] = []
        self.roles: list[int] = []
        self.starts: list[int] = []
        self.contestants: list[int] = []
        self._set_numbers: dict[CharSet, int] = {}
        # A set of hundreds of ranges is slow to hash, so it is first looked up by its identity.
        # The set is stored with its number, so that no other can get that identity.
        self._seen_sets: dict[int, tuple[int, CharSet]] = {}
        self._tests: dict[object, int] = {}

    def add(self, tree: Expression, contestant: int, role: int = CONTESTANT) -> int:
        """Adds a pattern, and returns its number."""
        builder = _PatternBuilder(self, contestant, role)
        self.starts[builder.pattern] = builder.build(tree, builder.accept)
        return builder.pattern

    def add_sequence(self, sets: Sequence[CharSet], contestant: int) -> int:
        """The same for a contestant that reads a character of each set in turn, as a literal does."""
        builder = _PatternBuilder(self, contestant, CONTESTANT)
        self.kinds += [READ] * len(sets)
        self.targets += range(builder.accept, builder.accept + len(sets))
        self.arguments += map(self.set_number, reversed(sets))
        self.pattern_of += [builder.pattern] * len(sets)
        self.starts[builder.pattern] = builder.accept + len(sets)
        return builder.pattern

    def set_number(self, characters: CharSet) -> int:
        seen = self._seen_sets.get(id(characters))
        if seen is None:
            number = self._set_numbers.setdefault(characters, len(self.sets))
            if number == len(self.sets):
                self.sets.append(characters)
            seen = self._seen_sets[id(characters)] = (number, characters)
        return seen[0]

    def test_number(self, node: Lookaround, contestant: int) -> int:
        """The pattern of a lookaround's test. `(?=a)` and `(?!a)` share one, wherever they are."""
        role = LOOKBEHIND if node.behind else LOOKAHEAD
        key = (role, structure(node.body))
        if key not in self._tests:
            self._tests[key] = self.add(node.body, contestant, role)
        return self._tests[key]


class _PatternBuilder:
    """Adds one pattern to an NFA."""

    def __init__(self, nfa: Nfa, contestant: int, role: int) -> None:
        self.nfa = nfa
        self.pattern = len(nfa.roles)
        self.is_reversed = role == LOOKBEHIND
        self.is_in_opaque = False
        self.accept = self.new_state(ACCEPT, 0, 0)
        nfa.roles.append(role)
        nfa.starts.append(self.accept)
        nfa.contestants.append(contestant)

    def new_state(self, kind: int, target: int, argument: int) -> int:
        nfa = self.nfa
        nfa.kinds.append(kind)
        nfa.targets.append(target)
        nfa.arguments.append(argument)
        nfa.pattern_of.append(self.pattern)
        return len(nfa.kinds) - 1

    def build(self, node: Expression, successor: int) -> int:
        """Adds states that match `node` and then go to `successor`. Returns the first of them."""
        if isinstance(node, Characters):
            return self.new_state(READ, successor, self.nfa.set_number(node.ranges))
        if isinstance(node, Concatenation):
            for part in node.parts if self.is_reversed else reversed(node.parts):
                successor = self.build(part, successor)
            return successor
        if isinstance(node, Repetition):
            return self.build_loop(node, successor)
        if isinstance(node, Alternation):
            start = self.build(node.options[-1], successor)
            for option in reversed(node.options[:-1]):
                start = self.new_state(CHOICE, self.build(option, successor), start)
            return start
        if isinstance(node, Lookaround):
            if self.is_in_opaque:
                return successor
            test = self.nfa.test_number(node, self.nfa.contestants[self.pattern])
            return self.new_state(IF_FAILS if node.negated else IF_HOLDS, successor, test)
        # Only a trigger has an opaque node. It ends at one that may match anything.
        if node.superset is ANYTHING:
            return self.accept
        was_in_opaque = self.is_in_opaque
        self.is_in_opaque = True
        start = self.build(node.superset, successor)
        self.is_in_opaque = was_in_opaque
        return start

    def build_loop(self, node: Repetition, loop_exit: int) -> int:
        """Writes the counts out: `a{3,}` is built as `aaa+`, and `a{2,4}` as `aa(aa?)?`."""
        body, least, most, lazy = node
        may_read_nothing = nullable(body)

        def optional_round(choice: int, successor: int) -> int:
            """Makes `choice` lead to a round, or out of the loop. Returns the start of the round."""
            if may_read_nothing:
                end = self.new_state(ROUND_END, successor, loop_exit)
                again = self.new_state(ROUND_START, self.build(body, end), 0)
            else:
                again = self.build(body, successor)
            self.nfa.targets[choice] = loop_exit if lazy else again
            self.nfa.arguments[choice] = again if lazy else loop_exit
            return again

        if most is None:
            start = self.new_state(CHOICE, 0, 0)
            again = optional_round(start, start)
            # The last round that must be made shares the states of the loop. A copy would double
            # the size of the NFA at each level of `((a+b)+c)+`.
            if least and not may_read_nothing:
                start = again
                least -= 1
        else:
            start = loop_exit
            for _ in range(most - least):
                successor = start
                start = self.new_state(CHOICE, 0, 0)
                optional_round(start, successor)
        for _ in range(least):
            start = self.build(body, start)
        return start
