"""What is C and what is not. gcc vouches for each case that it is new enough to know."""

import shutil

import pytest

import lrkit
from tests.c_programs import c_parser, gcc_errors

MARKER = '# 1 "a.c"\n'  # with it, nothing is guessed

VALID = {
    "c89": """
        main() { return 0; }
        static count; extern f(); const limit = 3;
        int add(a, b) int a; register b; { return a + b; }
        char *copy(to, from) char *to, *from; { return to; }
        int (*choose(which))() int which; { return 0; }
        old(a, b) { return a; }
        void (*signal(int, void (*)(int)))(int);
        int a[2][3] = {{1, 2}, {3,},}, *const *volatile p, (((x)));
        long unsigned int typedef const number; number n;
        struct s { unsigned a : 1, : 0; struct s *next; union { int i; } u; } v;
        enum e { A, B = A + 1 } e; enum e *p;
        int f(int (), int (*)[3], int [], char *(*)(void), ...);
        char *s = "a" "b"; int c = 'a' + L'b'; double d = 1.e3 + .5f + 0x1FUL;
        int f(x) { switch (x) case 1: default: do x--; while (x); for (;;) if (x) break; else continue; }
        int f(x) { a: b: goto a; return x ? x, 1 : x++ + ++x - -x & ~x * sizeof x / sizeof(int *); }
        int inline, restrict, typeof, asm, alignas, constexpr, static_assert, thread_local;
        int f(int *restrict, int inline) { int typeof = inline; return typeof + *restrict; }
        typedef int bool; enum { false, true }; bool b = true;
        int typeof(int), asm(int); int f(void) { return typeof(1) + asm(2); }
    """,
    "c99": """
        static inline int f(int n, int a[static restrict n], int b[const], int c[n][n]) { return n; }
        int f(int n, int a[*]); int g(int [*], int [static 1]);
        struct p { int x, y[2]; } a[3] = {[1].y[0] = 1, [2] = {.x = 2}};
        int f(void) { f(); int x = (int){1}; for (int i = 0, j; i; i++) ; return (int[]){x}[0]; }
        long long a; _Bool b; double _Complex c; float d = 0x1.8p1f; // a comment
        struct s { int n; char rest[]; }; enum { A, };
        int a<:2:> = <%1, 2%>;
        _Pragma("GCC diagnostic push") int x;
        int n = sizeof (int){1} + sizeof (struct { int a; }){1}.a;
        int \\u00e9t\\u00e9, naïve;
    """,
    "c11": """
        _Static_assert(1, "a" "b"); struct s { int a; _Static_assert(1, ""); };
        _Alignas(8) int a; _Alignas(double) char b; int c = _Alignof(int *);
        _Atomic int a; _Atomic(int *) b; int *_Atomic c; const _Atomic(int) d;
        _Noreturn void f(void); static _Thread_local int t;
        int x = _Generic(1, int: 1, char *: 2, default: 3);
        enum e { A }; int x = _Generic(1, enum e: 1, default: 2);
        struct s { union { int a; float b; }; struct { int c; }; };
        char *a = u8"a"; int b = u'a' + U'b';
        typedef int T; typedef int T; enum e { A }; struct s { enum e : 2; enum e b : 2; };
    """,
    "c2x": """
        [[deprecated("no")]] int a; int b [[maybe_unused]]; [[gnu::const, nodiscard]] int f(void);
        struct [[deprecated]] s { [[deprecated]] int a; }; enum { A [[deprecated]] = 1 };
        void f(int x) { switch (x) { case 1: [[fallthrough]]; case 2: int y; default: } }
        void f(int x) { [[maybe_unused]] here: ; [[]] x++; [[]] { } end: }
        int f(int, char *) { return 0b101 + 1'000 + u8'a'; }
        int a[2] = {}; _Static_assert(1); _Decimal32 d = 1.0df;
        int *[[]] p, a[2] [[]], f([[maybe_unused]] int x) [[]];
    """,
    "gnu2x": """
        struct __attribute__((packed)) h { int n __attribute__((aligned(2))); };
        typedef __builtin_va_list v;
        __attribute__((noreturn)) void f(const char *, ...) __attribute__((format(printf, 1, 2), cold));
        int a, __attribute__((unused)) b, *__attribute__((aligned(sizeof(long)))) c;
        void (__attribute__((noreturn)) *f)(int x __attribute__((unused)));
        enum __attribute__((packed)) e { A __attribute__((deprecated)) = 1 } __attribute__((unused)) x;
        void f(int x) { switch (x) { case 1 ... 3: __attribute__((fallthrough)); default: ; } }
        void f(void) { here: __attribute__((unused)); }
        int f(void) __asm__("" "g") __attribute__((weak)); register long r asm("r12"); asm("nop");
        void f(int x) { asm volatile("" : [out] "=r"(x) : "0"(x) : "memory", "cc"); __asm__("" ::: "cc"); }
        void f(void) { asm goto("" :::: out); asm inline(""); out: ; }
        int a; typeof(a) b; __typeof__(int *) c; typeof(typeof(a, b) [2]) d;
        int f(int x) { __auto_type y = ({ int z = x; z + 1; }); return y ?: __extension__ ({ 1; }); }
        __extension__ typedef long long T; struct s { __extension__ union { T a; }; };
        void f(void) { __label__ a, b; static void *t[] = {&&a, &&b}; goto *t[0]; a: b: ; }
        int f(int x) { auto int g(int); int g(int y) { return x + y; } return g(1); }
        int a[9] = {[0 ... 3] = 1, [5] 2}; struct { int x; } s = {x: 1};
        unsigned __int128 a; __int128_t b; _Float128 c; __float128 d; _Complex _Float32 e; __thread int t;
        double f(__complex__ double z) { return __real__ z + __imag__ z + 2.0i; }
        int f(__builtin_va_list v) { return *__builtin_va_arg(v, int *); }
        int n = __builtin_types_compatible_p(int, long[2]);
        struct s { struct { int b[2]; } a; }; int n = __builtin_offsetof(struct s, a.b[1]);
        typedef int v __attribute__((vector_size(16))); v f(v a) { return __builtin_convertvector(a, v); }
        int x = __alignof__(long) + __alignof__ x + __builtin_choose_expr(1, 2, 3);
        struct empty {}; struct s { int a;; char z[0]; }; ; int a$b; char e = '\\e';
        __signed__ char a; __const int b; int *__restrict c; static __inline__ void f(void) {}
        int x; int y = __builtin_has_attribute(x, aligned(4));
        void f(void) { for (__extension__ int i = 0; ; ) ; __extension__ int j; }
        int f(__attribute__((unused)) int x, int y[__attribute__((unused)) 2]);
    """,
}

