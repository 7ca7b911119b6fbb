"""What the productions mean for a tree: kinds of node, their fields, and what leaves no node."""

from __future__ import annotations

from array import array
from itertools import accumulate
from typing import TYPE_CHECKING

from attrs import frozen

if TYPE_CHECKING:
    from lrkit.grammar.model import Grammar

NODE, SPLICE, COLLAPSE = 0, 1, 2
IDLE = 3  # the production's one symbol stands for it, unchanged

# The field numbers that name no field. Only the first gives way to an outer label.
UNLABELLED, PASSED_OVER, HIDDEN = 0, 1, 2
FIRST_FIELD = 3

ERROR_KIND = "$error"
MAX_NAMES = 65_535  # kinds and fields are stored in two bytes

# A name, whether it is a list, whether it may be absent, and the rules and tokens that it holds.
Field = tuple[str, bool, bool, tuple[str, ...]]


@frozen
class Shapes:
    kinds: tuple[str, ...]  # the terminals, then the error node, then the other nodes
    fields: tuple[str | None, ...]
    schema: tuple[tuple[Field, ...], ...]  # by kind
    unions: dict[str, tuple[tuple[str, ...], tuple[str, ...]]]  # rule ▶ kinds, symbols in its place
    hides: bool
    # By production.
    modes: array[int]
    makes: array[int]  # a kind
    label_offsets: array[int]  # into the two below
    # By label.
    label_places: array[int]  # in the production's right side
    labels: array[int]


def describe(grammar: Grammar) -> Shapes:
    from lrkit.diagnostics import grammar_error
    from lrkit.grammar.fields import MANY, Fields
    from lrkit.grammar.model import PUNCTUATION
    from lrkit.grammar.syntax import HIDDEN_LABEL, Shape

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
        IDLE if analysed.is_idle(p) else codes[grammar.shape(p)] for p in productions[starts:]
    ]

    def named(symbols: frozenset[int] | set[int]) -> tuple[str, ...]:
        return tuple(names[symbol] for symbol in sorted(symbols))

    def schema(kind: str) -> tuple[Field, ...]:
        counts = by_kind.get(kind, {}).items()
        return tuple((name, c.most == MANY, not c.least, named(c.symbols)) for name, c in counts)

    return Shapes(
        kinds=(*(terminal.alias or terminal.name for terminal in grammar.terminals), *nodes),
        fields=(*[None] * FIRST_FIELD, *fields[FIRST_FIELD:]),
        schema=(*[()] * len(grammar.terminals), *map(schema, nodes)),
        unions={
            names[rule]: (tuple(kinds), named(symbols))
            for rule, (kinds, symbols) in analysed.of_rules().items()
        },
        hides=HIDDEN_LABEL in labels,
        modes=array("i", modes),
        makes=array("i", [kind_numbers.get(kind, len(grammar.terminals)) for kind in made]),
        label_offsets=array("i", accumulate(map(len, placed), initial=0)),
        label_places=array("i", [place for each in placed for place in each]),
        labels=array("i", [field_numbers[label] for each in placed for label in each.values()]),
    )
