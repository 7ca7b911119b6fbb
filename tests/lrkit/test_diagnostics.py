import json
import pickle

import pytest

import lrkit
from lrkit._copied.terminal import wants_colour
from tests.commands import EXAMPLES, run

CALC = EXAMPLES / "calc.lr"
WORDS = "%skip /\\s+/\ns: WORD* ; WORD = /[\\w\u0301]+/ ;"


def error_of(parser, text):
    with pytest.raises(lrkit.ParseError) as caught:
        parser.parse(text)
    return caught.value


def report(grammar, text, *options):
    result = run("lrkit", "parse", grammar, "-", "--quiet", *options, input=text)
    assert (result.exit_code, result.stdout) == (1, "")
    return result.stderr.splitlines()


@pytest.mark.parametrize("method", ["lr0", "slr", "lalr", "ielr", "lr1"])
@pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")
@pytest.mark.parametrize(
    ("grammar", "text", "expected", "column"),
    [
        ('s: val "." ; val: "n" | "[" val "]" ;', "[n", {"]"}, 3),
        ('s: size size "." ; size: "n" "%"? ;', "nnn", {"%", "."}, 3),
    ],
)
def test_just_the_possible_tokens_are_expected(method, grammar, text, expected, column):
    error = error_of(lrkit.loads(grammar, method=method, allow_conflicts=True), text)
    assert (error.expected, error.column) == (expected, column)


@pytest.mark.parametrize(
    ("text", "column", "shown", "cells"),
    [
        ("表示 ?", 4, "表示 ?", 5),
        ("\t\tok ?", 6, "        ok ?", 11),
        ("e\u0301 ?", 4, "e\u0301 ?", 2),
        ("\ufeffa\r\nb ?\r\n", 3, "b ?", 2),
        ("a\x0c ? \x1b[2J\u202e", 4, r"a\x0c ? \x1b[2J\u202e", 6),
    ],
)
def test_the_caret_sits_under_the_fault(text, column, shown, cells):
    error = error_of(lrkit.loads(WORDS), text)
    source, underline = (line.partition("| ")[2] for line in str(error).split("\n")[1:])
    assert (error.column, source, underline) == (column, shown, " " * cells + "^")


@pytest.mark.parametrize("before", [0, 30, 5000])
@pytest.mark.parametrize("after", [0, 30, 5000])
def test_a_long_line_is_shown_through_a_window(before, after):
    error = error_of(lrkit.loads(WORDS), "a " * before + "?" + " b" * after)
    _, source, underline = str(error).split("\n")
    assert len(source) < 112 and source.index("?") == underline.index("^")
    assert ("…" in source) == (before + after > 50)


def test_a_byte_that_is_not_text_is_shown_as_a_byte():
    assert report("json", b"[1, \xff]")[1:] == [r"    1 | [1, \xff]", "      |     ^~~~"]


def test_colour_needs_a_terminal_and_no_no_color(monkeypatch):
    class Terminal:
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert wants_colour(Terminal())
    assert "\x1b[" in error_of(lrkit.load("json"), "[").diagnostic.render(colour=True)
    assert "\x1b" not in "".join(report("json", "["))
    monkeypatch.setenv("NO_COLOR", "1")
    assert not wants_colour(Terminal())


def test_a_missing_closer_points_at_its_opener():
    assert report("json", '{"a": [[1], 2,\n "b": 2}') == [
        '<stdin>:1:14: error: missing "]" before ","',
        '    1 | {"a": [[1], 2,',
        "      |              ^",
        '      |       ^ this "[" is never closed',
        "  without it, parsing fails at 2:5",
    ]


def test_a_word_can_be_a_closer():
    parser = lrkit.loads('%skip " "\ns: "begin" s* "end" | "x" ;')
    (error,) = parser.parse("begin begin x end x", recover=True).errors
    assert [(span.column, label) for span, label in error.related] == [
        (1, 'this "begin" is never closed')
    ]


def test_a_missing_terminator_is_at_the_end_of_the_token_before_unless_parsing_is_strict():
    parser, text = lrkit.load(CALC), "x = 1 # one\n\ny = 2;"
    (error,) = parser.parse(text, recover=True).errors
    assert str(error) == '<input>:1:6: error: missing ";" before "y" at 3:1'
    strict = error_of(parser, text)
    assert (strict.line, strict.column) == (3, 1)
    assert strict.diagnostic.related == ((error.span, '";" is missing here'),)


@pytest.mark.parametrize(
    ("grammar", "text", "message"),
    [
        (CALC, "x = ;", 'expected a name, a number, "-" or "(", found ";"'),
        (CALC, "pritn x;", 'expected "=", found "x"; did you mean "print" for "pritn"?'),
        ("json", "[True]", 'unexpected "True"; did you mean "true"?'),
        ("json", '["a]', "the string that starts here is malformed or never closed"),
        ("json", "1 2", 'expected the end of the input, found "2"'),
    ],
)
def test_messages_speak_the_users_language(grammar, text, message):
    parser = lrkit.load(grammar)
    assert error_of(parser, text).diagnostic.message == message
    assert parser.parse(text, recover=True).errors[0].message == message


def test_errors_are_data():
    (error,) = json.loads("".join(report("json", "[1 2]", "--errors", "json")))
    assert error == {
        "severity": "error",
        "code": "syntax",
        "message": 'expected "]" or ",", found "2"',
        **{"file": "<stdin>", "line": 1, "column": 4, "start": 3, "end": 4},
        "expected": [",", "]"],
        "repair": [{"action": "insert", "terminal": ",", "start": 2, "end": 2}],
        "related": [],
        "notes": ['help: insert "," before "2"'],
    }


def test_an_error_survives_pickling():
    error = error_of(lrkit.load("json"), "[\n[1}")
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.line, copy.column, copy.expected, str(copy)) == (2, 3, {",", "]"}, str(error))


def test_an_error_of_the_users_own_is_drawn_at_the_span_of_a_node():
    (number,) = lrkit.load("json").parse("[\n  42]", name="data").find("NUMBER")
    error = lrkit.Diagnostic("error", "range", "too large", number.span)
    assert error.render() == "data:2:3: error: too large\n    2 |   42]\n      |   ^~"
    assert error.to_dict()["line"] == 2


def test_a_keyword_in_the_place_of_a_name_is_called_one():
    parser = lrkit.loads('%skip " "\ns: "let" NAME "in" NAME ";" ; NAME = /[a-z]+/ ;')
    assert 'found "let", which is a keyword' in str(error_of(parser, "let let in x;"))
