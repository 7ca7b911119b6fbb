"""Compiles each module that has a .pxd beside it. Without a compiler they run interpreted."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import setup

kernels = cythonize(
    [str(types.with_suffix(".py")) for types in sorted(Path("src").rglob("*.pxd"))],
    build_dir="build",
    include_path=["src"],
    compiler_directives={
        "language_level": 3,
        "annotation_typing": False,
        "auto_pickle": False,
        "boundscheck": False,
        "wraparound": False,
        "initializedcheck": False,
        "cdivision": True,
    },
)
for kernel in kernels:
    kernel.optional = True
    kernel.extra_compile_args = ["-g0"]
setup(ext_modules=kernels, options={"build_ext": {"parallel": True}})
