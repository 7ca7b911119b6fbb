import ast
import json
import pickle
import re
import shutil
import sys
import zipfile
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import pytest

import lexkit
import lrkit
from lrkit.store import saved
from tests.commands import EXAMPLES, ROOT, run
from tests.manual import PROGRAMS
from tests.processes import command, finish

SUM = 'sum = term {("+" | "\\") term}.\nterm = ["-"] number | """" ident """".\n'
SETTINGS = '[server]\nport = 80  # the usual\nname = "a <b>"\n'


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """A folder that the example is installed in."""
    folder = tmp_path_factory.mktemp("plugin")
    source = shutil.copytree(EXAMPLES / "plugin", folder / "source")
    offline = ["--no-index", "--no-build-isolation", "--no-compile", "--no-cache-dir"]
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "install", *offline]
    done = finish([*pip, "--target", folder / "site", source])
    assert done.returncode == 0, done.stderr
    shutil.rmtree(source)
    return folder / "site"


@pytest.fixture(autouse=True)
def add_to_path(tmp_path, monkeypatch):
    """Makes this process see the distributions in a folder, until the test ends."""

    def forget():
        for program in PROGRAMS:
            import_module(f"{program}._copied.plugins").installed.cache_clear()
            import_module(f"{program}._copied.plugins").load.cache_clear()
        for name in [name for name in sys.modules if name.startswith(("lrkit_extras", "stray"))]:
            del sys.modules[name]

    def add(folder):
        monkeypatch.syspath_prepend(folder)
        forget()

    monkeypatch.chdir(tmp_path)
    Path("sum.wirth").write_text(SUM)
    Path("a.ini").write_text(SETTINGS)
    Path("a.json").write_text("1")
    yield add
    forget()


@pytest.fixture
def extras(example, add_to_path):
    add_to_path(example)


def test_a_new_process_finds_all_four_plugins_of_the_example(example):
    Path("list.wirth").write_text('list = {"a"}.')
    for arguments, kind in [(["ini", "a.ini"], "file"), (["list.wirth", "-"], "list")]:
        call = command("lrkit", "parse", *arguments, "--lexer=re", "--format=xml")
        done = finish(call, "a a", PYTHONPATH=example)
        assert (done.returncode, done.stderr) == (0, "")
        assert ElementTree.fromstring(done.stdout).get("kind") == kind


def test_the_list_says_where_each_plugin_is_from(extras):
    result = run("lrkit", "plugins", "--json")
    rows = {(row["group"], row["name"]): row["origin"] for row in json.loads(result.stdout)}
    assert result.exit_code == 0
    assert rows["lrkit.formats", "yacc"] == f"lrkit {lrkit.__version__}"
    assert [key for key, origin in rows.items() if origin == "lrkit-extras 1.0"] == [
        ("lexkit.backends", "re"),
        ("lexkit.languages", "wirth"),
        ("lrkit.formats", "wirth"),
        ("lrkit.languages", "ini"),
        ("treekit.renderers", "xml"),
    ]
    line = r"(?m)^lrkit.languages +ini +lrkit-extras 1.0 +lrkit_extras.ini:GRAMMAR$"
    assert re.search(line, run("lrkit", "plugins").stdout)


def test_its_languages_are_had_by_name(extras):
    assert 'key: WORD "port"' in run("lrkit", "parse", "ini", "a.ini").stdout
    pairs = run("lexkit", "scan", "wirth", "sum.wirth", "--format=pairs").stdout
    assert pairs.startswith("< sum , NAME >\n")


@pytest.mark.parametrize(("declared", "backend"), [("c", "regex"), ("dfa", "re")])
def test_its_backend_survives_the_rebuild_of_a_saved_parser(extras, declared, backend):
    # Release 0.1.0 saved "%lexer dfa" for a plugin's backend.
    grammar = f'%lexer {declared}\ns: "(" ")" ;'
    saved.write("saved", grammar, "g.lr", lrkit.loads(grammar, lexer=backend)._compiled)
    lrkit.load("saved", method="lalr").save("again")
    for name in ("saved", "again"):
        rebuilt = lrkit.load(name, method="lr1")._compiled
        assert (rebuilt.lexer_plugin, rebuilt.lexer_spec["backend"]) == (declared, backend)
    assert lrkit.load("saved", lexer="dfa")._compiled.lexer_spec["backend"] == "dfa"


