"""Chooses the Python names of a typed AST's classes, unions and attributes.

The kind `if_stmt` becomes the class `IfStmt`, and the label `class` becomes the attribute `class_`.
A name that is already taken gets underscores at its end until it is free.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from treekit._copied.binding import python_name
from treekit.core.schema import ERROR_KIND, Schema

CHILDREN = "children"  # The only attribute of a kind that has no labels.

# A generated module defines or imports these for itself.
_RESERVED_CLASSES = ("Any", "AstNode", "ClassVar", "ErrorNode", "Token", "TypeAlias", "Visitor")
# Every node has these already, or the annotations in the body of a class need them.
_RESERVED_ATTRIBUTES = ("self", "span", "walk", "render", "tuple")


class AstNames:
    """The Python names for one schema.

    Attributes:
        classes: For each kind of node, the name of its class. The error kind is left out.
        unions: For each rule, the name of the type of all that it can give.
        attributes: For each kind in `classes`, the attribute for each of its fields, in order.
    """

    def __init__(self, schema: Schema) -> None:
        self.classes = class_names(schema.kinds, schema.token_kind_count)
        taken = {*_RESERVED_CLASSES, *self.classes.values()}
        self.unions = {}
        for rule, (kinds, symbols) in schema.unions.items():
            if kinds == (rule,) and not symbols:
                # The rule always makes its own kind, so the class is all that it can give.
                self.unions[rule] = self.classes[rule]
            else:
                name = camel_case(rule)
                self.unions[rule] = _take_free_name(f"Any{name}" if name in taken else name, taken)
        self.attributes = {
            kind: _attribute_names((field.name for field in fields), taken) or [CHILDREN]
            for kind, fields in schema.fields_by_kind().items()
            if kind != ERROR_KIND
        }


def class_names(kinds: Sequence[str], token_kind_count: int) -> dict[str, str]:
    """For each kind of node, a class name that is not the name of any other kind or class."""
    taken = {*_RESERVED_CLASSES, *kinds}
    names = {}
    for kind in dict.fromkeys(kinds[token_kind_count:]):
        if kind != ERROR_KIND:
            name = camel_case(kind)
            keeps_its_name = name == kind and name not in _RESERVED_CLASSES
            names[kind] = name if keeps_its_name else _take_free_name(name, taken)
    return names


def camel_case(name: str) -> str:
    """`IfStmt` for `if_stmt`, and `EPrime` for `E'`. The result starts with a letter."""
    words = python_name(name.replace("'", "_prime")).split("_")
    joined = "".join(word[:1].upper() + word[1:] for word in words)
    return python_name(joined if joined[:1].isalpha() else f"Node{joined}")


def _attribute_names(labels: Iterable[str], type_names: set[str]) -> list[str]:
    """The attribute for each label. None has a type's name, which it would hide from annotations."""
    taken = {*_RESERVED_ATTRIBUTES, *type_names}
    names = []
    for label in labels:
        # No name may start with an underscore: attrs would take it off the parameter's name.
        name = python_name(python_name(label).lstrip("_") or "field")
        if name.startswith("_"):  # It began with a digit, so `python_name` put one back.
            name = f"field{name}"
        names.append(_take_free_name(name, taken))
    return names


def _take_free_name(name: str, taken: set[str]) -> str:
    """Adds underscores to the name until it is not in `taken`, and then puts it there."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name
