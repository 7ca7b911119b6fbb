"""The builder's short cuts: it fills slots itself, and hides objects from the cycle collector."""

import dataclasses
import gc
import weakref

import attrs
import pytest

import lrkit
from treekit import Ast, AstNode
from treekit.core.store_kernel import IS_COMPILED

JSON = lrkit.load("json")
TREE = JSON.parse('{"a": [1, {"b": null}], "c": []}')
calls = []


def record(*arguments):
    calls.append(arguments)
    return arguments[-1]


def member_class(decorator=attrs.frozen, key=None, bases=(), **body):
    body |= {"__annotations__": {"key": str, "value": object}, "key": key or attrs.field()}
    return decorator(type("Member", bases, body))


def new(cls, key, value):
    return record(object.__new__(cls))


def init(self, key, value):
    object.__setattr__(self, "key", record(key))
    object.__setattr__(self, "value", value)


class Counting(type):
    def __call__(cls, key, value):
        return record(super().__call__(key, value))


WITH_CODE = {
    "converter": member_class(key=attrs.field(converter=lambda key: record(key))),
    "validator": member_class(key=attrs.field(validator=record)),
    "pre-init": member_class(__attrs_pre_init__=lambda self: record(None)),
    "post-init": member_class(__attrs_post_init__=record),
    "own init": member_class(__init__=init),
    "own new": member_class(__new__=new),
    "metaclass": member_class(bases=(Counting("Base", (), {"__slots__": ()}),)),
    "own setattr": member_class(
        attrs.define(on_setattr=attrs.setters.NO_OP),
        __setattr__=lambda self, name, value: object.__setattr__(self, name, record(value)),
    ),
}


@pytest.mark.parametrize("name", WITH_CODE)
def test_the_code_of_your_class_runs(name):
    calls.clear()
    assert Ast(JSON, [WITH_CODE[name]]).build(TREE.root[1]).key == '"a"'
    assert len(calls) >= 2


@pytest.mark.parametrize(
    "decorator",
    [
        attrs.frozen,
        attrs.frozen(cache_hash=True),
        attrs.frozen(slots=False),
        attrs.frozen(kw_only=True),
    ],
)
@pytest.mark.parametrize("bases", [(), (AstNode,)])
def test_an_object_is_the_same_as_from_a_call(decorator, bases):
    cls = member_class(decorator, bases=bases)
    built = Ast(JSON, [cls]).build(TREE.root[1])
    called = cls(key=built.key, value=built.value, **({"span": built.span} if bases else {}))
    assert built == called and hash(built) == hash(called)


def test_a_field_that_the_grammar_lacks_gets_its_default():
    @attrs.frozen
    class Member:
        key: str
        notes: list = attrs.Factory(list)

    assert Ast(JSON, [Member]).build(TREE.root[1]) == Member('"a"', [])


def test_the_collector_does_not_scan_the_standard_classes():
    module = {}
    exec(Ast(JSON).to_module(), module)
    for root in (TREE.to_ast(), module["build"](TREE)):
        objects = [each for node in root.walk() for each in (node, node.span)]
        assert not (IS_COMPILED and any(map(gc.is_tracked, objects)))
    assert gc.isenabled()


def test_a_cycle_through_your_class_is_collected():
    @dataclasses.dataclass
    class Array:
        root: object = None

    root = Ast(JSON, [Array]).build(TREE)
    [array, _] = [node for node in root.walk() if isinstance(node, Array)]
    array.root = root
    reference = weakref.ref(array)
    del root, array, _
    gc.collect()
    assert reference() is None
