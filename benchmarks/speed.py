"""`make bench`: the whole pipeline against the peers' extraction alone, and how it scales. Needs Linux.

Without arguments it runs the parts that have the main targets.
"""

import argparse
import compileall
import os
import shutil
import tempfile
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks.other_documents import KINDS, figures_pdf
from benchmarks.processes import CENIK, CORPUS, SAMPLES, Timing, python, run, side_by_side

BATCH = 12  # PDFs of each kind that is refused
IMPORT = python("import pandas, pandera, pyarrow")
PDFIUM = """
import sys, pypdfium2
for name in sys.argv[1:]:
    for page in pypdfium2.PdfDocument(name):
        text = page.get_textpage()
        [text.get_charbox(index) for index in range(text.count_chars())]
"""
PDFPLUMBER = """
import sys, pdfplumber
for name in sys.argv[1:]:
    with pdfplumber.open(name) as pdf:
        [page.extract_tables() for page in pdf.pages]
"""
CAMELOT = """
import contextlib, sys, warnings, camelot
warnings.simplefilter("ignore")
for name in sys.argv[1:]:
    with contextlib.suppress(Exception):  # it refuses copy-protected files
        camelot.read_pdf(name, pages="all", flavor="lattice", suppress_stdout=True)
"""


def into_empty(work: Path, *paths: Path, one_core: bool = False) -> Callable[[], Timing]:
    def ingest() -> Timing:
        shutil.rmtree(work / "empty", ignore_errors=True)
        return run([CENIK, "ingest", *paths, "--out", work / "empty"], one_core)

    return ingest


def ratio(what: str, one: Timing, other: Timing, target: str) -> None:
    print(f"  => {what}: {one.seconds / other.seconds:.2f} (target: {target})", flush=True)


def peers(work: Path, pdfs: list[Path]) -> None:
    print(f"{len(pdfs)} PDFs")
    commands = {
        "cenik ingest": into_empty(work, *pdfs),
        "cenik ingest, one core": into_empty(work, *pdfs, one_core=True),
        "pdfplumber extract_tables": lambda: run(python(PDFPLUMBER, *pdfs)),
        "PDFium character boxes": lambda: run(python(PDFIUM, *pdfs)),
    }
    ours, alone, plumber, _ = side_by_side(commands, 3).values()
    ratio("pdfplumber / cenik", plumber, ours, "at least 7")
    ratio("pdfplumber / cenik on one core", plumber, alone, "at least 4")


def camelot(_: Path, pdfs: list[Path]) -> None:
    side_by_side({"camelot lattice": lambda: run(python(CAMELOT, *pdfs))}, 1)


def refusals(work: Path, pdfs: list[Path]) -> None:
    """Batches, so that starting up does not hide the difference."""
    good = pdfs[: 2 * BATCH : 2]
    print(f"{len(good)} PDFs on one core: price lists, and others that are full of figures")
    commands = {"price lists": into_empty(work, *good, one_core=True)}
    for number, kind in enumerate(KINDS):
        paths = [work / f"{number}-{seed}.pdf" for seed in range(len(good))]
        for seed, path in enumerate(paths):
            path.write_bytes(figures_pdf(kind, seed))
        commands[kind] = into_empty(work, *paths, one_core=True)
    read, *refused = side_by_side(commands, 3).values()
    ratio("the slowest refusal / reading", max(refused), read, "at most 1")


def start_up(work: Path, pdfs: list[Path]) -> None:
    print("Start-up")
    inbox = work / "inbox"
    inbox.mkdir()
    for number in range(10_000):
        (inbox / f"{number}.txt").write_text(f"no price list {number}")
    night = [CENIK, "watch", inbox, "--once", "--out", work / "watched"]
    run(night)
    commands = {
        "import pandas, pandera, pyarrow": lambda: run(IMPORT),
        f"cenik ingest {pdfs[0].name[:30]}": into_empty(work, pdfs[0]),
        "cenik --help": lambda: run([CENIK, "--help"]),
        "a quiet night among 10,000 files": lambda: run(night),
    }
    imported, single, helped, quiet = side_by_side(commands, 11).values()
    ratio("one PDF / import", single, imported, "at most 1.3")
    ratio("--help / import", helped, imported, "below 1")
    ratio("quiet night / import", quiet, imported, "below 1")


