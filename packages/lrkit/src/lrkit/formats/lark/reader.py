"""The entry point of the `lark` format."""

from __future__ import annotations

from lrkit.formats.lark.modules import load_module
from lrkit.formats.lark.translate import translate
from lrkit.formats.loading import GrammarFile
from lrkit.grammar.ast import Definitions


def read(file: GrammarFile) -> Definitions:
    return translate(load_module(file), file.starts, file.document.span(0, 0))
