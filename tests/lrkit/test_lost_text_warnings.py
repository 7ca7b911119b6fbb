"""A grammar by which a parse loses or changes text gets a warning, and its advice mends that."""

import re
import warnings

import pytest

import lrkit
from lrkit.diagnostics.codes import WARNING_CODES
from tests.commands import EXAMPLES, ROOT, run

pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")

NAMES = "\nN = /[a-z]+/ ;\n%skip /\\s+/\n"
LINES = '%indent NL IN OUT\n%skip " "\nf: e* ;\n'
BRACES = 'O = "{{" %push c ; C = "}}" %in c %pop ; N = /\\w+/ %in c ;\n'
QUOTES = """Q = '"' %push s ; E = '"' %in s %pop ; T = /[^"]+/ %in s ;\n"""
LUA = r"/--\[\[.*?\]\]/s"
LONG_LUA = r"/--\[(=*)\[.*?\]\1\]/s"

# A code, a grammar, words of its warning, and the replacement that mends it.
FAULTS = [
    ("unlabelled-option", 't: v=N "is" "not"? "null" ;' + NAMES, 'is_not="not"?', ('"not"', 'n="not"')),
    ("unlabelled-option", 's: l=N ("+" | "-") r=N ;' + NAMES, 'op=("+" | "-")', ("(", "op=(")),
    ("unlabelled-option", 's: l=N (("+" | "-") r=N)* ;' + NAMES, "same AST", ('("+', 'op=("+')),
    ("unlabelled-option", 's: "!"* v=N ;' + NAMES, '"!"*', ('"!"', 'op="!"')),
    ("unlabelled-option", 's: v=N "++" | v=N "--" ;' + NAMES, "-> Kind", (" |", " -> Up |")),
    ("unlabelled-option", 's: v=N _n ; _n: "not" | ;' + NAMES, '"not"', ("N _n", "N n=_n")),
    ("unlabelled-option", 's: NOT? v=N ; NOT = "!" ;' + NAMES, "NOT?", ("NOT?", "_=NOT?")),
    ("unlabelled-option", 's: o<"!"> v=N ; o<x>: x? ;' + NAMES, '"!"?', ('o<"', 'op=o<"')),
    (
        "unlabelled-option",
        's: "!"? ' + " ".join(f'("{n}" f{n}=N)?' for n in range(9)) + ";" + NAMES,
        '"!"?',
        ('"!"', 'op="!"'),
    ),
    ("unlabelled-option", 's: v=N ("[" "]")? ;' + NAMES, "op=", ("(", "dims=(")),
    ("unlabelled-option", 's: "#"+ v=N ;' + NAMES, "how often", ('"#"', 'level="#"')),
    ("unlabelled-option", 's: "++" v=N | v=N "++" ;' + NAMES, "-> Kind", (" |", " -> Before |")),
    ("unlabelled-option", 's: o="-"? a=N ":" o="-"? b=N ;' + NAMES, "where", (' o="-"? b', ' p="-"? b')),
    ("unlabelled-option", 's: (v=N d="!"?)+ ;' + NAMES, "which v", ('(v=N d="!"?)+', 'i+ ; i: v=N d="!"?')),
    ("unlabelled", 's: v=N OP ; OP = "+" | "-" ;' + NAMES, "OP", ("N OP", "N op=OP")),
    ("unlabelled", "s: v=N /[+-]/ ;" + NAMES, "[+-]", ("N /[+", "N op=/[+")),
    ("greedy-token", r"%skip /\s+|\/\*.*\*\//" + '\ns: "x" ;', "/**/ x /**/", (".*", ".*?")),
    ("greedy-token", r"%skip /\/\*.*?\*\/|\/\/.*/s" + '\ns: "x" ;', "the end", (".*/s", r"[^\n]*/s")),
    ("greedy-token", """s: S* ; S = /".*"|'.*'/ ;""", "x", (".*", ".*?")),
    ("greedy-token", r"""s: S* ; S = /(["']).*\1/ ;""", "x", (".*", ".*?")),
    ("comment-overlap", '%skip /#.*|#=.*?=#/\ns: "x" ;', "#==# x", ("#.*|#=.*?=#", "#=.*?=#|#.*")),
    ("comment-overlap", f'%skip /--.*\\n/\n%skip {LUA}\ns: "x" ;', "x", ("/s", "/s %priority 1")),
    ("lost-line-end", '%skip /#.*\\n/\ns: ("x"+ "\\n")* ;', r'"#\n"', (r".*\n", ".*")),
    ("skip-overlap", '%skip /#.*/\ns: I ; I = "#if" ;', "%priority", ('"#if"', '"#if" %priority 1')),
    ("touching-keywords", 's: "@media" N ;' + NAMES, '"@mediax"', ("%skip", "%whole-words\n%skip")),
    ("unlabelled", "s: name=N NUM ; NUM = /[0-9]+/ ;" + NAMES, "NUM", ("N NUM", "N n=NUM")),
    ("idle-label", 's: a=_b ; _b: "{" v=N "}" ;' + NAMES, "no field a", ("_b", "b")),
    ("idle-label", 's: a=("{" v=N "}") ;' + NAMES, "no field a", ("v=", "")),
    (
        "labelled-punctuation",
        's: v=_args ; _args: "(" ")" | "(" N ")" ;' + NAMES,
        'write _="("',
        ('"(" ")"', '_="(" _=")"'),
    ),
    (
        "shared-literal",
        's: "-" N | N ADD N ; ADD = "+" | "-" ;' + NAMES,
        'also matches "+"',
        ("ADD =", "ADD:"),
    ),
    *(
        (
            "comment-overlap",
            f'%skip {block} /--[^\\n]*/ " "\ns: "x"* ;',
            '"--[[]] x"',
            ("/s ", "/s %priority 1\n%skip "),
        )
        for block in (LUA, LONG_LUA)
    ),
    ("comment-overlap", '%skip /#.*/\n%skip /#=.*?=#/\ns: "x" ;', "#==# x", ("=#/", "=#/ %priority 1")),
    (
        "skip-overlap",
        """%skip " "\ns: "'" CH* "'" ; CH = /[^']/ ;""",
        """CH matches " ", but the skipped " " """,
        ("CH = /[^']/", """CH = /[^']/ %in q ; A = "'" %push q ; B = "'" %in q %pop"""),
    ),
    ("skip-overlap", "%skip /\\s+/\ns: W* ; W = /[^,]/ ;", "%push", ("[^,]", r"[^,\s]")),
    ("skip-overlap", '%skip /\\/\\/.*/\ns: "<" W* ">" ; W = /[^<>]/ ;', '"//"', ("[^<>]", r"\w")),
    ("skip-overlap", "%skip /\\s+/\ns: NL* ; NL = /\\n/ ;", "NL", (r"\s", " ")),
    ("skip-overlap", "%skip /\\s+/\ns: NL* ; NL = /\\n/ %priority 1 ;", r'" \n"', (r"\s", " ")),
    ("skip-overlap", "%skip /#.*/\ns: C* ; C = /#[0-9a-f]{3}/ ;", '"#aaa x"', ("#.*", "# .*")),
    ("skip-overlap", '%skip /--.*/\ns: "x" "--" ;', '"-- x"', ("--.*", "#.*")),
    ("greedy-token", '%skip /\\/\\*.*\\*\\//s\ns: "x" ;', '"/**/ x /**/"', (".*", ".*?")),
    ("greedy-token", "s: S* ; S = /'.+'/ ;", ".*?", (".+", ".+?")),
    ("hidden-alternative", r"s: X ; X = /\d+|\d+\.\d+/ ;", '"0.0"', (r"\d+|\d+\.\d+", r"\d+\.\d+|\d+")),
    ("touching-keywords", '%skip " "\ns: "go"i "up"i ;', '"GOUP"', ("%skip", "%whole-words\n%skip")),
    ("touching-keywords", 's: "let"i N ;' + NAMES, '"LETx"', ("[a-z]", "[A-Za-z]")),
    ("touching-keywords", 's: N "IN" ;' + NAMES, '"xIN"', ("%skip", "%whole-words\n%skip")),
    ("touching-keywords", '%skip " "\ns: G "up" ; G = /go/i ;', r"\b(?:", ("/go/", r"/\bgo\b/")),
    (
        "touching-keywords",
        '%skip " " %in c\ns: O A B ; O = "<" %push c ; A = "go" %in c ; B = "up" %in c ;',
        '"goup"',
        ("%skip", "%whole-words\n%skip"),
    ),
    (
        "inactive-token",
        't: "{{" N ("|" N)* "}}" ;' + BRACES,
        '"|" is needed where only the mode c is active',
        ("O =", 'BAR = "|" %in c ; O ='),
    ),
    ("inactive-token", 't: "|" "{{" "|" "}}" ;' + BRACES, "%in main, c", ("O =", 'B = "|" %in * ; O =')),
    ("inactive-token", 't: "{{" "}}" n ; n: N ;' + BRACES, "only the mode main", ("w+/ %in c", "w+/")),
    ("shadowed-token", 's: "and"i | A ; A = "and" ;', "always A", ('"and"i', '"or"i')),
    (
        "shadowed-token",
        LINES + 'e: "n" NL (IN f OUT)? ; NL = /\\n */ ;',
        "%in-newline",
        ("OUT\n", "OUT %in-newline\n"),
    ),
    ("shadowed-token", LINES + 'e: "n" "\\n" (IN f OUT)? ;', "write NL", ('"\\n"', "NL")),
    ("inactive-token", LINES + 'e: "{" NL "}" NL ;', "%brackets", ("OUT\n", "OUT %brackets\n")),
    ("unsupported", '%indent NL IN OUT %tab-size 500\ns: "n" NL ;', "counts as 64", ("500", "4")),
]  # fmt: skip


