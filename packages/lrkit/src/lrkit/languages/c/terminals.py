"""The terminals of c.lr that the feedback uses, and the groups of keywords that it looks for.

The terminal of a keyword or an operator is its own text.
"""

IDENTIFIER = "IDENTIFIER"
TYPE_NAME = "TYPE_NAME"
STRING = "STRING"
END_OF_INPUT = "$end"

# In preprocessed text, recovery repairs the use of an undeclared type by inserting the first of
# these. The feedback can then make the name after it the second.
MISSING_TYPEDEF = "MISSING_TYPEDEF"
UNKNOWN_TYPE = "UNKNOWN_TYPE"

# Macros are not expanded. Instead, a macro's name gets a terminal that says what it stands for.
MACRO_WORD = "MACRO_WORD"  # Words of a basic type: `unsigned LONG n;`
MACRO_MODIFIER = "MACRO_MODIFIER"  # Nothing that the syntax needs: `EXPORT int f(void);`
MACRO_ATTRIBUTE = "MACRO_ATTRIBUTE"  # The same, with arguments: `int n ALIGNED(8);`
MACRO_TYPE = "MACRO_TYPE"  # A type, with arguments: `VECTOR(int) v;`
MACRO_CALL = "MACRO_CALL"  # An expression whose arguments may be types: `NEW(struct node)`
MACRO_STRING = "MACRO_STRING"  # A string beside others, with arguments: `"v" QUOTE(2)`
MACRO_HEAD = "MACRO_HEAD"  # The head of a loop or a function: `EACH(p, list) { }`
MACRO_ITEM = "MACRO_ITEM"  # Whole statements or declarations, which need no ";": `GETTER(x)`
MACRO_CAST = "MACRO_CAST"  # A cast: `f(TO_TEXT_CAST name)`
MACRO_TERMINALS = (
    MACRO_WORD,
    MACRO_MODIFIER,
    MACRO_ATTRIBUTE,
    MACRO_TYPE,
    MACRO_CALL,
    MACRO_STRING,
    MACRO_HEAD,
    MACRO_ITEM,
    MACRO_CAST,
)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


BASIC_TYPES = _words("void char short int long float double signed unsigned _Bool __int128")
TAG_KEYWORDS = _words("struct union enum")
TYPE_WORDS = BASIC_TYPES | TAG_KEYWORDS | _words("typeof __typeof __typeof__ typeof_unqual _BitInt")
QUALIFIERS = _words("const __const volatile __volatile__ restrict __restrict __restrict__")
STORAGE_WORDS = _words(
    "typedef static extern register inline __inline __inline__ _Noreturn _Thread_local __thread"
)
STATEMENT_WORDS = _words("if else for while do switch case default return break continue goto")
OPERATORS = _words("+ - * / % & | ^ ~ ! = < > <= >= == != << >> && || ++ -- += -= -> sizeof")

# A soft keyword is an ordinary name in older C, so the feedback decides each use of it.
# The bracketed ones take an operand in brackets, as in `typeof(x)`.
BRACKETED_KEYWORDS = _words("typeof typeof_unqual alignas alignof static_assert")
SOFT_KEYWORDS = BRACKETED_KEYWORDS | _words("asm inline restrict constexpr thread_local")
