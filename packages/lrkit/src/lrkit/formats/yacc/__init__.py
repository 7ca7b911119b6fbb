"""Reads yacc and Bison grammars."""