def with_code(grammar, code):
    return [warning for warning in lrkit.loads(grammar).warnings if warning.code == code]


@pytest.mark.parametrize(("code", "grammar", "words", "fix"), FAULTS)
def test_a_fault_is_reported_until_it_is_mended_or_silenced(code, grammar, words, fix):
    (warning,) = with_code(grammar, code)
    assert words in warning.render() + " "
    assert not with_code(grammar.replace(*fix), code)
    assert not with_code(f"%silence {code}\n{grammar}", code)


@pytest.mark.parametrize(
    "grammar",
    [
        's: "[" items=(N ("," N)*)? ","? "]" ";"? ;' + NAMES,
        's: "if" c=N ("else" other=N)? ;' + NAMES,
        's: ("asm" | "__asm__") ":" v=N ;' + NAMES,
        's: "not"? N ;' + NAMES,
        's: "<" a=N ">" b=N | ">" b=N "<" a=N ;' + NAMES,
        's: ("<" a=N | ">" b=N)* ;' + NAMES,
        "%skip /#.*/\ns: SH ; SH = /#!.*/ ;",
        '%skip /\\\\\\n/\ns: ("x"+ "\\n")* ;',
        '?s: "not"? v=N ;' + NAMES,
        's: v=(N | "*") ;' + NAMES,
        's: v=N NL? ; NL = /\\r?\\n[ \\t]*/ ; N = /\\w+/ ;\n%skip " "',
        '%skip /\\s+/ /\\/\\/.*/ /\\/\\*(?s:.*?)\\*\\//\ns: ("/" | "*" | S)* ; S = /"(\\\\.|[^"])*"/ ;',
        "%skip /\\/\\/.*/\ns: DOC* ; DOC = /\\/\\/\\/.*/ ;",
        "%skip /\\s+/\ns: ANY* ; ANY = /./ %priority -1 ;",
        '%skip " "\ns: "a" "b" ;',
        's: "go" "up" ;',
        's: "go" "up" N ;' + NAMES,
        "t: (O | C | N)* ;" + BRACES,
        't: (W | O t C)* ; W = /x/ %in * ; O = "(" %in * %push c ; C = ")" %in c %pop ;',
        '%skip "/*" %push c\n%skip "*/" %in c %pop\n%skip /./ %in c\ns: "a" "b" ;',
    ],
)
def test_a_sound_grammar_gets_no_warning(grammar):
    assert lrkit.loads(grammar).warnings == ()


