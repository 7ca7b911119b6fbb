"""The classes of one grammar's typed AST, and the way from a tree to them."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, Mapping
from functools import cache
from types import ModuleType
from typing import Any

import attrs

from treekit.binding import python_name
from treekit.node_kernel import Node, node_of, store_of
from treekit.tree import Tree
from treekit.typed.base import AstNode, ErrorNode, field_names
from treekit.typed.build_kernel import Builder
from treekit.typed.names import CHILDREN, Names
from treekit.vocabulary import ERROR_KIND, Vocabulary, from_description, hint

_ALL = -1


class Ast:
    """The typed AST of a grammar. Its classes are attributes: `ast.Binary`, or `ast["E'"]`.

    Args:
        grammar: An `lrkit.Parser`, its `schema`, or a tree that it made.
        classes: Your own attrs classes or dataclasses, to use in place of those of their names:
            a list, a module, or a mapping from kinds. Their fields are filled by name, and
            `span` too if they have it.
    """

    def __init__(
        self, grammar: Any, classes: Iterable[type] | Mapping[str, type] | ModuleType = ()
    ) -> None:
        if isinstance(grammar, Tree):
            grammar = store_of(grammar.root).vocabulary.describe()
        self._vocabulary = from_description(getattr(grammar, "schema", grammar))
        self._names = Names(self._vocabulary)
        self._given = self._match(classes)
        lacking = self._names.classes.keys() - self._given.keys()
        self._classes = (_made_classes(_key(self._vocabulary)) if lacking else {}) | self._given
        for cls in self._given.values():
            if issubclass(cls, AstNode) and cls.__ast__ is None:
                cls.__ast__ = self
        self._plans: tuple[Any, list[Any]] = (None, [])
        self._plan(self._vocabulary)  # a class that does not fit is refused now

    def _match(self, classes: Iterable[type] | Mapping[str, type] | ModuleType) -> dict[str, type]:
        kinds = {name: kind for kind, name in self._names.classes.items()}
        kinds |= {python_name(kind): kind for kind in self._names.classes}
        kinds |= {kind: kind for kind in self._names.classes}
        if isinstance(classes, ModuleType):
            members = vars(classes).items()
            classes = {n: cls for n, cls in members if n in kinds and isinstance(cls, type)}
        elif not isinstance(classes, Mapping):
            classes = {getattr(cls, "__kind__", "") or cls.__name__: cls for cls in classes}
        for name, cls in classes.items():
            if name not in kinds:
                raise TypeError(f"the class {name} matches no kind{hint(name, tuple(kinds))}")
            if field_names(cls) is None:
                raise TypeError(f"{name} must be an attrs class or a dataclass")
        return {kinds[name]: cls for name, cls in classes.items()}

    def build(self, tree: Tree | Node) -> Any:
        """The typed AST of a tree, or of one node."""
        root = tree.root if isinstance(tree, Tree) else tree
        store = store_of(root)
        builder = Builder(store, self._plan(store.vocabulary))
        try:
            return builder.run(root.index)
        except Exception as error:
            node = node_of(store, builder.node)
            error.add_note(f"{node.span}: in making the {node.kind}")
            raise

    def to_module(self) -> str:
        """The source of a module that defines the classes, a union for each rule, and a visitor."""
        from treekit.typed.generate import generate

        return generate(self._vocabulary, self._names)

    def __getitem__(self, kind: str) -> Any:
        return self._classes[kind]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        for kind, own in self._names.classes.items():
            if name in (own, kind):
                return self._classes[kind]
        raise AttributeError(f"the AST has no class {name}{hint(name, tuple(self.__dir__()))}")

    def __dir__(self) -> list[str]:
        return ["build", "to_module", *self._names.classes.values()]

    def __repr__(self) -> str:
        return f"<Ast of {len(self._classes)} classes>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Ast, (self._vocabulary.describe(), self._given)

    def _made(self, cls: type[AstNode]) -> tuple[Ast, str] | None:
        """How pickle can find a class that was made at run time."""
        made = cls.__kind__ not in self._given and self._classes.get(cls.__kind__) is cls
        return (self, cls.__kind__) if made else None

    def _plan(self, vocabulary: Vocabulary) -> list[Any]:
        key, plans = self._plans
        if key != (vocabulary.kinds, vocabulary.fields):
            first = vocabulary.token_kinds
            plans = [None] * first + [
                self._plan_kind(k, vocabulary) for k in vocabulary.kinds[first:]
            ]
            self._plans = (vocabulary.kinds, vocabulary.fields), plans
        return plans

    def _plan_kind(self, kind: str, vocabulary: Vocabulary) -> tuple[Any, bool, tuple[Any, ...]]:
        if kind == ERROR_KIND:
            return ErrorNode, True, ((_ALL, tuple),)
        if kind not in self._classes:
            raise ValueError(f"the tree is of another grammar: this AST has no {kind}")
        own = self._vocabulary
        declared = own.schema[own.kinds.index(kind, own.token_kinds)]
        numbers = {name: number for number, name in enumerate(vocabulary.fields)}
        absent = len(vocabulary.fields)
        offered = {CHILDREN: (_ALL, True)} if not declared else {}
        for (label, many, _, _), name in zip(declared, self._names.attributes[kind], strict=False):
            offered[name] = numbers.get(label, absent), many
        if kind not in self._given:
            slots = tuple((field, tuple if many else None) for field, many in offered.values())
            return self._classes[kind], True, slots
        return _plan_own_class(kind, self._classes[kind], offered)


def _plan_own_class(
    kind: str, cls: type, offered: dict[str, tuple[int, bool]]
) -> tuple[Any, bool, tuple[Any, ...]]:
    parameters = dict(inspect.signature(cls).parameters)
    with_span = parameters.pop("span", None) is not None
    for name, parameter in parameters.items():
        if name not in offered and parameter.default is parameter.empty:
            raise TypeError(
                f"{cls.__name__} has the field {name}, but those of {kind} are: {', '.join(offered)}"
            )
    names = [name for name in parameters if name in offered]
    slots = []
    for name in names:
        field, many = offered[name]
        wants_list = re.match(r"(<class ')?(typing\.)?[lL]ist\b", str(parameters[name].annotation))
        slots.append((field, None if not many else list if wants_list else tuple))
    leading = [
        p.name for p in inspect.signature(cls).parameters.values() if p.kind < p.KEYWORD_ONLY
    ]
    if names == leading[: len(names)]:
        return cls, with_span, tuple(slots)

    def make(*values: Any, **span: Any) -> Any:
        return cls(**dict(zip(names, values, strict=True)), **span)

    return make, with_span, tuple(slots)


def _key(vocabulary: Vocabulary) -> tuple[Any, ...]:
    plain = vocabulary.describe()
    return plain["tokens"], tuple(plain["nodes"].items()), tuple(plain["rules"].items())


@cache
def _made_classes(key: tuple[Any, ...]) -> dict[str, type]:
    """One grammar always has the same classes, so that its nodes compare equal and unpickle."""
    plain = {"tokens": key[0], "nodes": dict(key[1]), "rules": dict(key[2])}
    vocabulary = from_description(plain)
    names, owner = Names(vocabulary), Ast.__new__(Ast)
    classes: dict[str, type] = {
        kind: attrs.make_class(
            name,
            names.attributes[kind],
            bases=(AstNode,),
            class_body={"__kind__": kind, "__ast__": owner},
            **{
                "frozen": True,
                "slots": True,
                "eq": False,
                "repr": False,
                "getstate_setstate": False,
            },  # type: ignore[arg-type]
        )
        for kind, name in names.classes.items()
    }
    vars(owner).update(
        _vocabulary=vocabulary, _names=names, _given={}, _classes=classes, _plans=(None, [])
    )
    return classes


def ast_for(vocabulary: Vocabulary) -> Ast:
    classes = _made_classes(_key(vocabulary))
    found: Ast = next(iter(classes.values())).__ast__ if classes else Ast(vocabulary.describe())  # type: ignore[attr-defined]
    return found


def module_for(grammar: Any) -> str:
    """Lent to lrkit, for `lrkit ast`."""
    return Ast(grammar).to_module()
