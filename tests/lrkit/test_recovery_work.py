"""The work of recovery stays in proportion to the input. It is counted here, not timed."""

import pytest

import lrkit
from lrkit.recovery import cpct, strategy
from tests.damage import panic_mode_uses


@pytest.fixture
def work_of(monkeypatch):
    finders = []

    def remembered(session):
        finders.append(cpct.RepairFinder(session))
        return finders[-1]

    def work_of(language, text):
        tree = lrkit.load(language).parse(text, recover=True)
        return tree, finders[-1].work

    monkeypatch.setattr(strategy, "RepairFinder", remembered)
    return work_of


def test_each_of_many_close_errors_gets_a_short_repair(work_of):
    few, work_for_few = work_of("json", "[" + "1 @, " * 40 + "1]")
    many, work_for_many = work_of("json", "[" + "1 @, " * 160 + "1]")
    assert (len(few.errors), len(many.errors)) == (40, 160)
    assert {(edit.action, edit.terminal) for e in many.errors for edit in e.repair} == {
        ("delete", "$error")
    }
    assert work_for_many < 5 * work_for_few


@pytest.mark.slow
def test_prose_gets_little_more_than_its_allowance(work_of):
    text = "It was, as they say (and we agree), no program at all; just words. " * 60
    tree, work = work_of("c", text)
    tokens = sum(node.is_token for node in tree.walk())
    allowance = strategy.FIRST_ALLOWANCE + strategy.ALLOWANCE_PER_TOKEN * tokens
    assert work < allowance + 4 * strategy.SMALL_BUDGET * len(tree.errors)


@pytest.mark.parametrize(("valid_items", "is_repaired"), [(0, False), (500, True)])
def test_the_allowance_grows_with_the_tokens_parsed(valid_items, is_repaired, monkeypatch):
    monkeypatch.setattr(strategy, "FIRST_ALLOWANCE", 0)
    monkeypatch.setattr(strategy, "SMALL_BUDGET", 0)
    text = "[" + "1, " * valid_items + '{"a" {"b" {"c" {"d" 1}}}}]'
    with panic_mode_uses() as uses:
        assert lrkit.load("json").parse(text, recover=True).errors
        assert (uses() == 0) == is_repaired
