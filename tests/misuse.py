"""Misuses every compiled class and function of the kernels. Any exception is fine, but no crash.

    python -m tests.misuse [SEED]

It finds the kernels by itself. `use_everything` then runs while their calls are recorded, which gives
live objects and valid arguments to spoil. Each target is printed before it is tried, so after a crash
the last line names the culprit.
"""

import copy
import gc
import inspect
import os
import pickle
import pkgutil
import random
import sys
import tempfile
from array import array
from contextlib import suppress
from importlib import import_module
from itertools import islice
from pathlib import Path

import lexkit
import lrkit
import treekit

CALLS_PER_METHOD = 120
STEPS_PER_SESSION = 60
IMMUTABLE_TYPE = 1 << 8

BLOCKS = """
%skip / +/
%indent NEWLINE INDENT DEDENT
%contextual
file: statement* ;
statement: "if" name=NAME ":" NEWLINE INDENT statement+ DEDENT | NAME NEWLINE ;
NAME = /[a-z]+/ ;
"""
TEXTS = {
    "json": ['{"a": [1, 2, {"b": null}]}', '[1 2, {"a" 3]'],
    "c": ["typedef int T; /* c */ T f(T a) { return a * (T) 1; }", "typedef int T T x; int y = ;"],
    "blocks": ["if a:\n  b\n  if c:\n    d\ne\n", "if a\n  b c\n d\n"],
}


def junk():
    """New values each time, since a call may keep or change one."""
    return [
        *(None, True, 1.5, object(), len, "", "a", "é" * 40, b"", b"\xff" * 3),
        *(0, 1, 2, 3, 4, 7, 30, -1, -2, 1000, 10**6, 2**31 - 1, -(2**31), 2**62, -(2**63), 2**70),
        *((), (None,), ((None,) * 4,) * 99, [], [0], [-1], [999], [None], [[999]], [[-1]], {}),
        *([(1, 10**6)], [(2, 0)] * 9, [(3, 5)], lambda *_: (10**6, -1, -1), lambda *_: 1 / 0),
        *(array("i"), array("i", [10**6] * 64), array("i", [-9] * 64), array("b", [1] * 8)),
        memoryview(bytes(64)).cast("i"),
    ]


def modules():
    for package in (lexkit, lrkit, treekit):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if found.name.endswith("_kernel"):
                import_module(found.name)
    prefixes = ("lexkit.", "lrkit.", "treekit.")
    return [module for name, module in list(sys.modules.items()) if name.startswith(prefixes)]


def compiled_definitions():
    """The classes and functions of the compiled kernels."""
    return [
        value
        for module in modules()
        if module.__name__.endswith("_kernel") and not module.__file__.endswith(".py")
        for value in vars(module).values()
        if callable(value) and getattr(value, "__module__", None) == module.__name__
    ]


def is_compiled_class(value):
    return isinstance(value, type) and bool(value.__flags__ & IMMUTABLE_TYPE)


def use_everything():
    """Returns objects from which each compiled class that Python can use is within reach."""
    parsers = {name: lrkit.load(name) for name in ("json", "c")} | {"blocks": lrkit.loads(BLOCKS)}
    with tempfile.TemporaryDirectory() as folder:
        parsers["json"].save(Path(folder, "saved"))
        lrkit.load(Path(folder, "saved"))
    kept = [parsers["c"].begin(), lexkit.Lexer([lexkit.Rule("A", "a(?=b)|b+")])]
    for name, parser in parsers.items():
        for text in TEXTS[name]:
            tree = parser.parse(text, recover=True)
            parser.parse(text, recover=True, actions={})
            tree.to_ast()
            tree.query("(_ (_) @a (_) @b (#eq? @a @b))")
            treekit.Tree.from_json(tree.render("json"))
            session = parser._loaded.open(text, None, None, None)
            kept += parser._loaded, session, tree, tree.root, tree.root.span, tree.walk("post")
    return parsers, kept


