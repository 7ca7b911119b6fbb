r"""Reads a pattern in the syntax of the `regex` package into a tree, by recursive descent.

    alternation    = concatenation ("|" concatenation)*
    concatenation  = (atom quantifier?)*
    atom           = "(" alternation ")" | "[" members "]" | "." | escape | character

This parser reports no syntax errors: `regex` judges whether a pattern is valid. What the parser does
not know becomes an opaque node, which leaves the whole rule to `regex`. So unfamiliar syntax costs
speed, and never correctness. For example, `a\b` gives the character "a" and then an opaque anchor.
"""

from __future__ import annotations

import re
import sys
import unicodedata
from functools import lru_cache

from lexkit.dfa import charset
from lexkit.dfa.ast import (
    ANYTHING,
    EMPTY,
    Alternation,
    Characters,
    Concatenation,
    Expression,
    Opaque,
    Repetition,
)
from lexkit.rules import Rule

# This limits how deep groups nest, because the parser and all that reads its trees recurse.
MAX_NESTING = 50

# A counted quantifier: {3}, {3,}, {,5} or {3,5}.
_COUNTS = re.compile(r"\{(?=[0-9,])([0-9]{0,12})(,?)([0-9]{0,12})\}")
# A limit on the errors of a fuzzy match, such as {e<=1}.
_FUZZY = re.compile(r"\{[0-9<=+, ]*[deis][0-9<=+,deis ]*[}:]")
# Flags to turn on and off, such as (?i) or (?s-i: and so also the plain (?: with none.
_FLAGS = re.compile(r"\(\?([aimsux]*)(?:-([imsx]+))?([:)])")
_NAMED_GROUP = re.compile(r"\(\?P?<\w+>")
_LOOKAROUND = re.compile(r"\(\?<?[=!]")
# A back-reference or a recursion, such as \1, (?P=name) or (?R).
_REFERENCE = re.compile(r"\(\?(?:P[=>]\w+|&\w+|R|[+-]?\d+)\)|\\g<\w+>|\\[1-9][0-9]?")
_HEX_ESCAPE = re.compile(r"\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8}))")
_OCTAL_ESCAPE = re.compile(r"\\(0[0-7]{0,2}|[1-3][0-7]{2})")
_CHARACTER_NAME = re.compile(r"\\N\{([^}]+)\}")
# A named set of characters, such as \w, \pL or \p{Greek}.
_PROPERTY = re.compile(r"\\[dDsSwWh]|\\[pP](?:\{\^?[\w &.=:/-]+\}|[CLMNPSZ])", re.ASCII)
_POSIX_CLASS = re.compile(r"\[:\^?[\w =]+:\]")
# The blanks and comments that the flag x allows.
_VERBOSE_BLANK = re.compile(r"(?:\s|#[^\n]*)+")
_COMMENT = re.compile(r"\(\?#[^)\\]*\)")
# For `written_size`: an escape, a set in brackets, a counted quantifier, or any other character.
_PIECE = re.compile(r"\\.|\[\^?\]?(?:[^\[\]\\]|\\.)*+\]|\{([0-9\s]+)(?:,[0-9\s]*)?\}|.", re.DOTALL)

_CONTROL_ESCAPES = dict(zip("afnrtv", "\a\f\n\r\t\v", strict=True))
_ANCHOR_ESCAPES = (r"\A", r"\b", r"\B", r"\G", r"\m", r"\M", r"\Z", r"\z")
# The least and the most rounds of each quantifier.
_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}


class TooDeepError(ValueError):
    """Groups nest deeper than MAX_NESTING."""


class _UnknownSyntaxError(Exception):
    """The parser cannot go on, so the whole pattern becomes one opaque node."""


@lru_cache(maxsize=512)
def parse(pattern: str, *, literal: bool = False, ignore_case: bool = False) -> Expression:
    """The tree of a pattern, or of a text that stands for itself if `literal` is true."""
    parser = _PatternParser(pattern, "i" if ignore_case else "")
    if literal:
        return Concatenation(tuple(map(parser.character, pattern)))
    try:
        node = parser.alternation(0)
        if parser.position < len(pattern):
            raise _UnknownSyntaxError
    except _UnknownSyntaxError:
        return Opaque("syntax that only regex knows", ANYTHING)
    return node


