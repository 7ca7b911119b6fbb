"""Keeps compiled parsers in the user's cache folder."""

from __future__ import annotations

from attrs import astuple, evolve

from lrkit._copied import disk_cache, plugins, storage
from lrkit.formats.dependencies import Imports
from lrkit.store.build_inputs import BuildInputs
from lrkit.store.compiled import CompiledParser, restore

# Installing or upgrading a plugin in one of these groups may change what a build gives.
_PLUGIN_GROUPS = ("lrkit.formats", "lrkit.methods", "lrkit.lexers", "lexkit.backends")


class CachedParser:
    """The cache's entry for one grammar and its options."""

    def __init__(self, inputs: BuildInputs) -> None:
        self.inputs = inputs
        located = evolve(inputs, folder=inputs.folder and inputs.folder.absolute())
        installed = [entry for group in _PLUGIN_GROUPS for entry in plugins.entries(group)]
        self.entry = disk_cache.CacheEntry(astuple(located), installed)

    def read(self) -> CompiledParser | None:
        """None if the entry is missing or damaged, or if an imported grammar has changed."""
        found = self.entry.read()
        if found is None:
            return None
        try:
            with storage.malformed_as_error():
                current = found.part("imports", Imports).are_current(self.inputs.encoding)
            return restore(found) if current else None
        except storage.StorageError:
            return None

    def write(self, compiled: CompiledParser, imports: Imports) -> None:
        self.entry.write({"parser": compiled, "imports": imports})
