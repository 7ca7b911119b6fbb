"""The Python names of a typed AST's classes, unions and fields."""

from __future__ import annotations

from collections.abc import Iterable

from treekit.binding import python_name
from treekit.vocabulary import ERROR_KIND, Vocabulary

CHILDREN = "children"  # the one field of a kind that has no labels

_NOT_FOR_FIELDS = ("span", "self", "walk", "tuple")
_NOT_FOR_CLASSES = (
    "AstNode",
    "ErrorNode",
    "Token",
    "Visitor",
    "Ast",
    "ClassVar",
    "TypeAlias",
    "Any",
)


def _fresh(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def attribute_names(labels: Iterable[str]) -> list[str]:
    taken = set(_NOT_FOR_FIELDS)
    plain = (python_name(python_name(label).lstrip("_") or "field") for label in labels)
    return [_fresh(f"field{name}" if name[0] == "_" else name, taken) for name in plain]


def camel_case(name: str) -> str:
    words = python_name(name.replace("'", "_prime")).split("_")
    joined = "".join(word[:1].upper() + word[1:] for word in words)
    return python_name(joined if joined[:1].isalpha() else f"Node{joined}")


class Names:
    def __init__(self, vocabulary: Vocabulary) -> None:
        first = vocabulary.token_kinds
        nodes = dict(zip(vocabulary.kinds[first:], vocabulary.schema[first:], strict=True))
        nodes.pop(ERROR_KIND, None)
        self.attributes = {
            kind: attribute_names(field[0] for field in fields) or [CHILDREN]
            for kind, fields in nodes.items()
        }
        taken = {*_NOT_FOR_CLASSES, *(name for names in self.attributes.values() for name in names)}
        # A kind that is already written as a class's name gets to keep it.
        order = sorted(nodes, key=lambda kind: kind != camel_case(kind))
        chosen = {kind: _fresh(camel_case(kind), taken) for kind in order}
        self.classes = {kind: chosen[kind] for kind in nodes}
        self.unions = {}
        for rule, members in vocabulary.unions.items():
            name = camel_case(rule)
            if members == ((rule,), ()):
                self.unions[rule] = self.classes[rule]
            else:
                self.unions[rule] = _fresh(f"Any{name}" if name in taken else name, taken)
