"""The fuzzing targets on seeded inputs, which needs no atheris, and the faults that they have found."""

from array import array
from random import Random

import pytest
from attrs import evolve

import lexkit._copied.storage
import lrkit
import lrkit._copied.storage
import treekit
from lrkit.store import saved
from tests.fuzz import samples, targets
from tests.fuzz.mutation import mutate
from tests.fuzz.repacking import EDIT, ODD_VALUES, count_fields


@pytest.mark.parametrize("runs", [25, pytest.param(300, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", targets.TARGETS)
def test_changed_input_is_taken_or_refused_clearly(name, runs):
    random, seeds = Random(f"{name} {runs}"), targets.seeds_of(name)
    for _ in range(runs):
        targets.run(name, mutate(random, random.choice(seeds), seeds))


@pytest.mark.parametrize(
    ("format", "text"),
    [(f, text) for f, texts in samples.GRAMMARS.items() for text in texts],
    ids=lambda each: each[:5],
)
@pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")
def test_the_sample_grammars_build(format, text):
    """Else their changed forms would never get past the reader."""
    assert lrkit.loads(text, format, allow_conflicts=True).schema["nodes"]


@pytest.mark.slow
@pytest.mark.parametrize("number", [0, 1])
@pytest.mark.parametrize("name", ["saved-parser", "lexer-cache"])
def test_any_stored_field_may_hold_any_type(name, number):
    if name == "saved-parser":
        fields = count_fields(lrkit._copied.storage, targets.saved_bytes(number))
    else:
        fields = count_fields(lexkit._copied.storage, targets.cache_entry("lexkit", number)[1])
    for field in range(fields):
        for value in (-1, 2**70, 1.5, None, "a", [0], [[]]):
            targets.run(name, bytes([number]) + EDIT.pack(0, field, field, ODD_VALUES.index(value)))


def load_changed(tmp_path, change):
    """A saved parser with a right checksum, whose tables have been changed."""
    path = tmp_path / "changed"
    lrkit.loads('%skip " "\ns: t "b" ;\nt: u ;\nu: "a" | t ;', allow_conflicts=True).save(path)
    found = saved.read(path.read_bytes(), "changed")
    saved.write(path, found.grammar, found.name, change(found.compiled))
    return lrkit.load(path)


def in_tables(part, **changes):
    def change(compiled):
        changed = evolve(getattr(compiled.tables, part), **changes)
        return evolve(compiled, tables=evolve(compiled.tables, **{part: changed}))

    return change


def cheapest_in_a_circle(compiled):
    """Of a rule's productions, the last is called its cheapest: u is spelt as t, and t as u."""
    cheapest = array("i", compiled.tables.recovery.cheapest_productions)
    for production, left in enumerate(compiled.tables.parse_table.left_sides):
        cheapest[left] = production
    return in_tables("recovery", cheapest_productions=cheapest)(compiled)


@pytest.mark.parametrize(
    "change",
    [
        in_tables("recovery", indentation_terminals=0),
        in_tables("recovery", indentation_terminals=(2, 3, 99)),
        in_tables("recovery", openers=(1.5,) * 4),
        in_tables("shapes", fields=(7, None, None)),
        in_tables("shapes", unions={"s": 1}),
        lambda compiled: evolve(
            compiled, lexer_spec={**compiled.lexer_spec, "kinds": (0, 1, 2, 3)}
        ),
        cheapest_in_a_circle,
    ],
)
def test_a_saved_parser_that_would_fail_in_use_is_refused_at_once(tmp_path, change):
    with pytest.raises(lrkit.SourceError, match="cannot load this saved parser: it is malformed"):
        load_changed(tmp_path, change)


def test_a_kind_of_token_that_the_table_lacks_is_an_error_in_the_input(tmp_path):
    def add_stranger(compiled):
        rules = (*compiled.lexer_spec["rules"], {"kind": "STRANGER", "text": "x"})
        return evolve(compiled, lexer_spec={**compiled.lexer_spec, "rules": rules})

    parser = load_changed(tmp_path, add_stranger)
    assert [token.kind for token in parser.tokenize("a x x b")] == ["a", "$error", "$error", "b"]
    assert [error.column for error in parser.parse("a x b", recover=True).errors] == [3]


@pytest.mark.parametrize("option", [{"priority": "1"}, {"push": 1}, {"error": 1}, {"code": 1}])
def test_a_rule_with_an_option_of_the_wrong_type_is_refused_when_it_is_made(option):
    with pytest.raises(TypeError, match=next(iter(option))):
        lexkit.Rule("A", "a", **option)


def test_any_true_value_turns_on_just_its_own_option():
    lexer = lexkit.Lexer([lexkit.Rule("A", "a"), lexkit.Rule("B", "b", skip=2)])
    assert [token.kind for token in lexer.tokenize("aba")] == ["A", "A"]


def test_flags_that_exclude_each_other_are_an_error_in_a_query():
    with pytest.raises(treekit.QueryError, match="bad regular expression"):
        treekit.Query('((_) @a (#match? @a "(?a)(?u)"))')