class Recorder:
    """Stands in for a class or a function, and keeps the arguments of its first calls."""

    def __init__(self, target):
        self.target = target
        self.calls = []
        self.results = []

    def __call__(self, *arguments):
        result = self.target(*arguments)
        if len(self.calls) < 3:
            self.calls.append(arguments)
            self.results.append(result)
        return result

    def __instancecheck__(self, value):
        return isinstance(value, self.target)


def record(definitions):
    """Runs `use_everything` with a `Recorder` in place of each definition."""
    use_everything()  # This imports the modules that are loaded on demand.
    recorders = {
        id(each): Recorder(each)
        for each in definitions
        if is_compiled_class(each) or not isinstance(each, type)
    }
    places = [
        (module, name, value)
        for module in modules()
        for name, value in vars(module).items()
        if id(value) in recorders
    ]
    for module, name, value in places:
        setattr(module, name, recorders[id(value)])
    parsers, kept = use_everything()
    for module, name, value in places:
        setattr(module, name, value)
    return parsers, kept, list(recorders.values())


def harvest(roots, classes):
    """A few objects of each class, from the roots and all that those refer to."""
    found = {}
    seen = set()
    pending = list(roots)
    while pending:
        value = pending.pop()
        if id(value) in seen:
            continue
        seen.add(id(value))
        if type(value) in classes:
            found.setdefault(type(value), []).append(value)
        if type(value) in classes or isinstance(value, list | tuple | dict):
            pending += gc.get_referents(value)
        elif inspect.ismethod(value):
            pending.append(value.__self__)
    return [value for values in found.values() for value in values[:3]]


def members(cls):
    """The names of the methods and attributes that a class offers to Python."""
    names = {name for base in cls.__mro__[:-1] for name in vars(base)}
    return sorted(names - {"__doc__", "__pyx_vtable__", "__module__"})


