"""A yacc file is read if Bison reads it, and is otherwise refused with the place and the cause."""

import pytest

import lrkit
from tests.lrkit.bison_oracle import bisons_counts, needs_bison, our_counts
from tests.lrkit.random_foreign_grammars import random_yacc_notation

pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")

READ = [
    "%% s: 'a'[ /*c*/ x ] 'b'[y // ]\n] 'c'[\n#line 3\nz];",
    "%% s /*c*/ [ /*d*/ r ] /*e*/ : 'a' t [ /*f*/ u ] : 'b';",
    "%% s: 'a' { x <<% 1 } 'b' { y <\\\n<% 1 };",
    "%% s: 'a' { <\\\n% } } 'b' { { %\\\n> } 'c';",
    "%% s: 'a' { %> } 'b' { %> { } 'c';",
    "%% s: 'a' { /\\\n* } *\\ \n/ } 'b' { /\\\n/ } \\ \n }\n } 'c';",
    "%% s: 'a' { \"\\ \n}\" '\\\r\n}' \"\\\\\nn}\" } 'b';",
    "%% s: 'a' { R\"(\" } 'b' { \")\" };",
    "%{ a <%} %% s: 'a';",
    r"""%token A "\x41" %% s: A | "A" | "b" | "\142" """,
    "%expect 0000000000000 %token A 0x000000000041 %% s: A;",
    "%define lr.type {lalr} %define api.pure %define api.pure %% s: 'a';",
    '%pure_parser %name-prefix="x" %code top {} %printer {} <*> <> s %% s: {} %empty;',
    "%% s: A; %token A; %code {};",
]
# The place of each fault is marked with "@".
REFUSED = {
    "%define lr.type @lalr1 %% s: 'a';": "choose from: lalr, ielr, canonical-lr",
    "%define lr.default-reduction @all %% s: 'a';": "choose from: most",
    "%define @lr.typ ielr %% s: 'a';": "did you mean lr.type",
    "%define lr.keep-unreachable-state @yes %% s: 'a';": "choose from: true, false",
    "%define api.pure %define @api.pure full %% s: 'a';": "another value already",
    "%% s: @%empty 'a';": "not empty",
    "%% s: {} @%empty {};": "not empty",
    "%% s: %empty @%empty;": "only one %empty",
    "%% s: 'a' %prec 'a' @%prec 'a';": "only one %prec",
    "%% s: 'a' %dprec 1 @%dprec 2;": "only one %dprec",
    "%% s: 'a' %dprec @0;": "above 0",
    "%% s: 'a' @%merge;": "needs a tag",
    "%% s: @<t> 'a';": "only an action",
    "%% s: @%?{x}[n] 'a';": "cannot have a name",
    "%% s: 'a'[@1];": "start with a digit",
    "%% s: @'ab';": "use double quotes",
    "%% s: @'é';": "use double quotes",
    r"%% s: @'\1011';": "use double quotes",
    r"%% s: 'a' @'\0';": "the character 0",
    r"""%% s: "a@\x4142";""": "takes all the hexadecimal digits",
    r"""%% s: "@\u20ac";""": "above 255",
    r"%% s: '@\400';": "above 255",
    "%% s: 'a' { @\"b\n};": "not closed on its line",
    "%% s: 'a'\n@#line x\n;": "#line is written as",
    "%token @é %% s: é;": "not ASCII",
    "%token A @1B %% s: A;": "start with a digit",
    "%token A @99999999999 %% s: A;": "too large",
    "%token A 300 B @300 %% s: A B;": "another token has",
    "%token A 97 %% s: A @'a';": "another token has",
    "%token A 300 %token A @301 %% s: A;": "the number 300 already",
    '%token A "a" @"b" %% s: A;': "%token is written as",
    "@%left %% s: 'a';": "%left is written as",
    '%token <t> A "a" %type <u> @"a" %% s: A;': "has a type already",
    '%token A "a" %% s: @_("a");': "marked for translation",
    "%debug @x %% s: 'a';": "takes no argument",
    "@%lex_param {a} %% s: 'a';": "did you mean %lex-param",
    "%% s: 'a'; @error: 'b';": "is a token",
    "%token END 0 %% s: 'a'; @END: 'b';": "is a token",
    "%% s: A; @%token A t: A;": 'must end with ";"',
    "%% s: 'a'; @%expect 0;": 'before the first "%%"',
    "%% @; s: 'a';": "ends no rule",
}


