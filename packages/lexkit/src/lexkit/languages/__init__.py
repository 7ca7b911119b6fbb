"""Ready lexers, with a folder for each language.

Each registers in the `lexkit.languages` group, as a plugin would.
"""
