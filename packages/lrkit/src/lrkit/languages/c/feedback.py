"""The feedback of the language `c`: exact scopes, and guesses for a file that is not preprocessed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from weakref import proxy

from lrkit import Diagnostic, Feedback
from lrkit.languages.c import standard_types
from lrkit.languages.c.directives import UNCLEAR, Directives
from lrkit.languages.c.heuristics import Guesser
from lrkit.languages.c.hints import UnknownTypes, may_need_preprocessing, with_advice_to_preprocess
from lrkit.languages.c.line_markers import LineMarkers
from lrkit.languages.c.scopes_kernel import Scopes
from lrkit.languages.c.terminals import (
    BRACKETED_KEYWORDS,
    CALL,
    HEAD,
    ITEM,
    MACROS,
    MISSING_TYPEDEF,
    MODIFIER,
    NAME,
    QUALIFIERS,
    SOFT_KEYWORDS,
    STRING,
    TYPE,
    TYPE_WORDS,
    UNKNOWN_TYPE,
    WORD,
)

_DEPEND_ON_NEIGHBOURS = (UNCLEAR, STRING, MODIFIER, HEAD, ITEM)
_PREDEFINED = {"__builtin_offsetof": "OFFSETOF", "__func__": NAME, "__PRETTY_FUNCTION__": NAME}
_TAKE_TYPES = {"offsetof": "OFFSETOF", "va_arg": CALL}


class CFeedback(Scopes, Feedback):
    """Args:
    types: More type names, in a list or between commas.
    macros: Names that stand among specifiers and mean nothing to the syntax, such as `EXPORT`.
    """

    reclassifies = {  # noqa: RUF012
        NAME: (TYPE, STRING, MODIFIER),
        "[": ("ATTRIBUTE_OPEN",),
        ":": ("ENUM_COLON",),
        **dict.fromkeys(SOFT_KEYWORDS, (NAME,)),
    }
    unlisted = (*MACROS, "OFFSETOF", MISSING_TYPEDEF, UNKNOWN_TYPE)

    def __init__(self, types: str | Iterable[str] = (), macros: str | Iterable[str] = ()) -> None:
        super().__init__()
        self.given = dict.fromkeys(_names("types", types), TYPE)
        self.given |= dict.fromkeys(_names("macros", macros), MODIFIER)
        self.advised = False

    def begin(self, text: str, trivia: Sequence[tuple[str, int, int]]) -> None:
        directives = Directives(text, trivia)
        self.text, self.directives = text, directives
        self.guesser = Guesser(proxy(self), directives)
        known = dict.fromkeys(standard_types.BUILT_IN_TYPES.split(), TYPE)
        known |= dict.fromkeys(standard_types.TYPE_TAKERS.split(), CALL)
        known |= _PREDEFINED | directives.from_headers
        known |= {n: k for n, k in directives.plain.items() if k not in _DEPEND_ON_NEIGHBOURS}
        for name, kind in (known | self.given).items():
            self.assign(name, kind)
        # A macro could stand wherever a name is declared, and asking about them all takes time.
        if directives.preprocessed:
            self.only_types = True
            self.reclassifies = {**self.reclassifies, NAME: (UNKNOWN_TYPE,)}
        elif not (directives.plain or directives.called or directives.has_unseen_header):
            self.reclassifies = {**self.reclassifies, NAME: (TYPE, STRING)}

    def guess_rarer(self, text: str) -> str | None:
        if text == ":":
            return "ENUM_COLON" if self._enumeration_type_follows() else None
        if text in SOFT_KEYWORDS:
            return None if self._is_keyword(text) else NAME
        if (assigned := self.assigned(text)) is not None:
            # The grammar cannot take it here. It may be declared anew, but a type is never a value.
            return assigned if assigned in (TYPE, WORD) and self._takes_only_values() else None
        if self.directives.preprocessed:
            return UNKNOWN_TYPE if text in self._unknown_types else None
        if text in _TAKE_TYPES and self.peek()[0] == "(" and self.allows(_TAKE_TYPES[text]):
            return _TAKE_TYPES[text]
        return self.guesser.guess(text)

    def _takes_only_values(self) -> bool:
        is_old_designator = self.peek()[0] == ":" and self.allows(".")
        return self.allows("INTEGER") and not self.allows(TYPE) and not is_old_designator

    def _is_keyword(self, text: str) -> bool:
        following = self.peek()[0]
        if text == "restrict" and (self.previous() == "*" or self.previous() in QUALIFIERS):
            return following not in ("=", ";") and self.allows(text)
        if not self.allows(text):
            return False
        if text in BRACKETED_KEYWORDS:
            return following == "(" or (text == "alignof" and following == NAME)
        if text == "asm":
            return following in ("(", "goto") or following.strip("_") in ("volatile", "inline")
        if text == "restrict" and self.previous() in ("[", "static"):
            return True
        if following == "(":
            return self.peek(2)[0] == "*"
        return following not in ("=", ";", ",", ")", "[", ":")

    def _enumeration_type_follows(self) -> bool:
        """If not, the colon is a bit-field's, or one in `_Generic`."""
        kind, text = self.peek()
        if kind == NAME:
            return self.assigned(text) in (TYPE, WORD) or self.peek(2)[0] == "{"
        return kind in TYPE_WORDS or kind in QUALIFIERS

    def revise(self, diagnostic: Diagnostic) -> Diagnostic:
        if self.directives.preprocessed:
            diagnostic = self._unknown_types.explain(diagnostic)
        elif not self.advised and may_need_preprocessing(self.text, self.directives, diagnostic):
            self.advised, diagnostic = True, with_advice_to_preprocess(diagnostic)
        return self._markers.relocate(diagnostic)

    @cached_property
    def _unknown_types(self) -> UnknownTypes:
        return UnknownTypes(self.text)

    @cached_property
    def _markers(self) -> LineMarkers:
        return LineMarkers(self.text, self.directives.places())


def _names(setting: str, given: str | Iterable[str]) -> list[str]:
    names = given.replace(",", " ").split() if isinstance(given, str) else list(given)
    for name in names:
        if not (isinstance(name, str) and name.replace("$", "_").isidentifier()):
            raise ValueError(f"the setting {setting} takes names, and {name!r} is not one")
    return names
