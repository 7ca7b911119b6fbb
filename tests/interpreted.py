import sys
from importlib.machinery import FileFinder, SourceFileLoader


class SourceKernels:
    """Imports each kernel from its .py file, though a compiled module lies beside it."""

    @staticmethod
    def find_spec(name, path, target=None):
        if name.startswith(("lexkit.", "lrkit.", "treekit.")) and name.endswith("_kernel"):
            return FileFinder(path[0], (SourceFileLoader, [".py"])).find_spec(name)
        return None


def use_interpreted_kernels():
    sys.meta_path.insert(0, SourceKernels)
