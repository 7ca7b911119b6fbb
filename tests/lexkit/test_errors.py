import pytest

from lexkit import Lexer, Rule, regex_backend, skip

WORDS = Lexer([Rule("WORD", r"\w+"), skip(r"[ \t\n]+")])


def test_every_error_is_reported_and_nothing_is_lost():
    tokens = WORDS.tokenize("a @@ b\n$ c", name="x.txt")
    assert [token.kind for token in tokens] == ["WORD", "$error", "WORD", "$error", "WORD"]
    assert [str(error) for error in tokens.errors] == [
        'x.txt:1:3: error: unexpected "@@"',
        'x.txt:2:1: error: unexpected character "$"',
    ]


def test_lines_are_counted_afresh_for_each_text():
    assert WORDS.tokenize("1\n2\n")[1].line == 2
    assert WORDS.tokenize("3")[0].line == 1


@pytest.mark.parametrize(
    ("text", "column", "drawn"),
    [
        ("表示 ?", 4, ["    1 | 表示 ?", "      |      ^"]),
        ("\t\tok ?", 6, ["    1 |         ok ?", "      |            ^"]),
        ("a \x1b", 3, ["    1 | a \\x1b", "      |   ^~~~"]),
    ],
)
def test_the_caret_sits_under_the_fault(text, column, drawn):
    [error] = WORDS.tokenize(text).errors
    assert error.column == column
    assert error.render(text).splitlines()[1:] == drawn


def test_a_long_line_is_cut_around_the_fault():
    text = "a " * 5000 + "?" + " b" * 5000
    _, line, caret = WORDS.tokenize(text).errors[0].render(text).splitlines()
    assert len(line) < 120
    assert line.index("?") == caret.index("^")


@pytest.mark.parametrize(
    ("character", "name", "twin"),
    [
        ("；", "FULLWIDTH SEMICOLON", '";"'),
        ("“", "LEFT DOUBLE QUOTATION MARK", "'\"'"),
        ("\xa0", "NO-BREAK SPACE", '" "'),
        ("\u3000", "IDEOGRAPHIC SPACE", '" "'),
    ],
)
def test_a_look_alike_is_named_with_its_ascii_twin(character, name, twin):
    [error] = WORDS.tokenize(f"a{character}b").errors
    assert name in error.message
    assert error.message.endswith(twin)


def test_an_error_rule_gives_its_own_message_and_may_keep_its_kind():
    def too_big(text):
        return f"{text} is not a byte" if int(text) > 255 else None

    rules = [Rule("BYTE", r"\d+", error=too_big, keep=True), Rule("X", "x", error="no x", code="7")]
    tokens = Lexer([rules, skip(" ")]).tokenize("255 256 x")
    assert [token.kind for token in tokens] == ["BYTE", "BYTE", "$error"]
    assert [(error.code, error.message) for error in tokens.errors] == [
        ("malformed-token", "256 is not a byte"),
        ("7", "no x"),
    ]


def test_a_pattern_that_regex_cannot_finish_is_an_error(monkeypatch):
    monkeypatch.setattr(regex_backend, "TIMEOUT_SECONDS", 0.01)
    text = "`" + "\\" * 200
    tokens = Lexer([Rule("RAW", r"`(\\.|[^`])*\1`")]).tokenize(text)
    assert [error.code for error in tokens.errors] == ["timeout"]
    assert tokens[0].text == text