class Misuser:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.others = []  # Live objects, which are junk too wherever they do not belong.

    def attempt(self, function, *arguments):
        try:
            result = function(*arguments)
        except Exception:
            return None
        self.use(result)
        return result

    def use(self, result):
        """Reads a result as a program would. If it is an array, spoils it."""
        with suppress(Exception):
            if isinstance(result, treekit.Tree):
                result.to_ast(), result.root.comments_after, result.node_at(1), result.render()
            elif isinstance(result, treekit.Node):
                repr(result), result.parent, result.fields
            elif isinstance(result, array | memoryview):
                with suppress(BufferError, TypeError):
                    del result[:]
                result[self.random.randrange(8)] = self.random.choice([-(10**8), 10**8, 1])
            elif isinstance(result, tuple):
                for part in result[:3]:
                    self.use(part)
            elif hasattr(result, "__next__"):
                for item in islice(result, 3):
                    self.use(item)

    def arguments_for(self, method, pool):
        try:
            count = len(inspect.signature(method).parameters)
        except (TypeError, ValueError):
            count = 1
        while True:
            # Small numbers get past the first checks most often.
            yield [
                self.random.randrange(5) if self.random.random() < 0.3 else self.random.choice(pool)
                for _ in range(count)
            ]

    def call_members(self, value, calls):
        for name in members(type(value)):
            member = self.attempt(getattr, value, name)
            if callable(member):
                for arguments in islice(self.arguments_for(member, junk() + self.others), calls):
                    self.attempt(member, *arguments)
                    if not arguments:
                        break

    def make_badly(self, cls, valid):
        """Tries each way to get an object that was never set up."""
        makers = [cls, lambda: cls.__new__(cls), lambda: object.__new__(cls)]
        makers += [lambda: type("Derived", (cls,), {"__init__": lambda _: None})()]
        for make in makers:
            if (value := self.attempt(make)) is not None:
                self.call_members(value, 3)
        for name in members(cls):
            member = inspect.getattr_static(cls, name)
            for other in (None, 1.5, "a", *valid):
                for count in range(3):
                    self.attempt(member, other, *[0] * count)
                    self.attempt(lambda *given, m=member: m.__call__(*given), other, *[0] * count)
                self.attempt(lambda m=member, o=other: m.__get__(o)())

    def spoil_arguments(self, recorder):
        """Replaces each argument of a valid call by junk, and by that of another valid call."""
        target = recorder.target
        for valid in recorder.calls[:1]:
            for index in range(len(valid)):
                rivals = [call[index] for call in recorder.calls[1:] if index < len(call)]
                for value in junk() + rivals:
                    result = self.attempt(target, *valid[:index], value, *valid[index + 1 :])
                    if type(result) is target:
                        self.call_members(result, 4)
        for arguments in islice(self.arguments_for(target, junk() + self.others), CALLS_PER_METHOD):
            self.attempt(target, *arguments)

    def spoil_object(self, value, valid_calls):
        self.call_members(value, CALLS_PER_METHOD)
        for arguments in [(), (None,), *valid_calls]:
            self.attempt(value.__init__, *arguments)
        for duplicate in (copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))):
            if (twin := self.attempt(duplicate, value)) is not None:
                self.call_members(twin, 2)
        self.call_members(value, 2)

    def spoil_attributes(self, value, users):
        """Changes each attribute that can be set, and then runs the objects that may read it."""
        for name in members(type(value)):
            old = self.attempt(getattr, value, name)
            for new in [*junk(), value, (value,)]:
                try:
                    setattr(value, name, new)
                except Exception:
                    continue
                for user in users:
                    self.call_members(user, 2)
            self.attempt(delattr, value, name)
            self.attempt(setattr, value, name, old)

    def disturb_a_parse(self, parser, text):
        """Calls the parts of one parse in any order, and then asks for its result."""
        session = parser._loaded.open(text, None, None, None)
        parts = [session, session.driver, session.driver, session.stream, session.channel]
        pool = [*junk(), *range(40)]
        for _ in range(STEPS_PER_SESSION):
            part = self.random.choice([part for part in parts if part is not None])
            member = self.attempt(getattr, part, self.random.choice(members(type(part))))
            if callable(member):
                self.attempt(member, *next(self.arguments_for(member, pool)))
        actions = self.random.choice([None, {}])
        self.attempt(parser._loaded.finish, session, actions, self.random.random() < 0.5, None)


def announce(action, target):
    print(action, getattr(target, "__name__", target), flush=True)


def main(seed):
    os.environ.update(
        LRKIT_NO_CACHE="1", LEXKIT_NO_CACHE="1"
    )  # The kernels of a build must run too.
    definitions = compiled_definitions()
    classes = set(filter(is_compiled_class, definitions))
    if not classes:
        print("nothing is compiled")
        return
    parsers, kept, recorders = record(definitions)
    live = harvest([kept, *[recorder.results for recorder in recorders]], classes)
    unreached = {cls.__name__ for cls in classes - set(map(type, live)) if members(cls)}
    assert not unreached, f"extend use_everything, so that it makes these too: {unreached}"
    misuser = Misuser(seed)
    misuser.others = list({type(value): value for value in live}.values())

    for name, parser in parsers.items():
        announce("disturb parses of", name)
        for text in TEXTS[name] * 25:
            misuser.disturb_a_parse(parser, text)
    for cls in sorted(classes, key=str):
        announce("make", cls)
        misuser.make_badly(cls, misuser.others[:2])
    for recorder in recorders:
        announce("call", recorder.target)
        misuser.spoil_arguments(recorder)
    calls = {recorder.target: recorder.calls for recorder in recorders}
    for value in live:
        announce("spoil", type(value))
        package, folder, *_ = type(value).__module__.split(".")
        near = [each for each in live if type(each).__module__.startswith(f"{package}.{folder}.")]
        misuser.spoil_attributes(value, near)
        misuser.spoil_object(value, calls[type(value)])
    gc.collect()
    print(f"survived {len(classes)} classes")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 0)
