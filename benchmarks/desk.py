"""How long the review desk's pages take to open in Chromium, in a store of 10,000 lists."""

import argparse
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.processes import CENIK, SAMPLES, run
from benchmarks.speed import fill

ROUNDS = 7
WAITING = 50  # held lists, and as many refused files
TARGET_SECONDS = 1.0
SHOWN = "() => !document.querySelector('#paper:not([data-ready]), [aria-busy]')"


def add_work(store: Path, work: Path) -> None:
    """The samples, one of which is held, and more that waits for a person."""
    text = (SAMPLES / "business_dump.txt").read_text(encoding="utf-8").replace("3 436,40", "3 463,40", 1)
    (inbox := work / "inbox").mkdir()
    for number in range(WAITING):
        (inbox / f"held-{number}.txt").write_text(text.replace("Dílna", f"Dílna {number}"), encoding="utf-8")
        (inbox / f"letter-{number}.txt").write_text(f"Dopis {number}", encoding="utf-8")
    run([CENIK, "ingest", SAMPLES, inbox, "--out", store])


@contextmanager
def desk_of(store: Path) -> Iterator[Page]:
    command = [CENIK, "review", "--no-browser", "--out", str(store)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            assert server.stdout
            address = server.stdout.readline().strip()
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(base_url=address, locale="cs-CZ")
            page.goto(address)
            yield page
        finally:
            server.terminate()


def visit(page: Page, path: str) -> None:
    response = page.goto(path)
    if not (response and response.ok):
        raise SystemExit(f"{path} does not open")


def measure(page: Page, name: str, action: Callable[[], object]) -> float:
    """Until the page has loaded, with its document, or the checks have answered."""
    seconds = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        action()
        page.wait_for_function(SHOWN)
        seconds.append(time.perf_counter() - start)
    print(f"  {name:<34}{median(seconds):8.2f} s{seconds[0]:8.2f} s{max(seconds):8.2f} s", flush=True)
    return median(seconds)


def open_pages(page: Page) -> None:
    def link(selector: str, text: str = "") -> str:
        return page.locator(selector, has_text=text).first.get_attribute("href") or ""

    held, refused, published = link("#held a", "Větrník"), link("#refused a"), link("#latest a", "Pohoda")
    visit(page, published)
    paths = {
        "the first page": "/",
        "all lists": "/lists",
        "a search": "/lists?q=kotelna+42",
        "a published list": published,
        "a diff": link("#editions a", "Porovnat"),
        "100 offers among 10,000 lists": "/offers?commodity=gas&distributor=Horská Distribuce, a.s.&mwh=20&on=1.6.2026",
        "a refused file": refused,
        "a held PDF": held,
    }
    print(f"  {'':<34}{'median':>10}{'first':>10}{'slowest':>10}")
    medians = [measure(page, name, partial(visit, page, path)) for name, path in paths.items()]
    measure(page, "checks after an edit", page.locator("[name=take]").click)
    print(f"  => the slowest page: {max(medians):.2f} s (target: under {TARGET_SECONDS:g})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", type=Path, help="a store that is filled by the first run, and copied by each")
    kept = parser.parse_args().store
    with tempfile.TemporaryDirectory() as scratch:
        work, store = Path(scratch), Path(scratch, "store")
        if not (kept and kept.exists()):
            fill(kept or store, work)
        if kept:
            shutil.copytree(kept, store)
        add_work(store, work)
        print(f"The desk, with {len(list((store / 'tariffs').iterdir()))} published lists")
        with desk_of(store) as page:
            open_pages(page)


if __name__ == "__main__":
    main()
