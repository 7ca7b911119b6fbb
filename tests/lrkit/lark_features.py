"""A Lark grammar for each feature, with texts. Lark accepts the first text of each."""

MODULE = r"""
pair: KEY "=" value -> entry
?value: NUM | "[" _list{value} "]"
_list{x}: x ("," x)*
KEY: /[a-z]+/
NUM: FIGURE+
FIGURE: /[0-9]/
%ignore "#"
"""

_TEN_OPTIONS = " ".join(f"/{letter}/?" for letter in "abcdefghij")

FEATURES = {
    "?rule": ('?start: a+\n?a: X | "(" a* ")"\nX: "x"', ["x", "(x)", "(xx)()", "("]),
    "_rule": ('start: _a "b" _a\n_a: X _a?\nX: "x"', ["xxbx"]),
    "!rule": ('start: a "," _B\n!a: "," _B\n_B: "b"', [",b,b"]),
    "aliases": ('?start: X -> one | X X -> two | "y" X\nX: "x"', ["x", "xx", "yx"]),
    "filtered punctuation": ('start: "+" PLUS /-/ _Q "a".."c"\nPLUS: "+"\n_Q: "q"', ["++-qb"]),
    "names of literals": (
        '!start: "(" "if" "é" "a-b" "1" (/x/ | "<=") "a"i "A"',
        ["(iféa-b1xAA", "(iféa-b1<=aA"],
    ),
    "optional parts": (f"?start: {_TEN_OPTIONS} [/k/ /l/]", ["acj", "c", "", "kl", "ca"]),
    "shared lists": ('start: "a"+ "b" ("c" A+)\nA: "a"', ["aabcaa"]),
    "templates": (
        'start: sep{A, ","} with{box, "b"}\nsep{x, s}: x (s x)*\n'
        'with{f, x}: f{x}\n!box{x}: "[" x "]"\nA: "a"',
        ["a,a[b]", "a[b]"],
    ),
    "literals given to templates": (
        "start: t{/a/} (/b/ t{A} | /c/) t{/d/}\nt{x}: x\nA: /d/",
        ["abdd"],
    ),
    "counts": ('start: A~2 B~1..3 C\nA: "a"\nB: "b"\nC: "c"~2..3', ["aabbcc", "aabbbbcc", "abcc"]),
    "large counts": (
        'start: A~60 B~3..90\nA: "a"\nB: "b"',
        ["a" * 60 + "b" * 70, "a" * 59 + "bbb"],
    ),
    "priority of rules": ('start: a | b\na: "x"\nb.2: "x"', ["x"]),
    "priority of terminals": (
        "start: (A | B | C)+\nA.2: /a/\nB: /[a-c]+/\nC.-1: /c+d?/",
        ["abc", "cd"],
    ),
    "flags": (
        'start: (A | B | C | D)+\nA: "if"i\nB: /<.>/s\nC: /\\n^c/m\nD: /d e # why\n f/xi',
        ["IF<\n>\ncDEF"],
    ),
    "escapes": (r'!start: "\\" "\"" "\x41" "\u00e9" "\d" /\// /\x2e/', ['\\"Aé\\d/z']),
    "braces as text": (r"start: /\${i}/ /a{e}/ /b{2}/", ["${i}a{e}bb", "$a{e}bb"]),
    "lookaround": ("start: (A | B)+\nA: /a(?!b)/\nB: /ab|(?<=b)c/", ["aabc", "ac"]),
    "%ignore": ('start: /a/+\n%ignore " " | "\\t"\n%ignore "#" /.*/', ["\ta a #a"]),
    "an ignored pattern hides a literal": ('!start: "a" "\\n"? "b"\n%ignore /\\s+/', ["a\nb"]),
    "%declare": ('start: "a" | OTHER\n%declare OTHER', ["a", "OTHER"]),
    "%import": ('start: pair+\n%import .module.pair\n%ignore " "', ["a=1 b=[1,22]", "a#=1"]),
    "%import under a name": ("start: N /[0-9]/\n%import .module.NUM -> N\n%ignore / /", ["12 3"]),
    "%import of Lark's own": ("start: NAME STRING\n%import python (NAME, STRING)", ['a"b"']),
    "%override": (
        'start: pair\n%import .module (pair, value, KEY)\n%override value: "?"\n%override KEY: "K"',
        ["K=?", "a=1"],
    ),
    "%override of a part": (
        'start: NUM FIGURE\n%import .module (NUM, FIGURE)\n%override FIGURE: "z"',
        ["12z", "zz"],
    ),
    "%extend": (
        'start: pair\n%import .module (pair, value, NUM, FIGURE)\n%extend FIGURE: "x"\n'
        '%extend value: "n" -> nothing',
        ["a=[1x,n]"],
    ),
    "%extend of a common terminal": (
        'start: CNAME\n%import common (CNAME, LETTER)\n%extend LETTER: "é"',
        ["été_1"],
    ),
    "a common terminal written out": (
        "start: /\\r/ /#[^\\n]*/\n%import common (CR, SH_COMMENT)",
        ["\r#a"],
    ),
    "order of terminals": (
        'start: (A | B | C | "if")+\nA: /a|ab/\nB: /[a-z]{2}/\nC: /[b-z]+/\n%ignore " "',
        ["ab if iff a", "abc"],
    ),
    "contextual lexing": (
        'start: "if" KEY "=" VALUE\nKEY: /[a-z]+/\nVALUE: /[a-z=]+/\n%ignore " "',
        ["if if=if=", "ifx=y"],
    ),
    "a shift wins": ('start: "i" start | "i" start "e" start | /x/', ["iixex"]),
    "continued lines": (
        'start: /a/ // one\n  # two\n  | /b/ \\\n /c/\nunused: "d"',
        ["bc", "a", "d"],
    ),
}
