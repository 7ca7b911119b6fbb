"""Keeps the parts of built parsers in the user's cache folder."""

from __future__ import annotations

from attrs import astuple, evolve

from lrkit import plugins, storage
from lrkit.imports import Imports
from lrkit.parts import Parts, restore
from lrkit.recipe import Recipe

_GROUPS = ("lrkit.formats", "lrkit.methods", "lrkit.lexers", "lexkit.backends")


class Cache:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        located = evolve(recipe, folder=recipe.folder and recipe.folder.absolute())
        installed = [entry for group in _GROUPS for entry in plugins.entries(group)]
        self.entry = storage.CacheEntry(astuple(located), installed)

    def read(self) -> Parts | None:
        found = self.entry.read()
        if found is None:
            return None
        try:
            with storage.malformed_as_error():
                current = found.part("imports", [Imports]).are_current(self.recipe.encoding)
            return restore(found) if current else None
        except storage.StorageError:
            return None

    def write(self, parts: Parts, imports: Imports) -> None:
        self.entry.write({"parts": parts, "imports": imports})
