"""States share the rows of the parse table. That must change its size and nothing else."""

import random

import pytest

import lrkit
from lrkit.generator import parser_tables
from lrkit.tables.validation import validate
from tests.damage import FAULTS, damaged
from tests.lrkit.recovery_checks import layout

KEYWORDS = [f"k{number}" for number in range(2100)]


@pytest.mark.parametrize("after", ["", "NAME", "value"])
def test_many_keywords_need_few_rows(after, tmp_path):
    options = " | ".join(f'"{keyword}" {after}' for keyword in KEYWORDS)
    grammar = (
        f'%skip " "\ns: (item | "(" value ")")* ; item: {options} ; value: NAME ; NAME = /[a-z]/ ;'
    )
    lrkit.loads(grammar).save(tmp_path / "saved")
    parser = lrkit.load(tmp_path / "saved")
    table = parser._tables.parse_table
    assert table.state_count > len(KEYWORDS) and len(table.moves) < 20 * table.width
    items = [f"{keyword} x" if after else keyword for keyword in KEYWORDS[::7]]
    assert [node.text for node in parser.parse(" ".join(items)).find("item")] == items


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ("json", '{"a": [1, {"b": null}, []], "c": {}}'),
        ("c", "typedef int T; T f(T a) { for (T i = 0; i < a; i++) if (a) return (T) -i; }"),
        (
            '%skip " "\ns: x* ; ?x: y ";" | error ";" ; ?y: z | y "+" z ; ?z: "n" | "(" y ")" ;',
            "n + ( n + ( n ) ) ; ( ( n ) + n ) ; n ;",
        ),
    ],
)
def test_shifts_and_gotos_may_be_own_moves(grammar, text, monkeypatch):
    load = lrkit.loads if ":" in grammar else lrkit.load
    usual = load(grammar)
    monkeypatch.setattr(parser_tables, "_WIDE_TABLE", 0)
    wide = load(grammar)
    assert max(wide._tables.parse_table.own_moves) > 0 >= max(usual._tables.parse_table.own_moves)
    validate(wide._tables)
    chance, tokens = random.Random(0), usual.tokenize(text)
    for fault in FAULTS * 10:
        faulty = damaged(text, tokens, fault, chance)
        first, second = (parser.parse(faulty, recover=True) for parser in (usual, wide))
        assert (layout(first), first.errors) == (layout(second), second.errors)
