"""The terminals of c.lr that its feedback deals in."""

NAME = "IDENTIFIER"
TYPE = "TYPE_NAME"
STRING = "STRING"
END = "$end"
MISSING_TYPEDEF = "MISSING_TYPEDEF"
UNKNOWN_TYPE = "UNKNOWN_TYPE"

# What a macro that is not expanded stands for.
WORD = "MACRO_WORD"  # words of a basic type: unsigned LONG n;
MODIFIER = "MACRO_MODIFIER"  # nothing that the syntax needs: EXPORT int f(void);
ATTRIBUTE = "MACRO_ATTRIBUTE"  # the same, with arguments: int n ALIGNED(8);
TYPE_CALL = "MACRO_TYPE"  # a type, with arguments: VECTOR(int) v;
CALL = "MACRO_CALL"  # an expression whose arguments may be types: NEW(struct node)
STRING_CALL = "MACRO_STRING"  # a string beside others: "v" QUOTE(2)
HEAD = "MACRO_HEAD"  # the head of a loop or a function: EACH(p, list) { }
ITEM = "MACRO_ITEM"  # whole statements or declarations, with no ";" after it
CAST = "MACRO_CAST"  # a cast: f(TO_TEXT_CAST name)
MACROS = (WORD, MODIFIER, ATTRIBUTE, TYPE_CALL, CALL, STRING_CALL, HEAD, ITEM, CAST)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


BASIC_TYPES = _words("void char short int long float double signed unsigned _Bool __int128")
TAGS = _words("struct union enum")
TYPE_WORDS = BASIC_TYPES | TAGS | _words("typeof __typeof __typeof__ typeof_unqual _BitInt")
QUALIFIERS = _words("const __const volatile __volatile__ restrict __restrict __restrict__")
STORAGE_WORDS = _words(
    "typedef static extern register inline __inline __inline__ _Noreturn _Thread_local __thread"
)
STATEMENT_WORDS = _words("if else for while do switch case default return break continue goto")
OPERATORS = _words("+ - * / % & | ^ ~ ! = < > <= >= == != << >> && || ++ -- += -= -> sizeof")

# Older C has these as ordinary names.
BRACKETED_KEYWORDS = _words("typeof typeof_unqual alignas alignof static_assert")
SOFT_KEYWORDS = BRACKETED_KEYWORDS | _words("asm inline restrict constexpr thread_local")
