import io
import textwrap
import tokenize
from pathlib import Path

import pytest

from lexkit import Indentation, Lexer, Rule, RuleWarning, literals, skip

RULES = [Rule("NAME", r"\w+"), literals(*":(),"), skip(r"[ \t]+|\\\n"), skip("#.*", "COMMENT")]
LEXER = Lexer(RULES, indentation=Indentation())
SIGNS = {"NEWLINE": ";", "INDENT": "{", "DEDENT": "}"}


def shape(source, lexer=LEXER):
    return " ".join(SIGNS.get(token.kind, token.text) for token in lexer.tokenize(source))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        ("\n  \n# c\n", ""),
        ("a", "a ;"),
        ("a\n b\n  c\nd\n", "a ; { b ; { c ; } } d ;"),
        ("a\n b\n  c", "a ; { b ; { c ; } }"),
        ("a\n  b\n\n# c\n      # d\n  e\n", "a ; { b ; e ; }"),
        ("a (\n    b,\n c)\nd\n", "a ( b , c ) ; d ;"),
        ("a\n\tb\n        c\n", "a ; { b ; c ; }"),
        ("a \\\n   b\nc\n", "a b ; c ;"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_layout_becomes_tokens(text, expected, line_end):
    assert shape(text.replace("\n", line_end).encode()) == expected


def test_a_dedent_to_no_open_block_is_an_error_and_scanning_goes_on():
    text = "a\n    b\n  c\nd\n"
    assert [(e.line, e.column, e.code) for e in LEXER.tokenize(text).errors] == [
        (3, 3, "indentation")
    ]
    assert shape(text) == "a ; { b ; c ; } d ;"


def test_the_newline_rule_may_carry_the_indentation():
    rules = [Rule("NAME", r"\w+"), Rule("NEWLINE", r"(?:\n *)+"), skip(" +")]
    lexer = Lexer(rules, indentation=Indentation(in_newline=True))
    assert shape("a\n b\n\n  c\nd\n e", lexer) == "a ; { b ; { c ; } } d ; { e }"


def test_skipping_line_ends_is_reported():
    with pytest.warns(RuleWarning, match="skips line ends, which indentation needs"):
        Lexer([Rule("NAME", r"\w+"), skip(r"\s+")], indentation=Indentation())


def test_trivia_adds_nothing_but_trivia():
    text = "a (\n b) # c\n\n  d\n\ne"
    full = LEXER.tokenize(text, trivia=True)
    assert "".join(token.text for token in full) == text
    assert [t for t in full if t.kind not in ("SKIPPED", "COMMENT")] == list(LEXER.tokenize(text))


def test_layout_agrees_with_pythons_tokenizer():
    string = r'''(?s)\w{0,2}(?:("""|\'\'\'|"|')(?:\\.|[^\\])*?\1)'''
    rules = [Rule("STRING", string), Rule("WORD", r"\w+"), literals(*"()[]{}"), Rule("OP", r"\S")]
    lexer = Lexer([skip(r"[ \t]+|\\\n|#.*"), rules], indentation=Indentation())
    text = Path(textwrap.__file__).read_text()
    theirs = tokenize.generate_tokens(io.StringIO(text).readline)
    expected = [(tokenize.tok_name[token.type], token.start[0]) for token in theirs]
    found = [(token.kind, token.line) for token in lexer.tokenize(text) if token.kind in SIGNS]
    assert found == [pair for pair in expected if pair[0] in SIGNS]
    assert len(found) > 100


def test_a_bracket_closes_right_after_a_comment_that_has_a_mode():
    comment = [
        skip(r"/\*", push="comment"),
        skip(r"\*/", modes="comment", pop=True),
        skip(r"[^*]+", modes="comment"),
    ]
    rules = [Rule("NAME", r"\w+"), literals("(", ")"), skip(" +"), comment]
    assert shape("(a /* c */)\nb\n", Lexer(rules, indentation=Indentation())) == "( a ) ; b ;"
