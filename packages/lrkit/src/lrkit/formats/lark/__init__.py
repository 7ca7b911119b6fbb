"""Reads Lark grammars, so that they give the trees that Lark's LALR mode gives."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lrkit.formats.lark.modules import load_module
from lrkit.formats.lark.translate import translate
from lrkit.grammar.syntax import Definitions

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile


def read(file: GrammarFile) -> Definitions:
    return translate(load_module(file), file.starts, file.document.span(0, 0))
