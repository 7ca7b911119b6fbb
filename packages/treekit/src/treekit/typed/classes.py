"""Makes the classes of a typed AST at run time."""

from __future__ import annotations

from functools import cache
from typing import Any

import attrs

from treekit.typed.base import AstNode
from treekit.typed.names import Names
from treekit.vocabulary import Vocabulary

# What attrs would write for these recurses, so the classes inherit them from AstNode.
_OPTIONS: dict[str, Any] = {"eq": False, "repr": False, "getstate_setstate": False}


@cache
def made_classes(vocabulary: Vocabulary) -> dict[str, type]:
    """One grammar always has the same classes, so that its nodes compare equal and unpickle."""
    names = Names(vocabulary)
    return {
        kind: attrs.make_class(
            name,
            names.attributes[kind],
            bases=(AstNode,),
            class_body={"__kind__": kind, "__vocabulary__": vocabulary, "__made__": True},
            frozen=True,
            slots=True,
            **_OPTIONS,
        )
        for kind, name in names.classes.items()
    }


def made_class(vocabulary: Vocabulary, kind: str) -> type:
    return made_classes(vocabulary)[kind]
