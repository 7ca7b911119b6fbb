"""Keeps the parts of built parsers in the user's cache folder."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from attrs import astuple, evolve

from lrkit import plugins, source, storage
from lrkit.parts import Parts, restore
from lrkit.recipe import Recipe

_GROUPS = ("lrkit.formats", "lrkit.methods", "lrkit.lexers")


class Cache:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        located = evolve(recipe, folder=recipe.folder and recipe.folder.absolute())
        installed = [entry for group in _GROUPS for entry in plugins.entries(group)]
        self.entry = storage.CacheEntry(astuple(located), installed)

    def read(self) -> Parts | None:
        found = self.entry.read()
        try:
            if found is None:
                return None
            with storage.malformed_as_error():
                for path, text in found.part("imports"):
                    if source.read(Path(path), None, self.recipe.encoding)[0] != text:
                        return None
            return restore(found)
        except storage.StorageError:
            return None

    def write(self, parts: Parts, imports: Mapping[Path, str]) -> None:
        self.entry.write({"parts": parts, "imports": [(str(p), t) for p, t in imports.items()]})
