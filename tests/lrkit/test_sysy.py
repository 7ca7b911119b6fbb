import os
from random import Random

import pytest

import lrkit
from tests.commands import run
from tests.lrkit.sysy_programs import Writer, damaged, places

PROGRAMS = int(os.environ.get("LRKIT_SYSY_PROGRAMS", "40"))

PLACES = {
    ";": "constant variable assign getint getchar expression return bare-return printf break "
    "continue for",
    ")": "function main call group if getint getchar printf for",
    "]": "constant variable parameter index",
    "&&": "and",
    "||": "or",
}


@pytest.fixture(scope="module")
def sysy():
    return lrkit.load("sysy")


def codes(sysy, text):
    return [(error.line, error.code) for error in sysy.parse(text, recover=True).errors]


def test_every_answer_of_the_course_matches(corpus):
    commands = {
        "tokens.txt": ("tokens", "--format", "plain"),
        "parse.txt": ("parse", "--format", "postorder"),
        "errors.txt": ("parse", "--errors", "codes"),
    }
    answers = sorted((corpus / "sysy").glob("*/*.txt"))
    assert {answer.name for answer in answers} == set(commands)
    for answer in answers:
        command, *options = commands[answer.name]
        result = run("lrkit", command, "sysy", answer.with_name("input.sy"), *options)
        faulty = answer.name == "errors.txt"
        printed = result.stderr if faulty else result.stdout
        assert printed.splitlines() == answer.read_text("utf-8").strip().splitlines(), answer
        assert result.exit_code == faulty


def test_the_listing_has_a_function_type_before_the_name(sysy):
    listing = sysy.parse("int a; int f(){} int main(){return 1-2;}").render("postorder")
    operand = "<Number> <PrimaryExp> <UnaryExp> <MulExp> <AddExp>"
    assert " ".join(listing.split()) == (
        "INTTK int IDENFR a <VarDef> SEMICN ; <VarDecl> "
        "INTTK int <FuncType> IDENFR f LPARENT ( RPARENT ) LBRACE { RBRACE } <Block> <FuncDef> "
        "INTTK int MAINTK main LPARENT ( RPARENT ) LBRACE { RETURNTK return "
        f"INTCON 1 {operand} MINU - INTCON 2 {operand} <Exp> SEMICN ; <Stmt> "
        "RBRACE } <Block> <MainFuncDef> <CompUnit>"
    )


def test_a_lone_ampersand_is_listed_as_it_is_spelled():
    text = "int main() {\n if (a & b) ;\n}"
    result = run("lrkit", "tokens", "sysy", "-", "--format=plain", "--errors=codes", input=text)
    assert "AND &\n" in result.stdout
    assert (result.stderr, result.exit_code) == ("2 a\n", 1)


def test_random_programs_are_sound(sysy):
    for seed in range(PROGRAMS):
        assert codes(sysy, damaged(Writer(seed).program(), [])[0]) == []


@pytest.mark.parametrize(
    "word", [f"{token}:{place}" for token, names in PLACES.items() for place in names.split()]
)
def test_one_fault_has_its_letter_and_the_line_of_the_token_before(sysy, word):
    tried = 0
    for seed in range(100 * PROGRAMS):
        lines = Writer(seed).program()
        found = [(row, at) for row, at in places(lines) if lines[row][at] == word]
        if found:
            text, errors = damaged(lines, [Random(seed).choice(found)])
            assert codes(sysy, text) == errors, text
            if (tried := tried + 1) > PROGRAMS // 8:
                break
    assert tried > PROGRAMS // 8


@pytest.mark.parametrize("share", [0.3, 1])
def test_faults_on_several_lines_are_each_reported(sysy, share):
    for seed in range(PROGRAMS):
        lines, random, by_line = Writer(seed).program(), Random(seed), {}
        for row, at in places(lines):
            by_line.setdefault(row, []).append((row, at))
        faults = [random.choice(each) for each in by_line.values() if random.random() < share]
        text, errors = damaged(lines, faults)
        assert codes(sysy, text) == errors, text


@pytest.mark.parametrize(
    ("body", "errors"),
    [
        ("a = 1 b = 2;", [(1, "i")]),
        ("a = 1 // ;\n\n/* \n */ b = 2;", [(1, "i")]),
        ("a = f(1,\n 2\n ;", [(2, "j")]),
        ("a = (1 +\n 2 *\n 3;", [(3, "j")]),
        ("if (a\n && b\n a = 1;", [(2, "j")]),
        ("if (a == 0 return 1;", [(1, "j")]),
        ("if (a) b = 1\n else b = 2\n", [(1, "i"), (2, "i")]),
        ("return\n a = 1;", [(1, "i")]),
        ("return\n a[(i + 1) * n + j - 1] = 1;", [(1, "i")]),
        ("a = 1\r\n b[2 = 3;\r\n c = (4;\r\n", [(1, "i"), (2, "k"), (3, "j")]),
    ],
)
def test_the_line_is_that_of_the_last_token_before_the_gap(sysy, body, errors):
    assert codes(sysy, f"int main() {{ {body} }}") == errors


def test_parsing_goes_on_as_though_the_token_were_there(sysy):
    sound = "int f(int a[], int b) { if (a[0] && b) f(a, 1); return 0; } int main() { }"
    faulty = "int f(int a[, int b) { if (a[0] && b f(a, 1); return 0 } int main( { }"
    trees = [sysy.parse(text, recover=True) for text in (sound, faulty)]
    assert [node.kind for node in trees[0].walk()] == [node.kind for node in trees[1].walk()]


def test_hundreds_of_lines_may_each_have_a_fault(sysy):
    assert codes(sysy, "int main() { " + "a = 1\n" * 150 + "}") == [
        (n + 1, "i") for n in range(150)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "int main() { if ((a < b) && c) ; }",
        "int main() { a = 1 + getint(); }",
        "int main() { int a[2][2]; }",
        "void f() {} int a; int main() {}",
        "int main() {} void f() {}",
        "int main() { a = 012; }",
        "int main() { a = '\\r'; }",
        "int main() { int printf; }",
    ],
)
def test_what_is_only_c_is_refused(sysy, text):
    with pytest.raises(lrkit.ParseError):
        sysy.parse(text)
