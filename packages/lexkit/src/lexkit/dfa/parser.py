r"""Reads a pattern in the syntax of the `regex` package into a tree, by recursive descent.

    alternation    = concatenation ("|" concatenation)*
    concatenation  = (atom quantifier?)*
    atom           = "(" alternation ")" | "[" members "]" | "." | escape | character

This parser reports no syntax errors: where it has any doubt, `regex` judges whether the pattern is
valid. What the DFA cannot express, or the parser does not know, becomes an opaque node, which leaves
the whole rule to `regex`. So unfamiliar syntax costs speed, and never correctness. For example,
`(a)\1` gives the character "a" and then an opaque back-reference.
"""

from __future__ import annotations

import math
import re
from functools import lru_cache
from typing import NamedTuple

from lexkit.dfa import assertions
from lexkit.dfa.ast import (
    ANYTHING,
    EMPTY,
    Alternation,
    Characters,
    Concatenation,
    Expression,
    Lookaround,
    Opaque,
    Repetition,
    max_length,
)
from lexkit.dfa.characters import CharacterReader, UnknownSyntaxError, character_set
from lexkit.rules import Rule

# This limits how deep groups nest, because the parser and all that reads its trees recurse.
MAX_NESTING = 50

# `regex` refuses a count that is too large, and this one is surely not.
_SAFE_COUNT = 1_000_000

# A counted quantifier: {3}, {3,}, {,5} or {3,5}.
_COUNTS = r"\{(?=[0-9,])([0-9]{0,12})(,?)([0-9]{0,12})\}"
# A limit on the errors of a fuzzy match, such as {e<=1}.
_FUZZY = r"\{[0-9<=+, ]*[deis][0-9<=+,deis ]*[}:]"
# Flags to turn on and off, such as (?i) or (?s-i:.
_FLAGS = r"\(\?([aimsux]*)(?:-([imsx]+))?([:)])"
_NAMED_GROUP = r"\(\?P?<(\w+)>"
_BACK_REFERENCE = r"\(\?P=\w+\)|\\g<\w+>|\\[1-9][0-9]?"
_RECURSION = r"\(\?(?:P>\w+|&\w+|R|[+-]?\d+)\)"
# The start of a conditional that asks whether a group has matched.
_GROUP_CONDITION = r"\(\?\(\w+\)"
_VERB = r"\(\*(?:PRUNE|SKIP|FAIL|F)\)"
# The blanks and comments that the flag x allows.
_VERBOSE_BLANK = r"(?:\s|#[^\n]*)+"
_COMMENT = r"\(\?#[^)\\]*\)"

_LOOKAROUNDS = ("(?=", "(?!", "(?<=", "(?<!")
# The least and the most rounds of each quantifier.
_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
# The escapes that only `regex` can match, each with a pattern that matches at least as much.
_OPAQUE_ESCAPES: dict[str, Expression] = {"G": EMPTY, "K": EMPTY, "X": ANYTHING}


class Pattern(NamedTuple):
    """What the parser makes of a pattern.

    Attributes:
        tree: Its tree.
        obstacle: The first of its features that the DFA cannot express, in words, or None.
        has_lookaround: Whether the tree may hold a lookaround.
        is_surely_valid: Whether `regex` is certain to accept it. If so, it need not be asked.
    """

    tree: Expression
    obstacle: str | None = None
    has_lookaround: bool = False
    is_surely_valid: bool = False


class TooDeepError(ValueError):
    """Groups nest deeper than MAX_NESTING."""


class _MixedEncodingError(Exception):
    """The flag a is on for only a part of the pattern."""


@lru_cache(maxsize=512)
def parse(pattern: str, ignore_case: bool) -> Pattern:
    flags = "i" if ignore_case else ""
    try:
        try:
            return _PatternParser(pattern, flags, "u").whole_pattern()
        except _MixedEncodingError:
            # How far the flag reaches depends on the version of regex. So each set gets the
            # characters that it would have in either encoding.
            superset = _PatternParser(pattern, flags, "au").whole_pattern().tree
            opaque = Opaque("the flag a for a part of the pattern", superset)
    except UnknownSyntaxError:
        opaque = Opaque("syntax that only regex knows", ANYTHING)
    return Pattern(opaque, opaque.feature)


def parse_rule(rule: Rule) -> Expression:
    if rule.literal:
        sets = [character_set(each, rule.ignore_case) for each in rule.text]
        return Concatenation(tuple(map(Characters, sets)))
    return parse(rule.text, rule.ignore_case).tree


