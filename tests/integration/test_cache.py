import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from attrs import evolve, fields

import lexkit
import lexkit.generator.pipeline
import lrkit
import lrkit.generator.pipeline
from lexkit import Indentation, Lexer, Rule, skip
from lrkit._copied import disk_cache, plugins
from lrkit.store.build_inputs import BuildInputs
from tests.commands import run
from tests.processes import finish, python

GRAMMAR = '%skip " "\nlist: item+ ;\nitem: WORD | "(" list ")" ;\nWORD = /[a-z]+/ ;\n'
TEXT = "a (b c)"
RULES = [Rule("A", "a+"), Rule("B", "b"), skip(" ")]
CACHES = pytest.mark.parametrize(
    "disk_cache", [lexkit._copied.disk_cache, disk_cache], ids=["lexkit", "lrkit"]
)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """The folder that holds both caches, which are turned on."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("LRKIT_NO_CACHE")
    monkeypatch.delenv("LEXKIT_NO_CACHE")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "cache"


@pytest.fixture
def builds(monkeypatch):
    """Gives what has been built since it was last called."""
    done = []

    def watch(module, name):
        real = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *a: (done.append(module.__name__.partition(".")[0]), real(*a))[1]
        )

    watch(lrkit.generator.pipeline, "build")
    watch(lexkit.generator.pipeline, "build_tables")
    return lambda: {done.pop() for _ in done[:]}


def entries(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def shape(parser, text=TEXT):
    return parser.parse(text, recover=True).render("sexp")


def test_a_second_load_builds_nothing_and_parses_alike(home, builds):
    cold = lrkit.loads(GRAMMAR)
    assert builds() == {"lexkit", "lrkit"}
    assert [path.parent for path in entries(home)] == [home / "lexkit", home / "lrkit"]
    warm = lrkit.loads(GRAMMAR)
    assert not builds()
    assert [shape(warm), shape(warm, "(a ?")] == [shape(cold), shape(cold, "(a ?")]
    assert warm.automaton.graph.edges == cold.automaton.graph.edges


def test_a_warm_process_imports_nothing_that_builds(home):
    Path("list.lr").write_text(GRAMMAR)
    code = "import sys, lrkit; lrkit.load('list.lr').parse('a'); print(*sys.modules)"
    cold, warm = (set(finish(python(code), PYTHONHASHSEED=n).stdout.split()) for n in (1, 2))
    builders = {
        "lrkit.generator.pipeline",
        "lrkit.formats.loading",
        "lexkit.generator.pipeline",
        "regex",
    }
    assert builders <= cold
    assert "treekit" in warm
    assert not warm & {*builders, "networkx", "click", "pickle", "importlib.metadata"}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have other folders")
@pytest.mark.parametrize("value", ["", "relative"])
def test_without_an_absolute_xdg_folder_the_cache_is_under_home(tmp_path, monkeypatch, value):
    monkeypatch.setenv("XDG_CACHE_HOME", value)
    monkeypatch.setenv("HOME", str(tmp_path))
    lrkit.loads(GRAMMAR)
    folders = [path.parent for path in entries(tmp_path)]
    assert folders == [tmp_path / ".cache" / "lexkit", tmp_path / ".cache" / "lrkit"]
    assert {folder.stat().st_mode & 0o777 for folder in folders} == {0o700}


CHANGES = {
    "text": {"text": GRAMMAR.replace("item+", "item*")},
    "name": {"name": "other.lr"},
    "folder": {"folder": "."},
    "encoding": {"encoding": "latin-1"},
    "format": {"format": None},
    "method": {"method": "slr"},
    "lexer": {"lexer": "regex"},
    "starts": {"start": "item"},
    "indent": {"indent": ()},
    "allow_conflicts": {"allow_conflicts": True},
}


# `is_merged` is no option: only a saved parser sets it.
@pytest.mark.parametrize(
    "ingredient", [f.name for f in fields(BuildInputs) if f.name != "is_merged"]
)
def test_a_changed_grammar_or_option_is_built_anew(ingredient, builds):
    lrkit.loads(GRAMMAR)
    builds()
    changed = {"text": GRAMMAR, **CHANGES[ingredient]}
    lrkit.loads(**changed)
    assert "lrkit" in builds()
    lrkit.loads(GRAMMAR)
    lrkit.loads(**changed)
    assert "lrkit" not in builds()


@pytest.mark.parametrize("change", ["code", "version", "python", "plugins", "regex"])
def test_an_upgrade_is_built_anew(change, builds, monkeypatch):
    lrkit.loads(GRAMMAR)
    builds()
    for package in (lexkit, lrkit):
        if change == "code":
            monkeypatch.setattr(package._copied.disk_cache, "_code_stamp", lambda: 0)
        elif change == "version":
            monkeypatch.setattr(package, "__version__", "99")
    if change == "python":
        monkeypatch.setattr(sys, "version_info", (3, 99, 0))
    elif change == "plugins":
        upgraded = [entry._replace(origin="other 9") for entry in plugins.installed()]
        monkeypatch.setattr(plugins, "installed", lambda: upgraded)
    elif change == "regex":
        monkeypatch.setattr(lexkit.generator.cache, "_regex_stamp", lambda: 0)
    lrkit.loads(GRAMMAR)
    assert builds() == {"plugins": {"lrkit"}, "regex": {"lexkit"}}.get(change, {"lexkit", "lrkit"})


@pytest.mark.parametrize(
    ("package", "module"), [(lexkit, "rules.py"), (lrkit, "automaton/lalr.py")]
)
def test_editing_a_module_anywhere_in_the_package_makes_old_entries_stale(
    package, module, tmp_path
):
    """This runs on a real copy of the package, so that it fails if the wrong folder is stamped."""
    name = package.__name__
    copy = shutil.copytree(package.__path__[0], tmp_path / "site" / name)
    code = f"""
