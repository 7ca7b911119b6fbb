"""Fills the tables that say what node each production makes, and how its children are labelled."""

from __future__ import annotations

from array import array
from itertools import accumulate

from lrkit.diagnostics.errors import grammar_error
from lrkit.grammar.ast import HIDDEN_LABEL, Shape
from lrkit.grammar.fields import MANY, Fields
from lrkit.grammar.model import PUNCTUATION, Grammar
from lrkit.tables.shapes import (
    COLLAPSE,
    ERROR_KIND,
    FIRST_FIELD,
    MAX_NAMES,
    NODE,
    PASS_THROUGH,
    SPLICE,
    Field,
    TreeShapes,
)


def describe(grammar: Grammar) -> TreeShapes:
    def check_count(names: int) -> None:
        if names > MAX_NAMES:
            message = f"the grammar has more kinds or labels than the limit of {MAX_NAMES:,}"
            raise grammar_error("limit", message, grammar.span)

    labels = [label for production in grammar.productions for label in production.labels]
    fields = list(dict.fromkeys([None, PUNCTUATION, HIDDEN_LABEL, *labels]))
    check_count(len(fields))
    analysed = Fields(grammar)
    by_kind = analysed.of_kinds()
    productions, names, starts = grammar.productions, grammar.names, len(grammar.starts)
    # A root is needed even where the start rule leaves none.
    made = [*grammar.starts, *(grammar.kind(p) for p in productions[starts:])]
    spliced = [names[p.right[0]] for p in productions[:starts] if p.right[0] in analysed.spliced]
    nodes = list(dict.fromkeys([ERROR_KIND, *by_kind, *spliced]))
    kind_numbers = {kind: number for number, kind in enumerate(nodes, len(grammar.terminals))}
    check_count(len(grammar.terminals) + len(nodes))
    field_numbers = {label: number for number, label in enumerate(fields)}
    codes = {Shape.NODE: NODE, Shape.SPLICE: SPLICE, Shape.COLLAPSE: COLLAPSE}
    placed = [{i: label for i, label in enumerate(p.labels) if label} for p in productions]
    modes = [codes[grammar.rule(p.right[0]).shape] for p in productions[:starts]]
    modes += [
        PASS_THROUGH if analysed.is_idle(p) else codes[grammar.shape(p)]
        for p in productions[starts:]
    ]

    def named(symbols: frozenset[int] | set[int]) -> tuple[str, ...]:
        return tuple(names[symbol] for symbol in sorted(symbols))

    def schema(kind: str) -> tuple[Field, ...]:
        counts = by_kind.get(kind, {}).items()
        return tuple((name, c.most == MANY, not c.least, named(c.symbols)) for name, c in counts)

    return TreeShapes(
        kinds=(*(terminal.alias or terminal.name for terminal in grammar.terminals), *nodes),
        fields=(*[None] * FIRST_FIELD, *fields[FIRST_FIELD:]),
        schema=(*[()] * len(grammar.terminals), *map(schema, nodes)),
        unions={
            names[rule]: (tuple(kinds), named(symbols))
            for rule, (kinds, symbols) in analysed.of_rules().items()
        },
        has_hidden_fields=HIDDEN_LABEL in labels,
        production_shapes=array("i", modes),
        production_kinds=array(
            "i", [kind_numbers.get(kind, len(grammar.terminals)) for kind in made]
        ),
        label_offsets=array("i", accumulate(map(len, placed), initial=0)),
        label_positions=array("i", [place for each in placed for place in each]),
        label_fields=array(
            "i", [field_numbers[label] for each in placed for label in each.values()]
        ),
    )
