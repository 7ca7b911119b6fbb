"""The classes of one grammar's typed AST, and the way from a tree to them."""

from __future__ import annotations

import inspect
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from operator import or_
from types import ModuleType
from typing import Any, NamedTuple

from treekit._copied.binding import python_name
from treekit.core.schema import ERROR_KIND, Vocabulary, from_description, hint
from treekit.core.tree_kernel import Node, Tree, node_of, store_of
from treekit.typed.base import AstNode, ErrorNode, Token, field_names, made_classes
from treekit.typed.build_kernel import ALL_CHILDREN, Builder
from treekit.typed.names import CHILDREN, Names

_Classes = Sequence[type] | Mapping[str, type] | ModuleType


class _Plan(NamedTuple):
    """How to make one kind of node. See `Builder`."""

    make: Any
    with_span: bool
    slots: tuple[tuple[int, type | None], ...]


class Ast:
    """The typed AST of a grammar. Its classes are attributes: `ast.Binary`, or `ast["E'"]`.

    So is the union of what each rule may give, such as `ast.Expr`.

    Args:
        grammar: An `lrkit.Parser`, its `schema`, or a tree that it made.
        classes: Your own attrs classes or dataclasses, to use in place of those of their names:
            a list, a module, or a mapping from kinds. Their fields are filled by name, and
            `span` too if they have it.
    """

    def __init__(self, grammar: Any, classes: _Classes = ()) -> None:
        if isinstance(grammar, Tree):
            grammar = store_of(grammar.root).vocabulary.describe()
        schema = getattr(grammar, "schema", grammar)
        if not isinstance(schema, Mapping):
            raise TypeError(f"expected a parser, its schema or a tree, not {type(schema).__name__}")
        self._vocabulary = from_description(schema)
        self._names = Names(self._vocabulary)
        self._given = self._match(classes)
        lacking = self._names.classes.keys() - self._given.keys()
        self._classes = (made_classes(self._vocabulary) if lacking else {}) | self._given
        # This refuses a class that does not fit.
        self._latest = self._vocabulary, self._plan(self._vocabulary)
        for cls in self._given.values():
            if issubclass(cls, AstNode) and cls.__kind__ and cls.__vocabulary__ is None:
                cls.__vocabulary__ = self._vocabulary
        vars(self).update((name, self._classes[kind]) for kind, name in self._names.classes.items())

    def _match(self, classes: _Classes) -> dict[str, type]:
        kinds = {python_name(kind): kind for kind in self._names.classes}
        kinds |= {name: kind for kind, name in self._names.classes.items()}
        kinds |= {kind: kind for kind in self._names.classes}
        if isinstance(classes, Mapping):
            named = dict(classes)
        elif isinstance(classes, ModuleType):
            members = vars(classes).items()
            named = {n: cls for n, cls in members if n in kinds and isinstance(cls, type)}
        else:
            named = {getattr(cls, "__kind__", "") or cls.__name__: cls for cls in classes}
        for name, cls in named.items():
            if name not in kinds:
                raise TypeError(f"the class {name} matches no kind{hint(name, tuple(kinds))}")
            if field_names(cls) is None:
                raise TypeError(f"{name} must be an attrs class or a dataclass")
        return {kinds[name]: cls for name, cls in named.items()}

    def build(self, tree: Tree | Node) -> Any:
        """The typed AST of a tree, or of one node.

        Raises:
            ValueError: The tree is of another grammar.
        """
        root = tree.root if isinstance(tree, Tree) else tree
        store = store_of(root)
        vocabulary, plans = self._latest
        if vocabulary != store.vocabulary:
            plans = self._plan(store.vocabulary)
            self._latest = store.vocabulary, plans
        builder = Builder(store, plans)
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
        if kind not in self._classes:
            raise KeyError(f"the AST has no kind {kind}{hint(kind, tuple(self._classes))}")
        return self._classes[kind]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self._classes:
            return self._classes[name]
        for rule, union in self._names.unions.items():
            if name == union:
                kinds, tokens = self._vocabulary.members(rule)
                members = [self._classes[kind] for kind in kinds] + [Token] * bool(tokens)
                vars(self)[name] = found = reduce(or_, members + [ErrorNode] * ("error" in tokens))
                return found
        raise AttributeError(f"the AST has no class {name}{hint(name, tuple(dir(self)))}")

    def __dir__(self) -> set[str]:
        return {"build", "to_module", *self._names.classes.values(), *self._names.unions.values()}

    def __repr__(self) -> str:
        return f"<Ast of {len(self._classes)} classes>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Ast, (self._vocabulary.describe(), self._given)

    def _plan(self, theirs: Vocabulary) -> list[_Plan | None]:
        """A plan for each kind of a tree, which may number its kinds and fields in its own way."""
        ours, numbers = self._vocabulary.nodes, {name: n for n, name in enumerate(theirs.fields)}
        plans: list[_Plan | None] = [None] * theirs.token_kinds
        for kind, fields in theirs.nodes.items():
            if kind == ERROR_KIND:
                plans.append(_Plan(ErrorNode, True, ((ALL_CHILDREN, tuple),)))
                continue
            if kind not in ours:
                raise ValueError(f"the tree is of another grammar: this AST has no {kind}")
            if theirs.complete and {f[:2] for f in fields} != {f[:2] for f in ours[kind]}:
                raise ValueError(f"the tree is of another grammar: its {kind} has other fields")
            slots = [(numbers.get(f[0], len(theirs.fields)), f[1]) for f in ours[kind]]
            offered = zip(self._names.attributes[kind], slots, strict=False)
            plans.append(self._plan_kind(kind, dict(offered) or {CHILDREN: (ALL_CHILDREN, True)}))
        return plans

    def _plan_kind(self, kind: str, offered: dict[str, tuple[int, bool]]) -> _Plan:
        """`offered` has, for each attribute, the number of its field and whether that is a list."""
        if kind in self._given:
            return _plan_own_class(kind, self._given[kind], offered)
        slots = tuple((field, tuple if many else None) for field, many in offered.values())
        return _Plan(self._classes[kind], True, slots)


def _plan_own_class(kind: str, cls: type, offered: dict[str, tuple[int, bool]]) -> _Plan:
    parameters = inspect.signature(cls).parameters
    for name, parameter in parameters.items():
        if name not in (*offered, "span") and parameter.default is parameter.empty:
            raise TypeError(
                f"{cls.__name__} has the field {name}, but those of {kind} are: {', '.join(offered)}"
            )
    names = [name for name in parameters if name in offered]
    slots = tuple(
        (offered[name][0], _sequence_for(parameters[name]) if offered[name][1] else None)
        for name in names
    )

    def by_name(*values: Any, **span: Any) -> Any:
        return cls(**dict(zip(names, values, strict=True)), **span)

    positional = [each.name for each in parameters.values() if each.kind < each.KEYWORD_ONLY]
    return _Plan(cls if names == positional[: len(names)] else by_name, "span" in parameters, slots)


def _sequence_for(parameter: inspect.Parameter) -> type:
    """Goes by the annotation's text, since it may name classes that cannot be looked up."""
    wants_list = re.match(r"(<class )?'?(\w+\.)?[lL]ist\b", str(parameter.annotation))
    return list if wants_list else tuple


@lru_cache(maxsize=32)
def ast_for(vocabulary: Vocabulary) -> Ast:
    return Ast(vocabulary.describe())


def module_for(grammar: Any) -> str:
    """Lent to lrkit, for `lrkit ast`."""
    return Ast(grammar).to_module()
