"""Checks the names in a clause against a schema, and prepares the clause for the kernels."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import compress
from typing import NamedTuple

from treekit.core.schema import ERROR_KIND, Schema, did_you_mean
from treekit.query.fit_kernel import ResolvedPattern
from treekit.query.parser import Clause, Lexeme, Pattern, Predicate, QueryError
from treekit.query.predicates import Comparison, NodeTest, compares_captures

# These names have a special meaning in a pattern, unless the grammar has a kind of that name.
MISSING = "MISSING"
ERROR = "ERROR"


class ResolvedClause(NamedTuple):
    """All that a `Search` needs to know of a clause."""

    pattern: ResolvedPattern
    is_list: dict[str, bool]  # For each capture, whether it is under a `*` or a `+`.
    comparisons: list[Comparison]
    compared: set[int]  # The captures that the comparisons read.
    named_kinds: bytes  # A mask.
    part_count: int  # This counts the outermost pattern too.
    capture_count: int  # A name counts each time that it is written.


class Resolver:
    """Resolves one clause for one schema.

    Attributes:
        query_text: The text of the query, for messages.
        orders: The number of each pattern, in the order of the text.
        numbers: The number of each capture's name.
        sites: For each capture, the orders of the patterns that have it.
        tests: For each capture, the predicates that test its nodes one by one.
    """

    def __init__(self, query_text: str, schema: Schema, clause: Clause) -> None:
        self.query_text = query_text
        self.schema = schema
        self.clause = clause
        patterns = list(_preorder(clause.pattern, in_repeat=False))
        self.orders = {pattern: order for order, (pattern, _) in enumerate(patterns)}
        self.is_list = {name: repeats for each, repeats in patterns for name in each.captures}
        self.numbers = {name: number for number, name in enumerate(self.is_list)}
        self.sites: list[list[int]] = [[] for _ in self.numbers]
        for pattern, order in self.orders.items():
            for name in pattern.captures:
                self.sites[self.numbers[name]].append(order)
        self.tests: list[list[NodeTest]] = [[] for _ in self.numbers]
        self.comparisons: list[Comparison] = []
        self.compared: set[int] = set()
        token_kinds = schema.kinds[: schema.token_kind_count]
        named_tokens = bytes([kind not in schema.literals for kind in token_kinds])
        self.named_kinds = named_tokens.ljust(len(schema.kinds), b"\1")

    def resolve(self) -> ResolvedClause:
        """Raises `QueryError` if the clause names a kind or a field that the grammar lacks."""
        for predicate in self.clause.predicates:
            self._add_predicate(predicate)
        return ResolvedClause(
            self._resolve_pattern(self.clause.pattern),
            self.is_list,
            self.comparisons,
            self.compared,
            self.named_kinds,
            part_count=len(self.orders),
            capture_count=sum(map(len, self.sites)),
        )

    def _add_predicate(self, predicate: Predicate) -> None:
        subject = self.numbers[predicate.arguments[0].text]
        if not compares_captures(predicate):
            self.tests[subject].append(NodeTest(predicate, self._kinds_named))
            return
        operands = predicate.arguments[1:]
        others = tuple(self.numbers[each.text] for each in operands if each.kind == "capture")
        strings = tuple(each.text for each in operands if each.kind != "capture")
        last_order = max(self.sites[capture][-1] for capture in (subject, *others))
        self.comparisons.append(Comparison(subject, others, strings, predicate.negated, last_order))
        self.compared.update((subject, *others))

    def _resolve_pattern(self, pattern: Pattern) -> ResolvedPattern:
        result = ResolvedPattern()
        any_field = b"\1" * len(self.schema.field_names)
        result.fields = self._field_mask([pattern.field]) if pattern.field else any_field
        absent = pattern.absent_fields
        result.absent_fields = self._field_mask(absent) if absent else None
        parts = tuple(map(self._resolve_pattern, pattern.parts))
        result.order = self.orders[pattern]
        result.optional = pattern.optional
        result.repeats = pattern.repeats
        result.anchored = pattern.anchored
        result.anchored_at_end = pattern.anchored_at_end
        result.parts = parts
        self._resolve_head(pattern, result)

        result.captures = tuple(self.numbers[name] for name in pattern.captures)
        result.tests = tuple(test.holds for each in result.captures for test in self.tests[each])
        result.is_capturing = bool(result.captures) or any(part.is_capturing for part in parts)
        result.is_compared = not self.compared.isdisjoint(result.captures) or any(
            part.is_compared for part in parts
        )
        ends = [number + 1 for number, part in enumerate(result.parts) if part.is_capturing]
        result.capture_end = max(ends, default=0)
        certain = {capture for capture in result.captures if len(self.sites[capture]) == 1}
        for part in () if result.is_choice else result.parts:
            if not (part.optional or part.repeats):
                certain |= part.certain
        result.certain = frozenset(certain)
        result.joins = tuple(self._joins(result.certain))
        return result

    def _resolve_head(self, pattern: Pattern, result: ResolvedPattern) -> None:
        """Sets what the node itself must be."""
        head = pattern.head
        kinds = self.schema.kinds
        result.kinds = b"\1" * len(kinds)
        result.text = None
        result.is_choice = head.kind == "["
        result.needs_missing = (
            head.kind == "name" and head.text == MISSING and self._is_free(MISSING)
        )
        if result.is_choice:
            result.kinds = bytes(map(any, zip(*[each.kinds for each in result.parts], strict=True)))
        elif result.needs_missing:
            # In `(MISSING ";")`, the parts name the kinds that the token may have.
            if not pattern.lists_only_kinds:
                message = 'MISSING takes only kinds of token, as in (MISSING ";" NAME) @name'
                raise QueryError(message, self.query_text, head.offset)
            if pattern.parts:
                result.kinds = _mask(kinds, {part.head.text for part in pattern.parts})
            result.parts = ()
        elif head.kind == "string":
            result.kinds = (b"\1" * self.schema.token_kind_count).ljust(len(kinds), b"\0")
            result.text = head.text
            result.literal_kinds = _mask(
                kinds, self.schema.literals & {head.text, f'"{head.text}"'}
            )
        elif head.kind == "name":
            result.kinds = self.named_kinds if head.text == "_" else self._kind_mask(head)

    def _joins(self, certain: frozenset[int]) -> Iterator[tuple[int, int, int]]:
        """The equalities between one of these captures and another. See `Search._join`."""
        for subject, operands, strings, negated, _ in self.comparisons:
            if len(operands) == 1 and not strings and not negated:
                for capture, other in (subject, operands[0]), (operands[0], subject):
                    if capture in certain:
                        yield capture, other, self.sites[other][-1]

    def _field_mask(self, fields: Iterable[Lexeme]) -> bytes:
        known = self.schema.field_names
        for field in fields:
            if field.text not in known:
                self._refuse_unknown("field", field, tuple(filter(None, known)))
        return _mask(known, {field.text for field in fields})

    def _kinds_named(self, name: Lexeme) -> frozenset[str]:
        return frozenset(compress(self.schema.kinds, self._kind_mask(name)))

    def _kind_mask(self, name: Lexeme) -> bytes:
        """The kinds that a name stands for: a kind, all that a rule can give, or the error kind."""
        schema = self.schema
        if name.text == ERROR and self._is_free(ERROR):
            return _mask(schema.kinds, [ERROR_KIND])
        numbers = set(schema.kind_numbers(name.text))
        if not numbers:
            self._refuse_unknown("kind", name, (*schema.kinds, *schema.unions))
        return bytes(map(numbers.__contains__, range(len(schema.kinds))))

    def _is_free(self, name: str) -> bool:
        """Whether the grammar leaves a name its special meaning. A keyword is written in quotes."""
        return self.schema.kinds.count(name) <= (name in self.schema.literals)

    def _refuse_unknown(self, noun: str, name: Lexeme, known: tuple[str, ...]) -> None:
        """Raises an error, unless the schema is incomplete and so may simply lack the name."""
        if self.schema.complete:
            message = f"the grammar has no {noun} {name.text}{did_you_mean(name.text, known)}"
            raise QueryError(message, self.query_text, name.offset)


def _preorder(pattern: Pattern, in_repeat: bool) -> Iterator[tuple[Pattern, bool]]:
    """A pattern and all those inside it, each with whether it is under a `*` or a `+`."""
    yield pattern, in_repeat
    for part in pattern.parts:
        yield from _preorder(part, in_repeat or part.repeats)


def _mask(names: Iterable[str | None], wanted: Collection[str]) -> bytes:
    return bytes(map(wanted.__contains__, names))
