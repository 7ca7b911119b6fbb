import os
import sys
import zipfile
from importlib import resources
from pathlib import Path

import pytest

import lrkit
from lrkit._copied import storage
from lrkit.store import compiled, saved
from tests.builds import forbid_building
from tests.commands import EXAMPLES, run
from tests.processes import command, finish
from tests.promises.samples import SAMPLES

FORMAT_V1 = Path(__file__).with_name("format-v1")
pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def outcome(parser, text):
    tree = parser.parse(text, recover=True)
    return tree.render("json"), [error.render() for error in tree.errors]


@pytest.mark.parametrize("case", SAMPLES)
def test_a_saved_parser_does_what_the_original_did(case, monkeypatch):
    right, wrong = SAMPLES[case].right, SAMPLES[case].wrong
    original = SAMPLES[case].load()
    original.save("saved")
    with monkeypatch.context() as patch:
        forbid_building(patch)
        loaded = [lrkit.load("saved")]
    if case != "c":  # one build of C is enough
        monkeypatch.setattr(saved, "LAYOUT", compiled.LAYOUT + 1)
        loaded.append(lrkit.load("saved"))
    expected = [outcome(original, text) for text in (right, wrong)]
    assert [bool(errors) for _, errors in expected] == [False, True]
    for parser in loaded:
        assert [outcome(parser, text) for text in (right, wrong)] == expected
        assert parser.schema == original.schema
        assert parser.warnings == ()


def test_it_needs_none_of_its_files_and_names_no_folder(tmp_path):
    Path("main.lr").write_text('%import "token.lr"\ns: T ;\nidle: T ;')
    Path("token.lr").write_text('T = "x" ;')
    lrkit.load(tmp_path / "main.lr").save("saved")
    Path("main.lr").unlink()
    Path("token.lr").unlink()
    assert lrkit.load("saved").parse("x").root.kind == "s"
    assert run("lrkit", "check", "saved").exit_code == 0
    assert tmp_path.name not in str(storage.Container(Path("saved").read_bytes()).head)


def test_an_option_that_changes_the_table_rebuilds_it():
    lrkit.load("json").save("saved")
    assert lrkit.load("saved", start="array").parse("{}", recover=True).errors
    assert not lrkit.load("saved").parse("{}").errors


def test_the_limits_of_one_file_do_not_apply_to_its_merged_grammar(monkeypatch):
    monkeypatch.setattr("lrkit.formats.scanner.MAX_WORDS", 12)
    monkeypatch.setattr("lrkit.formats.loading.MAX_GRAMMAR_LENGTH", 35)
    Path("main.lr").write_text('%import "t.lr"\ns: t t t t t t;')
    Path("t.lr").write_text('t: "a" "b" "c" "d" "e";')
    assert run("lrkit", "save", "main.lr", "saved").exit_code == 0
    assert "2 rules" in run("lrkit", "check", "saved").stdout
    assert lrkit.load("saved", method="lr1").parse("abcde" * 6).root.kind == "s"


def test_a_fault_that_only_a_later_analysis_finds_is_reported_without_a_traceback():
    saved.write("saved", "s: t ;", "g.lr", lrkit.loads('s: "x" ;')._compiled)
    result = run("lrkit", "check", "saved")
    assert result.exit_code == 2
    assert result.stderr.startswith("g.lr:1:4: error: t is not defined\n")


@pytest.mark.parametrize("zipped", [False, True])
def test_it_serves_as_package_data(tmp_path, monkeypatch, zipped):
    Path("shipping").mkdir()
    Path("shipping/__init__.py").touch()
    assert run("lrkit", "save", EXAMPLES / "calc.lr", "shipping/calc.lrkit").exit_code == 0
    with zipfile.ZipFile("tool.zip", "w") as archive:
        for path in Path("shipping").iterdir():
            archive.write(path)
    monkeypatch.syspath_prepend(tmp_path / "tool.zip" if zipped else tmp_path)
    forbid_building(monkeypatch)
    try:
        with resources.as_file(resources.files("shipping") / "calc.lrkit") as path:
            parser = lrkit.load(path)
    finally:
        del sys.modules["shipping"]
    assert parser.parse("print 1;").root.children[0].kind == "Print"


@pytest.mark.slow
def test_the_same_grammar_saves_to_the_same_bytes():
    for seed in (1, 2):
        finish(command("lrkit", "save", FORMAT_V1 / "sample.lr", seed), PYTHONHASHSEED=seed)
    assert Path("1").read_bytes() == Path("2").read_bytes()


# The sample was saved by lrkit 0.1.0. Tools ship such files, so never save it again: if this fails
# because the tables have changed, raise LAYOUT and add a migration.
def test_a_parser_saved_in_version_1_still_loads():
    tree = lrkit.load(FORMAT_V1 / "sample.lrkit").parse(FORMAT_V1 / "sample.input", recover=True)
    assert tree.render("text") == (FORMAT_V1 / "sample.tree").read_text("utf-8")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:10] + b"\2\0" + data[12:], "reads version 1 of the format, not 2"),
        (lambda data: data[: len(data) // 2], "it is damaged"),
        (lambda data: data[:11], "it is damaged"),
        (lambda data: data[:-1] + bytes([data[-1] ^ 1]), "it is damaged"),
        (lambda data: data.replace(b"\r\n", b"\n"), "it is damaged: its line ends were converted"),
        (lambda data: data.replace(b"\n", b"\r\n"), "it is damaged: its line ends were converted"),
        (lambda data: storage.pack({"layout": compiled.LAYOUT}), "it is malformed"),
        (lambda data: storage.pack({"layout": 1}), "it is malformed"),
        (lambda data: storage.pack({"layout": 1, "parts": ({}, 1)}), "it is malformed"),
    ],
)
def test_what_cannot_be_loaded_is_refused_with_its_cause(damage, cause):
    Path("bad").write_bytes(damage((FORMAT_V1 / "sample.lrkit").read_bytes()))
    result = run("lrkit", "parse", "bad", "-")
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert result.stderr.startswith("bad:1:1: error: cannot load this saved parser: ")
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent/out"], "absent/out: error: cannot write the file: No such file"),
        (["."], ".: error: cannot write the file"),
        ([""], ": error: cannot write the file"),
        (["./g.lr"], "this file is not a saved parser"),
        (["out", "--set", "types=u8"], "settings are not saved"),
    ],
)
def test_a_bad_call_of_save_changes_no_file(arguments, message):
    Path("g.lr").write_text('s: "x" ;')
    result = run("lrkit", "save", "g.lr", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"g.lr": 's: "x" ;'}


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_saving_writes_through_a_link_or_a_pipe():
    parser = lrkit.loads('s: "x" ;')
    Path("link").symlink_to("target")
    parser.save("link")
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        parser.save("pipe")
        assert reader.read() == Path("target").read_bytes()