def counts(path):
    try:
        return our_counts(lrkit.load(path, method="lalr"))
    except lrkit.GrammarError:
        return None


@pytest.fixture
def save(tmp_path):
    def save(text):
        (tmp_path / "grammar.y").write_text(text + "\n", "utf-8", newline="")
        return tmp_path / "grammar.y"

    return save


@pytest.mark.parametrize(
    ("literal", "text"),
    [
        (r"'\x041'", "A"),
        (r"'\x0000000041'", "A"),
        (r"'\u0041'", "A"),
        (r"'\351'", "é"),
        (r'"\1011\x9z\?\U00000041"', "A1\tz?A"),
        (r'"\303\251€"', "é€"),
        (r'"\\€"', "\\€"),
    ],
)
def test_an_escape_stands_for_its_character(literal, text):
    root = lrkit.loads(f"%% s: {literal};", "yacc").parse(text).root
    assert [child.text for child in root.children] == [text]


def test_a_reference_with_a_comment_makes_a_field():
    assert lrkit.loads("%% s: 'a'[ /*c*/ x ];", "yacc").parse("a").root["x"].text == "a"


@needs_bison
@pytest.mark.parametrize("text", READ)
def test_what_bison_reads_is_read_alike(save, text):
    path = save(text)
    assert counts(path) == bisons_counts(path, "lalr") is not None


@pytest.mark.parametrize("marked", REFUSED)
def test_what_bison_refuses_is_refused_at_its_fault(marked):
    with pytest.raises(lrkit.GrammarError) as raised:
        lrkit.loads(marked.replace("@", ""), "yacc")
    (fault,) = raised.value.diagnostics
    assert REFUSED[marked] in fault.message
    assert fault.span.start == marked.index("@")


@needs_bison
def test_bison_refuses_those_files_too(save):
    # The oracle overrides `lr.type`, and has its report before Bison checks the other `lr.` values.
    texts = [marked.replace("@", "") for marked in REFUSED if " lr." not in marked.replace("@", "")]
    assert not [text for text in texts if bisons_counts(save(text), "lalr")]


@pytest.mark.parametrize("marked", [text for text in REFUSED if "is a token" not in REFUSED[text]])
def test_a_grammar_that_imports_such_a_file_still_loads_with_a_warning(save, marked):
    folder = save(marked.replace("@", "")).parent
    parser = lrkit.loads('%import "grammar.y"', folder=folder)
    found = [warning.message for warning in parser.warnings if warning.code == "invalid-yacc"]
    assert REFUSED[marked] in found[0]


def test_blanks_after_a_line_directive_do_no_harm():
    assert lrkit.loads("%%\n#line 5 \"x.y\" \ns: 'a';", "yacc").parse("a").text == "a"


def test_forms_of_the_original_yacc_are_read():
    assert lrkit.loads("%ident \"v1\"\n%% s: 'a' = { f(); };", "yacc").parse("a").text == "a"


@needs_bison
@pytest.mark.parametrize("first_seed", [200, 300, 400, 500])
def test_random_notation_is_judged_as_by_bison(save, first_seed):
    accepted = 0
    for seed in range(first_seed, first_seed + 100):
        path = save(random_yacc_notation(seed))
        expected = bisons_counts(path, "lalr")
        assert counts(path) == expected, path.read_text()
        accepted += expected is not None
    assert 10 < accepted < 90
