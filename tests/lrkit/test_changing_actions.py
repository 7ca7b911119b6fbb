"""A parser keeps its plans for actions from one parse to the next. That must never show."""

import gc
import weakref
from functools import partial
from types import SimpleNamespace
from unittest.mock import patch

import pytest

import lrkit
import treekit

GRAMMAR = 'pair: left=N "," right=N ; N = /[0-9]/ ;'


@pytest.fixture
def parse():
    return partial(lrkit.loads(GRAMMAR).parse, "1,2")


@pytest.fixture(params=[object, treekit.Transformer])
def actions_class(request):
    class Actions(request.param):
        def __init__(self, mark=""):
            self._mark = mark

        def pair(self, left, right):
            return self._mark + left + right

    return Actions


def test_each_instance_gets_its_own_calls(parse, actions_class):
    assert [parse(actions=actions_class(mark)) for mark in "ab"] == ["a12", "b12"]


def test_a_method_may_be_replaced_added_or_removed(parse, actions_class):
    actions = actions_class()
    assert parse(actions=actions) == "12"
    with patch.object(actions_class, "pair", lambda self, right: right):
        assert parse(actions=actions) == "2"
    with patch.object(actions_class, "N", lambda self, text, span: str(span.start), create=True):
        assert parse(actions=actions) == "02"
    with patch.object(actions, "pair", lambda right, left: left + left):
        assert parse(actions=actions) == "11"
    assert parse(actions=actions) == "12"
    del actions_class.pair
    assert parse(actions=actions) == ["1", "2"]


def test_one_function_may_come_as_a_method_and_then_bare(parse):
    def count(right, left):
        return isinstance(right, str) + isinstance(left, str)

    actions = type("Actions", (), {"pair": count})()
    assert parse(actions=actions) == 1
    type(actions).pair = staticmethod(count)
    assert parse(actions=actions) == 2


@pytest.mark.parametrize("holder", [dict, SimpleNamespace])
def test_functions_and_names_are_checked_each_time(parse, holder):
    assert parse(actions=holder(pair=lambda left: left)) == "1"
    assert parse(actions=holder(pair=lambda right: right)) == "2"
    assert parse(actions=holder(pair=lambda right: right, N=int)) == 2
    with pytest.raises(TypeError, match="did you mean pair"):
        parse(actions=holder(pairs=lambda right: right))
    with pytest.raises(TypeError, match="the fields of pair are"):
        parse.func("not a pair", actions=holder(pair=lambda a, b, c: a))


def test_a_parser_keeps_no_actions_alive(parse, actions_class):
    class Callable:
        def __call__(self, left, right):
            return left

    instance, function = actions_class(), Callable()
    assert (parse(actions=instance), parse(actions={"pair": function})) == ("12", "1")
    references = [weakref.ref(instance), weakref.ref(function)]
    del instance, function
    gc.collect()
    assert [reference() for reference in references] == [None, None]
    assert parse(actions={"pair": None}) == ["1", "2"]


@pytest.mark.parametrize("base", [object, treekit.Transformer])
def test_an_object_may_list_other_actions_each_time(parse, base):
    functions = [lambda left: left, lambda right: right]

    class Listing(base):
        def __actions__(self, kinds, token_kinds):
            return [functions.pop() if kind == "pair" else None for kind in kinds]

    actions = Listing()
    assert [parse(actions=actions), parse(actions=actions)] == ["2", "1"]
