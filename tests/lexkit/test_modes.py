import pytest

from lexkit import Indentation, Lexer, Rule, literals, skip

TEMPLATES = Lexer(
    [
        Rule("NAME", r"\w+"),
        skip(r"\s+"),
        literals("{", push="main"),
        literals("}", pop=True),
        literals('"', push="string"),
        Rule("TEXT", r'[^"$]+', modes="string"),
        literals("${", modes="string", push="main"),
        literals('"', modes="string", pop=True),
        skip(r"\(\*", "COMMENT", modes=["main", "comment"], push="comment"),
        skip(r"\*\)", "COMMENT", modes="comment", pop=True),
        skip(r"[^(*]+|[(*]", "COMMENT", modes="comment"),
    ]
)


def faults(tokens):
    return [(error.column, error.message) for error in tokens.errors]


def test_interpolation_nests():
    tokens = TEMPLATES.tokenize('"a ${ {b} "c" } d" e')
    assert " ".join(t.kind for t in tokens) == '" TEXT ${ { NAME } " TEXT " } TEXT " NAME'
    assert not tokens.errors


def test_comments_nest_without_recursion():
    tokens = TEMPLATES.tokenize("a " + "(* " * 5000 + "*) " * 5000 + "b")
    assert [token.text for token in tokens] == ["a", "b"]


def test_a_mode_left_open_is_reported_where_it_began():
    assert faults(TEMPLATES.tokenize("a (* (* *) b")) == [(3, '"(*" is never closed')]
    assert faults(TEMPLATES.tokenize('a "b ${ c')) == [(3, "'\"' is never closed")]


def test_the_end_of_the_text_closes_a_mode_that_a_line_end_would():
    rules = [
        Rule("KEY", r"\w+"),
        literals("=", push="value"),
        Rule("VALUE", ".+", modes="value"),
        skip(r"\n", modes="value", pop=True),
    ]
    tokens = Lexer(rules).tokenize("a=b=c\nd=e")
    assert [token.text for token in tokens] == ["a", "=", "b=c", "d", "=", "e"]
    assert not tokens.errors


@pytest.mark.parametrize("backend", ["dfa", "regex"])
def test_a_mode_that_cannot_take_a_line_end_stops_there_with_one_error(backend):
    rules = [
        Rule("NAME", r"\w+"),
        skip(r"\s+"),
        literals('"', push="string"),
        Rule("TEXT", r'[^"\n]+', modes="string"),
        literals('"', modes="string", pop=True),
    ]
    tokens = Lexer(rules, backend=backend).tokenize('a "b\nc\n"d"\n')
    assert [token.kind for token in tokens] == ["NAME", '"', "TEXT", "NAME", '"', "TEXT", '"']
    assert [(error.code, error.line, error.column) for error in tokens.errors] == [
        ("unclosed", 1, 3)
    ]


def test_the_brace_that_ends_an_interpolation_closes_no_bracket():
    rules = [
        literals("[", "]", "{", ","),
        literals("}", pop=True),
        literals('"', push="string"),
        literals("${", modes="string", push="main"),
        literals('"', modes="string", pop=True),
    ]
    lexer = Lexer(rules, indentation=Indentation())
    for text in ('["${}",\n]\n', '{"${}",\n}\n'):
        assert [token.start for token in lexer.tokenize(text) if token.kind == "NEWLINE"] == [9]
