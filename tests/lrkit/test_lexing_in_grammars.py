import pytest

import lrkit


def tokens(grammar, text, **options):
    return [n.kind for n in lrkit.loads(grammar, **options).parse(text).walk() if n.is_token]


@pytest.mark.parametrize("lexer", ["dfa", "regex"])
def test_the_longest_match_wins_across_rules(lexer):
    grammar = 's: (CMP | SHIFT)+ ; CMP = /<|between/ ; SHIFT = "<<" ;'
    assert tokens(grammar, "<<", lexer=lexer) == ["SHIFT"]


def test_a_contextual_lexer_does_not_split_a_word():
    parser = lrkit.loads('%contextual\n%skip " "\ns: "goto" NAME ; NAME = /[a-z]+/ ;')
    assert parser.parse("goto goto").root.children[1].kind == "NAME"
    with pytest.raises(lrkit.ParseError) as caught:
        parser.parse("gotoend")
    assert caught.value.column == 1


def test_a_priority_beats_a_longer_match():
    assert tokens('s: (A | B)+ ; A = "a" %priority 1 ; B = /a*b/ ;', "ab") == ["A", "B"]


@pytest.mark.parametrize("contextual", ["", "%contextual\n"])
def test_modes_give_string_interpolation(contextual):
    grammar = r"""%skip " "
    e: NAME | OPEN (TEXT | BEGIN e END)* CLOSE ;
    NAME = /\w+/ ;
    OPEN = '"' %push string ;
    END = "}" %pop ;
    TEXT = /[^"{]+/ %in string ;
    BEGIN = "{" %in string %push main ;
    CLOSE = '"' %in string %pop ;
    """
    expected = ["OPEN", "TEXT", "BEGIN", "OPEN", "TEXT", "CLOSE", "END", "CLOSE"]
    assert tokens(contextual + grammar, '"a b{ "c" }"') == expected


@pytest.mark.parametrize("contextual", ["", "%contextual\n"])
def test_indentation_makes_blocks_and_heeds_brackets(contextual):
    grammar = r"""%skip " " /#.*/
    %indent NEWLINE INDENT DEDENT
    block: stmt+ ;
    stmt: NAME ("(" NAME* ")")? NEWLINE | NAME ":" NEWLINE INDENT block DEDENT ;
    NAME = /\w+/ ;
    """
    tree = lrkit.loads(contextual + grammar).parse("a:\n  b(c\nd)\n\n # note\n  e:\n    f\ng")
    assert [len(n.children) for n in tree.walk() if n.kind == "block"] == [2, 2, 1]


def test_a_token_can_be_declared_an_error():
    parser = lrkit.loads('s: N ; N = /[1-9][0-9]*/ | /0[0-9]+/ %error "a leading zero" ;')
    with pytest.raises(lrkit.ParseError, match="1:1: error: a leading zero"):
        parser.parse("012")
