"""The tokens of C23, and of a dialect that a compiler course uses."""
