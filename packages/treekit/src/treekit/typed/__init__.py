"""Typed ASTs: a class for each kind of node, and an attribute for each label.

`base` has what all nodes share, and makes a grammar's classes with the names that `names` chooses.
`ast` holds the classes for users. To convert a tree, it has `constructors` decide how to call each
class, and `build_kernel` make the calls. `generate` writes the classes as the source of a module.
"""
