"""The Python names of a typed AST's classes, unions and fields."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from treekit._copied.binding import python_name
from treekit.core.schema import ERROR_KIND, Vocabulary

CHILDREN = "children"  # the one field of a kind that has no labels

# What a generated module defines or imports for itself.
_NOT_FOR_CLASSES = ("Any", "AstNode", "ClassVar", "ErrorNode", "Token", "TypeAlias", "Visitor")
# What every node has already, and what the annotations in a class's body need.
_NOT_FOR_FIELDS = ("self", "span", "walk", "render", "tuple")


def _fresh(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def camel_case(name: str) -> str:
    words = python_name(name.replace("'", "_prime")).split("_")
    joined = "".join(word[:1].upper() + word[1:] for word in words)
    return python_name(joined if joined[:1].isalpha() else f"Node{joined}")


def class_names(kinds: Sequence[str], token_kinds: int) -> dict[str, str]:
    """For each kind of node, a name that no other kind has."""
    taken = {*_NOT_FOR_CLASSES, *kinds}
    names = {kind: camel_case(kind) for kind in kinds[token_kinds:] if kind != ERROR_KIND}
    return {
        kind: name if name == kind and name not in _NOT_FOR_CLASSES else _fresh(name, taken)
        for kind, name in names.items()
    }


def _attribute_names(labels: Iterable[str], types: set[str]) -> list[str]:
    taken = {*_NOT_FOR_FIELDS, *types}
    # attrs would take a leading underscore off the parameter's name.
    plain = (python_name(python_name(label).lstrip("_") or "field") for label in labels)
    return [_fresh(f"field{name}" if name[0] == "_" else name, taken) for name in plain]


class Names:
    """`classes` and `attributes` go by kind, and `unions` by rule."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.classes = class_names(vocabulary.kinds, vocabulary.token_kinds)
        taken = {*_NOT_FOR_CLASSES, *self.classes.values()}
        self.unions = {}
        for rule, members in vocabulary.unions.items():
            name = camel_case(rule)
            if members == ((rule,), ()):
                self.unions[rule] = self.classes[rule]
            else:
                self.unions[rule] = _fresh(f"Any{name}" if name in taken else name, taken)
        self.attributes = {
            kind: _attribute_names((field[0] for field in fields), taken) or [CHILDREN]
            for kind, fields in vocabulary.nodes.items()
            if kind != ERROR_KIND
        }