# gcc 12 does not know these yet.
LATE_C23 = """
    constexpr int a = 1; static thread_local bool b = true; void *p = nullptr;
    alignas(8) int a; int b = alignof(int); static_assert(1); static_assert(1, "");
    typeof_unqual(const int) a; auto b = 1;
    unsigned _BitInt(7) a = 3uwb;
    enum e : unsigned char { A }; enum f : long; typedef int T; enum : T { B };
    int f(...); int *p = &(static int){1}; int n = (constexpr int){2};
    typedef long T; enum e : T; enum e : const T { A };
"""

INVALID = """
    int x
    int x = ;
    int 3;
    int a b;
    int main { return 0; }
    int *a[2] { }
    int f(int a,) {}
    int f(..., int a);
    int f(void) { return 1 }
    int f(void) { if 1 return 1; }
    int f(void) { else ; }
    int f(void) { do ; while (1) }
    int f(void) { for (;) ; }
    int f(int a) { a + ; }
    int f(int a) { a ? 1 ; }
    int f(int a) { f(a a); }
    int f(int a) { a.; }
    int f(int a) { 1 + a = 2; }
    int f(int a) { if (a) int b; }
    int f(int a) { goto 3; }
    int f(void) { { }
    int f(void) { } }
    int a[2 = {1};
    int a[] = {1,,};
    int a[] = {,};
    enum e {};
    enum e { A B };
    struct;
    struct s { int a = 1; };
    struct s { static int a; };
    int x = sizeof(int;
    int x = (int);
    int while;
    return 0;
    typedef int T; int x = T;
    typedef int T; int x = T + 1;
    typedef int T; int f(void) { return 1 + T; }
    typedef int T; int f(void) { T = 1; }
    typedef int T; T int x;
    typedef int T; void f(int T) { T x; }
    typedef int T; void f(int T, T x);
    typedef int T; void f(void) { int T; T x; }
    typedef int T; void f(void) { for (int T;;) { T x; } }
    char *s = "a" 1;
    printf("x");
"""


def lines(text):
    return [line.strip() for line in text.strip().splitlines()]


CASES = [(standard, line) for standard, text in VALID.items() for line in lines(text)]


@pytest.mark.parametrize("text", [line for _, line in CASES] + lines(LATE_C23))
def test_valid_c_parses_the_same_with_and_without_guesses(text):
    plain, marked = (c_parser().parse(before + text) for before in ("", MARKER))
    assert plain.render("sexp") == marked.render("sexp")


@pytest.mark.parametrize("text", lines(INVALID))
def test_invalid_c_is_refused_with_and_without_guesses(text):
    for before in ("", MARKER):
        with pytest.raises(lrkit.ParseError):
            c_parser().parse(before + text)


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_gcc_agrees_on_every_case():
    assert [(text, errors) for each, text in CASES if (errors := gcc_errors(text, each))] == []
    assert [text for text in lines(INVALID) if not gcc_errors(text)] == []


def test_a_splice_may_fall_inside_a_token():
    tree = c_parser().parse("unsig\\\nned n = 1\\\n6;")
    tokens = [node for node in tree.walk() if node.is_token]
    assert [token.kind for token in tokens] == ["unsigned", "IDENTIFIER", "=", "INTEGER", ";"]
    assert (tokens[1].text, tokens[1].line) == ("n", 2)


def test_a_typedef_name_may_have_a_splice_in_it():
    tree = c_parser().parse(MARKER + "typedef int le\\\nn; len a; l\\\nen b;")
    assert [item["specifiers"][0].kind for item in tree.root["items"][1:]] == ["TYPE_NAME"] * 2


def test_a_label_may_end_a_block():
    tree = c_parser().parse("void f(int c){ if(c) goto out; c++; out: }")
    items = tree.root["items"][0]["body"]["items"]
    assert [item.kind for item in items] == ["If", "ExpressionStatement", "Label"]


@pytest.mark.parametrize("count", [600, 5000])
def test_long_chains_need_no_recursion(count):
    chain = " else ".join(f"if (x == {number}) x++;" for number in range(count))
    nested = f"{'(' * count}1{')' * count}"
    tree = c_parser().parse(f"int f(int x) {{ {chain} return {nested}; }}")
    kinds = [node.kind for node in tree.walk()]
    assert kinds.count("If") == kinds.count("Group") == count


@pytest.mark.parametrize(
    ("number", "code"),
    [("0x0x1F", "integer"), ("0b102", "integer"), ("0x1.8", "fraction"), ("078", "integer")],
)
def test_a_malformed_number_is_one_error(number, code):
    (error,) = c_parser().parse(f"int n = {number}; int m;", recover=True).errors
    assert (error.code, error.column, error.span.end) == (f"malformed-{code}", 9, 8 + len(number))