def test_its_backend_survives_saving_and_converting(extras):
    # Only `re` takes "²" for a word character.
    parser = lrkit.loads("s: /\\w+/ ;", lexer="re")
    parser.save("saved")
    for again in (
        lrkit.load("saved"),
        lrkit.load("saved", method="lr1"),
        lrkit.loads(parser.to_lr()),
    ):
        assert again.parse("m²").root.text == "m²"
    with pytest.raises(lrkit.ParseError):
        lrkit.load("saved", lexer="dfa").parse("m²")


def test_its_format_is_had_by_extension_by_name_and_by_import(extras):
    Path("sum.text").write_text(SUM)
    Path("outer.lr").write_text('%import "sum.wirth"\n%start sum')
    Path("converted.lr").write_text(run("lrkit", "convert", "sum.wirth").stdout)
    ways = [["sum.wirth"], ["sum.text", "--grammar-format=wirth"], ["outer.lr"], ["converted.lr"]]
    for way in ways:
        result = run("lrkit", "parse", *way, "-", "--format=postorder", input='-1 \\ "a"')
        assert (result.exit_code, result.stderr) == (0, "")
        assert re.findall("<(.+)>", result.stdout) == ["term", "term", "sum"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('a = "b".\nc = ?', 'bad.wirth:2:5: error: unexpected character "?"'),
        ('a = {"b"].', "bad.wirth:1:9: error: this ] has no partner"),
        ("a = b.\nb = c.", "bad.wirth (as .lr):2:5: error: c is not defined"),
    ],
)
def test_a_fault_in_a_grammar_of_its_format_has_a_place(extras, text, message):
    Path("bad.wirth").write_text(text)
    result = run("lrkit", "check", "bad.wirth")
    assert result.exit_code == 2
    assert message in result.stdout + result.stderr


