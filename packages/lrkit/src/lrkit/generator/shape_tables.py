"""Fills the tables that say what node each production makes, and how its children are labelled.

`lrkit.grammar.fields` works out the fields of each kind of node. This module numbers the kinds and
the fields, and lays them out as `lrkit.tables.shapes` describes.
"""

from __future__ import annotations

from array import array

from lrkit.diagnostics.errors import grammar_error
from lrkit.grammar.ast import HIDDEN_LABEL, Shape
from lrkit.grammar.fields import MANY, FieldAnalysis
from lrkit.grammar.model import PUNCTUATION_LABEL, Grammar, members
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

_SHAPE_CODES = {Shape.NODE: NODE, Shape.SPLICE: SPLICE, Shape.COLLAPSE: COLLAPSE}


def build_tree_shapes(grammar: Grammar) -> TreeShapes:
    terminal_count = len(grammar.terminals)
    augmented = grammar.productions[: len(grammar.starts)]
    ordinary = grammar.productions[len(grammar.starts) :]
    start_symbols = [production.right[0] for production in augmented]

    # The first three labels get the numbers UNLABELLED, SKIPPED and HIDDEN.
    used_labels = [label for production in grammar.productions for label in production.labels]
    labels = list(dict.fromkeys([None, PUNCTUATION_LABEL, HIDDEN_LABEL, *used_labels]))
    _check_name_count(grammar, len(labels))
    field_numbers = {label: number for number, label in enumerate(labels)}

    field_analysis = FieldAnalysis(grammar)
    fields_by_kind = field_analysis.fields_by_kind()
    # A tree needs a root even if its start rule is spliced, so such a rule gets a kind too.
    root_kinds = [
        grammar.names[symbol]
        for symbol in start_symbols
        if symbol in field_analysis.spliced_children
    ]
    node_kinds = list(dict.fromkeys([ERROR_KIND, *fields_by_kind, *root_kinds]))
    _check_name_count(grammar, terminal_count + len(node_kinds))
    kind_numbers = {kind: number for number, kind in enumerate(node_kinds, terminal_count)}

    # An augmented production has the shape and the name of its start rule.
    shapes = [_SHAPE_CODES[grammar.rule(symbol).shape] for symbol in start_symbols]
    kinds = list(grammar.starts)
    for production in ordinary:
        if field_analysis.is_pass_through(production):
            shapes.append(PASS_THROUGH)
        else:
            shapes.append(_SHAPE_CODES[grammar.shape(production)])
        kinds.append(grammar.kind(production))
    # A production that never makes a node may have no numbered kind. Its entry is only a filler.
    production_kinds = [kind_numbers.get(kind, kind_numbers[ERROR_KIND]) for kind in kinds]

    label_offsets = array("i", [0])
    label_positions = array("i")
    label_fields = array("i")
    for production in grammar.productions:
        for position, label in enumerate(production.labels):
            if label:
                label_positions.append(position)
                label_fields.append(field_numbers[label])
        label_offsets.append(len(label_positions))

    token_kinds, symbol_names = _token_kinds_and_symbol_names(grammar)
    schema: list[tuple[Field, ...]] = [() for _ in grammar.terminals]
    for kind in node_kinds:
        fields = []
        for name, (least, most, symbols) in fields_by_kind.get(kind, {}).items():
            is_list = most == MANY
            is_optional = least == 0
            fields.append((name, is_list, is_optional, _names(symbol_names, symbols)))
        schema.append(tuple(fields))

    return TreeShapes(
        kinds=(*token_kinds, *node_kinds),
        fields=(*[None] * FIRST_FIELD, *labels[FIRST_FIELD:]),
        schema=tuple(schema),
        unions={
            grammar.names[rule]: (tuple(results.kinds), _names(symbol_names, results.symbols))
            for rule, results in field_analysis.results_by_rule.items()
        },
        has_hidden_fields=HIDDEN_LABEL in used_labels,
        production_shapes=array("i", shapes),
        production_kinds=array("i", production_kinds),
        label_offsets=label_offsets,
        label_positions=label_positions,
        label_fields=label_fields,
    )


def _check_name_count(grammar: Grammar, count: int) -> None:
    if count > MAX_NAMES:
        message = f"the grammar has more kinds or labels than the limit of {MAX_NAMES:,}"
        raise grammar_error("limit", message, grammar.span)


def _token_kinds_and_symbol_names(grammar: Grammar) -> tuple[list[str], list[str]]:
    """The kind of each terminal, and the name by which the schema refers to each symbol.

    A literal is called by its text. If a token has that name, as with `"INT" INT`, the literal gets
    quotes in both. If a rule has it, it gets them only in the schema, since a node is not a token.
    """
    named_tokens = {each.name for each in grammar.terminals if each.name == each.spelling}
    rules = {rule.name for rule in grammar.rules}
    kinds = []
    names = list(grammar.names)
    for number, terminal in enumerate(grammar.terminals):
        kinds.append(terminal.alias or terminal.name)
        if terminal.name != terminal.spelling and terminal.name in named_tokens:
            names[number] = f'"{terminal.name}"'
            kinds[number] = terminal.alias or names[number]
        elif terminal.name in rules:
            names[number] = f'"{terminal.name}"'
    return kinds, names


def _names(symbol_names: list[str], symbols: int) -> tuple[str, ...]:
    return tuple([symbol_names[symbol] for symbol in members(symbols)])
