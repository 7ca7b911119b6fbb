"""Asks the installed Lark for its trees."""

import lark
import lark.indenter

import lrkit


class Indenter(lark.indenter.Indenter):
    NL_type = "_NL"
    INDENT_type = "_INDENT"
    DEDENT_type = "_DEDENT"
    OPEN_PAREN_types = ("LPAR", "LSQB", "LBRACE")
    CLOSE_PAREN_types = ("RPAR", "RSQB", "RBRACE")
    tab_len = 8


def larks_parser(path, **options):
    return lark.Lark.open(str(path), parser="lalr", maybe_placeholders=False, **options)


def larks_tree(parser, text):
    """In pre-order, each kind with its text or its count of children; None for a bad text."""
    try:
        pending = [parser.parse(text)]
    except (lark.UnexpectedInput, lark.indenter.DedentError):
        return None
    found = []
    while pending:
        node = pending.pop()
        if isinstance(node, lark.Token):
            found.append((node.type, str(node)))
        else:
            found.append((str(node.data), len(node.children)))
            pending += reversed(node.children)
    return found


def our_tree(parser, text):
    try:
        tree = parser.parse(text)
    except lrkit.ParseError:
        return None
    assert tree.text == text
    return [(node.kind, node.text if node.is_token else len(node.children)) for node in tree.walk()]
