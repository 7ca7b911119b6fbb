from lexkit import Lexer, Rule, literals, skip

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
