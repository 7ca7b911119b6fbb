"""Finds and loads plugins through entry points.

An installed distribution lists its entry points in a file `entry_points.txt`:

    [treekit.renderers]
    sexp = treekit.render.sexp:render

Here `treekit.renderers` is the group, `sexp` is the name, and the rest is the target. The packages
of the toolkit also reach one another in this way.

The three packages may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

# The names of the toolkit's groups, and those of its modules, start with one of these.
_TOOLKIT_PREFIXES = ("lexkit.", "lrkit.", "treekit.")

# If one of these groups is empty, a package of the toolkit is not installed. Each has the name of
# that package, and what it is needed for.
_PROVIDERS = {
    "lrkit.lexers": ("lexkit", "turning text into tokens"),
    "lrkit.builders": ("treekit", "building trees"),
}


class PluginError(LookupError):
    """A plugin that is missing, broken or installed twice."""


class Entry(NamedTuple):
    """One entry point."""

    group: str
    name: str
    target: str  # What to load, as `module:attribute`.
    origin: str  # The distribution that declares it, and its version.


@cache
def installed() -> list[Entry]:
    """The entry points in all the toolkit's groups, sorted.

    Using `importlib.metadata` would take a third of a command's start-up. So the usual layout is
    read directly, and only the others, such as zip files and frozen programs, are left to it.
    """
    has_zip_file = any(map(os.path.isfile, sys.path))
    points = [] if has_zip_file else list(_read_from_folders())
    # This package has entry points itself. If they were not found, the layout is an unusual one.
    own_prefix = _top_package(__name__) + "."
    if not any(entry.target.startswith(own_prefix) for entry in points):
        points = list(_read_with_importlib())
    return sorted(points)


def _read_from_folders() -> Iterator[Entry]:
    """Reads the folders `NAME-VERSION.dist-info` and `NAME.egg-info` on the path."""
    seen = set()
    for folder in sys.path:
        try:
            infos = [name for name in os.listdir(folder or ".") if name.endswith("-info")]
        except OSError:
            continue
        for info in sorted(infos, key=lambda name: (name.endswith(".egg-info"), name)):
            stem, _, _ = info.rpartition(".")
            name, _, version = stem.partition("-")
            if name.lower() in seen:  # The first distribution of a name hides the later ones.
                continue
            seen.add(name.lower())
            try:
                with open(os.path.join(folder, info, "entry_points.txt"), "rb") as file:
                    text = file.read().decode(errors="replace")
            except OSError:
                continue
            yield from _parse_entry_points(text, f"{name.replace('_', '-')} {version}".strip())


def _read_with_importlib() -> Iterator[Entry]:
    from importlib.metadata import distributions

    # The order is reversed so that the first distribution of a name replaces the later ones.
    by_name = {distribution.name: distribution for distribution in reversed([*distributions()])}
    for name, distribution in by_name.items():
        text = distribution.read_text("entry_points.txt") or ""
        yield from _parse_entry_points(text, f"{name} {distribution.version}")


def _parse_entry_points(text: str, origin: str) -> Iterator[Entry]:
    """The entries of one `entry_points.txt` that are in the toolkit's groups."""
    group = ""
    for line in map(str.strip, text.splitlines()):
        if line.startswith("["):
            group = line.strip("[]")
        elif group.startswith(_TOOLKIT_PREFIXES) and "=" in line and line[0] not in "#;":
            name, _, value = line.partition("=")
            target, _, _ = value.partition("[")  # A list of extras may follow the target.
            yield Entry(group, name.strip(), target.strip(), origin)


def entries(group: str) -> list[Entry]:
    return [entry for entry in installed() if entry.group == group]


def names(group: str) -> list[str]:
    """The names of the plugins in a group, sorted."""
    return sorted({entry.name for entry in entries(group)})


def how_to_install(package: str, extra: str = "") -> str:
    """The end of a message that says how to install a package of the toolkit."""
    # It gives a path and never a bare name, because on PyPI those names belong to other projects.
    target = f"./packages/{package}" + (f"[{extra}]" if extra else "")
    return f'from a checkout of the toolkit, run: pip install "{target}"'


@cache
def load(group: str, name: str) -> Any:
    """Imports a plugin. A language is the path of a file, and any other plugin is callable.

    Raises:
        PluginError: It is missing, broken or installed twice.
    """
    entry = _find_entry(group, name)
    module, _, attributes = entry.target.partition(":")
    try:
        plugin: Any = import_module(module.strip())
        for attribute in attributes.replace(".", " ").split():
            plugin = getattr(plugin, attribute)
    except (Exception, SystemExit) as error:
        raise broken_plugin_error(group, name, f"{type(error).__name__}: {error}") from error
    if group == "lrkit.languages":
        if not (isinstance(plugin, str | os.PathLike) and os.path.exists(plugin)):
            raise broken_plugin_error(group, name, f"{plugin!r} is not the path of a file")
    elif not callable(plugin):
        raise broken_plugin_error(group, name, f"{entry.target} cannot be called")
    return plugin


def _find_entry(group: str, name: str) -> Entry:
    """The entry of this name, of which there must be exactly one."""
    matching = [entry for entry in entries(group) if entry.name == name]
    noun = _noun_for(group)
    if not matching:
        known = names(group)
        if not known and group in _PROVIDERS:
            package, purpose = _PROVIDERS[group]
            raise PluginError(
                f"{purpose} needs {package}, which is not installed; {how_to_install(package)}"
            )
        raise PluginError(f"there is no {noun} {name!r}; choose from: {', '.join(known)}")
    if len(matching) > 1:
        origins = " and ".join(entry.origin for entry in matching)
        raise PluginError(f"the {noun} {name!r} is provided by both {origins}; uninstall one")
    return matching[0]


def _noun_for(group: str) -> str:
    """What messages call a plugin of this group: `renderer` for `treekit.renderers`."""
    _, _, plural = group.partition(".")
    return plural.removesuffix("s")


def broken_plugin_error(group: str, name: str, cause: str) -> PluginError:
    """The error for an installed plugin that does not work. It names the plugin's distribution."""
    origin = next(entry.origin for entry in entries(group) if entry.name == name)
    return PluginError(f"the {_noun_for(group)} {name!r} from {origin} is broken: {cause}")


def as_plugin_error(error: Exception) -> Exception | None:
    """An error that names the plugin which caused this one, or None if no plugin did.

    A `PluginError` is returned as it is. Any other error is traced to the innermost frame that
    belongs to the package of a third-party plugin.
    """
    from traceback import walk_tb

    # Each package of the toolkit has its own copy of the class, so `isinstance` would not do.
    if type(error).__name__ == PluginError.__name__:
        return error
    origin_by_package = {
        _top_package(entry.target.replace(":", ".")).strip(): entry.origin
        for entry in installed()
        if not entry.target.startswith(_TOOLKIT_PREFIXES)
    }
    for frame, line in reversed(list(walk_tb(error.__traceback__))):
        if origin := origin_by_package.get(_top_package(frame.f_globals.get("__name__", ""))):
            place = f"{frame.f_code.co_filename}:{line}"
            return PluginError(
                f"a plugin from {origin} failed at {place}: {type(error).__name__}: {error}"
            )
    return None


def _top_package(dotted_name: str) -> str:
    package, _, _ = dotted_name.partition(".")
    return package


def load_optional(group: str, name: str) -> Any:
    """Loads a plugin that the caller can do without. It is None if it cannot be loaded."""
    try:
        return load(group, name)
    except PluginError:
        return None