from {name}._copied.disk_cache import CacheEntry
entry = CacheEntry("inputs")
print("hit" if entry.read() else "miss")
entry.write({{}})
"""

    def look_up():
        return finish(python(code), PYTHONPATH=copy.parent).stdout.strip()

    assert [look_up(), look_up()] == ["miss", "hit"]
    with open(copy / module, "a") as file:
        file.write("# An edit.\n")
    assert look_up() == "miss"


@pytest.mark.filterwarnings("ignore::lexkit.RuleWarning")
@pytest.mark.parametrize(
    "change",
    [
        {"text": "a"},
        {"literal": True},
        {"ignore_case": True},
        {"text": "a+|b", "priority": -1},
        {"skip": True},
        {"kind": "B"},
        {"modes": "*"},
        {"push": "main"},
        {"line_start": True},
        {"error": "no"},
        {"error": "no", "keep": True},
        {"value": len},
    ],
    ids=str,
)
def test_a_changed_rule_scans_as_it_would_with_no_cache(change):
    def scan(rules, **options):
        tokens = Lexer(rules, **options).tokenize("aa A b a+ a")
        return [(token.kind, token.value) for token in tokens], tokens.errors

    scan(RULES)
    rules = [evolve(RULES[0], **change), *RULES[1:]]
    assert scan(rules) == scan(rules) == scan(rules, cache=False)


def test_a_cached_lexer_keeps_its_layout_and_its_rules_for_regex(builds):
    rules = [Rule("CALL", r"\w+(?=!)"), Rule("WORD", r"\w+"), "!", skip(" +")]
    cold = Lexer(rules, indentation=Indentation())
    builds()
    warm = Lexer(rules, indentation=Indentation())
    assert not builds()
    assert list(warm.tokenize("a\n b!\n")) == list(cold.tokenize("a\n b!\n"))
    assert [token.kind for token in warm.tokenize("a\n b!\n")][2:4] == ["INDENT", "CALL"]


def accepts(grammar, text):
    return not lrkit.load(grammar).parse(text, recover=True).errors


@pytest.mark.parametrize(
    "files",
    [
        {"a.lr": '%import "b.lr"\n%start s', "b.lr": '%import "c.lr"\ns: t ;', "c.lr": 't: "x" ;'},
        {"a.lark": "%import .b.T\nstart: T\n", "b.lark": 'T: "x"\n'},
    ],
    ids=["lr", "lark"],
)
def test_an_edited_import_is_built_anew_whatever_its_size_and_time(files, builds):
    for name, text in files.items():
        Path(name).write_text(text)
    first, *_, last = map(Path, files)
    assert accepts(first, "x")
    builds()
    assert accepts(first, "x")
    assert not builds()
    before = last.stat()
    last.write_text(files[last.name].replace("x", "y"))
    os.utime(last, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert accepts(first, "y")
    last.unlink()
    with pytest.raises(lrkit.GrammarError, match="there is no file"):
        lrkit.load(first)


def test_an_import_through_a_link_follows_the_link():
    Path("main.lr").write_text('%import "current.lr"\ns: T ;')
    for letter in "xy":
        Path(f"{letter}.lr").write_text(f'T = "{letter}" ;')
        Path("current.lr").unlink(missing_ok=True)
        Path("current.lr").symlink_to(f"{letter}.lr")
        assert accepts("main.lr", letter)


def test_a_new_file_takes_the_place_of_one_that_comes_with_lark():
    Path("main.lark").write_text("%import python.DEC_NUMBER\nstart: DEC_NUMBER\n")
    assert accepts("main.lark", "1")
    Path("python.lark").write_text('DEC_NUMBER: "one"\n')
    assert accepts("main.lark", "one")


def test_like_grammars_in_two_folders_keep_their_own_imports(tmp_path, monkeypatch):
    for letter in "xy":
        (tmp_path / letter).mkdir()
        monkeypatch.chdir(tmp_path / letter)
        Path("main.lr").write_text('%import "token.lr"\ns: T ;')
        Path("token.lr").write_text(f'T = "{letter}" ;')
        assert accepts("main.lr", letter)


DAMAGE = {
    "empty": lambda data: b"",
    "half a header": lambda data: data[:11],
    "half": lambda data: data[: len(data) // 2],
    "one bit": lambda data: data[:-40] + bytes([data[-40] ^ 1]) + data[-39:],
    "a tail": lambda data: data + b"\0",
    "zeros": lambda data: bytes(len(data)),
    "a later version": lambda data: data.replace(b"\x1a\n\1\0", b"\x1a\n\2\0", 1),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_entry_costs_one_rebuild(home, builds, damage):
    expected = shape(lrkit.loads(GRAMMAR))
    for path in entries(home):
        path.write_bytes(DAMAGE[damage](path.read_bytes()))
    builds()
    assert shape(lrkit.loads(GRAMMAR)) == expected
    assert builds() == {"lexkit", "lrkit"}
    lrkit.loads(GRAMMAR)
    assert not builds()


def test_an_entry_under_the_name_of_another_is_not_used(home):
    lrkit.loads('s: "x" ;')
    others = [path.read_bytes() for path in entries(home)]
    for path in entries(home):
        path.unlink()
    expected = shape(lrkit.loads(GRAMMAR))
    for path, other in zip(entries(home), others, strict=True):
        path.write_bytes(other)
    assert shape(lrkit.loads(GRAMMAR)) == expected


@pytest.mark.parametrize("obstacle", ["a file for the folder", "a folder for the entry"])
def test_a_cache_that_cannot_be_written_is_done_without(home, obstacle):
    if obstacle == "a file for the folder":
        home.write_text("")
    else:
        lrkit.loads(GRAMMAR)
        for path in entries(home):
            path.unlink()
            path.mkdir()
    assert shape(lrkit.loads(GRAMMAR)) == shape(lrkit.loads(GRAMMAR, cache=False))
    assert not entries(home)


def test_a_read_only_cache_is_still_read(home, builds, monkeypatch):
    def refuse(*_):  # modes would not stop root
        raise PermissionError

    lrkit.loads(GRAMMAR)
    before = entries(home)
    builds()
    monkeypatch.setattr(os, "utime", refuse)
    monkeypatch.setattr(Path, "write_bytes", refuse)
    lrkit.loads(GRAMMAR)
    assert not builds()
    assert not lrkit.loads('s: "x" ;').parse("x").errors
    assert entries(home) == before


def test_a_full_disk_leaves_no_part_of_an_entry(home, monkeypatch):
    def fill(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill)
    assert not lrkit.loads(GRAMMAR).parse(TEXT).errors
    assert not entries(home)


@pytest.mark.parametrize("way", ["argument", "variable", "option"])
def test_a_cache_that_is_off_is_neither_read_nor_written(home, builds, monkeypatch, way):
    def load(path):
        if way == "option":
            assert run("lrkit", "parse", path, "-", "--no-cache", input=TEXT).exit_code == 0
        else:
            lrkit.load(path, cache=way != "argument")

    Path("known.lr").write_text(GRAMMAR)
    Path("new.lr").write_text(GRAMMAR.replace("a-z", "a-y"))
    lrkit.load("known.lr")
    before = entries(home)
    builds()
    if way == "variable":
        monkeypatch.setenv("LRKIT_NO_CACHE", "1")
    load("known.lr")
    assert builds() == {"lexkit", "lrkit"}
    load("new.lr")
    assert entries(home) == before


def test_the_cache_of_lexers_can_be_turned_off_alone(home, monkeypatch):
    Lexer(RULES, cache=False)
    monkeypatch.setenv("LEXKIT_NO_CACHE", "1")
    Lexer(RULES)
    lrkit.loads(GRAMMAR)
    assert os.listdir(home) == ["lrkit"]


def kept(disk_cache, keys):
    return [key for key in keys if disk_cache.CacheEntry(key).read()]


@CACHES
@pytest.mark.parametrize(("limit", "value"), [("MAX_CACHE_FILES", 3), ("MAX_CACHE_BYTES", 20_000)])
def test_the_least_recently_used_entries_go_first(home, monkeypatch, disk_cache, limit, value):
    monkeypatch.setattr(disk_cache, limit, value)
    for key in range(3):
        known = set(entries(home))
        disk_cache.CacheEntry(key).write({"noise": os.urandom(5000).hex()})
        os.utime(*(set(entries(home)) - known), (key, key))
    assert kept(disk_cache, [0])
    disk_cache.CacheEntry(3).write({"noise": os.urandom(5000).hex()})
    assert kept(disk_cache, range(4)) == [0, 2, 3]


def test_an_entry_too_large_to_keep_drives_out_no_other(monkeypatch):
    monkeypatch.setattr(disk_cache, "MAX_CACHE_BYTES", 1000)
    disk_cache.CacheEntry("small").write({})
    disk_cache.CacheEntry("large").write({"noise": os.urandom(2000).hex()})
    assert kept(disk_cache, ["small", "large"]) == ["small"]


def test_trimming_takes_old_drafts_and_passes_over_all_else(home, monkeypatch):
    monkeypatch.setattr(disk_cache, "MAX_CACHE_FILES", 1)
    folder = home / "lrkit"
    (folder / "folder.cache").mkdir(parents=True)
    (folder / "gone.cache").symlink_to("nowhere")
    for name in (".left.draft", "notes.cache.txt"):
        (folder / name).touch()
        os.utime(folder / name, (0, 0))
    os.utime(folder / "folder.cache", (1, 1))
    disk_cache.CacheEntry(0).write({})
    assert [(folder / name).exists() for name in (".left.draft", "notes.cache.txt")] == [
        False,
        True,
    ]


def test_readers_never_see_half_of_what_concurrent_writers_write(home):
    entry, contents = disk_cache.CacheEntry("shared"), [os.urandom(50_000).hex() for _ in range(4)]

    def write_and_read(content):
        for _ in range(10):
            entry.write({"content": content})
            assert entry.read().part("content") in contents

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write_and_read, contents))
    assert len(entries(home)) == 1


def test_warnings_survive_the_cache(builds):
    grammar = "s: A | B ;\nidle: A ;\nA = /[a-z]/ ;\nB = /b/ ;\n# so long that it is stored apart"
    grammar += "." * 200
    seen = []
    for _ in range(2):
        builds()
        with pytest.warns(lrkit.GrammarWarning) as caught:
            parser = lrkit.loads(grammar)
        seen.append([str(each.message) for each in caught] + [w.render() for w in parser.warnings])
    assert not builds()
    assert seen[0] == seen[1]
    assert len(parser.warnings) == 2


def test_the_warnings_of_a_lexer_survive_the_cache(builds):
    for _ in range(2):
        builds()
        with pytest.warns(lexkit.RuleWarning, match="B"):
            Lexer([Rule("A", "[a-z]"), Rule("B", "[b]")])
    assert not builds()


def test_conflicts_that_were_once_allowed_are_refused_again():
    lrkit.loads('e: e "+" e | "n" ;', allow_conflicts=True)
    with pytest.raises(lrkit.GrammarError):
        lrkit.loads('e: e "+" e | "n" ;')
