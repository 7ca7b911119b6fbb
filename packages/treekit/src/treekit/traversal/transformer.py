"""Bottom-up transformation of a tree or a typed AST, without recursion.

There is one loop for each of the two. Both use `binding.bind` to decide which fields a method
takes. lrkit's actions use it too, so one transformer gives the same values in all three places.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import attrs

from treekit._copied.binding import EVERY_CHILD, Binding, bind
from treekit.core.schema import UNLABELLED
from treekit.core.tree_kernel import Node, Tree, store_of
from treekit.traversal.dispatch import (
    KindSpellings,
    Spellings,
    add_location_note,
    check_method_names,
    spellings_in_order,
)
from treekit.typed.base import Token, children_of, field_names, kind_of
from treekit.typed.names import CHILDREN


class Transformer:
    """Replaces each node by what the method named for its kind returns, children first.

    A method takes the node's fields by name or in order, and `span` if it asks for it. Where the
    kind has no labels, or the method has only `*children`, it takes all the children. A method for
    a kind of token takes its text. The name of any other method must start with an underscore.

    Without a method, a tree's node becomes its only value, or else a list of them; a typed AST's
    node is copied with its new fields. A transformer also serves as a parser's `actions=`.
    """

    def transform(self, root: Any) -> Any:
        """The value of a tree, a node or a typed AST.

        Raises:
            TypeError: A method's name matches no kind, or its parameters match no fields.
        """
        root = root.root if isinstance(root, Tree) else root
        spellings = KindSpellings(root)
        spellings.check_methods(_public_methods(self))
        if isinstance(root, Node):
            return _transform_tree(self, root)
        return _transform_ast(self, root, spellings)

    def __actions__(self, kinds: Sequence[str], token_kinds: int) -> list[Any]:
        """The method for each kind, or None. This is how an object lists its actions for lrkit."""
        return [_find_method(self, names) for names in self._action_names_(kinds, token_kinds)]

    def _action_names_(self, kinds: Sequence[str], token_kinds: int) -> list[tuple[str, ...]]:
        """The names that each kind's method may have. lrkit keeps these, to save calls of the above."""
        known = spellings_in_order(tuple(kinds), token_kinds)
        check_method_names(_public_methods(self), "", known, complete=True)
        return [tuple(name for name in names if name != "transform") for names in known]


def _public_methods(transformer: Transformer) -> list[str]:
    """The names of the methods that must each match a kind."""
    cls = type(transformer)
    public = (name for name in dir(cls) if name[0] != "_" and name != "transform")
    return [name for name in public if callable(getattr(cls, name))]


def _find_method(transformer: Transformer, spellings: Spellings) -> Any:
    """The method for one kind, or None."""
    for name in spellings:
        if name != "transform" and callable(method := getattr(transformer, name, None)):
            return method
    return None


def _transform_tree(transformer: Transformer, root: Node) -> Any:
    """Goes through the nodes in post-order, with a stack of values as an LR parser has.

    Each node replaces the values of its children, which are on top of the stack, by its own.
    """
    store = store_of(root)
    schema = store.schema
    kinds, fields, sizes, _, _ = store.columns

    # For each kind: how to call its method, and the labels of its fields that are lists.
    bindings = []
    list_labels = []
    spellings = spellings_in_order(schema.kinds, schema.token_kind_count)
    for kind, names, declared in zip(schema.kinds, spellings, schema.plain_fields, strict=True):
        labels = [label for label, _, _, _ in declared]
        bindings.append(_bind_method(kind, _find_method(transformer, names), labels))
        list_labels.append({label for label, is_list, _, _ in declared if is_list})

    values: list[Any] = []
    value_nodes: list[int] = []  # For each value, the node that gave it.
    for node in root.walk("post"):
        index = node.index
        method, sources = bindings[kinds[index]]
        first = len(value_nodes)  # This goes down to the value of the node's first child.
        while first and value_nodes[first - 1] > index - sizes[index]:
            first -= 1
        arguments = [node.text] if node.is_token else values[first:]
        # With no method, a node whose only child has no label gets that child's value.
        passes_through = (
            method is None
            and len(value_nodes) - first == 1
            and fields[value_nodes[first]] == UNLABELLED
        )
        if sources is not None and not passes_through:
            by_source: dict[str | None, Any] = {label: [] for label in list_labels[kinds[index]]}
            for child, value in zip(value_nodes[first:], arguments, strict=False):
                label = schema.field_names[fields[child]]
                if label in list_labels[kinds[index]]:
                    by_source[label].append(value)
                else:
                    by_source[label] = value
            by_source[EVERY_CHILD] = arguments
            if None in sources:  # The source None stands for the span.
                by_source[None] = node.span
            arguments = list(map(by_source.get, sources))
        del value_nodes[first:], values[first:]
        if node.is_error and not node.is_token:
            if store.is_skipped(index) and index != root.index:
                continue  # Skipped tokens give their parent no value.
            value = _call(method, arguments, node) if method else arguments
        else:
            value = None if node.is_missing else _call(method, arguments, node)
        value_nodes.append(index)
        values.append(value)
    return values[0]