def test_a_grammar_in_a_strangers_format_is_not_cached(extras, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.delenv("LRKIT_NO_CACHE")
    Path("outer.lr").write_text('%import "sum.wirth"\n%start sum')
    lrkit.load("sum.wirth")
    lrkit.load("outer.lr")
    assert not Path("lrkit").exists()
    lrkit.load("ini")
    assert Path("lrkit").exists()


@pytest.mark.parametrize(
    ("arguments", "option"),
    [
        (["lexkit", "scan", "wirth", "sum.wirth"], "--backend=re"),
        (["lexkit", "scan", EXAMPLES / "calc.lr", "a.ini"], "--backend=re"),
        (["lrkit", "parse", "ini", "a.ini", "sum.wirth"], "--lexer=re"),
    ],
)
def test_its_backend_is_used_and_agrees_with_the_dfa(extras, monkeypatch, arguments, option):
    matcher, calls = import_module("lrkit_extras.backend").ReMatcher, []
    match = matcher.match
    monkeypatch.setattr(matcher, "match", lambda *given: (calls.append(1), match(*given))[1])
    expected = run(*arguments)
    assert not calls
    assert run(*arguments, option).output == expected.output
    assert calls


def test_a_grammar_may_name_a_backend_and_its_parser_saves_and_pickles(extras):
    lrkit.loads('%lexer re\ns: /a+/ "b" ;').save("saved")
    assert pickle.loads(pickle.dumps(lrkit.load("saved"))).parse("aab").root.kind == "s"
    with pytest.raises(lrkit.GrammarError, match="re cannot read the pattern"):
        lrkit.loads("%lexer re\ns: /\\p{L}/ ;")
    with pytest.raises(lrkit.PluginError, match="choose from: c, dfa, re, regex"):
        lrkit.load("json", lexer="ree")


def test_its_renderer_serves_both_commands(extras):
    direct = run("lrkit", "parse", "ini", "a.ini", "--format=xml").stdout
    stored = run("lrkit", "parse", "ini", "a.ini", "--format=json").stdout
    assert run("treekit", "render", "--format=xml", input=stored).stdout == direct
    assert ElementTree.fromstring(direct).findall(".//token")[-1].get("text") == '"a <b>"'
    cut = run("treekit", "render", "--format=xml", "--depth=0", input=stored).stdout
    assert cut == '<node kind="file"/>\n'


@pytest.mark.slow
def test_pygments_finds_its_lexer(example):
    done = finish([sys.executable, "-m", "pygments", "-f", "raw", "sum.wirth"], PYTHONPATH=example)
    assert done.stdout.startswith("Token.Name\t'sum'\n")


def test_the_example_uses_only_what_the_reference_lists():
    reference, used = (ROOT / "docs" / "api.md").read_text("utf-8"), set()
    for path in (EXAMPLES / "plugin" / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] in PROGRAMS:
                used |= {(node.module, alias.name) for alias in node.names}
            elif isinstance(node, ast.Attribute) and ast.unparse(node.value) in PROGRAMS:
                used.add((node.value.id, node.attr))
    assert ("lexkit", "Lexer") in used
    for module, name in used:
        if module in PROGRAMS:
            assert name in import_module(module).__all__
        else:
            assert re.search(rf"(?m)^::: {module}(\.{name})?$", reference)


@pytest.fixture
def install(tmp_path, add_to_path):
    """Installs a distribution whose one plugin is `plugin` in a module of this code."""

    def install(group, name, code, distribution="stray"):
        info = tmp_path / "site" / f"{distribution}-2.0.dist-info"
        info.mkdir(parents=True)
        (info / "METADATA").write_text(
            f"Metadata-Version: 2.1\nName: {distribution}\nVersion: 2.0\n"
        )
        (info / "entry_points.txt").write_text(f"[{group}]\n{name} = {distribution}:plugin\n")
        (info.parent / f"{distribution}.py").write_text(code)
        add_to_path(info.parent)

    return install


# For each group, a call that uses its plugin `odd`.
USES = {
    "lrkit.languages": ["lrkit", "parse", "odd", "a.json"],
    "lrkit.formats": ["lrkit", "check", "a.json", "--grammar-format=odd"],
    "lrkit.lexers": ["lrkit", "parse", "json", "a.json", "--lexer=odd"],
    "lexkit.languages": ["lexkit", "scan", "odd", "a.json"],
    "lexkit.backends": ["lrkit", "parse", "json", "a.json", "--lexer=odd"],
    "treekit.renderers": ["lrkit", "parse", "json", "a.json", "--format=odd"],
}


def refusal(*arguments):
    result = run(*arguments)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1), result.output
    return result.stderr


@pytest.mark.parametrize("group", USES)
@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import absent_module", "ModuleNotFoundError: No module named 'absent_module'"),
        ("raise SystemExit(3)", "SystemExit: 3"),
        ("plugin = 'absent.lr'", "(is not the path of a file|cannot be called)"),
        ("def plugin(*a, **k): pass", "(is not the path of a file|it returned no|it yielded no)"),
    ],
)
def test_a_broken_plugin_is_named_and_stops_nothing_else(install, group, code, cause):
    install(group, "odd", code)
    assert re.search(f"'odd' from stray 2.0 is broken: .*{cause}", refusal(*USES[group]))
    assert run("lrkit", "parse", "json", "a.json").exit_code == 0


def test_the_list_has_a_broken_plugin_beside_the_sound_ones(install):
    install("lrkit.formats", "odd", "def plugin(:")
    result = run("lrkit", "plugins", "--json")
    problems = {row["name"]: row["problem"] for row in json.loads(result.stdout)}
    assert result.exit_code == 1
    assert "SyntaxError" in problems.pop("odd")
    assert set(problems.values()) == {None}


@pytest.mark.parametrize("group", list(USES)[1:])
def test_a_plugin_that_fails_in_use_is_named_with_its_line(install, group):
    install(group, "odd", "def plugin(*a, **k):\n    1 / 0")
    assert re.search(
        "from stray 2.0 failed at .*stray.py:2: ZeroDivisionError", refusal(*USES[group])
    )


