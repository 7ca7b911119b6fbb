"""Visitors and transformers, which work on trees and on typed ASTs alike.

`visitor` goes from the top down, and `transformer` from the bottom up. Both call a user's method
for each node, and `dispatch` says which method names belong to which kind.
"""
