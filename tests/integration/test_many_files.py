import contextlib
import json
import os
import re
import select
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from lrkit.cli.batch import count_processes
from tests.commands import run
from tests.processes import command, finish, python

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")
JOBS = pytest.mark.parametrize("jobs", [1, 2])
slow = partial(pytest.param, marks=pytest.mark.slow)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)  # it would hide a missing flush


def write(files):
    for name, data in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)


def parsed_names(*arguments):
    result = run("lrkit", "parse", "json", *arguments, "--format", "json")
    assert (result.exit_code, result.stderr) == (0, "")
    return [Path(json.loads(line)["file"]).as_posix() for line in result.stdout.splitlines()]


def test_a_folder_stands_for_its_visible_files_in_order():
    names = ["d/b.json", "d/a.txt", "d/z/c.json", "d/.hidden", "d/.git/e.json", "d/m/f.js", ".own"]
    write(dict.fromkeys(names, b"1"))
    assert parsed_names("d", ".own") == ["d/a.txt", "d/b.json", "d/m/f.js", "d/z/c.json", ".own"]
    wanted = parsed_names("d", "d/a.txt", "--include", "*.json", "--include", "f.*")
    assert wanted == ["d/b.json", "d/m/f.js", "d/z/c.json", "d/a.txt"]


@posix
def test_a_loop_of_links_or_a_named_pipe_in_a_folder_is_passed_over():
    write({"d/a.json": b"1"})
    Path("d/loop").symlink_to(".")
    os.mkfifo("d/pipe")
    assert parsed_names("d") == ["d/a.json"]


@pytest.mark.parametrize("others", [[], ["good.json"]])
def test_a_folder_with_nothing_to_parse_is_reported(others):
    write({"d/a.txt": b"1", "good.json": b"1"})
    result = run("lrkit", "parse", "json", *others, "d", "--include", "*.json")
    assert result.exit_code == 2
    assert result.stderr == "d:1:1: error: there is no file to parse in this folder\n"
    assert ("NUMBER" in result.stdout) == bool(others)


@pytest.mark.parametrize(
    "options",
    [["--jobs=2"], slow(["--jobs=0", "--format=json", "--errors=json"]), slow(["--jobs=3", "-q"])],
)
def test_jobs_change_nothing_that_is_printed_and_a_bad_file_stops_no_other(options):
    files = {f"d/{n:03}.json": b"[%d%s]" % (n, b"," * (n % 9 == 0)) for n in range(100)}
    write(files | {"d/000.json": b"[" + b"1," * 3000 + b"1]", "d/050.json": b"\x7fELF\0\0\1"})
    arguments = ("lrkit", "parse", "json", "absent", "d", *options)
    alone, spread = run(*arguments, "--jobs=1"), finish(command(*arguments))
    assert (spread.returncode, spread.stdout, spread.stderr) == (2, alone.stdout, alone.stderr)
    assert re.search("absent.*009.json.*binary file.*099.json", spread.stderr, re.DOTALL)
    assert ("098.json" in spread.stdout) == ("-q" not in options)


def test_standard_input_may_be_among_the_files_of_several_jobs():
    write({"a.json": b"1"})
    result = run("lrkit", "parse", "json", "a.json", "-", "--jobs=2", input="2")
    assert re.findall("==> (.*) <==", result.stdout) == ["a.json", "<stdin>"]


@posix
@pytest.mark.slow
@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_workers_get_the_parser_with_its_feedback_however_they_start(method):
    write(dict.fromkeys(["a.sy", "b.sy"], b"int main() { return 0; }"))
    start = f"import multiprocessing as m; m.set_start_method({method!r})"
    start += "; import lrkit.cli; lrkit.cli.main()"
    arguments = ["parse", "sysy", "a.sy", "b.sy"]
    done = finish([*python(start), *arguments, "-j2"])
    assert (done.returncode, done.stderr, done.stdout) == (0, "", run("lrkit", *arguments).stdout)


