"""Guesses at a name that nothing has declared, in a file that is not preprocessed.

It may be a type from a header or a macro. The evidence is the file's own definitions, what the
grammar can take here, and the tokens that follow. A guess should turn what no C could be into what
the author meant, and leave the usual mistakes as errors.
"""

from __future__ import annotations

from lrkit import Feedback
from lrkit.languages.c.directives import STANDARD_STRING, UNCLEAR, Directives
from lrkit.languages.c.terminals import (
    ATTRIBUTE,
    BASIC_TYPES,
    CALL,
    CAST,
    END,
    HEAD,
    ITEM,
    MODIFIER,
    NAME,
    QUALIFIERS,
    STATEMENT_WORDS,
    STORAGE_WORDS,
    STRING,
    STRING_CALL,
    TAGS,
    TYPE,
    TYPE_CALL,
    TYPE_WORDS,
    WORD,
)

MAX_PEEK = 400  # tokens; it keeps the time linear
MAX_RUN = 10  # of macros among specifiers

_OPERANDS = (NAME, "INTEGER", "FLOAT", "CHARACTER", STRING, "{", "~", "!", "sizeof")
_AFTER_A_VARIABLE = (";", "=", ",", "[")
_AFTER_A_DECLARATOR = (";", ",", "=", ")", "{", "__attribute__", "__asm", "__asm__", "asm")
_STARS = QUALIFIERS | {"*"}
_AFTER_AN_ITEM = STATEMENT_WORDS | {"}", END}
KEYWORD_SLIPS = frozenset(
    slip
    for word in BASIC_TYPES | STORAGE_WORDS | STATEMENT_WORDS | {"struct", "const"}
    for at in range(len(word) - 1)
    for slip in (
        word[:at] + word[at + 1] + word[at] + word[at + 2 :],
        word[: at + 1] + word[at + 2 :] if len(word) > 5 else word,
    )
) | {"Return"}


def looks_like_a_macro(name: str) -> bool:
    return name.startswith("__") or (len(name) > 1 and name.rpartition("_")[2].isupper())


def _brackets_code(name: str) -> bool:
    """As `Py_BEGIN_ALLOW_THREADS` does."""
    return not {"BEGIN", "END"}.isdisjoint(name.split("_"))


