"""Ready lexers. Each registers in the `lexkit.languages` group, as a plugin would."""
