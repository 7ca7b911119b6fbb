"""Small valid inputs that use most of each syntax. Fuzzing starts from these."""

LR = [
    r"""%skip /\s+/ /#[^\n]*/
%left "+" "-"
%precedence NEG
%display N "a name"
%insert 3 ";"
top: body=stmt* ;
stmt: name=N "=" value=e ";" -> Assign | "do"i args=list<e>? "end" -> Do | error ";" ;
?e: left=e op=("+" | "-") right=e -> Binary | "-" e %prec NEG | _group | N ;
_group: "(" inner=e ")" ;
list<x>: x ("," x)* ;
N = /[a-z]+/ ;
""",
    r"""%contextual
%skip /[ ]+/
%indent NL IN OUT
top: line+ ;
line: (W | text)+ NL | "if" W ":" NL IN line+ OUT | "(" W ")" NL ;
text: Q BODY? END ;
W = /[a-z]+(?!!)/ ;
Q = "'" %push quoted ;
BODY = /[^']+/ %in quoted ;
END = "'" %in quoted %pop ;
""",
    '%settle\n%method lalr\n%start a b\na: b a | %empty | "a" ;\nb: a "b"? | b ;\n',
]
# A text for each of those.
TEXTS = ["a = -(b + c); # d\ndo a, b end", "if a:\n  b 'c é'\n  (d\n)\ne\n", "abab"]

GRAMMARS = {
    "lr": LR,
    "yacc": [
        r"""%{ int x; %}
%union { int n; }
%token <n> NUM 300 "number"
%left '+' '\n'
%define lr.type ielr
%expect 0
%start s
%%
s: %empty | s e[v] ';' { f("}"); } | error ';' ;
e: e '+' { g(); } e %prec '+' | "number" | 'a' /* b */ ;
%%
"""
    ],
    "lark": [
        r"""start: (item | pair{A, "b"})* [";"]
?item.2: A "=" _v~1..2 -> set
!_v: /[0-9]+/i | "(" INT ")"
pair{x, y}: "<" x y ">"
A.1: ("a".."z" | "_")+
%import common (INT, WS)
%declare D
%extend item: "!"
%ignore WS
"""
    ],
    "arrow": ["%left +\n(1) E -> E + E | ( E ) | id\n  | <a b>\n<a b> ::= 'x' T\nT → num | ε\n"],
    "json": [
        '{"terminal": ["a", "+"], "non_terminal": ["E", "T"], "start_symbol": "E",\n'
        ' "production": ["E -> E + T | T", "T -> a"]}'
    ],
}

PATTERNS = [
    r"(?i:a[^b-d\n]|\x41{2,3}?)+b*",
    r"(?P<n>[ab])(?=a)\1|(?>a+)\b",
    "(?x) a (?#b) [[:alpha:]]? \\N{DIGIT ONE} # c",
    r"(?s)(a|ab)(|b.)*?\d",
]

QUERIES = [
    '(Binary left: (_) @a op: "+" right: [(N) (Binary)] @b (#not-eq? @a @b))',
    '(top (Assign name: (N) @n)+ @all . (Do)? (#match? @n "^a")) ; comment',
    "((N) @n (#has-ancestor? @n Do))",
]

SOURCES = {
    "json": ['{"a": [1, -2.5e3, true, null, "é\\n"], "b": {}}'],
    "sysy": ['const int n = 2;\nint main() { int a[2] = {1, n}; printf("%d", a[0]); return 0; }'],
    "c": [
        "#include <stdio.h>\n#define F(x) x\ntypedef struct s { int a : 2; } T;\n"
        'T *f(T t, int (*g)(T)) { for (int T = 0; T;) T * 2; /* c */ return (T *)L"a\\\nb"; }\n',
        "#if 0\n'\n#else\nenum { A }; size_t f(a) int a; { u8 b = sizeof(A); x: goto x; }\n#endif\n",
    ],
}
