"""Reads the text of a query, by recursive descent.

    query      = (pattern predicate*)+
    pattern    = (NAME ":")? primary ("?" | "*" | "+")? CAPTURE*
    primary    = NAME | STRING | "[" pattern+ "]" | "(" NAME? item* ")"
    item       = pattern | predicate | "!" NAME | "."
    predicate  = "(" PREDICATE (CAPTURE | STRING | NAME)* ")"

For example: `(Binary left: _ @a right: _ @b (#eq? @a @b))`. docs/queries.md gives the meaning.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from attrs import astuple, evolve, frozen

from treekit._copied.source import LineIndex, describe_character, escape, quote

# Reading and matching recurse on a pattern, so its size has limits.
MAX_NESTING = 40
MAX_PARTS = 150  # This counts one outermost pattern and all the patterns inside it.

_LEXEME = re.compile(
    r"""(?P<skip>\s+|;[^\r\n]*) | (?P<string>"(?:[^"\\]|\\.)*+") | (?P<capture>@[\w.-]+)
      | (?P<predicate>\#[\w-]+[?!]?) | (?P<name>[\w$][\w$@'-]*) | (?P<sign>[()\[\]:!.?*+])""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "0": "\0", '"': '"', "\\": "\\"}
_OPERATORS = ("eq", "match", "any-of", "has-ancestor", "has-parent")


class QueryError(ValueError):
    """A pattern that cannot be read, or that names a kind or a field which the grammar lacks.

    `line` and `column` give the place in the text of the query.
    """

    def __init__(self, message: str, text: str, offset: int) -> None:
        super().__init__(message, text, offset)
        self.line, self.column = LineIndex(text).locate(offset)

    def __str__(self) -> str:
        return f"<query>:{self.line}:{self.column}: error: {escape(self.args[0])}"


class Lexeme(NamedTuple):
    """A token of the query language."""

    kind: str  # "name", "string", "capture", "predicate", "end", or a sign such as "(".
    text: str  # A string has lost its quotes and escapes, and a capture its "@".
    offset: int


@frozen(eq=False)
class Pattern:
    """A pattern for one node. Patterns compare by identity, so they can be keys.

    Attributes:
        head: What the node must be. That depends on the kind of this lexeme:
            "name": a node of that kind. `(_)` is any named node, and `(MISSING)` a missing token.
            "string": a token with that text.
            "any": any node at all. It is written as a bare `_`.
            "[": a node that one of `parts` matches.
            "(": any node whose children match `parts`. It is written as a run of siblings.
        parts: The patterns for the node's children, in order, or the options of a choice.
        absent_fields: The fields that the node must lack, as in `!name`.
        anchored_at_end: Whether a `.` follows the last part, so that no named child may follow it.
        field: The field that the node must be in, as in `left: _`.
        anchored: Whether a `.` comes before it, so that it may not pass over a named sibling.
        quantifier: "?", "*", "+" or "".
        captures: The names that the node is captured as.
    """

    head: Lexeme
    parts: tuple[Pattern, ...] = ()
    absent_fields: tuple[Lexeme, ...] = ()
    anchored_at_end: bool = False
    field: Lexeme | None = None
    anchored: bool = False
    quantifier: str = ""
    captures: tuple[str, ...] = ()

    @property
    def repeats(self) -> bool:
        return self.quantifier in ("*", "+")

    @property
    def optional(self) -> bool:
        return self.quantifier in ("*", "?")

    @property
    def lists_only_kinds(self) -> bool:
        """Whether its brackets hold nothing but names and strings, as in `(MISSING ";" NAME)`."""
        return not (self.absent_fields or self.anchored_at_end) and all(
            part.head.kind in ("name", "string")
            and astuple(part, recurse=False) == astuple(Pattern(part.head), recurse=False)
            for part in self.parts
        )


@frozen
class Predicate:
    """A condition on a capture, such as `(#not-eq? @a "x")`.

    Attributes:
        operator: Its name without `#`, `not-` and `?`.
        negated: Whether it had `not-`.
        arguments: The capture to test, and then what to compare it with.
    """

    operator: str
    negated: bool
    arguments: tuple[Lexeme, ...]


class Clause(NamedTuple):
    """An outermost pattern, with the predicates that stand inside it or just after it."""

    pattern: Pattern
    predicates: list[Predicate]


def parse_query(text: str) -> list[Clause]:
    parser = _QueryParser(text)
    clauses = [parser.parse_clause()]
    while parser.lookahead.kind != "end":
        clauses.append(parser.parse_clause())
    return clauses


def _tokenize(text: str) -> list[Lexeme]:
    """The lexemes of a query. The end comes twice, because the parser looks two lexemes ahead."""
    lexemes = []
    offset = 0
    while offset < len(text):
        match = _LEXEME.match(text, offset)
        if match is None:
            if text[offset] == '"':
                raise QueryError("this string is not closed", text, offset)
            raise QueryError(describe_character(text[offset]), text, offset)
        kind = str(match.lastgroup)
        written = match.group()
        if kind == "string":
            lexemes.append(Lexeme(kind, _unescape(written[1:-1]), offset))
        elif kind == "capture":
            lexemes.append(Lexeme(kind, written[1:], offset))
        elif kind == "sign":
            lexemes.append(Lexeme(written, written, offset))
        elif kind != "skip":
            lexemes.append(Lexeme(kind, written, offset))
        offset = match.end()
    end = Lexeme("end", "", len(text))
    return [*lexemes, end, end]


def _unescape(text: str) -> str:
    """An unknown escape keeps its backslash, so that it can be part of a regular expression."""
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match.group(1), match.group()), text)


