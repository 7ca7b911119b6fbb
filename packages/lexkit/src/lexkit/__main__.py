"""Runs the `lexkit` command as `python -m lexkit`."""

from lexkit.cli import main

if __name__ == "__main__":
    main(prog_name="lexkit")
