"""Wraps the columns of a parse in a `Tree`.

This runs once for each parse, so for a short text its cost matters as much as that of a hot loop.
This module is compiled if possible, with the C types in factory_kernel.pxd.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any

from treekit._copied import native
from treekit._copied.places import Places
from treekit.core import primitives
from treekit.core.schema import Schema
from treekit.core.store_kernel import Store
from treekit.core.tree_kernel import Tree

_STORE_SLOT = vars(Tree)["_store"]


class TreeFactory:
    """Makes the trees of one grammar, which all share its schema."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.kind_names = schema.kinds
        self.field_names = schema.field_names
        self.token_kind_count = schema.token_kind_count

    def make_tree(
        self,
        text: str,
        name: str,
        packed: array[int],
        count: int,
        missing: Sequence[int],
        comments: Sequence[tuple[str, int, int]],
        errors: tuple[Any, ...],
        voucher: object,
        places: Places = (),
        needs_checks: bool = False,
    ) -> Tree:
        """The tree in an array of `packed_columns`, which is copied and checked.

        A kernel can save both with a `native.new_voucher`. It then vouches that nothing else refers to
        the array, and unless it `needs_checks`, that it holds a tree of this schema.
        """
        is_vouched = native.is_voucher(voucher)
        store = Store.__new__(Store)
        store.set_columns(packed if is_vouched else array("i", packed), count)
        store.set_source(text, name, missing, comments, errors, places)
        store.schema = self.schema
        store.kind_names = self.kind_names
        store.field_names = self.field_names
        store.token_kind_count = self.token_kind_count
        if needs_checks or not is_vouched:
            store.verify()
        tree: Tree = primitives.allocate(Tree)
        primitives.set_slot(_STORE_SLOT, tree, store)
        return tree

    def __reduce__(self) -> tuple[Any, ...]:
        return TreeFactory, (self.schema,)


native.seal(globals())
