"""A yacc file has the rules, states and conflicts that the installed Bison counts."""

from pathlib import Path

import pytest

import lrkit
from tests.lrkit.bison_oracle import LR_TYPES, bisons_counts, needs_bison, our_counts
from tests.lrkit.random_foreign_grammars import random_yacc

pytestmark = [needs_bison, pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")]

EXAMPLES = Path("/usr/share/doc/bison/examples")

CORNERS = {
    "a string is not a character": """%%\ns: 'a' | "a" """,
    "an alias is its token": """%token A "a"\n%%\ns: 'a' | "a" | A""",
    "an alias is ranked early": """%left "+"\n%token P "+"\n%%\ns: s P s | s "+" s | 'x'""",
    "declarations among the rules": """%%\ns: s "+" s | s P s | 'x';\n%token P "+";\n%left P;""",
    "a character has an alias": """%token 'a' "letter"\n%%\ns: 'a' | "letter" """,
    "a second alias is none": """%token A "x"\n%token A "y"\n%%\ns: A | "y" | "x" """,
    "two aliases spell one text": """%token A "'b'" B "b"\n%%\ns: A | B""",
    "a ranking makes no alias": """%left A "a"\n%%\ns: A | "a" | s A s""",
    "an empty string": """%%\ns: "" | 'a'""",
    "token numbers": """%token A 300 "a" B 0x41\n%expect 0x1\n%%\ns: A | B | s s""",
    "a name for the end": """%token END 0 "eof"\n%%\ns: 'a' END | 'a' "eof" 'b' | 'a'""",
    "built-in names": "%%\ns: error | YYerror 'b' | YYUNDEF | 'c' YYEOF",
    "nested tags": "%token <a<b<c>>> A <p->q> B\n%%\ns: A <int>{ } B { }",
    "actions in a row": "%%\ns: 'a' {} {} 'b' {} %prec 'a' | 'c' {} %prec 'a' {}",
    "named references": "%%\ns[r]: s[a] '+' s[b.c] {}[m] 'x' | 'x'",
    "stray semicolons": "%%\ns.t-u: 'a' ; ; | 'b';",
    "a rule that is only declared": "%nterm <t> u\n%%\ns: 'a' | u",
    "no default precedence": "%left '+'\n%%\ns: s '+' s | 'a';\n%no-default-prec;",
    "default precedence again": "%no-default-prec\n%default-prec\n%left '+'\n%%\ns: s '+' s | 'a'",
    "escapes": r"""%% s: '\'' '\\' '\x41' | '\'' '\\' '\101' | '\n' '"' "\u00e9" """,
    "braces in code": """%%\ns: 'a' { c = '{'; d = u8'}'; s = "}\\""; /* } */ // }\n } 'b'""",
    "a prologue's end in code": """%{ /* %} */ char *s = "%}"; %}\n%%\ns: 'a'\n%%\nint x;""",
    "states lost to precedence": "%left 'a'\n%%\ns: r 'a' | 'a' 'b' 'c'; r: %prec 'a'",
    "lost states kept": "%define lr.keep-unreachable-state\n%left 'a'\n"
    "%%\ns: r 'a' | 'a' 'b' 'c'; r: %prec 'a'",
    "a tie under %precedence": "%precedence 'a' '+'\n"
    "%%\ns: 'b' o; e: e o '+' e | '+'; o: %empty | e 'a' e",
}


def agree(path, method):
    return our_counts(lrkit.load(path, method=method)) == bisons_counts(path, method)


@pytest.mark.parametrize("method", LR_TYPES)
def test_random_grammars(tmp_path, method):
    path, different = tmp_path / "random.y", []
    for seed in range(100, 200):
        # Under its other methods, useless rules can make Bison 3.8 miscount or abort.
        path.write_text(random_yacc(seed, useless_rules=method == "lalr"))
        different += [] if agree(path, method) else [seed]
    assert not different


@pytest.mark.parametrize("method", ["ielr", "lr1"])
def test_useless_rules_change_no_count(method):
    for seed in range(50):
        texts = random_yacc(seed), random_yacc(seed, useless_rules=False)
        whole, useful = (our_counts(lrkit.loads(text, "yacc", method=method)) for text in texts)
        assert whole == useful, seed


@pytest.mark.parametrize("method", LR_TYPES)
def test_bisons_packaged_examples(method):
    paths = sorted([*EXAMPLES.rglob("*.y"), *EXAMPLES.rglob("*.yy")])
    if not paths:
        pytest.skip(f"Bison's examples are not in {EXAMPLES}")
    assert not [path for path in paths if not agree(path, method)]


@pytest.mark.parametrize("corner", CORNERS)
def test_corners_of_the_notation(tmp_path, corner):
    path = tmp_path / "corner.y"
    path.write_text(CORNERS[corner] + "\n")
    assert our_counts(lrkit.load(path, method="ielr")) == bisons_counts(path, "ielr")
