"""A language is the path of a grammar."""

from pathlib import Path

GRAMMAR = Path(__file__).with_name("ini.lr")
