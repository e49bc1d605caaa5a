"""The text dumps that people make of PDFs: how many are read exactly, and how long reading one takes."""

import argparse
import io
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import count, islice
from pathlib import Path
from statistics import median

import pypdfium2
from pdfminer.high_level import extract_text

from benchmarks.generality import judge
from benchmarks.generator import Generated, generate
from benchmarks.processes import CORPUS
from ingest.book.book import Book
from ingest.errors import RefusedError
from ingest.extract.tokens.vocabulary import load_tables
from ingest.extract.tokens.wordings import Wordings
from ingest.extract.ways import extract
from ingest.model import PriceList
from ingest.read.formats import read_document
from ingest.validate import prepare, validate

SLOWEST = 2.0  # seconds of CPU time for one dump
WORDINGS = Wordings(load_tables())


def _copied(pdf: bytes) -> str:
    return "\n".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))


def _pdftotext(*options: str) -> Callable[[bytes], str]:
    return lambda pdf: subprocess.check_output(["pdftotext", *options, "-", "-"], input=pdf).decode()


WAYS: dict[str, Callable[[bytes], str]] = {
    "layout": _pdftotext("-layout"),
    "copied": _copied,
    "one_line": lambda pdf: " ".join(_copied(pdf).split()),
    "pdftotext": _pdftotext(),
    "pdfminer": lambda pdf: extract_text(io.BytesIO(pdf)),
}


def read_text(text: str, book: Book | None) -> list[PriceList]:
    """The checked lists of a text; none if it is refused."""
    try:
        return validate(extract(read_document(text.encode(), "pdfium"), WORDINGS, {}, book).lists, book)
    except RefusedError:
        return []


def generated_pdfs(first: int) -> Iterator[Generated]:
    return (each for each in map(generate, count(first)) if each.features["format"] == "pdf")


def exactness(first: int, documents: int) -> bool:
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for document in islice(generated_pdfs(first), documents):
        for way, dump in WAYS.items():
            lists = read_text(dump(document.data), Book.shipped())
            verdict, difference = judge(document, lists, None if lists else "refused")
            tallies[way][verdict] += 1
            if verdict == "WRONG":
                print(f"WRONG {way} {document.name}: {difference}")
    for way, tally in tallies.items():
        print(f"{way}:", ", ".join(f"{tally[name]} {name}" for name in ("exact", "held", "inexact", "WRONG")))
    return not any(tally["WRONG"] for tally in tallies.values())


def speed(pdfs: list[Path]) -> bool:
    """CPU time from the text to the checked lists, with the libraries loaded."""
    prepare()
    slowest = 0.0
    for way, dump in WAYS.items():
        times = [_seconds(dump(path.read_bytes())) for path in pdfs]
        print(f"{way}: median {median(times):.2f} s, slowest {max(times):.2f} s of {len(times)} dumps")
        slowest = max(slowest, *times)
    return slowest < SLOWEST


def _seconds(text: str) -> float:
    start = time.process_time()
    read_text(text, Book.shipped())
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=("exactness", "speed"))
    parser.add_argument("--first", type=int, default=100_000, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="generated PDFs")
    parser.add_argument("--pdfs", type=Path, default=CORPUS / "pdfs", help="the folder of PDFs to time")
    arguments = parser.parse_args()
    if arguments.measure == "speed":
        sys.exit(not speed(sorted(arguments.pdfs.glob("*.pdf"))))
    sys.exit(not exactness(arguments.first, arguments.count))


if __name__ == "__main__":
    main()
