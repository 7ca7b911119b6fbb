"""Nothing here is timed: at these sizes a quadratic scan would not end."""

import pytest

import lexkit
from lexkit import Lexer, Rule
from lexkit.scanner import scan_kernel

SIZE = 30_000 if scan_kernel.__file__.endswith(".py") else 1_000_000


def test_longest_match_does_not_rescan():
    assert len(Lexer([Rule("AB", "a*b"), "a"]).tokenize("a" * SIZE)) == SIZE


def test_an_ambiguous_pattern_does_not_backtrack():
    tokens = Lexer([Rule("RAW", r"`(\\.|[^`])*`")]).tokenize("`" + "\\" * 10_000)
    assert [error.message for error in tokens.errors] == [
        "the RAW that starts here is malformed or never closed"
    ]


def test_a_run_of_openers_that_never_close_is_one_error():
    assert len(Lexer([Rule("TAG", "<[^>]*>")]).tokenize("<" * SIZE).errors) == 1


def test_lookaround_in_a_comment_that_never_closes_does_not_rescan():
    lexer = Lexer([lexkit.skip(r"/\*(?:(?!\*/)(?s:.))*\*/"), lexkit.skip(" "), "/", "*", "a"])
    assert len(lexer.tokenize("/* a " * (SIZE // 5))) == SIZE // 5 * 3


@pytest.mark.parametrize(("piece", "tokens"), [("# ", 1), ("/**/", 0), ("/**/#", 1), ("\\\n", 0)])
def test_one_long_line_of_c(piece, tokens):
    count = SIZE // 4
    assert len(lexkit.load("c").tokenize("a " + piece * count)) == 1 + tokens * count
