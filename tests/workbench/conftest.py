import shutil
from importlib.util import find_spec

import pytest

from tests.workbench.driving import Bench
from tests.workbench.serving import NO_EXTRA, serving

# Chromium would prepare an address bar and a spare process for each test's window.
THRIFT = [
    "--disable-gpu",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,"
    "SpareRendererForSitePerProcess",
]


@pytest.fixture(scope="session")
def server():
    with serving("--time-limit", 600) as running:
        yield running


@pytest.fixture(
    scope="module"
)  # Playwright holds the thread's event loop for as long as this lives
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    lacks = [
        NO_EXTRA,
        not find_spec("playwright") and "playwright is not installed",
        not program and "there is no chromium on PATH",
    ]
    if reason := "; ".join(filter(None, lacks)):
        pytest.skip(reason)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=THRIFT)


@pytest.fixture
def blank(chromium):
    """An empty tab. Whatever a test does there, the page must log no error and ask no other site."""
    with chromium.new_context(viewport={"width": 1280, "height": 720}) as context:
        bench = Bench(context.new_page())
        yield bench
        assert bench.faults == []
        own = (bench.address, f"blob:{bench.address}")
        assert [url for url in bench.requested if not url.startswith(own)] == []


@pytest.fixture
def bench(blank, request):
    """The page, as a first visit finds it."""
    blank.visit(request.getfixturevalue("server"))  # not sooner, or its skip would hide a failure
    return blank