class Guesser:
    """A distance counts tokens from the name in question, which is at 0."""

    def __init__(self, parse: Feedback, directives: Directives) -> None:
        self.parse, self.directives = parse, directives

    def guess(self, name: str) -> str | None:
        if name in KEYWORD_SLIPS:
            return None
        if self.kind(1) == "(" and self.parse.allows(TYPE) and self._is_a_calling_convention(1):
            return TYPE
        if self.kind(1) == "(" and (called := self._macro_with_arguments(name)):
            return called
        if self._is_part_of_a_string(name):
            return STRING
        return self._macro_without_arguments(name) or self._type(name)

    # The tokens ahead

    def kind(self, distance: int) -> str:
        return self.parse.peek(distance)[0]

    def text(self, distance: int) -> str:
        return self.parse.peek(distance)[1]

    def _past(self, kinds: frozenset[str], distance: int) -> int:
        while self.kind(distance) in kinds and distance < MAX_PEEK:
            distance += 1
        return distance

    def _past_brackets(self, distance: int) -> int:
        depth = 0
        while distance < MAX_PEEK and (kind := self.kind(distance)) != END:
            depth += (kind == "(") - (kind == ")")
            distance += 1
            if not depth:
                break
        return distance

    def _is_type(self, distance: int) -> bool:
        kind, text = self.parse.peek(distance)
        return kind in TYPE_WORDS or (kind == NAME and self.parse.assigned(text) in (TYPE, WORD))

    def _starts_a_declaration(self, distance: int) -> bool:
        distance = self._past(QUALIFIERS, distance)
        if self.kind(distance) == NAME and self.kind(distance + 1) in _AFTER_A_VARIABLE:
            return False
        return self._is_type(distance) or self.kind(distance) in STORAGE_WORDS

    def _takes_an_expression(self) -> bool:
        return self.parse.allows("INTEGER")

    def _may_be_a_macro(self, name: str) -> bool:
        directives = self.directives
        if name in directives.plain or name in directives.called:
            return True
        return looks_like_a_macro(name) and (directives.has_unseen_header or name[:2] == "__")

    # Macros with arguments

    def _macro_with_arguments(self, name: str) -> str | None:
        allows, directives = self.parse.allows, self.directives
        role = directives.called.get(name) or directives.plain.get(name)
        if name not in directives.called and role not in (None, UNCLEAR):
            return None
        if not (self._may_be_a_macro(name) or directives.has_unseen_header):
            return None
        after = self._past_brackets(1)
        if not self._may_be_a_macro(name):
            if allows("return") and "each" in name and self.kind(after) not in (";", ",", "="):
                return HEAD
            if allows(ITEM) and not self._takes_an_expression():
                return ITEM if self.kind(after) == ";" and self.kind(2) == NAME else None
            return CALL if allows(CALL) and self._has_a_type_argument(after) else None
        if allows(STRING_CALL) and self._joins_a_string(role, after):
            return STRING_CALL
        if allows(TYPE_CALL) and role != ITEM and self._is_a_called_type(role, after):
            return TYPE_CALL
        if allows(ATTRIBUTE) and self._is_an_attribute(role, after):
            return ATTRIBUTE
        if allows(ITEM) and (kind := self._head_or_item(role, after)):
            return kind
        is_certain = role is not None or self._has_a_type_argument(after)
        return CALL if allows(CALL) and is_certain else None

    def _has_a_type_argument(self, after: int) -> bool:
        distance = 1
        while distance < after - 1:
            if distance == 1 or self.kind(distance) == ",":
                first = self._past(QUALIFIERS, distance + 1)
                last = self._past(_STARS, first + 1)
                if self._is_type(first) or (last > first + 1 and self.kind(last) in (",", ")")):
                    return True
            distance += 1
            if self.kind(distance) == "(":
                distance = self._past_brackets(distance)
        return False

    def _joins_a_string(self, role: str | None, after: int) -> bool:
        follows_one = not self._takes_an_expression()
        return role in (None, STRING, UNCLEAR) and (follows_one or self.kind(after) == STRING)

    def _is_a_called_type(self, role: str | None, after: int) -> bool:
        if role not in (None, UNCLEAR):
            return role == TYPE_CALL
        at = self._past(_STARS, after)
        name = self.text(at)
        if self.kind(at) != NAME or self._is_type(at) or self._may_be_a_macro(name):
            return False
        if self._takes_an_expression():
            is_new = self.parse.assigned(name) is None and self.parse.allows("return")
            return is_new and self.kind(at + 1) in _AFTER_A_VARIABLE
        return self.kind(at + 1) in (*_AFTER_A_VARIABLE, "(", ")")

    def _is_an_attribute(self, role: str | None, after: int) -> bool:
        allows = self.parse.allows
        if role not in (None, UNCLEAR, ATTRIBUTE):
            return False
        if allows(TYPE) and self._starts_a_declaration(after):
            return role == ATTRIBUTE or not allows(ITEM)
        if self._takes_an_expression() or allows(ITEM):
            return False
        if not allows(NAME):  # a declarator has ended
            previous = self.parse.previous()
            follows_a_suffix = previous == ")" or self._may_be_a_macro(previous)
            return role is not None or self.kind(2) in ("(", "INTEGER") or follows_a_suffix
        return self.kind(2) in ("INTEGER", STRING) or (
            role == ATTRIBUTE and self.kind(after) == NAME
        )

    def _head_or_item(self, role: str | None, after: int) -> str | None:
        following = self.kind(after)
        if following == "{" and role != ITEM and self.parse.allows(HEAD):
            return HEAD
        if not self._takes_an_expression():
            return None if following in ("=", "(", "[", ",") else ITEM
        if role == HEAD or (role is None and "EACH" in self.text(0) and following != ";"):
            return HEAD
        if role in (ATTRIBUTE, ITEM):
            return None if following == ";" else ITEM
        starts_more = following == NAME or following in _AFTER_AN_ITEM
        return ITEM if starts_more and _brackets_code(self.text(0)) else None

    # Macros without arguments

    def _is_part_of_a_string(self, name: str) -> bool:
        if not (self.parse.allows(STRING) and self._may_be_a_string(name)):
            return False
        if not self._takes_an_expression():
            return self.parse.previous() != "extern" or self._is_a_string(name)
        distance = 1
        while distance < MAX_PEEK and self.kind(distance) == NAME:
            if self._is_a_string(name) or self._is_a_string(self.text(distance)):
                return True
            if not self._may_be_a_string(self.text(distance)):
                break
            distance += 1
        return self.kind(distance) == STRING

    def _is_a_string(self, name: str) -> bool:
        return self.directives.plain.get(name) == STRING or bool(STANDARD_STRING.fullmatch(name))

    def _may_be_a_string(self, name: str) -> bool:
        is_open = self.directives.plain.get(name, UNCLEAR) in (UNCLEAR, MODIFIER)
        return self._is_a_string(name) or (is_open and self._may_be_a_macro(name))

    def _macro_without_arguments(self, name: str) -> str | None:
        allows, role = self.parse.allows, self.directives.plain.get(name)
        if role in (HEAD, ITEM):
            return role if allows(role) and (role == HEAD or self.kind(1) != ";") else None
        if allows(ITEM) and self._may_be_a_macro(name) and self._is_an_item(name):
            return ITEM
        if "CAST" in name and self.kind(1) in (NAME, STRING) and self._may_be_a_macro(name):
            return CAST if allows(CAST) else None
        if allows(MODIFIER) and (role == MODIFIER or self._is_a_modifier(name)):
            return MODIFIER
        return None

    def _is_an_item(self, name: str) -> bool:
        following = self.kind(1)
        if following == NAME and _brackets_code(name):
            return True
        return following in _AFTER_AN_ITEM or (following == ";" and not self._takes_an_expression())

    def _is_a_modifier(self, name: str) -> bool:
        allows, following = self.parse.allows, self.kind(1)
        unseen = self.directives.has_unseen_header
        if self.parse.previous() in TAGS:
            return following == NAME and self.kind(2) == "{"
        if self._starts_a_declaration(1):
            is_first = unseen and self._awaits_a_type()
            return is_first or looks_like_a_macro(name) or name in self.directives.plain
        if not self._may_be_a_macro(name):
            leads = unseen and self._awaits_a_type() and not self._takes_an_expression()
            return leads and self._three_names() and not self._may_be_a_macro(self.text(1))
        if self._is_a_calling_convention(-1):
            return True
        if self._awaits_a_type():
            return self._a_likelier_type_follows()
        if not allows(NAME):  # a declarator has ended, and old-style parameters may follow
            then_a_macro = following == NAME and self._may_be_a_macro(self.text(1))
            return then_a_macro or following in _AFTER_A_DECLARATOR
        wraps_parameters = self.kind(2) == self.kind(3) == "("  # as in `f PARAMS((int))`
        return following in (NAME, *_STARS) and not wraps_parameters

    def _awaits_a_type(self) -> bool:
        """Not after a declarator, where only an old-style parameter's could come."""
        allows = self.parse.allows
        return allows(TYPE) and (allows(NAME) or not allows("("))

    def _a_likelier_type_follows(self) -> bool:
        """Of the names before a declarator, the type is the one that looks least like a macro."""
        at = self._past(QUALIFIERS, 1)
        while self.kind(at) == NAME and self._may_be_a_macro(self.text(at)) and at < MAX_RUN:
            if self._is_type(at):
                break
            at = self._past(QUALIFIERS, at + 1)
        is_named = self.kind(at) == NAME and self.kind(at + 1) in (NAME, *_STARS)
        return is_named or self._starts_a_declaration(at)

    def _is_a_calling_convention(self, bracket: int) -> bool:
        """As in `void (CALLBACK *f)(int)`, where a parameter could start too."""
        shape = [self.kind(bracket + more) for more in range(6)]
        return shape == ["(", NAME, "*", NAME, ")", "("] and not self._takes_an_expression()

    def _three_names(self) -> bool:
        at = self._past(QUALIFIERS, 1)
        return self.kind(at) == NAME and self.kind(at + 1) in (NAME, *_STARS)

    # Types

    def _type(self, name: str) -> str | None:
        if not self.parse.allows(TYPE):
            return None
        if self.kind(1) in (",", ")") and not self._takes_an_expression():
            return TYPE if self._is_an_unnamed_parameter() else None
        if self._three_names():
            return TYPE  # just here: either of the first two may be the type
        if self.kind(1) == NAME or self.kind(1) in QUALIFIERS or self._only_a_type_fits():
            self.parse.assign(name, TYPE)
            return TYPE
        return None

    def _only_a_type_fits(self) -> bool:
        past_stars = self._past(_STARS, 1)
        has_stars, rest = past_stars > 1, [self.kind(past_stars + more) for more in range(5)]
        if rest[:3] == ["(", "*", ")"] or rest == ["(", "*", NAME, ")", "("]:
            return True
        if not self._takes_an_expression():
            unnamed_array = rest[0] == "[" and self.parse.previous() in ("(", ",")
            return (
                has_stars or unnamed_array or rest[:2] == ["(", "*"] or not self.parse.allows(NAME)
            )
        if self.parse.previous() not in ("(", ",") or self.parse.previous(2) == "for":
            is_variable = rest[0] == NAME and rest[1] in (*_AFTER_A_VARIABLE, "__attribute__")
            is_prototype = rest[:2] == [NAME, "("] and self._is_type(past_stars + 2)
            pointer_to_array = rest[:4] == ["(", "*", NAME, ")"] and self._is_a_new_array_pointer()
            return (has_stars and (is_variable or is_prototype)) or pointer_to_array
        if has_stars and rest[0] in (")", ","):
            return True
        is_array = rest[0] == "[" and (rest[1] == "]" or rest[2:5] == ["]", ")", "{"])
        return is_array or self._is_a_cast(rest)

    def _is_a_new_array_pointer(self) -> bool:
        """`T (*p)[3]` could index a call's result, but not if nothing has declared `p`."""
        return self.kind(5) == "[" and self.parse.assigned(self.text(3)) is None

    def _is_a_cast(self, rest: list[str]) -> bool:
        operand = rest[2] if rest[1] in ("++", "--") else rest[1]
        is_argument = self.parse.previous() == "," or self.kind(-2) == NAME
        then_a_cast = rest[1] == "(" and self._is_type(3)
        return rest[0] == ")" and (operand in _OPERANDS or then_a_cast) and not is_argument

    def _is_an_unnamed_parameter(self) -> bool:
        """In `f(a, b)` they are names if a body or their declarations follow, and else types."""
        if not self.parse.allows(NAME):
            return True
        if self.parse.previous() not in ("(", ","):  # `const T)`, but not `static a, b;`
            return self.parse.previous() in QUALIFIERS and self.kind(-2) in ("(", ",")
        distance = 1
        while (
            self.kind(distance) == "," and self.kind(distance + 1) == NAME and distance < MAX_PEEK
        ):
            distance += 2
        if self.kind(distance) != ")":
            return True
        while self.kind(distance) in (")", "(", "[") and distance < MAX_PEEK:
            distance = self._past_brackets(distance) if self.kind(distance) == "(" else distance + 1
        if self.kind(distance) == NAME and self.kind(distance + 1) in (";", "("):
            return self._may_be_a_macro(self.text(distance))
        return self.kind(distance) in (";", ",", "=", "__attribute__", "asm", "__asm__", END)
