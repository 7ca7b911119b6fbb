"""Guesses what an undeclared name is, in a file that is not preprocessed.

Such a name may be a type from a header that we have not read, or a macro. The evidence is:

- the macro's role, if the file itself defines it (see `directives`);
- its spelling, since macros are usually written in capitals;
- the terminals that the grammar can take in its place;
- the tokens around it.

For example, two names in a row make no expression, so `Widget` in `Widget w;` must be a type. But
`a * b + 1;` is valid as it stands, so `a` is left alone.

The aim is to read what the author meant where the text would otherwise not parse, and to leave the
usual mistakes as errors. So `retrun x;` is not taken for a declaration, and `g(x) g(x);` still lacks
its ";". Each heuristic below shows the C that it is for.
"""

from __future__ import annotations

from collections.abc import Iterator

from lrkit import Feedback
from lrkit.languages.c.directives import STANDARD_STRING, UNCLEAR, CDirectives
from lrkit.languages.c.terminals import (
    BASIC_TYPES,
    END_OF_INPUT,
    IDENTIFIER,
    MACRO_ATTRIBUTE,
    MACRO_CALL,
    MACRO_CAST,
    MACRO_HEAD,
    MACRO_ITEM,
    MACRO_MODIFIER,
    MACRO_STRING,
    MACRO_TYPE,
    MACRO_WORD,
    QUALIFIERS,
    STATEMENT_WORDS,
    STORAGE_WORDS,
    STRING,
    TAG_KEYWORDS,
    TYPE_NAME,
    TYPE_WORDS,
)

MAX_PEEK = 400  # How many tokens ahead a heuristic may look. The limit keeps the parse linear.
MAX_MACRO_RUN = 10  # How many tokens ahead a run of macros among specifiers is followed.

# These begin an operand, and cannot continue an expression as "-", "*" or "(" can.
_OPERAND_STARTS = (IDENTIFIER, "INTEGER", "FLOAT", "CHARACTER", STRING, "{", "~", "!", "sizeof")
_AFTER_A_VARIABLE = (";", "=", ",", "[")  # What may follow the `x` of `int x`.
_AFTER_A_DECLARATOR = (";", ",", "=", ")", "{", "__attribute__", "__asm", "__asm__", "asm")
_AFTER_A_STATEMENT = STATEMENT_WORDS | {"}", END_OF_INPUT}
_POINTER_TOKENS = QUALIFIERS | {"*"}  # as in `* const *`


def _misspellings(keyword: str) -> Iterator[str]:
    """The keyword with two neighbouring letters swapped, or with a letter after the first left out."""
    for at in range(len(keyword) - 1):
        yield keyword[:at] + keyword[at + 1] + keyword[at] + keyword[at + 2 :]
        # A short keyword keeps all its letters, since `car` and `sort` are likely to be real names.
        yield keyword[: at + 1] + keyword[at + 2 :] if len(keyword) > 5 else keyword


# These are never taken for types or macros, so that `itn y;` and `whlie (x) { }` stay errors.
MISSPELT_KEYWORDS = frozenset(
    misspelling
    for keyword in BASIC_TYPES | STORAGE_WORDS | STATEMENT_WORDS | {"struct", "const"}
    for misspelling in _misspellings(keyword)
) | {"Return"}


def looks_like_a_macro(name: str) -> bool:
    """As `__pure`, `EXPORT` and `Py_UNUSED` do. A single capital such as `T` does not."""
    _, _, last_word = name.rpartition("_")
    return name.startswith("__") or (len(name) > 1 and last_word.isupper())


def _begins_or_ends_a_region(name: str) -> bool:
    """As `Py_BEGIN_ALLOW_THREADS` and `Py_END_ALLOW_THREADS` do."""
    return not {"BEGIN", "END"}.isdisjoint(name.split("_"))


