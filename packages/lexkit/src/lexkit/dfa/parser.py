"""Reads the pattern syntax of `regex` into an expression tree.

`regex` judges whether a pattern is valid. Whatever this reader does not know becomes an opaque
node, which sends the rule to `regex`, so unfamiliar syntax costs speed and never correctness.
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

MAX_NESTING = 50

_COUNTS = re.compile(r"\{(?=[0-9,])([0-9]{0,12})(,?)([0-9]{0,12})\}")
_FUZZY = re.compile(r"\{[0-9<=+, ]*[deis][0-9<=+,deis ]*[}:]")
_FLAGS = re.compile(r"\(\?([aimsux]*)(?:-([imsx]+))?([:)])")
_NAMED = re.compile(r"\(\?P?<\w+>")
_LOOKAROUND = re.compile(r"\(\?<?[=!]")
_REFERENCE = re.compile(r"\(\?(?:P[=>]\w+|&\w+|R|[+-]?\d+)\)|\\g<\w+>|\\[1-9][0-9]?")
_NUMERIC = re.compile(r"\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8}))")
_OCTAL = re.compile(r"\\(0[0-7]{0,2}|[1-3][0-7]{2})")
_CHARACTER_NAME = re.compile(r"\\N\{([^}]+)\}")
_PROPERTY = re.compile(r"\\[dDsSwWh]|\\[pP](?:\{\^?[\w &.=:/-]+\}|[CLMNPSZ])", re.ASCII)
_POSIX_CLASS = re.compile(r"\[:\^?[\w =]+:\]")
_VERBOSE_BLANK = re.compile(r"(?:\s|#[^\n]*)+")
_COMMENT = re.compile(r"\(\?#[^)\\]*\)")
_PIECE = re.compile(r"\\.|\[\^?\]?(?:[^\[\]\\]|\\.)*+\]|\{([0-9\s]+)(?:,[0-9\s]*)?\}|.", re.DOTALL)
_CONTROLS = dict(zip("afnrtv", "\a\f\n\r\t\v", strict=True))


class TooDeepError(ValueError):
    pass


class _UnknownSyntaxError(Exception):
    pass


@lru_cache(maxsize=512)
def parse(pattern: str, *, literal: bool = False, ignore_case: bool = False) -> Expression:
    reader = _Reader(pattern, "i" if ignore_case else "")
    if literal:
        return Concatenation(tuple(map(reader.character, pattern)))
    try:
        node = reader.alternation(0)
        if reader.position < len(pattern):
            raise _UnknownSyntaxError
    except _UnknownSyntaxError:
        return Opaque("syntax that only regex knows", ANYTHING)
    return node


def parse_rule(rule: Rule) -> Expression:
    return parse(rule.text, literal=rule.literal, ignore_case=rule.ignore_case)


def written_size(pattern: str) -> int:
    """About how long a pattern is once `regex` has written out its least counts of repeats.

    It looks only at brackets and counts, so it serves for syntax that `parse` does not know.
    """
    sizes, last = [0], 0  # of each open group, and of the latest item
    for piece in _PIECE.finditer(pattern):
        if piece[0] == "(":
            sizes.append(1)
            continue
        if piece[1]:
            count = int("".join(piece[1].split()).lstrip("0")[:12] or 1)
            last = min(last * (count - 1), sys.maxsize)
        else:
            last = sizes.pop() if piece[0] == ")" and len(sizes) > 1 else 1
        sizes[-1] += last
    return sum(sizes)


class _Reader:
    def __init__(self, pattern: str, flags: str) -> None:
        self.pattern = pattern
        self.position = 0
        self.flags = frozenset(flags)

    def take(self, expected: re.Pattern[str]) -> re.Match[str] | None:
        match = expected.match(self.pattern, self.position)
        if match:
            self.position = match.end()
        return match

    def skip(self, text: str) -> bool:
        found = self.pattern.startswith(text, self.position)
        self.position += len(text) * found
        return found

    def peek(self) -> str:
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
        sign = self.peek()
        most: int | None
        if sign in ("?", "*", "+"):
            self.position += 1
            least, most = int(sign == "+"), (1 if sign == "?" else None)
        elif counts := self.take(_COUNTS):
            least = int(counts[1] or 0)
            most = int(counts[3]) if counts[3] else (None if counts[2] else least)
        else:
            return body
        self.peek()
        if self.skip("+"):
            return Opaque("a possessive quantifier", Repetition(body, least, most))
        return Repetition(body, least, most, lazy=self.skip("?"))

    def atom(self, depth: int) -> Expression:
        if not self.pattern.startswith(r"\0", self.position) and (
            not _OCTAL.match(self.pattern, self.position) and self.take(_REFERENCE)
        ):
            return Opaque("a back-reference or recursion", ANYTHING)
        sign = self.pattern[self.position]
        if sign == "(":
            return self.group(depth + 1)
        if sign == "[":
            return self.bracketed()
        if sign == "\\":
            if self.pattern[self.position + 1 : self.position + 2] in tuple("AbBGmMZz"):
                self.position += 2
                return Opaque("an anchor", EMPTY)
            if found := self.take(_PROPERTY):
                return self.with_properties(found[0])
            return self.character(self.escaped())
        if sign in "?*+" or _FUZZY.match(self.pattern, self.position):
            raise _UnknownSyntaxError
        if sign == "{" and ("x" in self.flags or _COUNTS.match(self.pattern, self.position)):
            raise _UnknownSyntaxError
        self.position += 1
        if sign in "^$":
            return Opaque("an anchor", EMPTY)
        if sign == ".":
            return Characters(charset.complement(() if "s" in self.flags else charset.single("\n")))
        return self.character(sign)

    def group(self, depth: int) -> Expression:
        outer = self.flags
        lookaround = atomic = False
        if flags := self.take(_FLAGS):
            if "a" in flags[1] or "u" in flags[1]:
                # regex does not scope these two as it does the others.
                raise _UnknownSyntaxError
            self.flags = (outer | set(flags[1])) - set(flags[2] or "")
            if flags[3] == ")":
                if self.peek() in ("?", "*", "+", "{"):
                    raise _UnknownSyntaxError
                return EMPTY
        elif self.take(_LOOKAROUND):
            lookaround = True
        elif self.skip("(?>"):
            atomic = True
        elif not self.take(_NAMED):
            self.position += 1
        body = self.alternation(depth)
        if not self.skip(")"):
            raise _UnknownSyntaxError
        self.flags = outer
        if lookaround:
            return Opaque("lookaround", EMPTY)
        return Opaque("an atomic group", body) if atomic else body

    def with_properties(self, atom: str) -> Expression:
        if "i" not in self.flags:
            return Characters(charset.matching(atom, ""))
        # What regex makes of (?i)\p{Lu} depends on the options and characters around it.
        for name in (*_PROPERTY.findall(atom), *_POSIX_CLASS.findall(atom)):
            if len(name) > 2 and not charset.is_caseless(f"[{name}]"):
                return Opaque("a property under case folding", Characters(charset.EVERYTHING))
        return Characters(charset.matching(atom, "i"))

    def character(self, character: str) -> Characters:
        if "i" in self.flags:
            return Characters(charset.any_case(character, "i"))
        return Characters(charset.single(character))

    def escaped(self) -> str:
        try:
            if found := self.take(_NUMERIC):
                return chr(int(found[1] or found[2] or found[3], 16))
            if found := self.take(_OCTAL):
                return chr(int(found[1], 8))
            if found := self.take(_CHARACTER_NAME):
                return chr(ord(unicodedata.lookup(found[1])))
        except (KeyError, ValueError, TypeError, OverflowError):
            raise _UnknownSyntaxError from None
        self.position += 1
        character = self.next_character()
        if character.isascii() and character.isalnum() and character not in _CONTROLS:
            raise _UnknownSyntaxError
        return _CONTROLS.get(character, character)

    def member(self) -> str | None:
        """One character of a set, or None for a named class such as `\\w`."""
        if self.take(_PROPERTY) or self.take(_POSIX_CLASS):
            return None
        if self.skip(r"\b"):
            return "\b"
        if self.pattern.startswith("\\", self.position):
            return self.escaped()
        return self.next_character()

    def bracketed(self) -> Expression:
        start = self.position
        negated = self.skip("[^") or not self.skip("[")
        ranges = []
        plain = "i" not in self.flags
        while True:
            low = high = self.member()
            if low and not self.pattern.startswith("-]", self.position) and self.skip("-"):
                high = self.member()
            if low and high:
                ranges.append((ord(low), ord(high) + 1))
            else:
                plain = False
            if self.skip("]"):
                break
        if not plain:
            return self.with_properties(self.pattern[start : self.position])
        members = charset.union(ranges)
        return Characters(charset.complement(members) if negated else members)
