"""The feedback of the language `c`, which chooses the terminal of each name.

A declared name gets its terminal from `scopes_kernel`. A name that is known before the parse, such
as `size_t` after `#include <stddef.h>`, gets it in `begin`. Any other name goes to `heuristics`,
unless the text is preprocessed. This module also decides whether a soft keyword is a keyword, and
what a ":" after `enum` means.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from weakref import proxy

from lrkit import Diagnostic, Feedback
from lrkit.languages.c.directives import UNCLEAR, CDirectives
from lrkit.languages.c.heuristics import Heuristics
from lrkit.languages.c.hints import (
    UnknownTypeHints,
    may_need_preprocessing,
    with_hint_to_preprocess,
)
from lrkit.languages.c.line_markers import LineMarkers
from lrkit.languages.c.scopes_kernel import OPCODES, CKernel
from lrkit.languages.c.standard_types import BUILT_IN_TYPES, BUILT_INS_TAKING_TYPES
from lrkit.languages.c.terminals import (
    BRACKETED_KEYWORDS,
    IDENTIFIER,
    MACRO_CALL,
    MACRO_HEAD,
    MACRO_ITEM,
    MACRO_MODIFIER,
    MACRO_TERMINALS,
    MACRO_WORD,
    MISSING_TYPEDEF,
    QUALIFIERS,
    SOFT_KEYWORDS,
    STRING,
    TYPE_NAME,
    TYPE_WORDS,
    UNKNOWN_TYPE,
)
from lrkit.runtime.feedback.channel_kernel import Channel

# A macro with one of these roles gets no fixed terminal. The heuristics judge each use of it.
_ROLES_JUDGED_AT_EACH_USE = (UNCLEAR, STRING, MACRO_MODIFIER, MACRO_HEAD, MACRO_ITEM)
# `__func__` is assigned IDENTIFIER so that the heuristics do not take it for a macro.
_PREDEFINED_NAMES = {
    "__builtin_offsetof": "OFFSETOF",
    "__func__": IDENTIFIER,
    "__PRETTY_FUNCTION__": IDENTIFIER,
}
_STANDARD_MACROS_TAKING_TYPES = {"offsetof": "OFFSETOF", "va_arg": MACRO_CALL}


class CFeedback(Feedback):
    """The plugin `c` in `lrkit.feedback`. Its arguments are the language's settings.

    Args:
        types: More type names, in a list or between commas.
        macros: Names that stand among specifiers and mean nothing to the syntax, such as `EXPORT`.
    """

    reclassifies = {  # noqa: RUF012
        IDENTIFIER: (TYPE_NAME, STRING, MACRO_MODIFIER),
        "[": ("ATTRIBUTE_OPEN",),
        ":": ("ENUM_COLON",),
        **dict.fromkeys(SOFT_KEYWORDS, (IDENTIFIER,)),
    }
    unlisted = (*MACRO_TERMINALS, "OFFSETOF", MISSING_TYPEDEF, UNKNOWN_TYPE)
    __opcodes__ = OPCODES

    def __init__(self, types: str | Iterable[str] = (), macros: str | Iterable[str] = ()) -> None:
        # The terminal of each name in the settings.
        self.user_names = dict.fromkeys(_names_in_setting("types", types), TYPE_NAME)
        self.user_names |= dict.fromkeys(_names_in_setting("macros", macros), MACRO_MODIFIER)
        self.has_hinted_to_preprocess = False  # Only one error gets that hint.

    def begin(self, text: str, trivia: Sequence[tuple[str, int, int]]) -> None:
        self.text = text
        self.directives = directives = CDirectives(text, trivia)
        # A weak proxy makes no reference cycle, so a parse's memory is freed as soon as it ends.
        self.heuristics = Heuristics(proxy(self), directives)
        for name, terminal in self._known_names().items():
            self.assign(name, terminal)
        # The grammar takes a MACRO_MODIFIER wherever a name is declared, so `guess` would be called
        # for every declarator. That takes time, and is needless in a text that has no macros.
        if directives.preprocessed:
            self.reclassifies = {**self.reclassifies, IDENTIFIER: (UNKNOWN_TYPE,)}
        elif not (
            directives.object_macros or directives.function_macros or directives.has_unknown_header
        ):
            self.reclassifies = {**self.reclassifies, IDENTIFIER: (TYPE_NAME, STRING)}

    def _known_names(self) -> dict[str, str]:
        """The terminal of each name that is known before the parse. A later source wins."""
        known = dict.fromkeys(BUILT_IN_TYPES.split(), TYPE_NAME)
        known |= dict.fromkeys(BUILT_INS_TAKING_TYPES.split(), MACRO_CALL)
        known |= _PREDEFINED_NAMES
        known |= self.directives.header_names
        for name, role in self.directives.object_macros.items():
            if role not in _ROLES_JUDGED_AT_EACH_USE:
                known[name] = role
        return known | self.user_names

    def __kernel__(self, channel: Channel) -> CKernel:
        return CKernel(channel, self.directives.preprocessed)

    def guess(self, text: str) -> str | None:
        """For the tokens that `CKernel.guess` passes on."""
        if text == ":":
            return "ENUM_COLON" if self._enumeration_type_follows() else None
        if text in SOFT_KEYWORDS:
            return None if self._is_keyword(text) else IDENTIFIER
        if (assigned := self.assigned(text)) is not None:
            # The grammar cannot take the assigned terminal here. The name may be declared anew, as
            # in `int T;`. But a type is never a value: in `x = T;` it stays a type, and is an error.
            is_type = assigned in (TYPE_NAME, MACRO_WORD)
            return assigned if is_type and self._takes_only_values() else None
        if self.directives.preprocessed:
            return UNKNOWN_TYPE if self._unknown_types.is_used_as_type(text) else None
        if terminal := _STANDARD_MACROS_TAKING_TYPES.get(text):
            following, _ = self.peek()
            if following == "(" and self.allows(terminal):
                return terminal
        return self.heuristics.guess(text)

    def _takes_only_values(self) -> bool:
        """Whether a name here must be a value. In GNU's `{ T: 1 }` it is the name of a member."""
        following, _ = self.peek()
        is_old_designator = following == ":" and self.allows(".")
        return self.allows("INTEGER") and not self.allows(TYPE_NAME) and not is_old_designator

    def _is_keyword(self, text: str) -> bool:
        """Whether a soft keyword is a keyword here, and not an ordinary name."""
        following, _ = self.peek()
        if text == "restrict" and (self.previous() == "*" or self.previous() in QUALIFIERS):
            return following not in ("=", ";") and self.allows(text)  # Not `int *restrict = 0;`.
        if not self.allows(text):
            return False
        if text in BRACKETED_KEYWORDS:  # `typeof(x)` or `alignof x`
            return following == "(" or (text == "alignof" and following == IDENTIFIER)
        if text == "asm":  # `asm("nop")` or `asm __volatile__ ("nop")`
            return following in ("(", "goto") or following.strip("_") in ("volatile", "inline")
        if text == "restrict" and self.previous() in ("[", "static"):  # `int a[restrict]`
            return True
        if following == "(":  # `int inline (*f(void))[2]`, but not `int inline(void)`
            after_bracket, _ = self.peek(2)
            return after_bracket == "*"
        return following not in ("=", ";", ",", ")", "[", ":")  # Not `int inline = 1;`.

    def _enumeration_type_follows(self) -> bool:
        """As in `enum e : long { A }`. If not, the colon is a bit-field's, or one in `_Generic`."""
        kind, text = self.peek()
        if kind == IDENTIFIER:
            after_name, _ = self.peek(2)
            return self.assigned(text) in (TYPE_NAME, MACRO_WORD) or after_name == "{"
        return kind in TYPE_WORDS or kind in QUALIFIERS

    def revise(self, diagnostic: Diagnostic) -> Diagnostic:
        if self.directives.preprocessed:
            diagnostic = self._unknown_types.explain(diagnostic)
        elif not self.has_hinted_to_preprocess and may_need_preprocessing(
            self.text, self.directives, diagnostic
        ):
            self.has_hinted_to_preprocess = True
            diagnostic = with_hint_to_preprocess(diagnostic)
        return self._line_markers.relocate(diagnostic)

    # Only a text with errors needs these two.

    @cached_property
    def _unknown_types(self) -> UnknownTypeHints:
        return UnknownTypeHints(self.text)

    @cached_property
    def _line_markers(self) -> LineMarkers:
        return LineMarkers(self.text, self.directives.spans())


def _names_in_setting(setting: str, value: str | Iterable[str]) -> list[str]:
    names = value.replace(",", " ").split() if isinstance(value, str) else list(value)
    for name in names:
        if not (isinstance(name, str) and name.replace("$", "_").isidentifier()):
            raise ValueError(f"the setting {setting} takes names, and {name!r} is not one")
    return names
