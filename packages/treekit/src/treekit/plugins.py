"""Finding plugins through entry points.

The three packages may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint, EntryPoints

# What a missing partner would have brought, by entry-point group.
_PARTNERS = {
    "lrkit.lexers": ("lexkit", "turning text into tokens"),
    "lrkit.builders": ("treekit", "building trees"),
}


class PluginError(LookupError):
    """A plugin that is missing, broken or installed twice."""


@cache
def _installed() -> EntryPoints:
    from importlib.metadata import entry_points

    found: Any = entry_points()
    if isinstance(found, dict):  # Python 3.11 groups them
        return found._all  # type: ignore[attr-defined, no-any-return]
    return found  # type: ignore[no-any-return]


def entries(group: str) -> list[EntryPoint]:
    return sorted(_installed().select(group=group), key=lambda entry: (entry.name, entry.value))


def names(group: str) -> list[str]:
    return sorted({entry.name for entry in entries(group)})


def origin(entry: EntryPoint) -> str:
    return f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.value


def how_to_install(package: str, extra: str = "") -> str:
    # Never by bare name: on PyPI those names are not ours.
    target = f"./packages/{package}" + (f"[{extra}]" if extra else "")
    return f'from a checkout of the toolkit, run: pip install "{target}"'


@cache
def load(group: str, name: str) -> Any:
    found = [entry for entry in entries(group) if entry.name == name]
    what = group.partition(".")[2].removesuffix("s")
    if not found:
        known = names(group)
        if not known and group in _PARTNERS:
            package, job = _PARTNERS[group]
            raise PluginError(
                f"{job} needs {package}, which is not installed; {how_to_install(package)}"
            )
        raise PluginError(f"there is no {what} {name!r}; choose from: {', '.join(known)}")
    if len(found) > 1:
        owners = " and ".join(origin(entry) for entry in found)
        raise PluginError(f"the {what} {name!r} is provided by both {owners}; uninstall one")
    try:
        return found[0].load()
    except Exception as error:
        raise PluginError(
            f"the {what} {name!r} from {origin(found[0])} is broken: "
            f"{type(error).__name__}: {error}"
        ) from error


def optional(group: str, name: str) -> Any:
    """A service that a partner lends, or None when it cannot be had."""
    try:
        return load(group, name)
    except PluginError:
        return None