def test_a_fault_in_a_worker_is_reported_once():
    write({"a.json": b"1", "b.json": b"2"})
    done = finish(command("lrkit", "parse", "json", "a.json", "b.json", "-j2", "--format=png"))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert done.stderr.startswith("error: there is no renderer 'png'")


@contextlib.contextmanager
def started(*arguments, **streams):
    """A command in a process group of its own, as a shell would start it."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    with subprocess.Popen(
        command("lrkit", "parse", "json", *arguments),
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **streams,
    ) as process:
        try:
            yield process
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise


def ending(process):
    """Workers share standard error, so it ends only when the last of them has."""
    _, errors = process.communicate(timeout=60)
    return process.returncode, errors


@contextlib.contextmanager
def stuck(jobs):
    """A command that is in the middle of reading its second file."""
    write({"a.json": b"1", "c.json": b"3"})
    os.mkfifo("b.json")
    with started("a.json", "b.json", "c.json", "-j", jobs) as process, open("b.json", "wb"):
        yield process


@posix
@JOBS
def test_ctrl_c_leaves_no_traceback_and_no_worker(jobs):
    with stuck(jobs) as process:
        os.killpg(process.pid, signal.SIGINT)
        assert ending(process) == (130, b"")


@posix
def test_workers_end_when_their_parent_is_killed():
    with stuck(2) as process:
        process.kill()
        assert ending(process) == (-signal.SIGKILL, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_killed_worker_is_reported():
    psutil = pytest.importorskip("psutil")
    with stuck(2) as process:
        for worker in psutil.Process(process.pid).children(recursive=True):
            with contextlib.suppress(psutil.NoSuchProcess):
                worker.kill()
        status, errors = ending(process)
    assert status == 2
    assert re.fullmatch(rb"error: a worker was stopped at [ab].json[^\n]*\n", errors)


@posix
@JOBS
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_closed_pipe_ends_it_quietly(jobs, stream):
    write({f"d/{n}.json": b"[" + b"1," * 2000 + b"]" for n in range(8)})
    reader, writer = os.pipe()
    os.close(reader)
    with started("d", "-j", jobs, **{stream: writer}) as process:
        os.close(writer)
        status, errors = ending(process)
    assert (status, errors or b"") == (141, b"")


def on_a_terminal(*arguments):
    ours, theirs = os.openpty()
    seen = b""
    with started(*arguments, stdout=theirs, stderr=theirs), open(ours, "rb", 0) as terminal:
        os.close(theirs)
        with contextlib.suppress(OSError):  # how Linux says that the other end is closed
            while select.select([terminal], [], [], 60)[0] and (data := terminal.read(4096)):
                seen += data
    return seen.decode().replace("\r\n", "\n")


@posix
@pytest.mark.parametrize(("jobs", "terminal"), [(1, "xterm"), (2, "xterm"), slow(1, "dumb")])
def test_a_terminal_shows_progress_that_leaves_no_trace(jobs, terminal, monkeypatch):
    monkeypatch.setenv("TERM", terminal)
    monkeypatch.setenv("NO_COLOR", "1")
    write({"d/a.json": b"1", "d/b.json": b"[", "d/c.json": b"3"})
    seen = on_a_terminal("d", "-j", jobs)
    assert re.findall(r"(\d) of 3 files", seen) == (["1", "2"] if terminal == "xterm" else [])
    screen = re.sub(r"[^\n]*\r\x1b\[K", "", seen)
    assert screen == run("lrkit", "parse", "json", "d").output


@pytest.mark.parametrize(
    ("platform", "jobs", "count"),
    [("win32", 0, 61), ("win32", 200, 61), ("win32", 8, 8), ("linux", 0, 64), ("linux", 200, 100)],
)
def test_windows_gets_no_more_processes_than_it_can_wait_for(monkeypatch, platform, jobs, count):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", platform)
        patch.setattr("os.cpu_count", lambda: 64)
        assert count_processes(jobs, file_count=100) == count
