"""Compiles each kernel, with the .pxd beside it. Without a compiler they run interpreted.

With KERNEL_BOUNDS_CHECKS=1 in the environment, the kernels check every index, for fuzzing.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import setup

checked = os.environ.get("KERNEL_BOUNDS_CHECKS") == "1"
kernels = cythonize(
    [str(types.with_suffix(".py")) for types in sorted(Path("src").rglob("*_kernel.pxd"))],
    build_dir="build/checked" if checked else "build",
    include_path=["src"],
    compiler_directives={
        "language_level": 3,
        "annotation_typing": False,
        "auto_pickle": False,
        "boundscheck": checked,
        "wraparound": False,
        "initializedcheck": checked,
        "cdivision": True,
    },
)
# Where a hot loop happens to lie in memory can change its speed by several percent, so align it.
# A compiler that does not know these options only warns.
alignment = ["-falign-functions=64", "-falign-loops=32", "-falign-jumps=32"]
for kernel in kernels:
    kernel.optional = not checked
    kernel.extra_compile_args = ["-g1" if checked else "-g0", *alignment]
setup(ext_modules=kernels, options={"build_ext": {"parallel": True}})
