from pathlib import Path

import pytest
from click.testing import CliRunner

import lexkit
from lexkit.cli import main

CASES = Path(__file__).parent / "c-course"


def scan(*arguments, text=None):
    return CliRunner().invoke(main, ["scan", "c-course", *map(str, arguments)], input=text)


@pytest.mark.parametrize("backend", ["dfa", "regex"])
def test_the_sample_program_gives_its_pairs(backend):
    result = scan(CASES / "ok.c", "--format", "pairs", "--backend", backend)
    assert (result.exit_code, result.stdout) == (0, (CASES / "ok.pairs").read_text())


def test_the_faulty_program_gives_its_codes():
    result = scan(CASES / "errors.c", "--errors", "codes")
    assert (result.exit_code, result.stderr) == (1, (CASES / "errors.codes").read_text())


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("auto register static main + <= && >> = <<=", [4, 19, 20, 36, 37, 49, 50, 58, 59, 69]),
        ("( } ; : ? -> .", [70, 75, 78, 80, 84, 85, 100]),
        ("inline bool ... ::", [0, 0, 100, 100, 100, 80, 80]),
        ("0 00 0001 000.5 .5 1e5 10u", [3] * 7),
        (r"""'\n' '\x41' '\101' '汉' "" """, [76, 1, 76] * 4 + [77, 2, 77]),
        ("#include <stdio.h>\na++-b", [0, 42, 38, 0]),
    ],
)
def test_tokens_have_their_codes(text, codes):
    result = scan("-", "--format", "pairs", text=text)
    assert result.exit_code == 0
    assert [int(line.split()[-2]) for line in result.stdout.splitlines()] == codes


def test_contents_are_printed_as_typed():
    result = scan("-", "--format", "pairs", text='"a\t\\n\u3000b\\\nc"')
    assert result.stdout.splitlines()[1] == "< a\t\\n\u3000bc , 2 >"


FAULTS = {
    "1": ["@", "汉字", "@$`", "#", r'"\q"'],
    "2": ["'ab'", "''", r"'\n\n'"],
    "3": ['"abc', "'a", "/* a"],
    "4": ["0b12", "089", "0x", "000", "00000", "12ab"],
    "5": ["a --- b", "++++"],
    "6": ["12.", "1.2.3", "1.e6", "1.5x"],
    "7": ["1e", "2.0e+", "1e2.5"],
}


@pytest.mark.parametrize(("code", "text"), [(c, text) for c in FAULTS for text in FAULTS[c]])
def test_each_fault_is_one_error_with_its_code(code, text):
    errors = lexkit.load("c-course").tokenize(f"\nx {text}\ny").errors
    assert [(error.line, error.code) for error in errors] == [(2, code)]


def test_standard_c_allows_what_the_course_forbids():
    assert not lexkit.load("c").tokenize("000 12. 'ab' a --- b").errors