def parse_rule(rule: Rule) -> Expression:
    return parse(rule.text, literal=rule.literal, ignore_case=rule.ignore_case)


def written_size(pattern: str) -> int:
    """About how long a pattern is once `regex` has written out the least count of each repeat.

    It looks only at brackets and counts, so it serves for syntax that `parse` does not know.
    """
    group_sizes = [0]  # The size so far of the whole pattern, and of each open group.
    added = 0  # What the last piece added. A count repeats this.
    for piece in _PIECE.finditer(pattern):
        text, least = piece.group(0, 1)
        if text == "(":
            group_sizes.append(1)
            continue
        if least:
            # Twelve digits pass any limit, and `int` refuses a very long number.
            digits = "".join(least.split()).lstrip("0")[:12]
            count = int(digits or 1)
            # The first copy has been counted already.
            added = min(added * (count - 1), sys.maxsize)
        elif text == ")" and len(group_sizes) > 1:
            added = group_sizes.pop()
        else:
            added = 1
        group_sizes[-1] += added
    return sum(group_sizes)


class _PatternParser:
    """Has a method for each construct, which reads it at `position` and moves past it.

    `flags` holds the letters of the flags in force. A `depth` is the count of open groups.
    """

    def __init__(self, pattern: str, flags: str) -> None:
        self.pattern = pattern
        self.position = 0
        self.flags = frozenset(flags)

    def take(self, expected: re.Pattern[str]) -> re.Match[str] | None:
        """Moves past a match of `expected`, if one comes next."""
        match = expected.match(self.pattern, self.position)
        if match:
            self.position = match.end()
        return match

    def skip(self, text: str) -> bool:
        """Moves past `text`, if it comes next."""
        if not self.pattern.startswith(text, self.position):
            return False
        self.position += len(text)
        return True

    def peek(self) -> str:
        """Moves past comments and ignored blanks. Returns the next character, or "" at the end."""
        while self.take(_COMMENT) or ("x" in self.flags and self.take(_VERBOSE_BLANK)):
            pass
        return self.pattern[self.position : self.position + 1]

    def next_character(self) -> str:
        if self.position == len(self.pattern):
            raise _UnknownSyntaxError
        self.position += 1
        return self.pattern[self.position - 1]

    def alternation(self, depth: int) -> Expression:
        if depth > MAX_NESTING:
            raise TooDeepError(f"groups nest deeper than the limit of {MAX_NESTING}")
        options = [self.concatenation(depth)]
        while self.skip("|"):
            options.append(self.concatenation(depth))
        return options[0] if len(options) == 1 else Alternation(tuple(options))

    def concatenation(self, depth: int) -> Expression:
        parts = []
        while self.peek() not in ("", "|", ")"):
            parts.append(self.quantified(self.atom(depth)))
        return parts[0] if len(parts) == 1 else Concatenation(tuple(parts))

    def quantified(self, body: Expression) -> Expression:
        """The atom `body`, with the quantifier that follows it, if one does."""
        sign = self.peek()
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
        else:
            return body
        self.peek()  # A comment may stand between the quantifier and its "+" or "?".
        if self.skip("+"):
            return Opaque("a possessive quantifier", Repetition(body, least, most))
        return Repetition(body, least, most, lazy=self.skip("?"))

    def atom(self, depth: int) -> Expression:
        # \141 is the letter "a", though it begins like the back-reference \14.
        if not _OCTAL_ESCAPE.match(self.pattern, self.position) and self.take(_REFERENCE):
            return Opaque("a back-reference or recursion", ANYTHING)
        sign = self.pattern[self.position]
        if sign == "(":
            return self.group(depth + 1)
        if sign == "[":
            return self.bracketed_set()
        if sign == "\\":
            if self.pattern.startswith(_ANCHOR_ESCAPES, self.position):
                self.position += 2
                return Opaque("an anchor", EMPTY)
            if named_set := self.take(_PROPERTY):
                return self.set_from_regex(named_set[0])
            return self.character(self.escape())
        if sign in _QUANTIFIERS or _FUZZY.match(self.pattern, self.position):
            raise _UnknownSyntaxError
        # A "{" that starts no quantifier stands for itself. Under the flag x, that is hard to tell.
        if sign == "{" and ("x" in self.flags or _COUNTS.match(self.pattern, self.position)):
            raise _UnknownSyntaxError
        self.position += 1
        if sign in "^$":
            return Opaque("an anchor", EMPTY)
        if sign == ".":
            excluded = () if "s" in self.flags else charset.single("\n")
            return Characters(charset.complement(excluded))
        return self.character(sign)

    def group(self, depth: int) -> Expression:
        """Anything that starts with "(", except a reference or a comment."""
        outer_flags = self.flags
        is_lookaround = False
        is_atomic = False
        if flags := self.take(_FLAGS):
            turned_on, turned_off, ending = flags.groups("")
            if "a" in turned_on or "u" in turned_on:
                # regex does not scope these two as it does the others.
                raise _UnknownSyntaxError
            self.flags = (outer_flags | set(turned_on)) - set(turned_off)
            if ending == ")":
                # Flags such as (?i) hold until the end of the group around them.
                if self.peek() in ("?", "*", "+", "{"):
                    raise _UnknownSyntaxError
                return EMPTY
        elif self.take(_LOOKAROUND):
            is_lookaround = True
        elif self.skip("(?>"):
            is_atomic = True
        elif not self.take(_NAMED_GROUP):
            self.position += 1
        body = self.alternation(depth)
        if not self.skip(")"):
            raise _UnknownSyntaxError
        self.flags = outer_flags
        if is_lookaround:
            return Opaque("lookaround", EMPTY)
        return Opaque("an atomic group", body) if is_atomic else body

    def set_from_regex(self, atom: str) -> Expression:
        """The node for a one-character pattern whose members only `regex` knows."""
        if "i" not in self.flags:
            return Characters(charset.matching(atom, ignore_case=False))
        # What regex makes of (?i)\p{Lu} depends on the options and characters around it. The short
        # names, such as \w, have no such trouble.
        for name in (*_PROPERTY.findall(atom), *_POSIX_CLASS.findall(atom)):
            if len(name) > 2 and not charset.is_caseless(f"[{name}]"):
                return Opaque("a property under case folding", Characters(charset.EVERYTHING))
        return Characters(charset.matching(atom, ignore_case=True))

    def character(self, character: str) -> Characters:
        """The node for a character that has been read, under the flags in force."""
        if "i" in self.flags:
            return Characters(charset.all_cases(character))
        return Characters(charset.single(character))

    def escape(self) -> str:
        """The character that an escape stands for."""
        try:
            if match := self.take(_HEX_ESCAPE):
                # Only one of the three groups has matched.
                return chr(int("".join(match.groups("")), 16))
            if match := self.take(_OCTAL_ESCAPE):
                return chr(int(match[1], 8))
            if match := self.take(_CHARACTER_NAME):
                # `ord` refuses a name that stands for several characters.
                return chr(ord(unicodedata.lookup(match[1])))
        except (KeyError, ValueError, TypeError, OverflowError):
            raise _UnknownSyntaxError from None
        self.position += 1
        character = self.next_character()
        if character.isascii() and character.isalnum() and character not in _CONTROL_ESCAPES:
            raise _UnknownSyntaxError
        return _CONTROL_ESCAPES.get(character, character)

    def set_member(self) -> str | None:
        r"""One character of a set in brackets, or None for a named set such as `\w`."""
        if self.take(_PROPERTY) or self.take(_POSIX_CLASS):
            return None
        if self.skip(r"\b"):  # In brackets, this is a backspace.
            return "\b"
        if self.pattern.startswith("\\", self.position):
            return self.escape()
        return self.next_character()

    def bracketed_set(self) -> Expression:
        """A set such as `[^a-z]`. A leading "]" and a trailing "-" are members of it."""
        start = self.position
        self.skip("[")
        is_negated = self.skip("^")
        needs_regex = "i" in self.flags
        ranges = []
        while True:
            first = last = self.set_member()
            if first and not self.pattern.startswith("-]", self.position) and self.skip("-"):
                last = self.set_member()
            if first and last:
                ranges.append((ord(first), ord(last) + 1))
            else:
                needs_regex = True
            if self.skip("]"):
                break
        if needs_regex:
            return self.set_from_regex(self.pattern[start : self.position])
        members = charset.union(ranges)
        return Characters(charset.complement(members) if is_negated else members)
