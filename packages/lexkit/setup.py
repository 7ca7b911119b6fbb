"""Compiles each kernel, with the .pxd beside it. Without a compiler they run interpreted.

With KERNEL_DEBUG=1 in the environment, they must compile, and keep line numbers for a sanitizer.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import setup

debug = os.environ.get("KERNEL_DEBUG") == "1"
kernels = cythonize(
    [str(types.with_suffix(".py")) for types in sorted(Path("src").rglob("*_kernel.pxd"))],
    build_dir="build/debug" if debug else "build",
    include_path=["src"],
    compiler_directives={
        "language_level": 3,
        "annotation_typing": False,
        "auto_pickle": False,
        "boundscheck": True,  # This does not apply to pointers, which the hot loops use.
        "wraparound": False,
        "cdivision": True,
    },
)
# Where a hot loop happens to lie in memory can change its speed by several percent, so align it.
# A compiler that does not know these options only warns.
alignment = ["-falign-functions=64", "-falign-loops=32", "-falign-jumps=32"]
for kernel in kernels:
    kernel.optional = not debug
    kernel.extra_compile_args = ["-g1" if debug else "-g0", *alignment]
setup(ext_modules=kernels, options={"build_ext": {"parallel": True}})