@pytest.mark.parametrize(
    "grammar", ["c", "json", "arith", "minic", "sysy", *map(str, EXAMPLES.rglob("*.lr"))]
)
def test_the_ready_languages_and_the_examples_get_no_warning(grammar):
    assert lrkit.load(grammar).warnings == ()


def test_a_warning_is_raised_on_every_load_and_says_how_to_silence_it():
    for _ in range(2):
        with pytest.warns(lrkit.GrammarWarning, match="%silence touching-keywords"):
            lrkit.loads('%skip " "\ns: "go" "up" ;')


def test_each_suggested_label_is_new_in_its_rule():
    grammar = 's: "-"? a=N op=":" "-"? b=N ;' + NAMES
    advice = [warning.notes[1] for warning in lrkit.loads(grammar).warnings]
    assert sorted(re.findall(r"write (\w+)", " ".join(advice))) == ["op2", "op3"]


def test_a_comment_that_is_part_of_larks_newline_token_is_not_said_to_be_shadowed():
    grammar = 'start: ("x" _NL)*\n_NL: (/\\n */ | C)+\nC: /#[^\\n]*/\n%ignore C'
    assert lrkit.loads(grammar, "lark").warnings == ()


def test_a_lark_grammar_gets_advice_in_its_own_notation():
    grammar = 'start: "x"*\n%ignore /--\\[\\[.*?\\]\\]/\n%ignore /--(?:[^\\n]|\\\\\\n)*(?:;)?/'
    (warning,) = lrkit.loads(grammar, "lark").warnings
    assert "COMMENT.1" in warning.notes[0]


