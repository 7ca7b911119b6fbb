r"""Reads the parts of a pattern that stand for one character, such as `a`, `\n`, `\w` or `[^a-z]`.

`parser` builds on this, and reads the rest.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from lexkit.dfa import charset, unicode
from lexkit.dfa.ast import Characters, Expression, Opaque
from lexkit.dfa.charset import CharSet

_HEX_ESCAPE = r"\\(?:x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8}))"
_OCTAL_ESCAPE = r"\\(0[0-7]{0,2}|[1-3][0-7]{2})"
_CHARACTER_NAME = r"\\N\{([^}]+)\}"
# A named set of characters, such as \pL or \p{Greek}.
_PROPERTY = r"(?a)\\[pP](?:\{\^?[\w &.=:/-]+\}|[CLMNPSZ])"
_POSIX_CLASS = r"\[:\^?[\w =]+:\]"
# A set whose end is plain to see, as it has no other brackets.
_PLAIN_SET = r"\[(?!\^?\])(?:[^\[\]\\]++|\\[^N])++\]"

_SHORT_NAMES = (r"\d", r"\D", r"\s", r"\S", r"\w", r"\W", r"\h")
_CONTROL_ESCAPES = dict(zip("afnrtv", "\a\f\n\r\t\v", strict=True))

# The patterns of the syntax are compiled on first use, as a lexer needs few of them.
_compiled = cache(re.compile)


class UnknownSyntaxError(Exception):
    """The parser cannot go on, so the whole pattern becomes one opaque node."""


@lru_cache(maxsize=1024)
def character_set(character: str, ignore_case: bool, encodings: str = "u") -> CharSet:
    """What a character matches."""
    if not ignore_case:
        return charset.single(character)
    return _union([unicode.all_cases(character, encoding) for encoding in encodings])


def _union(sets: list[CharSet]) -> CharSet:
    return sets[0] if len(sets) == 1 else charset.union(sum(sets, ()))


@lru_cache(maxsize=1024)
def _members(listed: CharSet, names: tuple[str, ...], is_negated: bool, encoding: str) -> CharSet:
    """The members of a set in brackets, given the characters and the named sets in it."""
    members = _union([listed, *(unicode.named_set(name, encoding) for name in names)])
    return charset.complement(members) if is_negated else members


@lru_cache(maxsize=1024)
def _plain_set(text: str, flags: str, encodings: str) -> Expression:
    """The same sets recur in many patterns, so each is read once."""
    return CharacterReader(text, flags, encodings).read_set()


class CharacterReader:
    """A position in a pattern, with methods that read what is there and move past it.

    Attributes:
        flags: The letters of the flags in force.
        encodings: "u" for Unicode, "a" for ASCII, or both if a set must hold what either gives it.
        obstacles: The feature of each opaque node so far.
        has_doubt: Whether something has been read that `regex` may refuse.
    """

    def __init__(self, pattern: str, flags: str, encodings: str) -> None:
        self.pattern = pattern
        self.position = 0
        self.flags = frozenset(flags)
        self.encodings = encodings
        self.obstacles: list[str] = []
        self.has_doubt = False

    def take(self, expected: str) -> re.Match[str] | None:
        """Moves past a match of the pattern `expected`, if one comes next."""
        match = _compiled(expected).match(self.pattern, self.position)
        if match:
            self.position = match.end()
        return match

    def skip(self, text: str) -> bool:
        """Moves past `text`, if it comes next."""
        if not self.pattern.startswith(text, self.position):
            return False
        self.position += len(text)
        return True

    def next_character(self) -> str:
        if self.position == len(self.pattern):
            raise UnknownSyntaxError
        self.position += 1
        return self.pattern[self.position - 1]

    def opaque(self, feature: str, superset: Expression) -> Opaque:
        self.obstacles.append(feature)
        return Opaque(feature, superset)

    def character(self, character: str) -> Characters:
        """The node for a character that has been read, under the flags in force."""
        return Characters(character_set(character, "i" in self.flags, self.encodings))

    def is_at_octal(self) -> bool:
        return _compiled(_OCTAL_ESCAPE).match(self.pattern, self.position) is not None

    def escape(self) -> str:
        """The character that an escape stands for."""
        letter = self.pattern[self.position + 1 : self.position + 2]
        if letter in _CONTROL_ESCAPES or not (letter.isascii() and letter.isalnum()):
            self.position += 1
            return _CONTROL_ESCAPES.get(letter, self.next_character())
        try:
            if match := self.take(_HEX_ESCAPE):
                # Only one of the three groups has matched.
                return chr(int("".join(match.groups("")), 16))
            if match := self.take(_OCTAL_ESCAPE):
                return chr(int(match[1], 8))
            if match := self.take(_CHARACTER_NAME):
                self.has_doubt = True
                # `ord` refuses a name that stands for several characters.
                return chr(ord(unicodedata.lookup(match[1])))
        except (KeyError, ValueError, TypeError, OverflowError):
            pass
        raise UnknownSyntaxError

    def name_of_set(self) -> str | None:
        r"""Moves past a name such as `\w` or `\p{Greek}`, if one comes next."""
        start = self.pattern[self.position : self.position + 2]
        if start in _SHORT_NAMES:
            self.position += 2
            return start
        match = self.take(_PROPERTY) if start in (r"\p", r"\P") else None
        return match[0] if match else None

    def named_set(self, name: str) -> CharSet:
        return _union([unicode.named_set(name, encoding) for encoding in self.encodings])

    def named_atom(self) -> Expression | None:
        """The node for a named set outside brackets, if one comes next."""
        name = self.name_of_set()
        if name is None:
            return None
        members = Characters(self.named_set(name))
        return self.under_case_folding([name]) or members

    def under_case_folding(self, names: list[str]) -> Opaque | None:
        r"""An opaque node, if it is unsure what the named sets match under the flags in force.

        What regex makes of `(?i)\p{Lu}` depends on the options and characters around it. It may
        also take a set from one encoding, and the cases of a letter from the other.
        """
        if "i" not in self.flags or not names:
            return None
        if len(self.encodings) == 1 and all(map(unicode.is_caseless, names)):
            return None
        return self.opaque("a property under case folding", Characters(charset.EVERYTHING))

    def set_member(self) -> str:
        """One character of a set in brackets, or the name of a set, which is longer."""
        if self.pattern.startswith("\\", self.position):
            if self.skip(r"\b"):  # In brackets, this is a backspace.
                return "\b"
            return self.name_of_set() or self.escape()
        if self.pattern.startswith("[:", self.position):
            self.has_doubt = True
            if posix_class := self.take(_POSIX_CLASS):
                return posix_class[0]
        return self.next_character()

    def bracketed_set(self) -> Expression:
        """A set such as `[^a-z]`. A leading "]" and a trailing "-" are members of it."""
        if plain := self.take(_PLAIN_SET):
            node = _plain_set(plain[0], "i" * ("i" in self.flags), self.encodings)
            return self.opaque(node.feature, node.superset) if isinstance(node, Opaque) else node
        return self.read_set()

    def read_set(self) -> Expression:
        start = self.position
        self.skip("[")
        is_negated = self.skip("^")
        ranges = []
        names = []
        while True:
            members = [self.set_member()]
            is_character = len(members[0]) == 1
            if is_character and not self.pattern.startswith("-]", self.position) and self.skip("-"):
                members += ["-", self.set_member()]
            if len(members) > 1 and len(members[-1]) == 1:
                if members[0] > members[-1]:
                    raise UnknownSyntaxError
                ranges.append((ord(members[0]), ord(members[-1]) + 1))
            else:  # Beside a named set, a "-" stands for itself.
                names += [member for member in members if len(member) > 1]
                ranges += [(ord(each), ord(each) + 1) for each in members if len(each) == 1]
            if self.skip("]"):
                break
        listed = charset.union(ranges)
        sets = [_members(listed, tuple(names), is_negated, each) for each in self.encodings]
        if opaque := self.under_case_folding(names):
            return opaque
        if "i" in self.flags:
            atom = self.pattern[start : self.position]
            is_ascii = all(high <= 128 for _, high in listed)
            sets = [
                unicode.ignoring_case(atom, members, is_ascii, encoding)
                for members, encoding in zip(sets, self.encodings, strict=True)
            ]
        return Characters(_union(sets))