@pytest.mark.slow
def test_it_is_named_when_it_fails_in_a_worker(install):
    install("treekit.renderers", "odd", "def plugin(*a):\n    1 / 0")
    done = finish(command(*USES["treekit.renderers"], "a.json", "-j2"), PYTHONPATH="site")
    assert done.returncode == 2
    assert re.fullmatch("error: a plugin from stray 2.0 failed at .*\n", done.stderr)


@pytest.mark.parametrize("answer", ["(99, 1)", "(-1, 1)", "(0, 0)", "(0, 2)", "(0, 1.0)", "True"])
def test_a_backend_that_gives_an_impossible_match_is_named(install, answer):
    code = f"class plugin:\n    def __init__(*a): pass\n    def match(*a): return {answer}"
    install("lexkit.backends", "odd", code)
    with pytest.raises(lexkit.PluginError, match=r"'odd' from stray 2\.0 is broken"):
        lexkit.Lexer(["a"], backend="odd").tokenize("a")


@pytest.mark.parametrize("group", USES)
def test_two_plugins_with_one_name_are_both_named(install, group):
    install(group, "odd", "plugin = print")
    install(group, "odd", "plugin = print", "stray2")
    assert "both stray2 2.0 and stray 2.0; uninstall one" in refusal(*USES[group])
    assert run("lrkit", "parse", "json", "a.json").exit_code == 0
    assert run("lrkit", "plugins").exit_code == 1


WORDS = """
import re
from array import array

class plugin:
    warnings = ()
    def __init__(self, spec): self.names = list(spec["kinds"])
    def open(self, text, from_file): return Stream(text, self.names)

class Stream:
    def __init__(self, text, names):
        self.text, self.places = text, [word.span() for word in re.finditer(r"\\S+|\\Z", text)]
        self.count = len(self.places)
        words = map(self.spelling, range(self.count - 1))
        self.kinds = array("i", [*(names.index("UP" if w.isupper() else "LOW") for w in words), 0])
    def read_all(self): pass
    def spelling(self, index): return self.text[slice(*self.places[index])]
    def span(self, index): return self.places[index]
    def spans(self): return tuple(array("i", column) for column in zip(*self.places))
    def trivia(self): return []
    def problems(self, limit): return []
"""


def test_a_whole_lexer_needs_only_the_protocol(install):
    install("lrkit.lexers", "words", WORDS)
    parser = lrkit.loads("%lexer words\n%token UP LOW\ns: (UP LOW)+ ;")
    assert [node.text for node in parser.parse("A b\nC d").find("UP")] == ["A", "C"]
    assert parser.parse("A b", actions={"s": lambda *words: words}) == ("A", "b")
    [error] = parser.parse("A b\nc D e", recover=True).errors
    assert (error.line, error.expected) == (2, {"UP", "$end"})


def test_a_language_may_be_a_saved_parser(install, tmp_path):
    lrkit.load("json").save("saved")
    install("lrkit.languages", "odd", f"plugin = {str(tmp_path / 'saved')!r}")
    assert run(*USES["lrkit.languages"]).stdout == run("lrkit", "parse", "json", "a.json").stdout


def test_a_plugin_cannot_silently_displace_a_built_in(install):
    install("treekit.renderers", "sexp", "plugin = print")
    message = refusal("lrkit", "parse", "json", "a.json", "--format=sexp")
    assert "'sexp' is provided by both stray 2.0 and treekit" in message


def test_a_distribution_that_is_twice_on_the_path_counts_once(extras, example, add_to_path):
    add_to_path(shutil.copytree(example, "second"))
    assert run("lrkit", "parse", "ini", "a.ini").exit_code == 0


def test_plugins_are_found_in_a_zip_file(example, add_to_path, tmp_path):
    with zipfile.ZipFile("extras.zip", "w") as archive:
        for path in example.rglob("*"):
            archive.write(path, path.relative_to(example))
    add_to_path(tmp_path / "extras.zip")
    assert run("lrkit", "parse", "sum.wirth", "-", "--format=xml", input="1").exit_code == 0