def fill(store: Path, work: Path) -> None:
    archive = work / "archive"
    archive.mkdir()
    text = (SAMPLES / "gas_dump.txt").read_text(encoding="utf-8")
    for number in range(10_000):
        day = date(2026, 1, 1) + timedelta(days=number % 100)
        edition = text.replace("Kotelna", f"Kotelna {number // 100}").replace("1. 1. 2026", f"{day:%d. %m. %Y}", 1)
        (archive / f"{number}.txt").write_text(edition, encoding="utf-8")
    side_by_side({"filling it": lambda: run([CENIK, "ingest", archive, "--out", store])}, 1)


def large_store(work: Path, pdfs: list[Path], kept: Path | None = None) -> None:
    """`kept` is a store that is filled by the first run, and copied by each."""
    print("A store of 10,000 lists")
    store = work / "large"
    if not (kept and kept.exists()):
        fill(kept or store, work)
    if kept:
        shutil.copytree(kept, store)
        os.sync()
    print(f"  {len(list((store / 'tariffs').iterdir()))} lists are published")
    chosen = pdfs[:: len(pdfs) // 9 + 1]
    new, again = iter(chosen), iter(chosen)
    commands = {
        "one more PDF": lambda: run([CENIK, "ingest", next(new), "--out", store]),
        "the same into an empty store": lambda: into_empty(work, next(again))(),
    }
    full, empty = side_by_side(commands, len(chosen)).values()
    ratio("full / empty", full, empty, "at most 1.37")


def batches(work: Path, _: list[Path]) -> None:
    from benchmarks.generator import generate

    print("Batches of generated PDFs")
    documents = (each for each in map(generate, count(200_000)) if each.name.endswith(".pdf"))
    paths = [work / f"{number}.pdf" for number in range(1000)]
    for path, document in zip(paths, documents, strict=False):
        path.write_bytes(document.data)
    hundred, thousand = side_by_side(
        {"100": into_empty(work, *paths[:100]), "1,000": into_empty(work, *paths)}, 1
    ).values()
    ratio("1,000 / 100", thousand, hundred, "about 10, and under 500 MB")


def growth(work: Path, _: list[Path]) -> None:
    import pypdfium2

    print("Checking ten and a hundred times the usual input")
    text = (SAMPLES / "business_dump.txt").read_text(encoding="utf-8")
    commands: dict[str, Callable[[], Timing]] = {}
    for times in (1, 10, 100):
        pdf = pypdfium2.PdfDocument.new()
        for _page in range(times):
            pdf.import_pages(pypdfium2.PdfDocument(SAMPLES / "electricity.pdf"))
        pdf.save(work / f"{times}.pdf")
        (work / f"{times}.txt").write_text(text * times, encoding="utf-8")
        (work / f"{times}.line").write_text(text + "Cena 1 234,50 Kč za MWh, " * 400 * times, encoding="utf-8")
    for kind, name in (("pdf", "PDF pages"), ("txt", "dump"), ("line", "10 kB line")):
        for times in (1, 10, 100):
            commands[f"{name} × {times}"] = partial(run, [CENIK, "check", work / f"{times}.{kind}"])
    side_by_side(commands, 3)


PARTS: dict[str, Callable[[Path, list[Path]], None]] = {
    part.__name__: part for part in (peers, refusals, large_store, camelot, start_up, batches, growth)
}
USUAL = ("peers", "refusals", "large_store")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; by default {', '.join(USUAL)}")
    parser.add_argument("--pdfs", type=Path, default=CORPUS / "pdfs", help="a folder of real price lists")
    parser.add_argument("--store", type=Path, help="a folder that keeps the store of 10,000 lists for the next run")
    arguments = parser.parse_args()
    parts = PARTS | {"large_store": partial(large_store, kept=arguments.store)}
    pdfs = sorted(arguments.pdfs.glob("*.pdf")) or sorted(SAMPLES.glob("*.pdf"))
    for package in ("ingest", "schemas"):  # as installing does, and as the peers are
        compileall.compile_dir(SAMPLES.parent / package, quiet=1)
    for name in arguments.parts or USUAL:
        with tempfile.TemporaryDirectory() as work:
            parts[name](Path(work), pdfs)


if __name__ == "__main__":
    main()
