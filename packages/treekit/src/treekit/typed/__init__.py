"""Typed ASTs: a class for each kind of node, and an attribute for each label."""
