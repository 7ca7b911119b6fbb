"""Brings the tables of a parser that an earlier release saved up to the current layout.

A migration works on the container's JSON, before anything is decoded or validated. It is better
than a rebuild from the saved grammar, which is slow and may pass a limit that each of the original
files kept.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit._copied import storage

# Layout 2 only renamed things. For each class of layout 1: its new name, and its renamed fields.
_RENAMED_IN_LAYOUT_2: dict[str, tuple[str, dict[str, str]]] = {
    "Parts": (
        "CompiledParser",
        {"program": "tables", "lexer": "lexer_plugin", "spec": "lexer_spec"},
    ),
    "Program": (
        "ParserTables",
        {
            "table": "parse_table",
            "labels": "textbook_names",
            "starts": "start_rules",
            "contexts": "lexer_contexts",
            "recovery_terminal": "error_token",
        },
    ),
    "Table": (
        "ParseTable",
        {
            "terminals": "terminal_count",
            "starts": "start_count",
            "lefts": "left_sides",
            "lengths": "right_lengths",
            "offsets": "right_offsets",
            "rights": "right_sides",
        },
    ),
    "Shapes": (
        "TreeShapes",
        {
            "hides": "has_hidden_fields",
            "modes": "production_shapes",
            "makes": "production_kinds",
            "label_places": "label_positions",
            "labels": "label_fields",
        },
    ),
    "TerminalFacts": ("TerminalInfo", {"own_name": "grammar_name", "shown": "display"}),
    "RecoveryFacts": (
        "RecoveryTables",
        {
            "terminators": "ends_construct",
            "layout": "indentation_terminals",
            "costs": "cheapest_costs",
            "cheapest": "cheapest_productions",
            "kernels": "kernel_items",
        },
    ),
}


def migrate(container: storage.Container) -> None:
    """Changes the container in place. One of the current layout, or an unknown one, is left alone."""
    with storage.malformed_as_error():
        parts = container.head["parts"]
        if parts["layout"] == 1:
            parts["parser"] = _rename(parts.pop("parts"))
            parts["layout"] = 2
        if parts["layout"] == 2:
            _number_states(container, _tables(parts)["parse_table"]["ParseTable"])
            parts["layout"] = 3
        if parts["layout"] == 3:
            _tables(parts)["copied_states"] = []
            for terminal in _tables(parts)["terminals"]:
                terminal["TerminalInfo"]["ignores_case"] = False
            parts["layout"] = 4


def _tables(parts: dict[str, Any]) -> Any:
    return parts["parser"]["CompiledParser"]["tables"]["ParserTables"]


def _number_states(container: storage.Container, table: dict[str, Any]) -> None:
    """Until layout 3, each state had a row of its own, and a move named a state by that row's start."""
    width = table["width"]
    moves = container.decode(table["moves"])
    row_starts = array("i", range(0, len(moves), width))
    numbered = array("i", [move // width if move > 0 else move for move in moves])
    table["moves"] = container.add_array(numbered)
    table["row_starts"] = container.add_array(row_starts)
    table["own_moves"] = container.add_array(array("i", [0]) * len(row_starts))


def _rename(value: Any) -> Any:
    if isinstance(value, list):
        return [_rename(each) for each in value]
    if not isinstance(value, dict):
        return value
    [(tag, fields)] = value.items()
    if tag not in _RENAMED_IN_LAYOUT_2:
        return value
    class_name, new_names = _RENAMED_IN_LAYOUT_2[tag]
    return {class_name: {new_names.get(name, name): _rename(each) for name, each in fields.items()}}
