"""Finding plugins through entry points.

The three packages may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from functools import cache, reduce
from importlib import import_module
from typing import Any, NamedTuple

_OURS = ("lexkit.", "lrkit.", "treekit.")

# What a missing partner would have brought, by entry-point group.
_PARTNERS = {
    "lrkit.lexers": ("lexkit", "turning text into tokens"),
    "lrkit.builders": ("treekit", "building trees"),
}


class PluginError(LookupError):
    """A plugin that is missing, broken or installed twice."""


class Entry(NamedTuple):
    group: str
    name: str
    target: str  # module:attribute
    origin: str  # the distribution and its version


@cache
def installed() -> list[Entry]:
    """Importing importlib.metadata and asking it would be a third of a command's start-up, so the
    usual layout is read directly, and only the others (zip files, frozen programs) are left to it.
    """
    found = [] if any(map(os.path.isfile, sys.path)) else list(_from_folders())
    if not any(entry.target.startswith(__name__.partition(".")[0] + ".") for entry in found):
        from importlib.metadata import distributions

        texts = {
            d.name: (f"{d.name} {d.version}", d.read_text) for d in reversed([*distributions()])
        }
        found = [
            e for origin, read in texts.values() for e in _parse(read("entry_points.txt"), origin)
        ]
    return sorted(found)


def _from_folders() -> Iterator[Entry]:
    seen = set()
    for folder in sys.path:
        try:
            infos = [name for name in os.listdir(folder or ".") if name.endswith("-info")]
        except OSError:
            continue
        for info in sorted(infos, key=lambda name: (name.endswith(".egg-info"), name)):
            name, _, version = info.rpartition(".")[0].partition("-")
            if name.lower() not in seen:  # the first on the path hides its namesakes
                seen.add(name.lower())
                try:
                    with open(os.path.join(folder, info, "entry_points.txt"), "rb") as file:
                        text = file.read().decode(errors="replace")
                except OSError:
                    continue
                yield from _parse(text, f"{name.replace('_', '-')} {version}".strip())


def _parse(text: str | None, origin: str) -> Iterator[Entry]:
    group = ""
    for line in map(str.strip, (text or "").splitlines()):
        if line.startswith("["):
            group = line.strip("[]")
        elif group.startswith(_OURS) and "=" in line and line[0] not in "#;":
            name, _, target = line.partition("=")
            yield Entry(group, name.strip(), target.partition("[")[0].strip(), origin)


def entries(group: str) -> list[Entry]:
    return [entry for entry in installed() if entry.group == group]


def names(group: str) -> list[str]:
    return sorted({entry.name for entry in entries(group)})


def how_to_install(package: str, extra: str = "") -> str:
    # Never by bare name: on PyPI those names are not ours.
    target = f"./packages/{package}" + (f"[{extra}]" if extra else "")
    return f'from a checkout of the toolkit, run: pip install "{target}"'


@cache
def load(group: str, name: str) -> Any:
    found = [entry for entry in entries(group) if entry.name == name]
    what = _noun(group)
    if not found:
        known = names(group)
        if not known and group in _PARTNERS:
            package, job = _PARTNERS[group]
            raise PluginError(
                f"{job} needs {package}, which is not installed; {how_to_install(package)}"
            )
        raise PluginError(f"there is no {what} {name!r}; choose from: {', '.join(known)}")
    if len(found) > 1:
        owners = " and ".join(entry.origin for entry in found)
        raise PluginError(f"the {what} {name!r} is provided by both {owners}; uninstall one")
    module, _, attributes = found[0].target.partition(":")
    try:
        plugin = reduce(
            getattr, attributes.replace(".", " ").split(), import_module(module.strip())
        )
    except (Exception, SystemExit) as error:
        raise broken(group, name, f"{type(error).__name__}: {error}") from error
    if group == "lrkit.languages":
        if not (isinstance(plugin, str | os.PathLike) and os.path.exists(plugin)):
            raise broken(group, name, f"{plugin!r} is not the path of a file")
    elif not callable(plugin):
        raise broken(group, name, f"{found[0].target} cannot be called")
    return plugin


def _noun(group: str) -> str:
    return group.partition(".")[2].removesuffix("s")


def broken(group: str, name: str, cause: str) -> PluginError:
    origin = next(entry.origin for entry in entries(group) if entry.name == name)
    return PluginError(f"the {_noun(group)} {name!r} from {origin} is broken: {cause}")


def blame(error: Exception) -> Exception | None:
    """An error that names the plugin at fault, if one is: this one, or one for a stranger's code."""
    from traceback import walk_tb

    if type(error).__name__ == PluginError.__name__:  # a partner raises its own class
        return error
    owners = {
        entry.target.replace(":", ".").partition(".")[0].strip(): entry.origin
        for entry in installed()
        if not entry.target.startswith(_OURS)
    }
    for frame, line in reversed(list(walk_tb(error.__traceback__))):
        if origin := owners.get(frame.f_globals.get("__name__", "").partition(".")[0]):
            place = f"{frame.f_code.co_filename}:{line}"
            return PluginError(
                f"a plugin from {origin} failed at {place}: {type(error).__name__}: {error}"
            )
    return None


def optional(group: str, name: str) -> Any:
    """A service that a partner lends, or None when it cannot be had."""
    try:
        return load(group, name)
    except PluginError:
        return None
