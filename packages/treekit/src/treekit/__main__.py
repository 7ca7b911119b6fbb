"""Runs the command line for `python -m treekit`."""

from treekit.cli import main

if __name__ == "__main__":
    main(prog_name="treekit")
