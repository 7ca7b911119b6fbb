import pytest

import lexkit
from lexkit import Lexer, Rule, SourceError, skip
from lexkit._copied.source import LineIndex

C = lexkit.load("c")
PROGRAM = '#define A \\\n 1\nint é; // 注\nchar *s = "汉";\n'


def places(source, lexer=C, **options):
    tokens = lexer.tokenize(source, **options)
    assert not tokens.errors
    return [(token.kind, token.line, token.column) for token in tokens]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("ending", ["", "\n", "\n\x1a"])
def test_marks_line_ends_and_endings_change_nothing(encoding, line_end, ending):
    text = "\ufeff" + (PROGRAM.rstrip() + ending).replace("\n", line_end)
    assert places(text.encode(encoding)) == places(text) == places(PROGRAM)


def test_a_mark_takes_no_column():
    assert places("\ufeffint a;\r\nint b;\r\n")[1::3] == [("IDENTIFIER", n, 5) for n in (1, 2)]


@pytest.mark.parametrize("line_end", [b"\r\n", b"\r"])
def test_rules_that_know_only_lf_read_any_file(line_end):
    lexer = Lexer([Rule("LINE", ".+"), skip(r"\n")])
    source = b"a b" + line_end + b"c" + line_end
    assert [(t.text, t.line) for t in lexer.tokenize(source)] == [("a b", 1), ("c", 2)]
    assert "".join(t.text for t in lexer.tokenize(source, trivia=True)) == source.decode()


@pytest.mark.parametrize(
    "text", ["int a; // 注释\n", "/* 注释 */ int a;", "#if A // 注释\n", "/* 乗\n */ int a;"]
)
def test_bytes_that_are_not_utf8_do_no_harm_in_comments(text):
    assert [place[:2] for place in places(text.encode("gbk"))] == [p[:2] for p in places(text)]


@pytest.mark.parametrize(
    "line", ['s = "汉字";', "int 变量;", '#define URL "a//汉字"', "// 乗\nint lost;"]
)
def test_elsewhere_they_name_the_line_and_the_option(line):
    source = f"int a;\n{line}\n".encode("gbk")
    errors = C.tokenize(source).errors
    assert {(error.line, error.code) for error in errors} == {(2, "encoding")}
    assert "--encoding" in errors[0].message
    assert places(source, encoding="gbk") == places(source.decode("gbk"))


@pytest.mark.parametrize(
    ("source", "encoding", "message"),
    [
        (b"\x7fELF\x02\x01\x00\x00\x00\x00\x00", None, "binary file"),
        ("int a;\n".encode("utf-16-le"), None, "--encoding utf-16-le"),
        (b"a\nb\xff", "ascii", "2:2: error: byte 0xFF is not ascii"),
        (b"a", "klingon", "not a text encoding"),
        (b"a", "hex", "not a text encoding"),
    ],
)
def test_what_is_not_text_is_refused(source, encoding, message):
    with pytest.raises(SourceError, match=message):
        C.tokenize(source, encoding=encoding)


def test_a_path_is_read_and_named(tmp_path):
    (tmp_path / "a.c").write_text("@")
    assert C.tokenize(tmp_path / "a.c").errors[0].file == str(tmp_path / "a.c")
    with pytest.raises(SourceError, match=r"b\.c.*No such file"):
        C.tokenize(tmp_path / "b.c")


def test_trivia_rebuilds_the_text_with_its_mark_splices_and_ctrl_z():
    text = "\ufeffa\\\n b\\\r\nc /* d */ @\\\n\x1a"
    tokens = C.tokenize(text, trivia=True)
    assert "".join(token.text for token in tokens) == text
    assert [(t.text, t.line, t.column) for t in tokens if t.kind == "COMMENT"] == [
        ("/* d */", 3, 3)
    ]


@pytest.mark.parametrize("text", ["ab\n\ncd\n", "\ufeffa\nb", "\n", ""])
def test_a_place_is_the_same_by_counting_as_by_the_index(text):
    indexed = LineIndex(text)
    for _ in range(20):
        indexed.locate(0)
    for offset in range(len(text) + 1):
        assert LineIndex(text).locate(offset) == indexed.locate(offset)
