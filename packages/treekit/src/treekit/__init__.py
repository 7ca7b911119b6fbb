"""Trees, typed ASTs and visitors."""

from treekit.node_kernel import Node
from treekit.plugins import PluginError
from treekit.tree import Tree

__version__ = "0.1.0"

__all__ = ["Node", "PluginError", "Tree"]
