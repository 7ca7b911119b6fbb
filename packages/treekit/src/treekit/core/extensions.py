"""The features that `Tree` and `Node` offer as methods, but that the layers above carry out.

`node.query(...)` is convenient, yet queries are built on nodes, so importing them here would make
a circle. Each is therefore found by name when it is first used, which also keeps start-up short.

No type checker sees these names. When you rename or move one of the functions, change it here too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from typing import Any, cast

from treekit.core.schema import Schema
from treekit.core.store_kernel import Store


@cache
def _import_name(module: str, name: str) -> Any:
    return getattr(import_module(module), name)


def store_from_data(data: Any, name: str | None) -> Store:
    return cast(Store, _import_name("treekit.loaders.from_data", "store_from_data")(data, name))


def stores_from_json(text: str, name: str) -> Iterator[Store]:
    return cast(
        "Iterator[Store]", _import_name("treekit.loaders.from_json", "stores_from_json")(text, name)
    )


def query(node: object, pattern: str) -> list[Any]:
    return cast(
        "list[Any]", _import_name("treekit.query.query", "query_for")(pattern).matches(node)
    )


def to_ast(node: object, schema: Schema) -> Any:
    return _import_name("treekit.typed.ast", "ast_for")(schema).build(node)


def render(node: object, format: str, depth: int | None, colour: bool) -> Iterable[str]:
    return cast(
        "Iterable[str]",
        _import_name("treekit.render", "render_pieces")(node, format, depth, colour),
    )


def to_html(node: object) -> str:
    return cast(str, _import_name("treekit.render.notebook", "to_html")(node))
