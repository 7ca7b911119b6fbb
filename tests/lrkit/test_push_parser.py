import copy

import pytest

import lrkit
from tests.commands import EXAMPLES
from tests.lrkit.recovery_checks import BLOCKS

OPERANDS = {"NAME", "NUMBER", "-", "("}


@pytest.fixture(scope="module")
def calc():
    return lrkit.load(EXAMPLES / "calc.lr")


def fed(parser, *tokens):
    parse = parser.begin()
    for token in tokens:
        parse.feed(token)
    return parse


def test_feeding_tokens_gives_the_tree_that_parsing_does(calc):
    text = "x = 1 + 2 * y; print x;"
    assert fed(calc, *calc.tokenize(text)).finish() == calc.parse(text)


@pytest.mark.parametrize(
    ("token", "message"), [(";", 'found ";"'), (("NUMBR", "1"), "did you mean NUMBER")]
)
def test_a_refused_token_changes_nothing(calc, token, message):
    parse = fed(calc, ("NAME", "x"), "=")
    with pytest.raises(lrkit.ParseError, match=message) as caught:
        parse.feed(token)
    assert caught.value.expected == parse.expected == OPERANDS
    assert not caught.value.diagnostic.repair
    parse.feed(("NUMBER", 7))
    parse.feed(";")
    assert parse.finish(actions={}) == [["x", 7]]


def test_a_refused_token_keeps_its_place(calc):
    with pytest.raises(lrkit.ParseError) as caught:
        fed(calc, *calc.tokenize("x =\n  = 1"))
    assert (caught.value.line, caught.value.column) == (2, 3)


def test_a_copy_goes_its_own_way(calc):
    one = fed(calc, ("NAME", "x"), "=", ("NUMBER", "1"))
    other = copy.copy(one)
    one.feed(";")
    other.feed("+")
    assert (one.expected, other.expected) == ({"NAME", "print", "$end"}, OPERANDS)
    assert one.finish().text == "x = 1 ;"
    with pytest.raises(lrkit.ParseError, match="the end of the input"):
        other.finish()


def test_the_end_is_not_a_token(calc):
    with pytest.raises(ValueError, match="call finish"):
        calc.begin().feed("$end")


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("x = |", OPERANDS),
        ("x = lo|ng + ? ;", OPERANDS),
        ("x| = 1;", {"="}),
        ("x = 1; # note|", {"NAME", "print", "$end"}),
        ("x = = |", set()),
        ("x ? |", set()),
    ],
)
def test_what_may_come_at_an_offset(calc, marked, expected):
    assert calc.expected(marked.replace("|", ""), marked.index("|")) == expected


@pytest.mark.parametrize("offset", [-1, 2])
def test_an_offset_must_lie_in_the_text(calc, offset):
    with pytest.raises(ValueError, match="outside the text"):
        calc.expected("x", offset)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("a", "complete"),
        ("if a:\n  b\n", "complete"),
        ("if a:", "incomplete"),
        ("if a:\n", "incomplete"),
        ("if :", "wrong"),
    ],
)
def test_a_repl_can_tell_whether_to_read_on(text, verdict):
    expected = lrkit.loads(BLOCKS).expected(text)
    assert ("complete" if "$end" in expected else "incomplete" if expected else "wrong") == verdict


def test_an_open_comment_is_incomplete():
    parser = lrkit.loads(
        '%skip "{" %push note\n%skip /[^}]+/ %in note\n%skip "}" %in note %pop\ns: "a"+ ;'
    )
    assert (parser.expected("a{b"), parser.expected("a{b}")) == ({"a"}, {"a", "$end"})