class Heuristics:
    """The guesses for one parse.

    A `distance` counts tokens from the name in question, which is at 0. `after` is the distance of
    the token after a macro's arguments. `role` is the macro's role, or None if the file does not
    define it. A method named `_guess_...` returns a terminal, or None if it has no guess.
    """

    def __init__(self, feedback: Feedback, directives: CDirectives) -> None:
        self.feedback = feedback
        self.directives = directives

    def guess(self, name: str) -> str | None:
        """The terminal that the name should count as, or None to leave it an IDENTIFIER."""
        if name in MISSPELT_KEYWORDS:
            return None
        if self._kind(1) == "(":
            # The `BOOL` of `typedef BOOL (WINAPI *f)(int);` is no macro with arguments.
            if self.feedback.allows(TYPE_NAME) and self._has_a_calling_convention(1):
                return TYPE_NAME
            if terminal := self._guess_function_macro(name):
                return terminal
        if self._is_part_of_a_string(name):
            return STRING
        return self._guess_object_macro(name) or self._guess_type(name)

    # The tokens around the name

    def _kind(self, distance: int) -> str:
        """The terminal that the lexer gave a token. Every name is an IDENTIFIER here."""
        kind, _ = self.feedback.peek(distance)
        return kind

    def _text(self, distance: int) -> str:
        _, text = self.feedback.peek(distance)
        return text

    def _skip(self, kinds: frozenset[str], distance: int) -> int:
        """The distance of the first token from here on that is not of these kinds."""
        while self._kind(distance) in kinds and distance < MAX_PEEK:
            distance += 1
        return distance

    def _skip_brackets(self, distance: int) -> int:
        """Given the distance of a "(", that of the token after its ")"."""
        depth = 0
        while distance < MAX_PEEK and (kind := self._kind(distance)) != END_OF_INPUT:
            if kind == "(":
                depth += 1
            elif kind == ")":
                depth -= 1
            distance += 1
            if depth == 0:
                break
        return distance

    def _starts_a_type(self, distance: int) -> bool:
        """As `int`, `struct` and a known typedef name do."""
        kind, text = self.feedback.peek(distance)
        if kind == IDENTIFIER:
            return self.feedback.assigned(text) in (TYPE_NAME, MACRO_WORD)
        return kind in TYPE_WORDS

    def _starts_a_declaration(self, distance: int) -> bool:
        """As `const int` and `static` do. In `T;`, even a typedef name is the name being declared."""
        distance = self._skip(QUALIFIERS, distance)
        if self._kind(distance) == IDENTIFIER and self._kind(distance + 1) in _AFTER_A_VARIABLE:
            return False
        return self._starts_a_type(distance) or self._kind(distance) in STORAGE_WORDS

    def _is_type_and_declarator(self, distance: int) -> bool:
        """Whether a name is followed by a name or a pointer, as in `Lock lock` or `Byte *p`."""
        if self._kind(distance) != IDENTIFIER:
            return False
        following = self._kind(distance + 1)
        return following == IDENTIFIER or following in _POINTER_TOKENS

    def _type_and_declarator_follow(self) -> bool:
        """As they follow `weak_const` in `weak_const Byte *p;`."""
        return self._is_type_and_declarator(self._skip(QUALIFIERS, 1))

    # What the grammar can take in place of the name

    def _expression_may_start(self) -> bool:
        return self.feedback.allows("INTEGER")

    def _statement_may_start(self) -> bool:
        return self.feedback.allows("return")

    def _awaits_a_type(self) -> bool:
        """Whether a declaration has yet to get its type, as after `static`.

        The grammar takes a type after `int f(a)` too, for an old-style parameter. That does not count.
        """
        allows = self.feedback.allows
        return allows(TYPE_NAME) and (allows(IDENTIFIER) or not allows("("))

    # Macros

    def _may_be_a_macro(self, name: str) -> bool:
        """Whether the file defines it, or it looks like a macro of a header or of the compiler."""
        directives = self.directives
        if name in directives.object_macros or name in directives.function_macros:
            return True
        return looks_like_a_macro(name) and (directives.has_unknown_header or name.startswith("__"))

    # Macros with arguments

    def _guess_function_macro(self, name: str) -> str | None:
        """For a name before "(". With no guess, it is an ordinary call or declarator."""
        allows = self.feedback.allows
        directives = self.directives
        role = directives.function_macros.get(name) or directives.object_macros.get(name)
        if name not in directives.function_macros and role not in (None, UNCLEAR):
            return None  # It is defined without parameters, so the "(" is not part of it.
        if not self._may_be_a_macro(name):
            return self._guess_lower_case_macro(name) if directives.has_unknown_header else None
        after = self._skip_brackets(1)
        if allows(MACRO_STRING) and self._joins_a_string(role, after):
            return MACRO_STRING
        if allows(MACRO_TYPE) and role != MACRO_ITEM and self._is_a_type_macro(role, after):
            return MACRO_TYPE
        if allows(MACRO_ATTRIBUTE) and self._is_an_attribute(role, after):
            return MACRO_ATTRIBUTE
        if allows(MACRO_ITEM) and (terminal := self._guess_head_or_item(role, after)):
            return terminal
        is_surely_a_macro = role is not None or self._has_a_type_argument(after)
        return MACRO_CALL if allows(MACRO_CALL) and is_surely_a_macro else None

    def _guess_lower_case_macro(self, name: str) -> str | None:
        """An unknown header may define macros that are spelt like functions.

        `list_for_each(p, all) { }` is a loop. `module_init(start);` outside a function is an item.
        `container_of(p, struct node, link)` is a macro call, since a function takes no type.
        """
        allows = self.feedback.allows
        after = self._skip_brackets(1)
        if (
            self._statement_may_start()
            and "each" in name
            and self._kind(after) not in (";", ",", "=")
        ):
            return MACRO_HEAD
        if allows(MACRO_ITEM) and not self._expression_may_start():
            return MACRO_ITEM if self._kind(after) == ";" and self._kind(2) == IDENTIFIER else None
        return MACRO_CALL if allows(MACRO_CALL) and self._has_a_type_argument(after) else None

    def _has_a_type_argument(self, after: int) -> bool:
        """As in `NEW(struct node)`, or `CONVERT(Widget *, p)`, where only a type can end in "*"."""
        distance = 1
        while distance < after - 1:
            if distance == 1 or self._kind(distance) == ",":
                argument = self._skip(QUALIFIERS, distance + 1)
                past_stars = self._skip(_POINTER_TOKENS, argument + 1)
                ends_in_star = past_stars > argument + 1 and self._kind(past_stars) in (",", ")")
                if ends_in_star or self._starts_a_type(argument):
                    return True
            distance += 1
            if self._kind(distance) == "(":
                distance = self._skip_brackets(distance)
        return False

    def _joins_a_string(self, role: str | None, after: int) -> bool:
        """As in `"v" QUOTE(2)` or `QUOTE(2) "nd"`. The grammar can take a string here."""
        if role not in (None, STRING, UNCLEAR):
            return False
        only_a_string_fits = not self._expression_may_start()
        return only_a_string_fits or self._kind(after) == STRING

    def _is_a_type_macro(self, role: str | None, after: int) -> bool:
        """As in `VECTOR(int) v;` or `RESULT(int) *f(void);`, where a declarator follows."""
        if role not in (None, UNCLEAR):
            return role == MACRO_TYPE
        at = self._skip(_POINTER_TOKENS, after)
        declared = self._text(at)
        if (
            self._kind(at) != IDENTIFIER
            or self._starts_a_type(at)
            or self._may_be_a_macro(declared)
        ):
            return False
        if self._expression_may_start():
            # If `x` is declared already, then `CHECK(a) x = 1;` is a call that lacks its ";".
            is_new = self.feedback.assigned(declared) is None and self._statement_may_start()
            return is_new and self._kind(at + 1) in _AFTER_A_VARIABLE
        return self._kind(at + 1) in (*_AFTER_A_VARIABLE, "(", ")")

    def _is_an_attribute(self, role: str | None, after: int) -> bool:
        """As `ALIGNED(8)` is, before a type, after a type, or after a declarator."""
        allows = self.feedback.allows
        if role not in (None, UNCLEAR, MACRO_ATTRIBUTE):
            return False
        if allows(TYPE_NAME) and self._starts_a_declaration(after):
            # `static ALIGNED(8) int n;`. With nothing before it, an unknown macro may be an item.
            return role == MACRO_ATTRIBUTE or not allows(MACRO_ITEM)
        if self._expression_may_start() or allows(MACRO_ITEM):
            return False
        first_argument = self._kind(2)
        if not allows(IDENTIFIER):
            # A declarator has ended: `int n ALIGNED(8);`, `int f OF((int));`, `int f(int) LOCKS(m);`
            previous = self.feedback.previous()
            follows_a_suffix = previous == ")" or self._may_be_a_macro(previous)
            return role is not None or first_argument in ("(", "INTEGER") or follows_a_suffix
        # `int ALIGNED(8) n;`. This is no function's declarator, since no parameter is a constant.
        if first_argument in ("INTEGER", STRING):
            return True
        return role == MACRO_ATTRIBUTE and self._kind(after) == IDENTIFIER

    def _guess_head_or_item(self, role: str | None, after: int) -> str | None:
        """For a macro at the start of a statement or a declaration."""
        following = self._kind(after)
        if following == "{" and role != MACRO_ITEM and self.feedback.allows(MACRO_HEAD):
            return MACRO_HEAD  # `TEST(adding) { }`
        if not self._expression_may_start():  # `GETTER(a) GETTER(b)`, outside a function
            return None if following in ("=", "(", "[", ",") else MACRO_ITEM
        name = self._text(0)
        if role == MACRO_HEAD or (role is None and "EACH" in name and following != ";"):
            return MACRO_HEAD  # `FOR_EACH(p, all) g(p);`
        if role in (MACRO_ATTRIBUTE, MACRO_ITEM):  # `SWAP(a, b) g(a);`. With a ";" it is a call.
            return None if following == ";" else MACRO_ITEM
        # `BEGIN_LOCK(m) n++;` needs no ";", but `CHECK(m) n++;` is more likely to lack one.
        statement_follows = following == IDENTIFIER or following in _AFTER_A_STATEMENT
        return MACRO_ITEM if statement_follows and _begins_or_ends_a_region(name) else None

    # Macros without arguments

    def _is_part_of_a_string(self, name: str) -> bool:
        """As in `"%" PRIu64` or `PREFIX "text"`. A name that stands alone can stay an IDENTIFIER."""
        if not (self.feedback.allows(STRING) and self._may_be_a_string(name)):
            return False
        if not self._expression_may_start():
            # The grammar takes a string for `extern "C"`, but `extern API int n;` has none.
            return self.feedback.previous() != "extern" or self._is_a_string(name)
        # It begins an expression. Look for a sure string in the run of names: `BOLD RED "text"`.
        distance = 1
        while distance < MAX_PEEK and self._kind(distance) == IDENTIFIER:
            if self._is_a_string(name) or self._is_a_string(self._text(distance)):
                return True
            if not self._may_be_a_string(self._text(distance)):
                break
            distance += 1
        return self._kind(distance) == STRING

    def _is_a_string(self, name: str) -> bool:
        """As `PRIu64` is, or `VERSION` after `#define VERSION "1.0"`."""
        role = self.directives.object_macros.get(name)
        return role == STRING or bool(STANDARD_STRING.fullmatch(name))

    def _may_be_a_string(self, name: str) -> bool:
        """An unknown macro may be a string, and an empty one may stand among strings."""
        role = self.directives.object_macros.get(name, UNCLEAR)
        role_fits = role in (UNCLEAR, MACRO_MODIFIER)
        return self._is_a_string(name) or (role_fits and self._may_be_a_macro(name))

    def _guess_object_macro(self, name: str) -> str | None:
        allows = self.feedback.allows
        role = self.directives.object_macros.get(name)
        if role == MACRO_HEAD:  # `forever { }`, after `#define forever for (;;)`
            return role if allows(role) else None
        if role == MACRO_ITEM:  # `STEP g();`, after `#define STEP n++;`
            return role if allows(role) and self._kind(1) != ";" else None
        if allows(MACRO_ITEM) and self._may_be_a_macro(name) and self._is_an_item(name):
            return MACRO_ITEM
        if "CAST" in name and self._kind(1) in (IDENTIFIER, STRING) and self._may_be_a_macro(name):
            return MACRO_CAST if allows(MACRO_CAST) else None  # `g(TEXT_CAST s);`
        if allows(MACRO_MODIFIER) and (role == MACRO_MODIFIER or self._is_a_modifier(name)):
            return MACRO_MODIFIER
        return None

    def _is_an_item(self, name: str) -> bool:
        """As in `BEGIN_WAIT n = g();`, `UNLOCK return;`, or `MODULE_MAGIC;` outside a function."""
        following = self._kind(1)
        if following == IDENTIFIER and _begins_or_ends_a_region(name):
            return True
        if following == ";":
            return not self._expression_may_start()
        return following in _AFTER_A_STATEMENT

    def _is_a_modifier(self, name: str) -> bool:
        """Whether the name is an extra word in a declaration, which is complete without it."""
        following = self._kind(1)
        has_unknown_header = self.directives.has_unknown_header
        if self.feedback.previous() in TAG_KEYWORDS:  # `struct PACKED s { }`
            return following == IDENTIFIER and self._kind(2) == "{"
        if self._starts_a_declaration(1):  # `API int f(void);` or `local int f(void);`
            precedes_the_type = has_unknown_header and self._awaits_a_type()
            is_defined = name in self.directives.object_macros
            return precedes_the_type or looks_like_a_macro(name) or is_defined
        if not self._may_be_a_macro(name):  # `weak_const Byte *p;`
            return (
                has_unknown_header
                and self._awaits_a_type()
                and not self._expression_may_start()
                and self._type_and_declarator_follow()
                and not self._may_be_a_macro(self._text(1))
            )
        if self._has_a_calling_convention(-1):  # `void (CALLBACK *f)(int);`
            return True
        if self._awaits_a_type():
            return self._a_likelier_type_follows()
        if not self.feedback.allows(IDENTIFIER):
            # A declarator has ended: `int f(int) NO_THROW;`. But in `int f(a) SIZE a; { }` the name
            # is the type of an old-style parameter.
            macro_follows = following == IDENTIFIER and self._may_be_a_macro(self._text(1))
            return macro_follows or following in _AFTER_A_DECLARATOR
        # `void CALLBACK f(void);`. But in `int F PARAMS((int));`, F is the name being declared.
        parameters_follow = self._kind(2) == self._kind(3) == "("
        return (following == IDENTIFIER or following in _POINTER_TOKENS) and not parameters_follow

    def _a_likelier_type_follows(self) -> bool:
        """Of the names before a declarator, the type is the one that looks least like a macro.

        So `Object` is the type in `API COLD Object *f(void);`, but `DWORD` is in `DWORD n;`.
        """
        at = self._skip(QUALIFIERS, 1)
        while (
            at < MAX_MACRO_RUN
            and self._kind(at) == IDENTIFIER
            and self._may_be_a_macro(self._text(at))
            and not self._starts_a_type(at)
        ):
            at = self._skip(QUALIFIERS, at + 1)
        return self._is_type_and_declarator(at) or self._starts_a_declaration(at)

    def _has_a_calling_convention(self, bracket: int) -> bool:
        """Whether the tokens from this distance on are like `(CALLBACK *f)(`.

        Without this test, they would be read as a parameter `f` that points to a `CALLBACK`.
        """
        kinds = [self._kind(bracket + offset) for offset in range(6)]
        shape = ["(", IDENTIFIER, "*", IDENTIFIER, ")", "("]
        return kinds == shape and not self._expression_may_start()

    # Types

    def _guess_type(self, name: str) -> str | None:
        if not self.feedback.allows(TYPE_NAME):
            return None
        following = self._kind(1)
        if following in (",", ")") and not self._expression_may_start():
            return TYPE_NAME if self._is_an_unnamed_parameter() else None
        if self._type_and_declarator_follow():
            # In `A B c;` either A or B may be the type, so the guess is not remembered.
            return TYPE_NAME
        if following == IDENTIFIER or following in QUALIFIERS or self._only_a_type_fits():
            self.feedback.assign(name, TYPE_NAME)  # After `T x;`, `(T) - 1` is a cast.
            return TYPE_NAME
        return None

    def _only_a_type_fits(self) -> bool:
        """Whether the stars and brackets after the name make sense only after a type."""
        past_stars = self._skip(_POINTER_TOKENS, 1)
        has_stars = past_stars > 1
        rest = [self._kind(past_stars + offset) for offset in range(5)]
        if rest[:3] == ["(", "*", ")"] or rest == ["(", "*", IDENTIFIER, ")", "("]:
            return True  # `T (*)(int)` or `T (*f)(int)`
        in_brackets = self.feedback.previous() in ("(", ",")
        if not self._expression_may_start():
            return (
                has_stars  # `T *f(void);`
                or (rest[0] == "[" and in_brackets)  # `int f(T []);`
                or rest[:2] == ["(", "*"]  # `typedef T (*row)[3];`
                or not self.feedback.allows(IDENTIFIER)  # `struct s { T : 3; };`
            )
        if not in_brackets or self.feedback.previous(2) == "for":  # A declaration may start here.
            if rest[:4] == ["(", "*", IDENTIFIER, ")"]:
                return self._is_a_new_array_pointer()
            if not has_stars or rest[0] != IDENTIFIER:
                return False
            if rest[1] == "(":  # `T *f(int);`
                return self._starts_a_type(past_stars + 2)
            return rest[1] in (*_AFTER_A_VARIABLE, "__attribute__")  # `T *x;` is a useless product.
        if has_stars and rest[0] in (")", ","):  # `sizeof(T *)`
            return True
        if rest[0] == "[":  # `(T[]){ 1 }` or `(T[2]){ 1, 2 }`
            return rest[1] == "]" or rest[2:] == ["]", ")", "{"]
        return self._is_a_cast(rest)

    def _is_a_new_array_pointer(self) -> bool:
        """`T (*p)[3]` could index a call's result, but not if nothing has declared `p`."""
        return self._kind(5) == "[" and self.feedback.assigned(self._text(3)) is None

    def _is_a_cast(self, rest: list[str]) -> bool:
        """As in `(T) y`, `(T) ++y` or `(T)(void *) y`. But `(a) - b` and `(a)(b)` are valid as they are.

        `rest` has the kinds of the tokens after the name.
        """
        closer, first, second = rest[:3]
        is_argument = self.feedback.previous() == "," or self._kind(-2) == IDENTIFIER
        if closer != ")" or is_argument:  # `g(a) y` is a call that lacks its ";".
            return False
        if first == "(":
            return self._starts_a_type(3)
        operand = second if first in ("++", "--") else first
        return operand in _OPERAND_STARTS

    def _is_an_unnamed_parameter(self) -> bool:
        """For a name before "," or ")" in a declaration.

        In `int f(a, b);` the names are types. In `int f(a, b) { }` and `int f(a, b) long a; { }`
        they are old-style parameters.
        """
        if not self.feedback.allows(IDENTIFIER):  # `int f(int a, T);`
            return True
        previous = self.feedback.previous()
        if previous not in ("(", ","):  # `int f(const T);`, but not `static a, b;`
            return previous in QUALIFIERS and self._kind(-2) in ("(", ",")
        at = 1
        while self._kind(at) == "," and self._kind(at + 1) == IDENTIFIER and at < MAX_PEEK:
            at += 2
        if self._kind(at) != ")":  # `int f(T, int b);` is not a list of names.
            return True
        # What comes after the declarator tells a prototype from a definition.
        while self._kind(at) in (")", "(", "[") and at < MAX_PEEK:
            at = self._skip_brackets(at) if self._kind(at) == "(" else at + 1
        if self._kind(at) == IDENTIFIER and self._kind(at + 1) in (";", "("):
            return self._may_be_a_macro(self._text(at))  # `int f(T) NO_THROW;`
        return self._kind(at) in (";", ",", "=", "__attribute__", "asm", "__asm__", END_OF_INPUT)
