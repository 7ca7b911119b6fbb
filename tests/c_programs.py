"""Real C that Debian's packages install, and the compiler as a preprocessor and a judge."""

import subprocess
from functools import cache
from pathlib import Path

import lrkit

STB = Path("/usr/include/stb")
ZLIB_EXAMPLES = Path("/usr/share/doc/zlib1g-dev/examples")

# What some of the stb libraries ask their user to define.
_STB_SETTINGS = {
    "stb": "#define STB_DEFINE",
    "stb_herringbone_wang_tile": "#define STB_HBWANG_IMPLEMENTATION",
    "stb_connected_components": """
        #define STBCC_GRID_COUNT_X_LOG2 8
        #define STBCC_GRID_COUNT_Y_LOG2 8
    """,
    "stb_voxel_render": "#define STBVOX_CONFIG_MODE 0",
    "stb_tilemap_editor": """
        void draw(int, ...);
        #define STBTE_DRAW_RECT draw
        #define STBTE_DRAW_TILE draw
    """,
    "stb_textedit": """
        #define STB_TEXTEDIT_CHARTYPE char
        #define STB_TEXTEDIT_STRING char
        #define STB_TEXTEDIT_NEWLINE 10
    """,
}


def preprocessed(text, *options):
    done = subprocess.run(
        ["cc", "-E", "-w", *map(str, options), "-xc", "-"],
        input=text,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def stb_programs():
    """For each library, a program that includes it with its implementation."""
    return {
        path.stem: f"{_STB_SETTINGS.get(path.stem, '')}\n"
        f'#define {path.stem.upper()}_IMPLEMENTATION\n#include "{path}"\n'
        for path in sorted(STB.glob("*.h"))
    }


# These take the GNU extensions out of the system's headers, for parsers that know only ISO C.
PLAIN = (
    "-std=c11",
    "-D_DEFAULT_SOURCE",
    "-U__GNUC__",
    "-D__attribute__(x)=",
    "-D__builtin_va_list=char *",
    "-D__builtin_va_arg(list, type)=(*(type *)(list))",
    "-D__builtin_offsetof(type, member)=((unsigned long)&((type *)0)->member)",
    "-D__alignof__=_Alignof",
    "-DSTBI_NO_SIMD",
)


def name_of(node):
    """The name that a definition or a declarator declares."""
    while not node.is_token:
        node = node["declarator"]
    return node.text


def gcc_errors(text, standard="gnu2x"):
    """What gcc holds against a program, or nothing."""
    command = ["gcc", "-fsyntax-only", "-w", f"-std={standard}", "-xc", "-"]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
    return done.stderr if done.returncode else ""


@cache
def c_parser():
    """Tests have no cache, and this grammar takes a while to build."""
    return lrkit.load("c")
