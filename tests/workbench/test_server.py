import ast
import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import lrkit
from tests.commands import run
from tests.workbench.serving import EXPRESSION, NO_EXTRA, serving

PACKAGE = Path(lrkit.__file__).with_name("workbench")
QUESTION = json.dumps({"grammar": EXPRESSION})
needs_extra = pytest.mark.skipif(bool(NO_EXTRA), reason=NO_EXTRA or "")


@pytest.mark.parametrize("host", ["127.0.0.1:{}", "localhost:{}"])
def test_its_own_page_is_answered(server, host):
    host = host.format(server.port)
    response = server.request("/api/overview", QUESTION, Host=host, Origin=f"http://{host}")
    assert json.loads(response.text)["rules"] == 8


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Host", "other.invalid:{}"),
        ("Host", "localhost.other.invalid:{}"),
        ("Host", "localhost"),
        ("Host", ""),
        ("Origin", "http://other.invalid"),
        ("Origin", "http://127.0.0.1:{}0"),
        ("Origin", "https://127.0.0.1:{}"),
        ("Origin", "null"),
    ],
)
def test_another_host_or_origin_is_refused(server, header, value):
    headers = {header: value.format(server.port)}
    for path, body in (("/", None), ("/api/start", None), ("/api/overview", QUESTION)):
        assert server.request(path, body, **headers).status == 403


def test_the_page_may_load_nothing_from_elsewhere_nor_be_framed(server):
    policy = server.request("/").headers["Content-Security-Policy"]
    assert "default-src 'self';" in policy and "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy


@needs_extra
def test_it_listens_on_loopback_only():
    from lrkit.workbench.server import _listen

    with _listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("chunked", [False, True])
def test_a_request_is_limited_in_size(server, chunked):
    def status(size):
        body = QUESTION.ljust(size).encode()
        return server.request("/api/overview", iter([body]) if chunked else body).status

    assert (status(2_000_001), status(2_000_000)) == (413, 200)


@pytest.mark.parametrize(
    "body",
    [b"", b"\xff", b"[]", b"[" * 100_000, b'{"grammar": 1}', b'{"state": "1"}'],
    ids=["empty", "not-text", "list", "deep", "number-for-text", "text-for-number"],
)
def test_a_malformed_question_is_refused(server, body):
    assert server.request("/api/overview", body).status == 400


def test_a_wrong_choice_is_named(server):
    assert "there is no method 'll1'" in server.ask("overview", method="ll1")["failed"]
    assert server.request("/api/nothing", QUESTION).status == 404


def test_the_page_can_make_it_read_no_file(tmp_path):
    for name in ("private.lr", "private.lark"):
        (tmp_path / name).write_text('word: "hidden"' + " ;" * name.endswith(".lr") + "\n")
    attempts = [
        ("lr", '%import "private.lr"\ns: word ;'),
        ("lr", f'%import "{(tmp_path / "private.lr").as_posix()}"\ns: word ;'),
        ("lark", "%import .private.word\nstart: word\n"),
        ("lark", "%import private.word\nstart: word\n"),
    ]
    with serving(folder=tmp_path) as server:
        for format, grammar in attempts:
            lrkit.loads(grammar, format, folder=tmp_path).parse(
                "hidden"
            )  # where imports are allowed
            name = str(tmp_path / f"main.{format}")
            answer = server.ask("table", grammar, format=format, grammarName=name, folder=".")
            assert "the page cannot import files" in answer["grammar"][0]["message"]
        assert "failed" in server.ask("table", str(tmp_path / "private.lr"))
        assert "failed" in server.ask("download", text="private.lr")
        for path in ("/private.lr", "/../server.py", "/%2e%2e/server.py"):
            assert server.request(path).status == 404


def test_the_files_on_the_command_line_are_opened_with_their_imports_written_in(tmp_path):
    (tmp_path / "words.lr").write_text('%skip /\\s+/\nword: "é" ;\n', "latin-1")
    (tmp_path / "main.lr").write_text('%import "words.lr"\ns: word word ;\n')
    (tmp_path / "two.txt").write_bytes(b"\xe9\r\n\xe9")
    options = ("--encoding", "latin-1", "--method", "slr")
    with serving("main.lr", "two.txt", *options, folder=tmp_path) as server:
        opened = server.start()["opened"]
        assert (opened["input"], opened["inputName"]) == ("é\né", "two.txt")
        answer = server.ask("overview", **opened)
        assert (answer["method"], answer["input"]) == ("slr", [])


