"""Bottom-up transformation of a tree or a typed AST of any depth."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import attrs

from treekit._copied.binding import EVERY_CHILD, bind
from treekit.core.schema import SKIPPED
from treekit.core.tree_kernel import Node, Tree, store_of
from treekit.traversal.dispatch import Kinds, Spellings, check_methods, note_place, spell
from treekit.typed.base import Token, children_of, field_names, kind_of
from treekit.typed.names import CHILDREN

# A function, and the field for each of its arguments. See `bind`.
_Bound = tuple[Any, Sequence[str | None] | None]


class Transformer:
    """Replaces each node by what the method named for its kind returns, children first.

    A method takes the node's fields by name or in order, and `span` if it asks for it. Where the
    kind has no labels, or the method has only `*children`, it takes all the children. A method for
    a kind of token takes its text. Helpers' names start with an underscore.

    Without a method, a tree's node becomes its only value, or else a list of them; a typed AST's
    node is rebuilt round its new fields. A transformer also serves as a parser's `actions=`.
    """

    def transform(self, root: Any) -> Any:
        """The value of a tree, a node or a typed AST.

        Raises:
            TypeError: A method's name matches no kind, or its parameters match no fields.
        """
        root = root.root if isinstance(root, Tree) else root
        kinds = Kinds(root)
        kinds.check(_methods(self))
        return _over_tree(self, root) if isinstance(root, Node) else _over_ast(self, root, kinds)

    def __actions__(self, kinds: Sequence[str], token_kinds: int) -> list[Any]:
        """For lrkit: the function for each kind."""
        known = list(spell(tuple(kinds), token_kinds).values())
        check_methods(_methods(self), "", known, complete=True)
        return [_function(self, names) for names in known]


def _methods(transformer: Transformer) -> list[str]:
    cls = type(transformer)
    public = (name for name in dir(cls) if name[0] != "_" and name != "transform")
    return [name for name in public if callable(getattr(cls, name))]


def _function(transformer: Transformer, names: Spellings) -> Any:
    found = (getattr(transformer, name, None) for name in names if name != "transform")
    return next(filter(callable, found), None)


def _over_tree(transformer: Transformer, root: Node) -> Any:
    store = store_of(root)
    vocabulary, (kinds, fields, sizes, _, _) = store.vocabulary, store.columns
    spelt = spell(vocabulary.kinds, vocabulary.token_kinds)
    bound = [
        _bind(kind, _function(transformer, names), [field[0] for field in declared])
        for ((kind, _), names), declared in zip(spelt.items(), vocabulary.schema, strict=True)
    ]
    lists = [{field[0] for field in declared if field[1]} for declared in vocabulary.schema]
    owners: list[int] = []  # the node of each value
    values: list[Any] = []
    for node in root.walk("post"):
        index, base = node.index, len(owners)
        function, wanted = bound[kinds[index]]
        while base and owners[base - 1] > index - sizes[index]:
            base -= 1
        arguments = [node.text] if node.is_token else values[base:]
        passes_up = function is None and len(owners) - base == 1 and not fields[owners[base]]
        if wanted is not None and not passes_up:
            found: dict[str | None, Any] = {label: [] for label in lists[kinds[index]]}
            for owner, value in zip(owners[base:], arguments, strict=False):
                if (label := vocabulary.fields[fields[owner]]) in lists[kinds[index]]:
                    found[label].append(value)
                else:
                    found[label] = value
            found[EVERY_CHILD], found[None] = arguments, None in wanted and node.span
            arguments = list(map(found.get, wanted))
        del owners[base:], values[base:]
        if node.is_error and not node.is_token:
            if fields[index] == SKIPPED and index != root.index:
                continue
            value = _call(function, arguments, node) if function else arguments
        else:
            value = None if node.is_missing else _call(function, arguments, node)
        owners.append(index)
        values.append(value)
    return values[0]


def _over_ast(transformer: Transformer, root: Any, kinds: Kinds) -> Any:
    order, pending = [], [root]
    while pending:
        order.append(node := pending.pop())
        pending += children_of(node)
    bound: dict[tuple[type, str], tuple[Any, Any, dict[str, str]]] = {}
    done: dict[int, Any] = {}

    def argument(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return list(map(argument, value))
        return None if isinstance(value, Token) and value.is_missing else done.get(id(value), value)

    for node in reversed(order):
        key = node.__class__, kind_of(node)
        if key not in bound:
            attributes = _attributes(node)
            function = _function(transformer, kinds.spellings(node))
            bound[key] = *_bind(key[1], function, list(attributes)), attributes
        function, wanted, attributes = bound[key]
        if isinstance(node, Token) and (function is None or node.is_missing):
            continue
        if function is None:
            done[id(node)] = _rebuilt(node, done)
            continue
        if wanted is None or EVERY_CHILD in wanted:
            children = [node] if isinstance(node, Token) else argument(children_of(node))
            arguments = children if wanted is None else [children, getattr(node, "span", None)]
        else:
            names = (attributes[label] if label else "span" for label in wanted)
            arguments = [argument(getattr(node, name, None)) for name in names]
        done[id(node)] = _call(function, arguments, node)
    return done.get(id(root), root)


def _attributes(node: Any) -> dict[str, str]:
    """The attribute for each label, so that one method suits a tree and its typed AST alike."""
    names = field_names(node.__class__) or ()
    vocabulary = getattr(node, "__vocabulary__", None)
    declared = vocabulary.nodes.get(kind_of(node), ()) if vocabulary else ()
    if len(declared) == len(names):
        return {field[0]: name for field, name in zip(declared, names, strict=True)}
    return {} if names == (CHILDREN,) else {name: name for name in names}


def _bind(kind: str, function: Any, labels: Sequence[str]) -> _Bound:
    return (None, labels or None) if function is None else bind(kind, function, labels)


def _call(function: Any, arguments: list[Any], node: Any) -> Any:
    if function is None:
        return arguments[0] if len(arguments) == 1 else arguments
    try:
        return function(*arguments)
    except Exception as error:
        kind = node.kind if isinstance(node, Node) else kind_of(node)
        note_place(error, node, f"the method for {kind}")
        raise


def _rebuilt(node: Any, done: dict[int, Any]) -> Any:
    """The node round its children's new values, or the node itself if none has changed."""
    changes = {}
    for name in field_names(node.__class__) or ():
        old = getattr(node, name)
        if isinstance(old, tuple | list):
            if any(done.get(id(each), each) is not each for each in old):
                changes[name] = type(old)(done.get(id(each), each) for each in old)
        elif done.get(id(old), old) is not old:
            changes[name] = done[id(old)]
    if not changes:
        return node
    return (attrs.evolve if attrs.has(type(node)) else dataclasses.replace)(node, **changes)
