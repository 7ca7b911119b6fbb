import pytest
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexer import DelegatingLexer
from pygments.lexers import TextLexer
from pygments.token import (
    Comment,
    Error,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    Text,
    Whitespace,
)

import lexkit
from lexkit import Indentation, Lexer, Rule, skip

C = lexkit.load("c")


def typed(adapted, text):
    return [(kind, piece) for _, kind, piece in adapted().get_tokens_unprocessed(text)]


def test_kinds_get_the_types_given_or_else_the_usual_ones():
    adapted = C.to_pygments(
        {"IDENTIFIER": Name, "INTEGER": "Number.Integer", "int": "Keyword.Type"}
    )
    assert typed(adapted, "if(a<=1)int/**/@ 2.0") == [
        (Keyword, "if"),
        (Punctuation, "("),
        (Name, "a"),
        (Operator, "<="),
        (Number.Integer, "1"),
        (Punctuation, ")"),
        (Keyword.Type, "int"),
        (Comment, "/**/"),
        (Error, "@"),
        (Whitespace, " "),
        (Text, "2.0"),
    ]


@pytest.mark.parametrize(
    "text", ["", "\ufeffin\\\nt a; \\\n b", 'a\r\n"open\n/* 注', "\0\0\1\udc80", "#if 1 // a\n0x"]
)
def test_the_pieces_cover_any_text_exactly(text):
    position = 0
    for start, _, piece in C.to_pygments()().get_tokens_unprocessed(text):
        assert (start, piece) == (position, text[position : position + len(piece)])
        position += len(piece)
    assert position == len(text)


def test_layout_adds_no_pieces():
    lexer = Lexer([Rule("WORD", r"\w+"), skip(" +|#.*")], indentation=Indentation())
    assert typed(lexer.to_pygments(), "a\n b#c\n") == [
        (Text, "a"),
        (Whitespace, "\n"),
        (Whitespace, " "),
        (Text, "b"),
        (Comment, "#c"),
        (Whitespace, "\n"),
    ]


def test_a_subclass_works_with_the_options_filters_and_formatters_of_pygments():
    class Mine(C.to_pygments({"STRING": "String"})):
        name = "Mine"

    lexer = Mine(stripall=True)
    lexer.add_filter("keywordcase", case="upper")
    assert highlight('  return"a"', lexer, HtmlFormatter(nowrap=True)).startswith(
        '<span class="k">RETURN</span><span class="s">'
    )
    assert (Keyword, "if") in DelegatingLexer(TextLexer, Mine).get_tokens("if")


def test_a_type_of_ones_own_is_taken_as_it_is():
    assert typed(C.to_pygments({"COMMENT": Comment.Mine}), "//") == [(Comment.Mine, "//")]


@pytest.mark.parametrize(
    ("types", "message"),
    [
        ({"IDENT": "Name"}, "no kind 'IDENT'"),
        ({"FLOAT": "Number.Flaot"}, "no standard token type 'Number.Flaot'"),
        ({"FLOAT": None}, "no standard token type None"),
    ],
)
def test_a_misspelt_kind_or_type_is_refused(types, message):
    with pytest.raises(ValueError, match=message):
        C.to_pygments(types)
