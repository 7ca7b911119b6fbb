"""The language `c`: its grammar, and the feedback that tells typedef names from other names.

The typedef problem: the same tokens can have two different parses.

    T * x;      declares the pointer x if T is a type, and multiplies if T is a variable
    (T) - 1     is a cast if T is a type, and a subtraction if T is a variable

So c.lr has two terminals for names, TYPE_NAME and IDENTIFIER. The lexer makes every name an
IDENTIFIER, and feedback changes it to a TYPE_NAME wherever a typedef of it is in scope.

That is exact for preprocessed text, which holds all its declarations. But lrkit runs no
preprocessor, so other files use types from headers that it never sees, and macros that it does not
expand. For those names it guesses: in `Widget *w = 0;`, `Widget` can only be a type.

- `feedback` is the plugin. It decides which of the other modules to ask about a token.
- `scopes_kernel` follows the declarations and their scopes.
- `directives` reads the `#include` and `#define` lines. `standard_types` knows the usual headers.
- `heuristics` guesses at the names that nothing has declared.
- `hints` adds advice to errors, and `line_markers` moves them back to their original files.
- `terminals` names the terminals of c.lr for all of these.
"""
