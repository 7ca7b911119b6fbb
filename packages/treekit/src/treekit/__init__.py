"""Syntax trees, typed ASTs, visitors, queries and rewriting."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from treekit._copied.plugins import PluginError
from treekit._copied.source import SourceError
from treekit.core.span_kernel import Span
from treekit.core.tree_kernel import Match, Node, Tree

if TYPE_CHECKING:
    from treekit.query.parser import QueryError
    from treekit.query.query import Query
    from treekit.rewrite import RewriteError, Rewriter
    from treekit.traversal.transformer import Transformer
    from treekit.traversal.visitor import Visitor
    from treekit.typed.ast import Ast
    from treekit.typed.base import AstNode, ErrorNode, Token

__version__ = "0.2.0.dev0"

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

# The module of each name that is imported on first use. A program that only prints a tree should
# not pay for these.
_LAZY_MODULES = {
    "Ast": "typed.ast",
    "AstNode": "typed.base",
    "ErrorNode": "typed.base",
    "Query": "query.query",
    "QueryError": "query.parser",
    "RewriteError": "rewrite",
    "Rewriter": "rewrite",
    "Token": "typed.base",
    "Transformer": "traversal.transformer",
    "Visitor": "traversal.visitor",
}

# A type checker that saw `__getattr__` would accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LAZY_MODULES:
            raise AttributeError(f"module 'treekit' has no attribute {name!r}")
        return getattr(import_module(f"treekit.{_LAZY_MODULES[name]}"), name)
