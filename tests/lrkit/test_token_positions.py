"""A token that comes with a line and a column keeps them in all that is made of it."""

import json
import pickle
from types import SimpleNamespace

import lark
import pytest

import lexkit
import lrkit
import treekit

PARSER = lrkit.loads(r"""
%skip /\s+/
program: statement* ;
statement: name=NAME "=" value=(NAME | TEXT) ";" ;
NAME = /[a-z]+/ ;
TEXT = /'[^']*'/ ;
""")
LEXER = lexkit.Lexer([lexkit.skip(r"\s+"), lexkit.Rule("NAME", "[a-z]+")])
BARE = [("NAME", "x"), "=", ("NAME", "y"), ";"]

# Each is the name "abc" at line 5, with the column that it should get.
TOKENS = {
    "lexkit": (LEXER.tokenize("\n\n\n\n  abc")[0], 3),
    "lrkit": (PARSER.tokenize("\n\n\n\n  abc")[0], 3),
    "Lark": (lark.Token("NAME", "abc", line=5, column=3), 3),
    "PLY": (SimpleNamespace(type="NAME", value="abc", lineno=5, lexpos=6), 1),
    "typed AST": (PARSER.parse("\n\n\n\n  abc=d;").to_ast().children[0].name, 3),
}


def pushed(tokens, **options):
    parse = PARSER.begin()
    for token in tokens:
        parse.feed(token)
    return parse.copy().finish(**options)


def place(span):
    return span.line, span.column, span.end_line, span.end_column


def at(line, column, kind, text):
    return SimpleNamespace(kind=kind, text=text, line=line, column=column)


@pytest.mark.parametrize("parse", [pushed, PARSER.parse_tokens])
@pytest.mark.parametrize("maker", TOKENS)
def test_a_token_after_bare_ones_keeps_its_position(maker, parse):
    token, column = TOKENS[maker]
    tokens = [*BARE, token, *BARE[1:]]
    parsed = parse(tokens)
    assert parsed.text == "x = y ; abc = y ;"
    loaded = treekit.Tree.from_json(parsed.render("json"))
    for tree in (parsed, loaded, pickle.loads(pickle.dumps(parsed))):
        first, second = tree.root.children
        assert place(first) == (1, 1, 1, 8)
        assert place(second["name"]) == (5, column, 5, column + 3)
        assert place(second) == (5, column, 5, column + 9)
        name = tree.to_ast().children[1].name
        assert place(pickle.loads(pickle.dumps(name)).span) == place(second["name"])
    _, span = parse(tokens, actions={"statement": lambda span: span})
    assert (place(span), span.text) == (place(second), "abc = y ;")
    assert span == lrkit.Span("<tokens>", 8, 17, 5, column)


def test_positions_may_go_backwards_and_tokens_may_span_lines():
    tokens = [at(9, 4, "NAME", "a"), at(2, 2, "=", "="), at(2, 3, "TEXT", "'b\ncd'"), ";"]
    [statement] = PARSER.parse_tokens(tokens).root
    assert list(map(place, statement)) == [(9, 4, 9, 5), (2, 2, 2, 3), (2, 3, 3, 4), (3, 5, 3, 6)]


def test_a_list_of_tokens_gives_the_positions_that_their_text_does():
    text = "a =\n   'b\n' ;\n\n c = d e = f;"
    from_text = PARSER.parse(text, recover=True)
    from_list = PARSER.parse_tokens(list(PARSER.tokenize(text)), recover=True)
    assert list(map(place, from_list.walk())) == list(map(place, from_text.walk()))
    assert place(from_list.errors[0].span) == place(from_text.errors[0].span)


def test_json_has_places_only_where_tokens_had_positions():
    assert "places" not in json.loads(PARSER.parse_tokens(BARE).render("json"))


@pytest.mark.parametrize("places", [5, [[0, 1]], [[0, 0, 1]], [[99, 1, 1]], [["0", 1, 1]]])
def test_malformed_places_are_refused(places):
    data = json.loads(PARSER.parse_tokens(BARE).render("json")) | {"places": places}
    with pytest.raises(treekit.SourceError, match="places"):
        treekit.Tree.from_json(json.dumps(data))