@pytest.mark.parametrize(
    "runaway",
    [
        {"method": "endless"},
        {"grammar": r"s: A ; A = /(a|aa)+\1b/ ;", "input": "a" * 80},
    ],
    ids=["build", "pattern"],
)
def test_a_runaway_is_stopped_and_reported_and_the_server_goes_on(runaway):
    with serving("--time-limit", 1.5) as server:
        assert "Stopped: this took more than 1.5 s" in server.ask("overview", **runaway)["failed"]
        # On a loaded machine, even a small grammar may overrun so short a limit.
        assert any(server.ask("overview").get("rules") == 8 for _ in range(30))


def test_a_runaway_gives_way_to_a_newer_text(server):
    with server.connect() as slow, ThreadPoolExecutor() as pool:
        question = json.dumps({"grammar": EXPRESSION, "method": "endless"})
        slow.request("POST", "/api/overview", question)
        old = pool.submit(lambda: json.load(slow.getresponse()))
        while not old.done():
            server.ask("overview")
        assert old.result() == {"outdated": True}
    assert server.ask("overview")["rules"] == 8


def test_long_answers_are_cut_and_say_so(server):
    deep = {"grammar": 's: "a" s | ;', "input": "a" * 60_000}
    for topic, rows, most in (
        ("tokens", "tokens", 50_000),
        ("tree", "nodes", 50_000),
        ("trace", "steps", 5_000),
    ):
        answer = server.ask(topic, **deep)
        assert (len(answer[rows]), answer["cut"]) == (most, True)


def test_a_conflict_is_listed_with_its_cause_or_where_to_find_it(server):
    def message(tokens):
        after = " | ".join(f'"t{number}"' for number in range(tokens))
        grammar = f's: a after | b after ; a: "x" ; b: "x" ; after: {after} ;'
        return server.ask("overview", grammar)["grammar"][0]["message"]

    assert message(1).endswith("the grammar is ambiguous")
    assert message(11).endswith("see Conflicts")


def test_advice_is_reworded_for_the_page_but_a_users_text_is_not(server):
    merged = 's: "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d"; e: "e"; f: "e";'
    conflict = server.ask("conflicts", merged, method="lalr")["conflicts"][0]
    assert conflict["help"].endswith("choose the method ielr")
    dangling = 's: "if" s | "if" s "use --method x" s | "y" ;'
    assert '"use --method x"' in server.ask("overview", dangling)["grammar"][0]["message"]


@pytest.mark.parametrize("missing", ["starlette", "uvicorn"])
def test_without_the_extra_the_command_says_what_to_install(missing, monkeypatch):
    monkeypatch.setattr("lrkit.cli.workbench.find_spec", lambda name: name != missing)
    result = run("lrkit", "workbench", "--no-browser", "--port", 0)
    assert result.exit_code == 2
    assert 'pip install "./packages/lrkit[workbench]"' in result.stderr


@needs_extra
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "cannot listen on port"),
        (["absent.lr"], "absent.lr"),
        (["json", "absent.json"], "absent.json"),
        (["--method", "ll1"], "there is no method 'll1'"),
    ],
)
def test_a_bad_call_is_explained(arguments, message):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run("lrkit", "workbench", *arguments, "--no-browser", "--port", port)
    assert result.exit_code == 2 and message in result.stderr


def private_uses(code):
    """What the code takes from the three packages that their `__all__` does not offer."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [prefix + alias.name for alias in node.names]
        elif isinstance(node, ast.Attribute):
            owner = ast.unparse(node.value)
            names = [f"{owner}.{node.attr}"]
            if re.match("_[^_]", node.attr) and owner != "self":
                yield names[0]
        else:
            continue
        for name in names:
            package, inner, *_ = *name.split("."), None
            allowed = (None, "workbench", *lrkit.__all__)
            if package in ("lexkit", "treekit") or (package == "lrkit" and inner not in allowed):
                yield name


def test_it_calls_only_the_public_api():
    bad = "from lrkit import plugins\nimport lrkit.store.cache, treekit\nlrkit.source\nparser._program"
    assert len(list(private_uses(bad))) == 5
    found = {path.name: [*private_uses(path.read_text("utf-8"))] for path in PACKAGE.glob("*.py")}
    assert found["answers.py"] == [] and not any(found.values()), found


def test_the_page_never_turns_text_into_markup_or_code():
    scripts = list(PACKAGE.glob("static/**/*.js"))
    unsafe = re.compile(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|\beval\(")
    assert (
        scripts and [path.name for path in scripts if unsafe.search(path.read_text("utf-8"))] == []
    )
