"""What must hold of recovery, whatever the grammar and the text."""

from collections import Counter

import lrkit
import treekit

BLOCKS = r"""%skip " "
%indent NEWLINE INDENT DEDENT
block: stmt+ ;
stmt: NAME ("(" NAME* ")")? NEWLINE | "if" NAME ":" NEWLINE INDENT block DEDENT ;
NAME = /[a-z]+/ ;
"""


def layout(tree):
    return [(n.kind, n.field, n.start, n.end, n.is_missing, len(n.children)) for n in tree.walk()]


def leaves(tree):
    """The tokens that the input had."""
    return [node for node in tree.walk() if node.is_token and not node.is_missing]


def assert_sound_spans(tree):
    for node in tree.walk():
        assert 0 <= node.start <= node.end <= len(tree.text), node
        assert not (node.is_missing and (node.text or not node.is_token)), node
        end = 0
        for child in node.children:
            assert end <= child.start, (node, child)
            end = child.end
            # An empty node lies at the end of the token before it, even if that is not its parent's.
            assert child.end <= node.end and (node.start <= child.start or not child.text), node


class Census(treekit.Visitor):
    def __init__(self, root):
        self.kinds = Counter()
        self.visit(root)

    def enter(self, node):
        self.kinds[type(node)] += 1


def recovered(parse, source):
    """The tree that `parse` recovers, once all that needs no knowledge of the grammar is checked."""
    tree, again = parse(source, recover=True), parse(source, recover=True)
    assert (layout(tree), tree.errors) == (layout(again), again.errors)
    assert_sound_spans(tree)
    try:
        strict = parse(source)
    except lrkit.ParseError as error:
        assert tree.errors and str(error)
    else:
        assert not tree.errors and layout(strict) == layout(tree)
    starts = [error.span.start for error in tree.errors]
    assert starts == sorted(starts)
    for error in tree.errors:
        assert 0 <= error.span.start <= error.span.end <= len(tree.text)
        assert error.render().replace("\n", "").isprintable()
    heard = []
    parse(source, recover=True, actions={}, on_error=heard.append)
    assert tuple(heard) == tree.errors
    assert Census(tree).kinds.total() == len(layout(tree))
    Census(tree.to_ast())
    return tree
