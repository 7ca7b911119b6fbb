"""Fails unless every kernel of the checkout is installed as a compiled module."""

import sys
from importlib import import_module
from pathlib import Path

kernels = sorted(Path(__file__).parent.parent.glob("packages/*/src/**/*_kernel.pxd"))
for types in kernels:
    parts = types.with_suffix("").parts
    name = ".".join(parts[len(parts) - parts[::-1].index("src") :])
    if import_module(name).__file__.endswith(".py"):
        sys.exit(f"{name} is not compiled")
print(f"{len(kernels)} kernels")
sys.exit(not kernels)
