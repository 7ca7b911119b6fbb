"""`Ast`: the classes of one grammar's typed AST, and the conversion of a tree to them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from operator import or_
from types import ModuleType
from typing import Any

from treekit._copied import arguments
from treekit._copied.binding import python_name
from treekit.core.schema import ERROR_KIND, Field, Schema, did_you_mean, schema_from_description
from treekit.core.tree_kernel import Node, Tree, node_of, root_of, store_of
from treekit.typed.base import AstNode, ErrorNode, Token, field_names, runtime_classes
from treekit.typed.build_kernel import AstBuilder
from treekit.typed.constructors import (
    ALL_CHILDREN,
    Constructor,
    ConstructorTable,
    TreeField,
    error_node_constructor,
    make_table,
    standard_constructor,
    user_constructor,
)
from treekit.typed.names import CHILDREN, AstNames

_Classes = Sequence[type] | Mapping[str, type] | ModuleType


class Ast:
    """The typed AST of a grammar. Its classes are attributes: `ast.Binary`, or `ast["E'"]`.

    Each rule has an attribute too, such as `ast.Expr`: the union of all that the rule can give.

    Args:
        grammar: An `lrkit.Parser`, its `schema`, or a tree that it made.
        classes: Your own attrs classes or dataclasses, to replace the classes of the same names:
            a list, a module, or a mapping from kinds. Their fields are filled by name, and
            `span` too if they have it.
    """

    def __init__(self, grammar: Any, classes: _Classes = ()) -> None:
        if isinstance(grammar, Tree):
            grammar = store_of(grammar.root).schema.describe()
        description = getattr(grammar, "schema", grammar)
        if not isinstance(description, Mapping):
            raise arguments.wrong_type(description, "grammar", "a parser, its schema or a tree")
        self._schema = schema_from_description(arguments.plain_data(description))
        self._fields_by_kind = self._schema.fields_by_kind()
        self._names = AstNames(self._schema)
        self._user_classes = self._index_by_kind(classes)
        needs_others = self._names.classes.keys() - self._user_classes.keys()
        self._classes = (runtime_classes(self._schema) if needs_others else {}) | self._user_classes
        # The schema of the latest tree, and the constructors for it. They are one pair so that a
        # thread replaces both at once. Making them here refuses a class that does not fit.
        self._cache = self._schema, self._constructors_for(self._schema)
        # A generated module's classes learn their schema here. Visitors check methods against it.
        for cls in self._user_classes.values():
            if issubclass(cls, AstNode) and cls.__kind__ and cls.__tree_schema__ is None:
                cls.__tree_schema__ = self._schema
        vars(self).update((name, self._classes[kind]) for kind, name in self._names.classes.items())

    def _index_by_kind(self, classes: _Classes) -> dict[str, type]:
        """The user's classes, each under the kind that it is named for."""
        # Three spellings name a kind. Where they clash, the later one here wins.
        kinds = {python_name(kind): kind for kind in self._names.classes}
        kinds |= {name: kind for kind, name in self._names.classes.items()}
        kinds |= {kind: kind for kind in self._names.classes}
        if isinstance(classes, Mapping):
            by_name = {arguments.text(key, "each key of classes"): classes[key] for key in classes}
        elif isinstance(classes, ModuleType):
            by_name = {
                name: member
                for name, member in vars(classes).items()
                if name in kinds and isinstance(member, type)
            }
        else:
            by_name = {
                getattr(cls, "__kind__", "") or getattr(cls, "__name__", ""): cls
                for cls in arguments.items(classes, "classes")
            }
        for name, cls in by_name.items():
            arguments.instance(cls, "each item of classes", type)
            if name not in kinds:
                advice = did_you_mean(name, tuple(kinds))
                raise TypeError(f"the class {name} matches no kind{advice}")
            if field_names(cls) is None:
                raise TypeError(f"{name} must be an attrs class or a dataclass")
        return {kinds[name]: cls for name, cls in by_name.items()}

    def build(self, tree: Tree | Node) -> Any:
        """The typed AST of a tree, or of one node.

        Raises:
            ValueError: The tree is of another grammar.
        """
        root = root_of(tree, "tree")
        store = store_of(root)
        cached_schema, constructors = self._cache
        if cached_schema is not store.schema:
            if cached_schema != store.schema:
                constructors = self._constructors_for(store.schema)
            self._cache = store.schema, constructors
        builder = AstBuilder(store, constructors)
        try:
            return builder.build(root.index)
        except Exception as error:
            node = node_of(store, builder.current_node)
            error.add_note(f"{node.span}: in making the {node.kind}")
            raise

    def to_module(self) -> str:
        """The source of a module that defines the classes, a union for each rule, and a visitor."""
        from treekit.typed.generate import generate_module

        return generate_module(self._schema, self._names)

    def __getitem__(self, kind: str) -> Any:
        kind = arguments.text(kind, "kind")
        if kind not in self._classes:
            raise KeyError(f"the AST has no kind {kind}{did_you_mean(kind, tuple(self._classes))}")
        return self._classes[kind]

    def __getattr__(self, name: str) -> Any:
        """A class by the name of its kind, or a union, which is made on first use."""
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self._classes:
            return self._classes[name]
        for rule, union_name in self._names.unions.items():
            if name == union_name:
                union = vars(self)[name] = self._make_union(rule)
                return union
        raise AttributeError(f"the AST has no class {name}{did_you_mean(name, tuple(dir(self)))}")

    def __dir__(self) -> set[str]:
        return {"build", "to_module", *self._names.classes.values(), *self._names.unions.values()}

    def __repr__(self) -> str:
        return f"<Ast of {len(self._classes)} classes>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Ast, (self._schema.describe(), self._user_classes)

    def _make_union(self, rule: str) -> Any:
        kinds, tokens = self._schema.kinds_of_rule(rule)
        members = [self._classes[kind] for kind in kinds]
        if tokens:
            members.append(Token)
        if "error" in tokens:
            members.append(ErrorNode)
        return reduce(or_, members)

    def _constructors_for(self, tree_schema: Schema) -> ConstructorTable:
        """One for each kind of a tree, which may number its kinds and fields in its own way."""
        numbers = {name: number for number, name in enumerate(tree_schema.field_names)}
        unused_number = len(tree_schema.field_names)  # It serves for a field that the tree lacks.
        constructors: list[Constructor | None] = [None] * tree_schema.token_kind_count
        for kind, their_fields in tree_schema.fields_by_kind().items():
            if kind == ERROR_KIND:
                constructors.append(error_node_constructor())
                continue
            if kind not in self._fields_by_kind:
                raise ValueError(f"the tree is of another grammar: this AST has no {kind}")
            our_fields = self._fields_by_kind[kind]
            if tree_schema.complete and _layout(their_fields) != _layout(our_fields):
                raise ValueError(f"the tree is of another grammar: its {kind} has other fields")
            if our_fields:
                fields = {
                    attribute: TreeField(numbers.get(field.name, unused_number), field.is_list)
                    for attribute, field in zip(
                        self._names.attributes[kind], our_fields, strict=True
                    )
                }
            else:
                fields = {CHILDREN: TreeField(ALL_CHILDREN, is_list=True)}
            if kind in self._user_classes:
                constructors.append(user_constructor(kind, self._user_classes[kind], fields))
            else:
                constructors.append(standard_constructor(self._classes[kind], fields))
        return make_table(constructors)


def _layout(fields: list[Field]) -> set[tuple[str, bool]]:
    """What two schemas must agree on for one kind: the names of its fields, and which are lists."""
    return {(field.name, field.is_list) for field in fields}


_latest: tuple[Schema, Ast] | None = None


def ast_for(schema: Schema) -> Ast:
    """The `Ast` that `Node.to_ast` uses. To find the latest one again takes no comparison."""
    global _latest
    latest = _latest
    if latest is None or latest[0] is not schema:
        latest = _latest = schema, _ast_for_equal(schema)
    return latest[1]


@lru_cache(maxsize=32)
def _ast_for_equal(schema: Schema) -> Ast:
    return Ast(schema.describe())


def module_for(grammar: Any) -> str:
    """The service `ast` in `lrkit.services`, which the command `lrkit ast` calls."""
    return Ast(grammar).to_module()
