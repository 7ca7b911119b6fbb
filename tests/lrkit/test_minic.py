import re
from random import Random

import pytest

import lrkit
from tests.commands import EXAMPLES, run

ARROW = EXAMPLES / "minic.txt"

PROGRAM = """\
int count;
int mix(int low, int high2) {
    int r; int s;
    r = (low + high2) / 2. - .5e1 * mix(mix(1, r), 012.25);
    if (r <= s) { s = 1; } else { while (r != 0) { r = r - 1; } }
    if (r > 1) { return r < s == 1; }
    return r >= 3E+2;
}
int none() { }
void main(void) { none(); count = mix(1, 2); return; }
"""


@pytest.fixture(scope="module")
def minic():
    return lrkit.load("minic")


def first_error(parser, text):
    try:
        parser.parse(text)
    except lrkit.ParseError as error:
        return error.line, error.column
    return None


@pytest.mark.parametrize("ending", ["", "#", "#\n// 完\n", "/* a\n * b */"])
def test_a_program_is_accepted(minic, ending):
    found = minic.parse(PROGRAM + ending).root["declarations"]
    assert [each["name"].text for each in found] == ["count", "mix", "none", "main"]


@pytest.mark.parametrize("number", ["12", "12.", "12.5", ".5", "012.25", "193e34", "1.e6", "1e-2"])
def test_a_number_is_one_token(minic, number):
    assert [(token.kind, token.text) for token in minic.tokenize(number)] == [("NUM", number)]


def test_comparison_binds_below_sums_and_sums_below_products(minic):
    tree = minic.parse("int f() { return a - b - c * d < e / f + g; }")
    inner = [node.text for node in tree.walk() if node.kind == "Binary"][1:]
    assert inner == ["a - b - c * d", "a - b", "c * d", "e / f + g", "e / f"]


@pytest.mark.parametrize(
    "marked",
    [
        "^",
        "void x^;",
        "int x ^= 1;",
        "int x^_y;",
        "int x; # ^int y;",
        "int f(int a, ^void) {}",
        "int f() { f(); ^int x; }",
        "int f() { if (1) ^return; }",
        "int f() { if (1) {} else ^if (2) {} }",
        "int f() { x = ^-1; }",
        "int f() { x = 1.2^.3; }",
        "int x; ^/* open",
    ],
)
def test_what_only_full_c_has_is_refused_at_its_place(minic, marked):
    assert first_error(minic, marked.replace("^", "")) == (1, marked.index("^") + 1)


def test_a_missing_semicolon_names_both_places(minic):
    text = "int f(int n)\n{\n    int r;\n    r = n\n    return r;\n}\n"
    assert first_error(minic, text) == (5, 5)
    result = run("lrkit", "parse", "minic", "-", "--quiet", input=text)
    assert result.exit_code == 1
    assert result.stderr.startswith('<stdin>:4:10: error: missing ";" before "return" at 5:5\n')


def test_the_shared_cases(corpus, minic):
    cases = sorted((corpus.parent / "cases" / "minic").glob("*.c"))
    if not cases:
        pytest.skip("there are no cases beside the corpus")
    for path in cases:
        place = tuple(map(int, re.findall(r"\d+", path.stem)))
        assert first_error(minic, path) == (place or None), path.name


def test_the_reductions_can_be_listed():
    result = run("lrkit", "trace", ARROW, "-", "--format", "reductions", input="int x; #")
    assert result.stdout.splitlines() == [
        "variable -> int id ;",
        "declaration -> variable",
        "declarations -> declaration",
        "program -> declarations #",
    ]


def test_the_arrow_form_is_slr_and_has_the_same_language(minic):
    arrow, random = lrkit.load(ARROW, method="slr"), Random(0)
    words, accepted = [token.text for token in minic.tokenize(PROGRAM + "#")], 0
    for _ in range(400):
        changed, at = words[:], random.randrange(len(words))
        changed[at : at + random.randint(0, 2)] = random.choices(words, k=random.randint(0, 1))
        text = " ".join(changed)
        assert first_error(arrow, text) == first_error(minic, text), text
        accepted += first_error(minic, text) is None
    assert 40 < accepted < 360