class _QueryParser:
    """A position in the lexemes of a query, and what has been read of the current clause."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.lexemes = _tokenize(text)
        self.position = 0
        self.predicates: list[Predicate] = []
        self.capture_names: set[str] = set()
        self.part_count = 0

    @property
    def lookahead(self) -> Lexeme:
        return self.lexemes[self.position]

    def accept(self, *kinds: str) -> Lexeme | None:
        """Takes the next lexeme if it has one of these kinds."""
        if self.lookahead.kind not in kinds:
            return None
        self.position += 1
        return self.lexemes[self.position - 1]

    def expect(self, description: str, *kinds: str) -> Lexeme:
        """Takes the next lexeme, which must have one of these kinds."""
        if lexeme := self.accept(*kinds):
            return lexeme
        seen = "the end" if self.lookahead.kind == "end" else quote(self.lookahead.text)
        raise self.error(f"expected {description}, found {seen}", self.lookahead)

    def error(self, message: str, lexeme: Lexeme) -> QueryError:
        return QueryError(message, self.text, lexeme.offset)

    def next_two_are(self, first: str, second: str) -> bool:
        return self.lookahead.kind == first and self.lexemes[self.position + 1].kind == second

    def parse_clause(self) -> Clause:
        self.predicates = []
        self.capture_names = set()
        self.part_count = 0
        first = self.lookahead
        pattern = self.parse_pattern(0)
        if pattern.anchored or (pattern.head.kind == "(" and len(pattern.parts) == 1):
            raise self.error('a "." needs a parent or a sibling, as in (_ . (kind))', first)
        while self.next_two_are("(", "predicate"):
            self.predicates.append(self.parse_predicate())
        for predicate in self.predicates:
            for argument in predicate.arguments:
                if argument.kind == "capture" and argument.text not in self.capture_names:
                    raise self.error(f"this pattern has no capture @{argument.text}", argument)
        return Clause(pattern, self.predicates)

    def parse_pattern(self, depth: int) -> Pattern:
        self.part_count += 1
        if depth > MAX_NESTING or self.part_count > MAX_PARTS:
            limit = f"{MAX_NESTING} levels and {MAX_PARTS} parts"
            raise self.error(f"this pattern is past the limit of {limit}", self.lookahead)
        field = None
        if self.next_two_are("name", ":"):
            field = self.accept("name")
            self.accept(":")

        first = self.expect('a pattern, such as (kind) or "text"', "(", "[", "string", "name")
        if first.kind == "[":
            primary = self.parse_choice(first, depth)
        elif first.kind == "(":
            primary = self.parse_parenthesized(first, depth)
        elif first.kind == "name" and first.text == "_":
            primary = Pattern(first._replace(kind="any"))
        else:
            primary = Pattern(first)

        # A pattern in extra brackets may have a field, a quantifier and captures already.
        quantifier = self.accept("?", "*", "+")
        captures = list(primary.captures)
        while capture := self.accept("capture"):
            captures.append(capture.text)
        self.capture_names.update(captures)
        if primary.head.kind == "(" and (field or quantifier or captures):
            raise self.error("a run of siblings takes no field, repeat or capture", first)
        if field and primary.field:
            raise self.error("this pattern has a field already", primary.field)
        # Two different quantifiers, as in `((x)+)?`, together allow any count.
        quantifiers = {primary.quantifier, quantifier.text if quantifier else ""} - {""}
        return evolve(
            primary,
            field=field or primary.field,
            quantifier="*" if len(quantifiers) > 1 else "".join(quantifiers),
            captures=tuple(captures),
        )

    def parse_choice(self, opener: Lexeme, depth: int) -> Pattern:
        """Reads what follows a `[`."""
        options = [self.parse_pattern(depth + 1)]
        while not self.accept("]"):
            options.append(self.parse_pattern(depth + 1))
        if any(option.quantifier or option.head.kind == "(" for option in options):
            raise self.error("each option of a choice must match one node", opener)
        if any(option.anchored for option in options):
            raise self.error('a "." goes before the choice, not inside an option', opener)
        return Pattern(opener, tuple(options))

    def parse_parenthesized(self, opener: Lexeme, depth: int) -> Pattern:
        """Reads what follows a `(`: a kind and its children, a run of siblings, or one pattern."""
        head = self.accept("name") or opener
        parts = []
        absent_fields: list[Lexeme] = []
        after_anchor = False
        while not self.accept(")"):
            if self.lookahead.kind == "end":
                raise self.error('this "(" is never closed', opener)
            if self.accept("."):
                after_anchor = True
            elif self.accept("!"):
                absent_fields.append(self.expect("a field", "name"))
            elif self.next_two_are("(", "predicate"):
                self.predicates.append(self.parse_predicate())
            else:
                part = self.parse_pattern(depth + 1)
                # A run of siblings inside another pattern is replaced by all that it holds.
                is_run = part.head.kind == "("
                first, *rest = part.parts if is_run else (part,)
                parts += [evolve(first, anchored=after_anchor or first.anchored), *rest]
                after_anchor = is_run and part.anchored_at_end
                absent_fields += part.absent_fields if is_run else ()
        if head is opener and len(parts) < 2:
            if not parts:
                raise self.error("expected a kind or a pattern inside these brackets", opener)
            if absent_fields:
                message = "a !field goes inside the brackets of a kind, as in (kind !field)"
                raise self.error(message, absent_fields[0])
            if not after_anchor:
                return parts[0]
        return Pattern(head, tuple(parts), tuple(absent_fields), anchored_at_end=after_anchor)

    def parse_predicate(self) -> Predicate:
        self.accept("(")
        head = self.expect("a predicate", "predicate")
        arguments = []
        while not self.accept(")"):
            arguments.append(self.expect('a capture, a string or ")"', "capture", "string", "name"))
        name = head.text[1:].removesuffix("?")
        operator = name.removeprefix("not-")
        if operator not in _OPERATORS:
            known = ", ".join(f"#{other}?" for other in _OPERATORS)
            raise self.error(
                f"there is no {head.text}; there are {known}, each also with not-", head
            )
        too_many = operator in ("eq", "match") and len(arguments) > 2
        if len(arguments) < 2 or too_many or arguments[0].kind != "capture":
            raise self.error(f"{head.text} takes a capture, then what to hold it against", head)
        for operand in arguments[1:]:
            if operand.kind == "capture" and operator not in ("eq", "any-of"):
                wanted = "a regular expression in quotes" if operator == "match" else "kinds"
                raise self.error(f"{head.text} takes {wanted} here, not a capture", operand)
        if operator == "match":
            _, expression = arguments
            try:
                re.compile(expression.text)
            except (re.error, RecursionError, OverflowError, ValueError) as error:
                raise self.error(f"bad regular expression: {error}", expression) from None
        return Predicate(operator, negated=name != operator, arguments=tuple(arguments))