class _PatternParser(CharacterReader):
    """Has a method for each construct, which reads it at `position` and moves past it.

    A `depth` is the count of open groups.

    Attributes:
        has_lookaround: Whether a lookaround has been made.
        open_lookarounds: For each lookaround around the position, whether it looks behind.
    """

    def __init__(self, pattern: str, flags: str, encodings: str) -> None:
        super().__init__(pattern, flags, encodings)
        self.has_lookaround = False
        self.open_lookarounds: list[bool] = []

    def whole_pattern(self) -> Pattern:
        tree = self.alternation(0)
        if self.position < len(self.pattern):
            raise UnknownSyntaxError
        if self.obstacles:
            return Pattern(tree, self.obstacles[0], self.has_lookaround)
        return Pattern(tree, None, self.has_lookaround, not self.has_doubt)

    def peek(self) -> str:
        """Moves past comments and ignored blanks. Returns the next character, or "" at the end."""
        while ("x" in self.flags and self.take(_VERBOSE_BLANK)) or (
            self.pattern.startswith("(?#", self.position) and self.take(_COMMENT)
        ):
            self.has_doubt = True
        return self.pattern[self.position : self.position + 1]

    def alternation(self, depth: int) -> Expression:
        if depth > MAX_NESTING:
            raise TooDeepError(f"groups nest deeper than the limit of {MAX_NESTING}")
        options = [self.concatenation(depth)]
        while self.skip("|"):
            options.append(self.concatenation(depth))
        return options[0] if len(options) == 1 else Alternation(tuple(options))

    def concatenation(self, depth: int) -> Expression:
        parts = []
        sign = self.peek()
        while sign not in ("", "|", ")"):
            part = self.atom(sign, depth)
            sign = self.peek()
            if sign in _QUANTIFIERS or sign == "{":
                part = self.quantified(part, sign, depth)
                sign = self.peek()
            parts.append(part)
        return parts[0] if len(parts) == 1 else Concatenation(tuple(parts))

    def quantified(self, body: Expression, sign: str, depth: int) -> Expression:
        """The atom `body`, with the quantifier that starts with `sign`, if that is one."""
        if sign in _QUANTIFIERS:
            self.position += 1
            least, most = _QUANTIFIERS[sign]
        elif counts := self.take(_COUNTS):
            least_digits, comma, most_digits = counts.groups()
            least = int(least_digits or 0)
            if most_digits:
                most = int(most_digits)
            elif comma:
                most = None
            else:
                most = least
            if not least <= (least if most is None else most) <= _SAFE_COUNT:
                self.has_doubt = True
        else:
            return body
        self.peek()  # A comment may stand between the quantifier and its "+" or "?".
        if self.skip("+"):
            return self.atomic(Repetition(body, least, most), "a possessive quantifier", depth)
        return Repetition(body, least, most, self.skip("?"))

    def atomic(self, body: Expression, feature: str, depth: int) -> Expression:
        """The node that takes the first match of `body`, and never goes back to try another."""
        # Nothing follows the end of the pattern, so nothing could make the match go back.
        if depth == 0 and self.position == len(self.pattern):
            return body
        # A lookbehind matches backwards, so there the first match is another one.
        node = None if any(self.open_lookarounds) else assertions.atomic(body)
        if node is None:
            return self.opaque(feature, body)
        self.has_lookaround = True
        return node

    def atom(self, sign: str, depth: int) -> Expression:
        if sign == "(":
            return self.group(depth)
        if sign == "[":
            return self.bracketed_set()
        if sign == "\\":
            return self.escaped_atom()
        if sign in _QUANTIFIERS:
            raise UnknownSyntaxError
        # A "{" that starts no quantifier stands for itself. Under the flag x, that is hard to tell.
        if sign == "{":
            if "x" in self.flags or self.take(_COUNTS) or self.take(_FUZZY):
                raise UnknownSyntaxError
            self.has_doubt = True
        self.position += 1
        if sign == ".":
            return assertions.ANY_CHARACTER if "s" in self.flags else assertions.NOT_LINE_END
        if sign not in "^$":
            return self.character(sign)
        self.has_lookaround = True
        if "m" in self.flags:
            return assertions.START_OF_LINE if sign == "^" else assertions.END_OF_LINE
        return assertions.START_OF_TEXT if sign == "^" else assertions.END_OF_LAST_LINE

    def escaped_atom(self) -> Expression:
        """Anything that starts with a backslash."""
        letter = self.pattern[self.position + 1 : self.position + 2]
        if not letter.isalnum():
            return self.character(self.escape())
        if letter in _OPAQUE_ESCAPES:
            self.position += 2
            return self.opaque(f"\\{letter}", _OPAQUE_ESCAPES[letter])
        if letter == "R":
            self.position += 2
            line_breaks = Characters(((0x0A, 0x0E), (0x85, 0x86), (0x2028, 0x202A)))
            return self.opaque(r"\R", Repetition(line_breaks, 1, 2))
        if letter in "AZzbBmM":
            self.position += 2
            self.has_lookaround = True
            self.has_doubt |= letter == "z"  # Older versions of regex lack it.
            if letter in "AZz":
                return assertions.START_OF_TEXT if letter == "A" else assertions.END_OF_TEXT
            return assertions.word_anchor(letter, Characters(self.named_set(r"\w")))
        # \141 is the letter "a", though it begins like the back-reference \14.
        if letter in "g123456789" and not self.is_at_octal() and self.take(_BACK_REFERENCE):
            return self.opaque("a back-reference", ANYTHING)
        return self.named_atom() or self.character(self.escape())

    def group(self, depth: int) -> Expression:
        """Anything that starts with "(", except a comment."""
        if self.skip("(?:"):
            return self.rest_of_group(depth)
        if not self.pattern.startswith(("(?", "(*"), self.position):
            self.position += 1
            return self.rest_of_group(depth)
        if self.pattern.startswith(_LOOKAROUNDS, self.position):
            return self.lookaround(depth)
        if self.skip("(?|"):  # A branch reset only changes the numbers of groups.
            return self.branches(depth)
        if self.skip("(?>"):
            return self.atomic(self.rest_of_group(depth), "an atomic group", depth)
        if flags := self.take(_FLAGS):
            return self.with_flags(flags, depth)
        if name := self.take(_NAMED_GROUP):
            self.has_doubt |= not name[1].isidentifier()
            return self.rest_of_group(depth)
        if self.take(_BACK_REFERENCE):
            return self.opaque("a back-reference", ANYTHING)
        if self.take(_RECURSION):
            return self.opaque("recursion", ANYTHING)
        if self.take(_VERB):
            return self.opaque("a backtracking verb", EMPTY)
        return self.conditional(depth)

    def rest_of_group(self, depth: int) -> Expression:
        """The body of a group that has been opened, and its ")". Flags set inside end with it."""
        outer_flags = self.flags
        body = self.alternation(depth + 1)
        if not self.skip(")"):
            raise UnknownSyntaxError
        self.flags = outer_flags
        return body

    def with_flags(self, flags: re.Match[str], depth: int) -> Expression:
        """What follows the flags that have been read: a group's body, or nothing as for `(?i)`."""
        turned_on, turned_off, ending = flags.groups("")
        if not set(turned_on).isdisjoint(turned_off) or not turned_on + turned_off:
            self.has_doubt = True
        if "a" in turned_on or "u" in turned_on:
            self.has_doubt = True
            encoding = "a" if "a" in turned_on else "u"
            if flags.start() == 0 and ending == ")":
                self.encodings = encoding if len(self.encodings) == 1 else self.encodings
            elif encoding not in self.encodings:
                raise _MixedEncodingError
        outer_flags = self.flags
        self.flags = (outer_flags | set(turned_on)) - set(turned_off)
        if ending == ")":
            if self.peek() in ("?", "*", "+", "{"):
                raise UnknownSyntaxError
            return EMPTY
        body = self.rest_of_group(depth)
        self.flags = outer_flags
        return body

    def lookaround(self, depth: int) -> Expression:
        self.skip("(?")
        behind = self.skip("<")
        negated = self.next_character() == "!"
        obstacle_count = len(self.obstacles)
        self.open_lookarounds.append(behind)
        body = self.rest_of_group(depth)
        self.open_lookarounds.pop()
        if len(self.obstacles) > obstacle_count:
            return Opaque(self.obstacles[obstacle_count], EMPTY)
        # A test may run at each step of the test around it. If both could read the whole text, a
        # scan could take cubic time.
        if self.open_lookarounds and max_length(body) == math.inf:
            return self.opaque("unbounded lookaround within lookaround", EMPTY)
        self.has_lookaround = True
        return Lookaround(body, behind, negated)

    def conditional(self, depth: int) -> Expression:
        """A group such as `(?(1)yes|no)` or `(?(?=a)yes)`."""
        self.obstacles.append("a conditional")
        if not self.take(_GROUP_CONDITION):
            if not (self.skip("(?") and self.pattern.startswith(_LOOKAROUNDS, self.position)):
                raise UnknownSyntaxError
            self.lookaround(depth)
        return Opaque("a conditional", Alternation((self.branches(depth), EMPTY)))

    def branches(self, depth: int) -> Expression:
        """The rest of a conditional or a branch reset. In regex, flags may outlast these groups."""
        start = self.position
        body = self.rest_of_group(depth)
        if re.search(r"\(\?[a-z-]+\)", self.pattern[start : self.position]):
            raise UnknownSyntaxError
        return body
