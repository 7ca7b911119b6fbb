"""Grammars: as written (`syntax`), lowered to plain productions (`model`), and analysed."""
