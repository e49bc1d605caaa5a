import json
import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.processes import CORPUS
from ingest.cli import run
from ingest.errors import RefusedError
from ingest.read.ocr import tesseract

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["CENIK_CONFIG"] = os.devnull  # so that no test finds this machine's own settings and store


def unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        unavailable("the corpus of real price lists is not in ../shared")
    return CORPUS


@pytest.fixture
def ocr():
    try:
        tesseract(os.environ.get("PATH"))
    except RefusedError as error:
        unavailable(str(error))


@pytest.fixture(scope="module")
def browser():
    """The system's Chromium, so that Playwright need not download one."""
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        unavailable("Chromium is not installed (on Debian: apt install chromium)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def put(tmp_path):
    """Writes a file under the test's folder."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cenik(capfd):
    """Runs a command line in this process, and returns its status and output (parsed, with --json)."""

    def call(*arguments):
        capfd.readouterr()
        status = run([str(argument) for argument in arguments])
        printed = capfd.readouterr()
        assert "Traceback" not in printed.err
        return status, json.loads(printed.out) if "--json" in arguments else printed.out + printed.err

    return call


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def night(inbox, out, cenik):
    return lambda *more: cenik("watch", inbox, "--once", "--settle", "0", "--out", out, *more)