def test_silence_reaches_into_imports_but_not_out_of_them(tmp_path):
    (tmp_path / "a.lark").write_text('start: "a"\nunused: "b"\n')
    (tmp_path / "b.lr").write_text('%silence unreachable-rule\n%import "a.lark"\n')
    (tmp_path / "c.lr").write_text('%import "b.lr"\n%start start\nspare: "c" ;\n')
    silenced = lrkit.load(tmp_path / "b.lr")
    assert silenced.warnings == lrkit.loads(silenced.to_lr()).warnings == ()
    (warning,) = lrkit.load(tmp_path / "c.lr").warnings
    assert warning.message.startswith("spare")
    assert "warning" not in run("lrkit", "check", str(tmp_path / "b.lr")).output


def test_labels_are_checked_in_an_imported_lr_file_but_not_in_a_yacc_file(tmp_path):
    (tmp_path / "a.lr").write_text('a: "!"? v="a" ;')
    (tmp_path / "b.y").write_text("%%\nb: '?' 'b'[v] | 'b'[v] ;")
    parser = lrkit.loads('%import "a.lr"\n%import "b.y"\ns: a b ;', folder=tmp_path)
    assert [warning.span.file[-4:] for warning in parser.warnings] == ["a.lr"]


def test_a_misspelt_code_is_refused():
    with pytest.raises(lrkit.GrammarError, match=r"(?s)1:10.*did you mean unused-token"):
        lrkit.loads('%silence unused-tokens\ns: "a" ;')


def test_the_manual_explains_every_code():
    page = (ROOT / "docs" / "conflicts.md").read_text("utf-8").partition("## Lint")[2]
    assert set(re.findall(r"(?m)^\| `([a-z-]+)`", page)) == set(WARNING_CODES)


@pytest.mark.parametrize("lexer", ["dfa", "regex"])
@pytest.mark.parametrize("option", ["", "%contextual\n", "%first-match\n"])
def test_whole_words_do_not_touch(lexer, option):
    grammar = '%whole-words\n%skip " "\ns: "go"i ("up"i | /[0-9]+/ "px") ;'
    parser = lrkit.loads(option + grammar, lexer=lexer)
    for text in ("GO UP", "go 10px"):
        assert parser.parse(text).text == text
    for text in ("GOUP", "go10px"):
        with pytest.raises(lrkit.ParseError) as caught:
            parser.parse(text)
        assert caught.value.column == 1


def test_a_literal_stands_for_every_token_that_is_defined_as_it():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        parser = lrkit.loads("""s: parts=('"' T '"')+ ;""" + QUOTES)
    root = parser.parse('"a""b"').root
    assert [child.kind for child in root.children] == ["Q", "T", "E"] * 2
    assert [part.text for part in root["parts"]] == ["a", "b"]
    assert lrkit.loads(parser.to_lr()).parse('"a""b"').root == root


def test_declarations_about_a_shared_literal_hold_for_all_its_tokens():
    grammar = """
    %left "+"
    %display "+" "a plus"
    e: e "+" e | N | "(" e ")" ;
    N = /[0-9]/ %in * ;  OUT = "+" ;  IN = "+" %in c ;  O = "(" %push c ;  C = ")" %in c %pop ;
    """
    parser = lrkit.loads(grammar)
    assert parser.parse("(1+2+3)+4").root[0][1][0].text == "1+2"
    with pytest.raises(lrkit.ParseError, match="a plus"):
        parser.parse("(12")


def test_a_literal_means_only_its_first_token_if_that_alone_gives_no_conflict():
    parser = lrkit.loads("""s: '"' (T | s)* E ;""" + QUOTES)
    assert [child.kind for child in parser.parse('"a"').root.children] == ["Q", "T", "E"]


def test_a_slash_may_follow_a_posix_class_in_a_set():
    assert lrkit.loads("s: X ; X = /[[:alpha:]/]+/ ;").parse("a/b").root[0].text == "a/b"
