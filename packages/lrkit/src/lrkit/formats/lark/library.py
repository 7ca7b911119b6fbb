"""Our own definitions of the terminals that Lark grammars import from `common` and `unicode`.

Beside each stands the length of Lark's pattern, by which it ranks among terminals of equal width.
"""

_INT = "[0-9]+"
_DECIMAL = r"[0-9]+\.[0-9]*|\.[0-9]+"
_EXP = "[eE][+-]?[0-9]+"
_FLOAT = f"[0-9]+{_EXP}|(?:{_DECIMAL})(?:{_EXP})?"
_NUMBER = f"{_FLOAT}|{_INT}"

MODULES = {
    "common": {
        "DIGIT": ("[0-9]", 5),
        "HEXDIGIT": ("[0-9a-fA-F]", 21),
        "INT": (_INT, 10),
        "SIGNED_INT": (f"[+-]?{_INT}", 24),
        "DECIMAL": (f"(?:{_DECIMAL})", 44),
        "_EXP": (_EXP, 31),
        "FLOAT": (f"(?:{_FLOAT})", 126),
        "SIGNED_FLOAT": (f"[+-]?(?:{_FLOAT})", 140),
        "NUMBER": (f"(?:{_NUMBER})", 141),
        "SIGNED_NUMBER": (f"[+-]?(?:{_NUMBER})", 155),
        "_STRING_INNER": (r"[^\n]*?", 3),
        "_STRING_ESC_INNER": (r"(?:[^\\\n]|\\[^\n])*?", 18),
        "ESCAPED_STRING": (r'"(?:[^"\\\n]|\\[^\n])*"', 20),
        "LCASE_LETTER": ("[a-z]", 5),
        "UCASE_LETTER": ("[A-Z]", 5),
        "LETTER": ("[A-Za-z]", 15),
        "WORD": ("[A-Za-z]+", 20),
        "CNAME": ("[A-Za-z_][A-Za-z0-9_]*", 53),
        "WS_INLINE": (r"[\t ]+", 13),
        "WS": (r"[\t\n\f\r ]+", 12),
        "CR": (r"[\r]", 1),
        "LF": (r"[\n]", 1),
        "NEWLINE": (r"(?:\r?\n)+", 12),
        "SH_COMMENT": ("#.*", 6),
        "CPP_COMMENT": ("//.*", 9),
        "C_COMMENT": (r"/\*[\s\S]*?\*/", 13),
        "SQL_COMMENT": ("--.*", 7),
    },
    "unicode": {
        "WS_INLINE": (r"[\t \xa0]+", 10),
        "WS": (r"[\t\n\f\r \xa0]+", 13),
    },
}
