"""Real JSON: the service models in the botocore wheel."""

import gzip
from importlib.util import find_spec
from pathlib import Path


def models():
    """Their paths, largest first."""
    folder = Path(find_spec("botocore").origin).parent / "data"
    return sorted(folder.rglob("service-2.json*"), key=lambda path: (-length(path), path))


def length(path):
    if path.suffix != ".gz":
        return path.stat().st_size
    return int.from_bytes(path.read_bytes()[-4:], "little")


def read(path):
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode()
