"""Trees, typed ASTs, visitors, queries and rewriting."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from treekit.node_kernel import Node
from treekit.plugins import PluginError
from treekit.source import SourceError
from treekit.span_kernel import Span
from treekit.tree import Tree

if TYPE_CHECKING:
    from treekit.query.query import Match, Query
    from treekit.query.syntax import QueryError
    from treekit.rewrite import RewriteError, Rewriter
    from treekit.transformer import Transformer
    from treekit.typed.ast import Ast
    from treekit.typed.base import AstNode, ErrorNode, Token
    from treekit.visitor import Visitor

__version__ = "0.1.0"

__all__ = [
    "Ast",
    "AstNode",
    "ErrorNode",
    "Match",
    "Node",
    "PluginError",
    "Query",
    "QueryError",
    "RewriteError",
    "Rewriter",
    "SourceError",
    "Span",
    "Token",
    "Transformer",
    "Tree",
    "Visitor",
]

# A program that only prints a tree should not pay for importing these.
_ON_DEMAND = {
    **dict.fromkeys(("AstNode", "ErrorNode", "Token"), "typed.base"),
    **dict.fromkeys(("Match", "Query"), "query.query"),
    **dict.fromkeys(("RewriteError", "Rewriter"), "rewrite"),
    "Ast": "typed.ast",
    "QueryError": "query.syntax",
    "Transformer": "transformer",
    "Visitor": "visitor",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_DEMAND:
            raise AttributeError(f"module 'treekit' has no attribute {name!r}")
        return getattr(import_module(f"treekit.{_ON_DEMAND[name]}"), name)
