"""Under Lark's kind of indentation, a line may hold only a comment, and Lark's trees are kept."""

import random

import pytest

import lrkit
from tests.lrkit.lark_oracle import Indenter, larks_parser, larks_tree, our_tree

pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")

TOKENS = r"""
NAME: /\w+/
_NL: /(\r?\n[\t ]*)+/
%ignore " "
%ignore /#[^\n]*/
%declare _INDENT _DEDENT
"""
STRICT = 'start: line+\nline: NAME ["(" NAME* ")"] _NL [_INDENT line+ _DEDENT]'
# Lark accepts some comment lines under these, and they change its trees.
RULES = [
    STRICT,
    "start: (_NL | line)*\nline: NAME _NL [_INDENT line+ _DEDENT]",
    "start: item*\nitem: NAME _NL | gap | block\ngap: _NL\nblock: _INDENT item* _DEDENT",
    "start: _NL? line+\nline: NAME _NL+ [_INDENT line+ _DEDENT]",
]
TEXT = "# top\na\n  b\n  # level\n  c\n# left\n      # right\n    d (\n# in\n)\n # odd\ne\n   # end"


def without_comments(text):
    return "".join(line for line in text.splitlines(True) if not line.strip().startswith("#"))


@pytest.fixture(scope="module")
def parser():
    return lrkit.loads(STRICT + TOKENS, "lark")


def test_comment_lines_at_any_depth_leave_the_tree_as_it_is(parser):
    assert our_tree(parser, TEXT) == our_tree(parser, without_comments(TEXT)) is not None
    assert len(parser.parse(TEXT).comments) == TEXT.count("#")


def test_every_way_to_read_a_text_takes_comment_lines(parser, tmp_path):
    (tmp_path / "text").write_text(TEXT, newline="\r\n")
    assert not parser.parse(tmp_path / "text", recover=True).errors
    assert parser.trace(TEXT).error is None
    assert "NAME" in parser.expected("a\n  b\n  # c\n  d (")
    kinds = [[t.kind for t in parser.tokenize(text)] for text in (TEXT, without_comments(TEXT))]
    assert kinds[0] == kinds[1]
    assert lrkit.loads(parser.to_lr()).parse(TEXT).text == TEXT


def test_feedback_follows_either_reading():
    class Lines(lrkit.Feedback):
        def on_line(self, *_):
            pass

    parser = lrkit.loads(STRICT + TOKENS, "lark", feedback=Lines)
    for text in (TEXT, without_comments(TEXT)):
        assert len(parser.parse(text).find("line")) == 5


def test_a_real_error_is_the_only_one_reported(parser):
    for text, line in [("a\n  # c\n  b )\n  # d\n  e\n", 3), ("a )\n  b\n  # c\n  d\n", 1)]:
        assert [error.line for error in parser.parse(text, recover=True).errors] == [line]


@pytest.mark.parametrize("rules", RULES)
def test_a_text_has_larks_tree_or_else_that_of_the_text_without_comment_lines(tmp_path, rules):
    path = tmp_path / "blocks.lark"
    path.write_text(rules + TOKENS)
    ours = lrkit.load(path)
    theirs = larks_parser(path, postlex=Indenter())
    rng = random.Random(rules)
    gained = 0
    for _ in range(400):
        lines = [
            " " * rng.choice((0, 0, 2, 2, 3, 4)) + rng.choice(("a", "b # c", "# d"))
            for _ in range(rng.randint(1, 5))
        ]
        text = "\n".join(["top", *lines, ""])
        larks = larks_tree(theirs, text)
        expected = larks or larks_tree(theirs, without_comments(text))
        assert our_tree(ours, text) == expected, text
        gained += expected != larks
    assert gained > 5
