"""Expands templates.

A template is pasted in where it is used, so it cannot cause a conflict that the same text would
not. Only one that makes nodes of its own, or uses itself, has to become a rule.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from attrs import evolve

from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.grammar.ast import (
    Choice,
    Expression,
    Labelled,
    Name,
    Prec,
    Repeat,
    RuleDefinition,
    Sequence,
    Shape,
    choice,
    show,
)
from lrkit.grammar.digraph import propagate

MAX_DEPTH = 100  # of an expression, with its templates pasted in
MAX_SIZE = 500_000  # symbols and operators in the whole grammar, likewise


def parts(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Sequence(inner) | Choice(inner) | Name(arguments=inner):
            return inner
        case Repeat(body) | Labelled(_, body):
            return (body,)
    return ()


def walk(node: Expression) -> Iterator[Expression]:
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(parts(node))


def rebuild(node: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """The node with `change` applied to each of its parts."""
    match node:
        case Sequence(inner) | Choice(inner):
            return type(node)(tuple(map(change, inner)))
        case Repeat(body) | Labelled(_, body):
            return evolve(node, body=change(body))
        case Name(arguments=inner) if inner:
            return evolve(node, arguments=tuple(map(change, inner)))
    return node


class Expander:
    def __init__(self, rules: list[RuleDefinition]) -> None:
        self.templates = {rule.name: rule for rule in rules if rule.parameters}
        self.used: set[str] = set()
        self.instances: dict[Name, str] = {}
        self.pending: list[tuple[RuleDefinition, dict[str, Expression]]] = [
            (rule, {}) for rule in rules if not rule.parameters
        ]
        self.size = 0
        self.names: set[str] = set()  # of the instances
        self.pasted = set(self._fit_to_paste())

    def _fit_to_paste(self) -> Iterator[str]:
        numbers = {name: number for number, name in enumerate(self.templates)}
        uses = [
            [
                numbers[node.name]
                for alternative in template.alternatives
                for node in walk(alternative.body)
                if isinstance(node, Name) and node.name in numbers
            ]
            for template in self.templates.values()
        ]
        reached = propagate(uses, [sum({1 << number for number in used}) for used in uses])
        for number, template in enumerate(self.templates.values()):
            plain = not any(alternative.alias for alternative in template.alternatives)
            if plain and template.shape is Shape.SPLICE and not reached[number] >> number & 1:
                yield template.name

    def expand_all(self) -> list[RuleDefinition]:
        rules = []
        for rule, bindings in self.pending:  # grows as instances are found
            alternatives = tuple(
                evolve(each, body=self._expand(each.body, bindings, 0, each.span))
                for each in rule.alternatives
            )
            rules.append(evolve(rule, alternatives=alternatives))
        return rules

    def _expand(
        self, node: Expression, bindings: Mapping[str, Expression], depth: int, span: Span
    ) -> Expression:
        self.size += 1
        if depth > MAX_DEPTH or self.size > MAX_SIZE:
            limit = f"{MAX_DEPTH} levels" if depth > MAX_DEPTH else f"{MAX_SIZE:,} symbols"
            raise grammar_error("limit", f"this expands past the limit of {limit}", span)
        if isinstance(node, Prec) and isinstance(node.symbol, Name):
            bound = bindings.get(node.symbol.name, node.symbol)
            return node if parts(bound) else Prec(bound)  # type: ignore[arg-type]
        if isinstance(node, Name) and node.name in bindings:
            bound = bindings[node.name]
            if not node.arguments:
                return self._expand(bound, {}, depth + 1, span)
            if isinstance(bound, Name):
                node = evolve(node, name=bound.name)
        if not isinstance(node, Name) or not node.arguments:
            return rebuild(node, lambda part: self._expand(part, bindings, depth + 1, span))
        template = self._template_for(node)
        arguments = [self._expand(each, bindings, depth + 1, span) for each in node.arguments]
        inner = dict(zip(template.parameters, arguments, strict=True))
        if template.name in self.pasted:
            body = choice([alternative.body for alternative in template.alternatives])
            return self._expand(body, inner, depth + 1, span)
        use = evolve(node, arguments=tuple(arguments))
        if use not in self.instances:
            name = show(use)
            if name.count("<") > MAX_DEPTH or len(name) > 10_000:
                raise grammar_error("limit", f"the template {node.name} expands without end", span)
            while name in self.names:  # the same but for labels
                name = name[:-1] + " >"
            self.instances[use] = name
            self.names.add(name)
            self.pending.append((evolve(template, name=name, parameters=()), inner))
        return Name(self.instances[use], node.span)

    def _template_for(self, use: Name) -> RuleDefinition:
        template = self.templates.get(use.name)
        if template is None:
            message = f"{use.name} is not a template{did_you_mean(use.name, self.templates)}"
            raise grammar_error("undefined-symbol", message, use.span)
        if len(template.parameters) != len(use.arguments):
            wanted = f"{use.name}<{', '.join(template.parameters)}>"
            message = f"{wanted} is given {len(use.arguments)} argument(s)"
            raise grammar_error("template", message, use.span)
        self.used.add(use.name)
        return template
