"""The feedback of the language `c`: exact scopes, and guesses for a file that is not preprocessed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from attrs import evolve

from lrkit import Diagnostic
from lrkit.languages import c_headers
from lrkit.languages.c_directives import MODIFIER_WORDS, TYPE_WORDS, Directives
from lrkit.languages.c_scopes import NAME, TYPE, Scopes

# Older C has these as ordinary names.
_NEED_A_BRACKET = ("typeof", "typeof_unqual", "alignas", "alignof", "static_assert")
_SOFT_KEYWORDS = (*_NEED_A_BRACKET, "asm", "inline", "restrict", "constexpr", "thread_local")

_QUALIFIERS = ("const", "volatile", "restrict", "__restrict", "__restrict__")
_OPERANDS = (NAME, "INTEGER", "FLOAT", "CHARACTER", "STRING", "{", "~", "!", "sizeof")
_SLIPS = frozenset(
    [
        "retrun",
        "retrn",
        "retun",
        "reutrn",
        "retunr",
        "returm",
        "Return",
        "itn",
        "cahr",
        "flaot",
        "viod",
    ]
)
_MAX_PEEK = 400


class CFeedback(Scopes):
    """Args:
    types: More type names, in a list or between commas.
    macros: Names that stand among specifiers and mean nothing to the syntax, such as `EXPORT`.
    """

    reclassifies = {  # noqa: RUF012
        NAME: (TYPE, "STRING", "MACRO"),
        "[": ("ATTRIBUTE_OPEN",),
        ":": ("ENUM_COLON",),
        **dict.fromkeys(_SOFT_KEYWORDS, (NAME,)),
    }

    def __init__(self, types: str | Iterable[str] = (), macros: str | Iterable[str] = ()) -> None:
        self.given = dict.fromkeys(_listed(types), TYPE) | dict.fromkeys(_listed(macros), "MACRO")
        self.advised = False

    def begin(self, text: str, trivia: Sequence[tuple[str, int, int]]) -> None:
        self.text, self.directives = text, Directives(text, trivia)
        known = dict.fromkeys(c_headers.BUILT_IN_TYPES.split(), TYPE) | self.directives.kinds
        for name, kind in (known | self.given).items():
            if kind != "STRING":
                self.assign(name, kind)
        self.takers = {*c_headers.TYPE_TAKERS.split(), *self.directives.functions}

    def guess(self, text: str) -> str | None:
        if text == "[":
            return "ATTRIBUTE_OPEN" if self.peek()[0] == "[" else None
        if text == ":":
            return "ENUM_COLON" if self._starts_a_type(1) or self._names_a_base() else None
        if text in _SOFT_KEYWORDS:
            return None if self._is_keyword(text) else NAME
        if self.assigned(text) is not None:  # and cannot be that here
            return TYPE if self.allows("INTEGER") and self.is_declared(text) else None
        if text in self.takers or text in ("__builtin_offsetof", "offsetof"):
            kind = "OFFSETOF" if text.endswith("offsetof") else "MACRO_NAME"
            if self.allows(kind) and self.peek()[0] == "(":
                return kind
        return None if self.directives.preprocessed else self._guess_unknown(text)

    def _is_keyword(self, text: str) -> bool:
        following = self.peek()[0]
        if not self.allows(text):
            return False
        if text in _NEED_A_BRACKET:
            return following == "("
        if text == "asm":
            return following in ("(", "goto", "inline") or following.strip("_") == "volatile"
        if text == "restrict":
            return following not in ("=", ";") and (
                following not in ",)" or self.previous() in ("*", *_QUALIFIERS)
            )
        return following not in ("=", ";", ",", ")", "[", "(", ":")

    def _starts_a_type(self, distance: int) -> bool:
        kind, text = self.peek(distance)
        if kind in TYPE_WORDS or kind in _QUALIFIERS or "typeof" in kind or kind == "_BitInt":
            return True
        return kind == NAME and self.assigned(text) == TYPE

    def _names_a_base(self) -> bool:
        return self.peek()[0] == NAME and self.peek(2)[0] == "{"

    def _guess_unknown(self, text: str) -> str | None:
        """For a name that may have come from a header that we have not seen."""
        following, word = self.peek()
        could_be_macro = self.directives.opaque
        if "STRING" in (following, self.peek(-1)[0]) or self.peek(-1)[1] in self.directives.kinds:
            is_string = self.directives.kinds.get(text) == "STRING" or text.startswith(
                ("PRI", "SCN")
            )
            joined = (
                "STRING" in (following, self.peek(-1)[0])
                or self.directives.kinds.get(self.previous()) == "STRING"
            )
            if (
                joined
                and self.allows("STRING")
                and (is_string or (could_be_macro and text.isupper()) or text == "__FILE__")
            ):
                return "STRING"
        if could_be_macro and self.allows("MACRO"):
            before_type = following not in _QUALIFIERS and self._starts_a_type(1)
            if before_type or (following in MODIFIER_WORDS and following not in _QUALIFIERS):
                return "MACRO"
            among_declarators = not self.allows(TYPE) and following in (NAME, "*")
            two_more = (
                following == NAME
                and self.peek(2)[0] in (NAME, "*")
                and not self.peek()[1].isupper()
            )
            if text.isupper() and (among_declarators or two_more):
                return "MACRO"
        if not self.allows(TYPE) or text in _SLIPS:
            return None
        if following in (",", ")") and not self.allows("INTEGER"):
            return None if self._in_old_parameters() else TYPE
        if following == NAME or following in _QUALIFIERS or self._declares(following, word):
            self.assign(text, TYPE)
            return TYPE
        return None

    def _declares(self, following: str, word: str) -> bool:
        """Whether what follows a name makes sense only if that name is a type."""
        ahead = 1
        while self.peek(ahead)[0] in ("*", *_QUALIFIERS) and ahead < _MAX_PEEK:
            ahead += 1
        rest = [self.peek(ahead + more)[0] for more in range(5)]
        if not self.allows("INTEGER"):
            return ahead > 1 or rest[:2] in (["(", "*"], ["[", "]"]) or not self.allows(NAME)
        if (
            rest[:3] == ["(", "*", ")"]
            or rest[:2] == ["[", "]"]
            or rest == ["(", "*", NAME, ")", "("]
        ):
            return True
        if self.previous() in ("(", ",") and self.previous(2) != "for":
            return rest[0] in (")", ",") if ahead > 1 else rest[0] == ")" and rest[1] in _OPERANDS
        return ahead > 1 and rest[0] == NAME and rest[1] in ("=", ";", ",", "[", "__attribute__")

    def _in_old_parameters(self) -> bool:
        """In `f(a, b)` they are names if a body or their declarations follow, and else types."""
        if not self.allows(NAME):
            return False
        if self.previous() not in ("(", ","):
            return self.previous() == "register"
        ahead = 1
        while self.peek(ahead)[0] == "," and self.peek(ahead + 1)[0] == NAME and ahead < _MAX_PEEK:
            ahead += 2
        if self.peek(ahead)[0] != ")":
            return False
        while self.peek(ahead)[0] in (")", "(") and ahead < _MAX_PEEK:
            ahead += 1
        return self.peek(ahead)[0] not in (";", ",", "=", "__attribute__")

    def revise(self, diagnostic: Diagnostic) -> Diagnostic:
        directives, notes = self.directives, diagnostic.notes
        near = self.text[max(diagnostic.span.start - 80, 0) : diagnostic.span.end + 20]
        suspect = directives.opaque or re.search(r"\b[A-Z][A-Z0-9_]{2,}\b", near)
        if suspect and not (directives.preprocessed or self.advised):
            self.advised = True
            file = "FILE" if diagnostic.span.file.startswith("<") else diagnostic.span.file
            command = f"cc -E {file if file.isprintable() else 'FILE'} | lrkit parse c -"
            notes += (
                f"note: macros are not expanded; if one is at work here, preprocess: {command}",
            )
        span = directives.relocate(diagnostic.span)
        moved = span.line - diagnostic.line

        def renumber(text: str) -> str:
            return re.sub(
                r"(?<= at )\d+(?=:\d+(,|$))", lambda line: str(int(line[0]) + moved), text
            )

        return evolve(
            diagnostic,
            span=span,
            message=renumber(diagnostic.message),
            related=tuple(
                (directives.relocate(place), label) for place, label in diagnostic.related
            ),
            notes=tuple(map(renumber, notes)),
        )


def _listed(names: str | Iterable[str]) -> list[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else list(names)
