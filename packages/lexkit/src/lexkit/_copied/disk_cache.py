"""A cache of built things in the user's cache folder, bounded in size.

Whatever goes wrong with the cache costs only a rebuild, so no error here reaches the user.
"""

from __future__ import annotations

import contextlib
import os
import sys
import zlib
from functools import cache
from pathlib import Path
from typing import Any

from . import storage

MAX_CACHE_BYTES = 128 << 20
MAX_CACHE_FILES = 400

_PACKAGE = sys.modules[storage.PACKAGE]


def cache_is_on() -> bool:
    return os.environ.get(f"{storage.PACKAGE.upper()}_NO_CACHE", "") in ("", "0")


def cache_folder() -> Path:
    """The package's folder under XDG_CACHE_HOME, or else where the platform keeps caches."""
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(chosen):
        usual = {"darwin": "~/Library/Caches", "win32": os.environ.get("LOCALAPPDATA", "~")}
        chosen = os.path.expanduser(usual.get(sys.platform, "~/.cache"))
    if not os.path.isabs(chosen):
        raise OSError("there is no home folder")
    return Path(chosen, storage.PACKAGE)


@cache
def _code_stamp() -> int:
    """A number that changes when any module of the package does.

    The version is not enough: in a checkout, the code changes while the version stays.
    """
    stamps = []
    folders = list(_PACKAGE.__path__)
    for folder in folders:
        for entry in os.scandir(folder):
            if entry.name.endswith(".py"):
                stamps.append((entry.path, entry.stat().st_mtime_ns, entry.stat().st_size))
            elif entry.name not in ("__pycache__", "static") and entry.is_dir():
                folders.append(entry.path)
    return zlib.crc32(ascii(sorted(stamps)).encode())


class CacheEntry:
    """The place in the cache for what is built from some inputs, by this version of the code."""

    def __init__(self, *inputs: object) -> None:
        # A frozen program has no modules to stamp, so the version counts too.
        self.inputs = ascii((sys.version_info[:2], _PACKAGE.__version__, inputs))

    def _locate(self) -> tuple[Path, str]:
        """The file and the key. The file's name is a short hash, so it also holds the whole key."""
        key = f"{_code_stamp()} {self.inputs}"
        data = key.encode()
        return cache_folder() / f"{zlib.crc32(data):08x}{zlib.adler32(data):08x}.cache", key

    def read(self) -> storage.Container | None:
        try:
            path, key = self._locate()
            if not path.is_file() or path.stat().st_size > MAX_CACHE_BYTES:
                return None
            found = storage.Container(path.read_bytes())
            if found.part("key") != key:
                return None
        except (OSError, storage.StorageError):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)  # Trimming goes by this time.
        return found

    def write(self, parts: dict[str, Any]) -> None:
        with contextlib.suppress(OSError):
            path, key = self._locate()
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if len(data := storage.pack({"key": key, **parts})) <= MAX_CACHE_BYTES:
                storage.write_atomically(path, data)
                _trim(path.parent)


def _trim(folder: Path) -> None:
    """Deletes the least recently used entries, until the cache is within its limits.

    Other processes may be trimming too, so any file may vanish. A killed process leaves a draft.
    """
    files = []
    for entry in os.scandir(folder):
        if entry.name.endswith((".cache", ".draft")):
            with contextlib.suppress(OSError):
                files.append((entry.stat(), entry.path))
    files.sort(key=lambda file: -file[0].st_mtime_ns)
    total = 0
    for count, (status, path) in enumerate(files, 1):
        total += status.st_size
        if count > MAX_CACHE_FILES or total > MAX_CACHE_BYTES:
            with contextlib.suppress(OSError):
                os.unlink(path)
