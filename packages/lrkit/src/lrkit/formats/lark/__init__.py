"""Reads Lark grammars, so that they give the trees that Lark's LALR mode gives."""
