/* C's tokens for flex, with rules like those of lexkit's `c`, written into the same three columns.
   It does less in two ways: a splice may not cut a word or a number, and nothing is diagnosed. */

%option noyywrap nounput noinput never-interactive 8bit

%{
enum { IDENTIFIER = 1, KEYWORD, PUNCTUATOR, NUMBER, CHARACTER, STRING, DIRECTIVE, ERROR };
static char *origin;
static int *kinds, *starts, *ends, count;
#define EMIT(kind) \
    kinds[count] = kind, starts[count] = yytext - origin, ends[count] = starts[count] + yyleng, count++
%}

SPLICE   \\[ \t]*\r?\n
LETTER   [A-Za-z_$\x80-\xff]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}
DIGITS   [0-9]('?[0-9])*
HEX      [0-9a-fA-F]('?[0-9a-fA-F])*
SIZE     ll|LL|[lL]|wb|WB
EXPONENT [eE][+-]?{DIGITS}
PREFIX   u8|[uUL]
STR      \"([^"\\\n]|\\.|{SPLICE})*\"
CHR      '([^'\\\n]|\\.|{SPLICE})*'
BLOCK    "/*"[^*]*\*+([^*/][^*]*\*+)*"/"
LINE     "//"([^\n]|{SPLICE})*

%%

auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if |
inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef |
union|unsigned|void|volatile|while|alignas|alignof|bool|constexpr|false|nullptr|static_assert |
thread_local|true|typeof|typeof_unqual|_Alignas|_Alignof|_Atomic|_BitInt|_Bool|_Complex |
_Decimal128|_Decimal32|_Decimal64|_Generic|_Imaginary|_Noreturn|_Static_assert|_Thread_local {
    EMIT(KEYWORD);
}
{LETTER}({LETTER}|[0-9])*  { EMIT(IDENTIFIER); }

^[ \t]*("#"|"%:")("/"?({STR}|{CHR}|{SPLICE}|[^/*\n])|"*"|{BLOCK})*({LINE}|"/")?  { EMIT(DIRECTIVE); }

[][(){}.&*+~!/%<>^|?:;=,#-]|"->"|"++"|"--"|"<<"|">>"|"&&"|"||"|"::"|"..."|"##" |
([-+*/%&^|<>=!]|"<<"|">>")"="|"<:"|":>"|"<%"|"%>"|"%:"|"%:%:"  { EMIT(PUNCTUATOR); }

(0[xX]{HEX}|0[bB][01]('?[01])*|0('?[0-7])*|[1-9]('?[0-9])*)([uU]{SIZE}?|{SIZE}[uU]?)? |
(({DIGITS}"."{DIGITS}?|"."{DIGITS}){EXPONENT}?|{DIGITS}{EXPONENT})[fFlL]? |
0[xX]({HEX}"."?|{HEX}?"."{HEX})[pP][+-]?{DIGITS}[fFlL]?  { EMIT(NUMBER); }
"."?[0-9]([eEpP][+-]|'?[0-9A-Za-z_]|".")*  { EMIT(ERROR); }

{PREFIX}?{STR}  { EMIT(STRING); }
{PREFIX}?{CHR}  { EMIT(CHARACTER); }
[ \t\f\v\r]+|[ \t\f\v\r\n]*\n|{SPLICE}|{BLOCK}|{LINE}  ;
.  { EMIT(ERROR); }

%%

/* The text must end in two zero bytes, which `size` counts. Returns the number of tokens. */
__attribute__((visibility("default")))
int scan(char *text, int size, int *kind_column, int *start_column, int *end_column) {
    YY_BUFFER_STATE buffer = yy_scan_buffer(text, size);
    origin = text, kinds = kind_column, starts = start_column, ends = end_column, count = 0;
    yylex();
    yy_delete_buffer(buffer);
    return count;
}