def _transform_ast(transformer: Transformer, root: Any, spellings: KindSpellings) -> Any:
    """Goes through the nodes in post-order, and records the new value of each."""
    reverse_post_order = []
    pending = [root]
    while pending:
        node = pending.pop()
        reverse_post_order.append(node)
        pending += children_of(node)
    # For each class and kind that has been met: its binding, and the attribute for each label.
    bindings: dict[tuple[type, str], tuple[Binding, dict[str, str]]] = {}
    # The key is the `id` of a node, because equal nodes may have different values.
    new_values: dict[int, Any] = {}

    def as_argument(value: Any) -> Any:
        """The new value of a field, as a method gets it."""
        if isinstance(value, tuple | list):
            return list(map(as_argument, value))
        if isinstance(value, Token) and value.is_missing:
            return None
        return new_values.get(id(value), value)

    for node in reversed(reverse_post_order):
        kind = kind_of(node)
        key = node.__class__, kind
        if key not in bindings:
            attributes = _attributes_by_label(node)
            method = _find_method(transformer, spellings.for_node(node))
            bindings[key] = _bind_method(kind, method, list(attributes)), attributes
        (method, sources), attributes = bindings[key]
        if isinstance(node, Token) and (method is None or node.is_missing):
            continue
        if method is None:
            new_values[id(node)] = _with_new_children(node, new_values)
            continue
        if sources is None or EVERY_CHILD in sources:
            children = [node] if isinstance(node, Token) else as_argument(children_of(node))
            # EVERY_CHILD comes only in the sources `[EVERY_CHILD, None]`, where None is the span.
            arguments = children if sources is None else [children, getattr(node, "span", None)]
        else:
            names = (attributes[label] if label else "span" for label in sources)
            arguments = [as_argument(getattr(node, name, None)) for name in names]
        new_values[id(node)] = _call(method, arguments, node)
    return new_values.get(id(root), root)


def _attributes_by_label(node: Any) -> dict[str, str]:
    """The attribute for each label, so that one method suits a tree and its typed AST alike."""
    attributes = field_names(node.__class__) or ()
    schema = getattr(node, "__tree_schema__", None)
    declared = schema.plain_fields_by_kind().get(kind_of(node), ()) if schema else ()
    if len(declared) == len(attributes):
        labels = [label for label, _, _, _ in declared]
        return dict(zip(labels, attributes, strict=True))
    if attributes == (CHILDREN,):  # The kind has no labels.
        return {}
    return {attribute: attribute for attribute in attributes}


def _bind_method(kind: str, method: Any, labels: Sequence[str]) -> Binding:
    """Like `bind`, but the method may be None. The arguments are then all the fields or children."""
    if method is None:
        return None, labels or None
    return bind(kind, method, labels)


def _call(method: Any, arguments: list[Any], node: Any) -> Any:
    """The value of a node. With no method, that is its only argument, or else the list of them."""
    if method is None:
        return arguments[0] if len(arguments) == 1 else arguments
    try:
        return method(*arguments)
    except Exception as error:
        kind = node.kind if isinstance(node, Node) else kind_of(node)
        add_location_note(error, node, f"the method for {kind}")
        raise


def _with_new_children(node: Any, new_values: dict[int, Any]) -> Any:
    """A copy of the node with its children's new values, or the node itself if none has changed."""
    changes = {}
    for name in field_names(node.__class__) or ():
        old = getattr(node, name)
        if isinstance(old, tuple | list):
            if any(new_values.get(id(child), child) is not child for child in old):
                changes[name] = type(old)(new_values.get(id(child), child) for child in old)
        elif new_values.get(id(old), old) is not old:
            changes[name] = new_values[id(old)]
    if not changes:
        return node
    if attrs.has(type(node)):
        return attrs.evolve(node, **changes)
    return dataclasses.replace(node, **changes)
