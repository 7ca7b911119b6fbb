import math
from decimal import Decimal
from random import Random

import pytest

import lexkit

C = lexkit.load("c")


def scan(text):
    tokens = C.tokenize(text)
    assert not tokens.errors
    return [(token.kind, token.text) for token in tokens]


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("0", "INTEGER", 0),
        ("1'000'000uLL", "INTEGER", 10**6),
        ("0'17lu", "INTEGER", 15),
        ("0XfF'ffUwb", "INTEGER", 65535),
        ("0b10'1WB", "INTEGER", 5),
        ("0x1e", "INTEGER", 30),
        ("1\\\n6", "INTEGER", 16),
        pytest.param("1" + "0" * 5000, "INTEGER", 10**5000, id="long"),
        ("12.", "FLOAT", 12.0),
        (".5f", "FLOAT", 0.5),
        ("1.e6", "FLOAT", 1e6),
        ("089.5L", "FLOAT", 89.5),
        ("1'0e-0'1f128", "FLOAT", 1.0),
        ("0x1.8p1f", "FLOAT", 3.0),
        ("0x.8P-1", "FLOAT", 0.25),
        ("0x1p99999", "FLOAT", math.inf),
        ("0.1dd", "FLOAT", Decimal("0.1")),
        ("2.0iF", "FLOAT", 2j),
        ("'a'", "CHARACTER", "a"),
        ("'ab'", "CHARACTER", "ab"),
        (r"'\''", "CHARACTER", "'"),
        (r"u8'\xff'", "CHARACTER", "\xff"),
        (r"U'\U0001F600'", "CHARACTER", "😀"),
        (r"L'\xffffffff'", "CHARACTER", "\ufffd"),
        ('""', "STRING", ""),
        (r'"\a\b\f\n\r\t\v\?\"\\\e"', "STRING", '\a\b\f\n\r\t\v?"\\\x1b'),
        (r'"\0\1018\x41g\u00e9\47"', "STRING", "\0A8Agé'"),
        ('u8"/*汉*/"', "STRING", "/*汉*/"),
        (r'u"\x100\777"', "STRING", "\u0100\u01ff"),
        ('"a\\\\\r\nn"', "STRING", "a\n"),
        ("变量_$1", "IDENTIFIER", "变量_$1"),
        (r"\u00e9t\U000000E9", "IDENTIFIER", "été"),
        ("u8", "IDENTIFIER", "u8"),
        ("typeof_unqual", "typeof_unqual", "typeof_unqual"),
    ],
)
def test_a_token_has_its_value(text, kind, value):
    assert scan(text) == [(kind, text)]
    found = C.tokenize(text)[0].value
    assert found == value
    assert type(found) is type(value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("078", "8 is not an octal digit"),
        ("0b102", "2 is not a binary digit"),
        ("0x0x1F", "x is not a hexadecimal digit"),
        ("0x", "0x must be followed by hexadecimal digits"),
        ("0b1.1", "a binary number cannot have a fraction or an exponent"),
        ("0x1.8", "a hexadecimal fraction needs an exponent, such as p0"),
        ("0x'1", "a digit separator must stand between two digits"),
        ("0xe+1", "C reads a sign after e as part of the number; put a space before it"),
        ("1.2.3", "a number has only one point"),
        ("2.0e+", "the exponent has no digits"),
        ("1e2.5", "an exponent must be a whole number"),
        ("1lL", '"lL" is not a suffix of an integer'),
        ("1f", '"f" is not a suffix of an integer'),
        ("1.0u", '"u" is not a suffix of a floating number'),
        ("''", "a character literal cannot be empty"),
        ("'a", "the character literal has no closing ' on its line"),
        ("u'ab'", "a u character literal holds only one character"),
        ("u8'é'", '"é" does not fit in a u8 character literal'),
        ('L"a\\"', 'the string has no closing " on its line'),
        (r'"\q\w"', r"\q is not an escape sequence"),
        (r'"\xg"', r"\x must be followed by hexadecimal digits"),
        (r'"\400"', r'the escape "\400" does not fit in 8 bits'),
        (r'"\u12"', r"\u must be followed by 4 hexadecimal digits"),
        (r'"\ud800"', r"\ud800 is not a Unicode character"),
        (r"a\u00d7", r"\u00d7 cannot be part of an identifier"),
        (r"\u0301a", r"\u0301 cannot start an identifier"),
    ],
)
def test_a_malformed_token_is_one_error_that_says_why(text, message):
    tokens = C.tokenize(f"{text}\nnext")
    assert [error.message for error in tokens.errors] == [message]
    assert [token.value for token in tokens] == [text, "next"]


@pytest.mark.parametrize("text", ["a /* b\nc", "a /*/", "a /* **", "#if /* b", "#if /* b\nc"])
def test_a_comment_left_open_is_one_error(text):
    assert [(error.line, error.code) for error in C.tokenize(text).errors] == [(1, "unclosed")]


def test_punctuators_take_the_longest_match_and_digraphs_their_twins_kind():
    kinds = [kind for kind, _ in scan("a+++++b ..... <::><%%>%:%:%: >>>= ::")]
    assert " ".join(kinds) == "IDENTIFIER ++ ++ + IDENTIFIER ... . . [ ] { } ## # >> >= ::"


def test_a_splice_may_fall_anywhere():
    tokens = C.tokenize("unsig\\\nned n = 1\\ \n6; /\\\n/ a\\\nb\n+\\\n=")
    assert [t.kind for t in tokens] == ["unsigned", "IDENTIFIER", "=", "INTEGER", ";", "+="]
    assert (tokens[1].line, tokens[1].column, tokens[3].value) == (2, 5, 16)


@pytest.mark.parametrize(
    "directive",
    [
        "#",
        "%: include <a/b.h>",
        "#define A(x) \\\n  #x / 2 /",
        "#define A /* b\n c */ 1 // d /* e",
        '#define A "/*" \'"\' /* b\n */',
        "#define A 1'000 /* it's\n */ u8'a' /* it's\n */",
        "#error don't",
    ],
)
def test_a_directive_is_one_token(directive):
    assert scan(f";\n /**/ {directive}\r\n;") == [(";", ";"), ("DIRECTIVE", directive), (";", ";")]


def test_a_hash_within_a_line_is_a_punctuator():
    assert [kind for kind, _ in scan("; /*\n*/ # if \\\n# if")] == [";", "#", "if", "#", "if"]


@pytest.mark.parametrize("language", ["c", "c-course"])
def test_random_scraps_scan_alike_on_both_backends_and_all_have_values(language):
    dfa, oracle = lexkit.load(language), lexkit.load(language, backend="regex")
    scraps = [*"0189.'\"\\/*#+-eEpPxbuUlLfd é\n", "0x", "u8", "\\u00e9", "\\\n", "/*", "*/", "%:"]
    for seed in range(250):
        text = "".join(Random(seed).choices(scraps, k=14))
        tokens, expected = dfa.tokenize(text, trivia=True), oracle.tokenize(text, trivia=True)
        assert (list(tokens), tokens.errors) == (list(expected), expected.errors), text
        assert "".join(token.text for token in tokens) == text
        faulty = {error.start for error in tokens.errors}
        for token in tokens:
            if token.kind in ("INTEGER", "FLOAT"):
                assert isinstance(token.value, str) == (token.start in faulty), text
            else:
                assert isinstance(token.value, str)
