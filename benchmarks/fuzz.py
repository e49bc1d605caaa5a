"""Mutate generated lists at random: each must end in a result or a refusal, quickly, and be storable if it passes.

The stages run in this process, without the worker that would turn a crash into a refusal.
"""

import argparse
import io
import os
import random
import re
import sys
import tempfile
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable
from email.message import EmailMessage
from pathlib import Path

from benchmarks.generator import generate
from ingest import limits
from ingest.billing.diff import Diff
from ingest.errors import RefusedError
from ingest.extract.tokens.vocabulary import load_tables
from ingest.extract.tokens.wordings import Wordings
from ingest.extract.ways import extract
from ingest.read.containers import unpack
from ingest.read.formats import read_document
from ingest.read.kinds import CONTAINERS, kind_of
from ingest.report.changes import Story
from ingest.report.matrix import matrix
from ingest.store.tariffs import tariff_table
from ingest.validate import validate

SLOW_SECONDS = 10  # of CPU time; a document that goes to OCR has the product's own time limit
TOKENS = [
    *["\t", "\n", "  ", ";", "|", '"', "(", ")", "-", "\f", "\0", "0", "0,00", "-1", "999999,999999", "1.", "A", "x"],
    *["D25d", "C60d", "D99d", "nad 63", "do 1,89", "3x0 A", "nad 3x25 A", "VT", "NT", "bez DPH", "s DPH", "DPH 99 %"],
    *["Kč/kWh", "Kč/den", "celkem", "od 31. 2. 2026", "0. až 0. měsíc", "druhých 0 měsíců", "řádek 9 až A", "s.r.o."],
    *["<td colspan=999>", "<tr>", "</table>", "<![", "<sup>", "&#x110000;", "Ceník", "Dodavatel:", "SPOT + 1", "²"],
    *["⁹⁰", "₉", "2.700", "1,854.71", "<table>", "<div style=display:flex>", "<style>", "@media (", "&{", "Od:", "--"],
]
VALUES = [b"", b"0", b"-1", b"1", b"99999999", b"1e999", b"nan", b";;;", b"[&lt;", b"0.0,,%", b"A1:XFD1048576", b"../a"]
STYLES = b"""<style>@layer a, b; :root {--d: none} @media screen and (min-width: 40em) {.x, td > i {display: var(--d)}}
td:nth-child(40)::after {content: "*" attr(id); font: 8px/1 a} p {& b {color: rgb(0 0 0 / 50%) !important}}
.g {display: grid; grid-template-columns: 1fr repeat(2, 1fr)} .g * {grid-column: 1 / -1}</style>
<div class=g><p>a<p>b<b>c</b></div>"""
OFFICE_FILES = Path(__file__).resolve().parents[1] / "tests" / "files"


def make_seeds(chance: random.Random) -> list[bytes]:
    """Generated lists, web pages with styles, office files, and archives and e-mails of all these."""
    lists = [generate(chance.randrange(10**6)).data for _ in range(400)]
    pages = [data + STYLES for data in lists if data.startswith(b"<")]
    files = [*lists, *pages, *[path.read_bytes() for path in sorted(OFFICE_FILES.iterdir())] * 20]
    for _ in range(50):
        mail = EmailMessage()
        mail["From"], mail["Subject"] = "ceny@example.com", "Ceník"
        mail.set_content("Ceník 2026 je v příloze.")
        mail.add_attachment(chance.choice(files[-300:]), "application", "octet-stream", filename="ceník")
        files += [bytes(mail), zipped({"ceníky/a": chance.choice(files)})]
    return files


def zipped(parts: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return data.getvalue()


def mutate_part(data: bytes, other: bytes, chance: random.Random) -> bytes:
    """Change a file within a ZIP file, so that the change gets past the checksums. XML stays well-formed."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        (name,) = chance.choices(list(parts), [len(part) for part in parts.values()])
    except Exception:  # an earlier mutation has damaged it
        return data
    spots = list(re.finditer(rb'(?<==")(?!http|urn)[^"]*|(?<=>)[^<]+(?=</)', parts[name]))
    if spots and name.endswith((".xml", ".rels")):
        spot, new = chance.choice(spots), chance.choice([chance.choice(VALUES), chance.choice(spots)[0]])
        return zipped(parts | {name: parts[name][: spot.start()] + new + parts[name][spot.end() :]})
    return zipped(parts | {name: mutate(parts[name], other, chance)})


def mutate(data: bytes, other: bytes, chance: random.Random) -> bytes:
    if data.startswith(b"PK") and chance.random() < 0.95:
        return mutate_part(data, other, chance)
    if data.startswith(b"\xd0\xcf"):  # a compound file's sectors must stay in place
        at = chance.randrange(len(data))
        return data[:at] + chance.randbytes(1) + data[at + 1 :]
    if chance.random() < 0.1 or data.startswith((b"%PDF", b"PK")):
        at = chance.randrange(len(data) or 1)
        return data[:at] + chance.randbytes(chance.randrange(3)) + data[at + chance.randrange(3) :]
    pieces = re.split(chance.choice([rb"(\n)", rb"([\t;| \n<])"]), data)
    donors = re.split(rb"(\n)", other)
    at, to = chance.randrange(len(pieces)), chance.randrange(len(pieces))
    edits: list[Callable[[], list[bytes]]] = [
        list,
        lambda: [chance.choice(TOKENS).encode()],
        lambda: [pieces[at], b" ", chance.choice(TOKENS).encode() * chance.choice([1, 1, 3, 300])],
        lambda: [pieces[to]],
        lambda: pieces[at : at + 6] * 2,
        lambda: donors[to % len(donors) :][:12],
    ]
    pieces[at : at + chance.choice([1, 1, 1, 9])] = chance.choice(edits)()
    return b"".join(pieces)


def attempt(data: bytes, wordings: Wordings) -> str:
    try:
        if kind_of(data) in CONTAINERS:
            return min(attempt(member.data, wordings) if not member.refused else "refused" for member in unpack(data))
        lists = validate(extract(read_document(data), wordings, {}).lists)
    except RefusedError:
        return "refused"
    for each in lists:
        each.to_dict()
        matrix(each)
        Story(Diff(lists[0], each)).to_markdown()
    tariff_table(each for each in lists if not each.errors)
    return lists[0].status


def is_slow(start: os.times_result, end: os.times_result) -> bool:
    own, tesseract = end.user - start.user, end.children_user - start.children_user
    return own + tesseract > (limits.SECONDS if tesseract else SLOW_SECONDS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    chance, wordings = random.Random(arguments.seed), Wordings(load_tables())
    seeds = make_seeds(chance)
    tally: Counter[str] = Counter()
    for number in range(arguments.count):
        data = chance.choice(seeds)
        for _ in range(chance.choice([1, 2, 5, 20])):
            data = mutate(data, chance.choice(seeds), chance)
        start = os.times()
        try:
            outcome = attempt(data, wordings)
            outcome = "FAILED: slow" if is_slow(start, os.times()) else outcome
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            outcome = f"FAILED: {type(error).__name__} in {Path(frame.filename).name}:{frame.lineno} {frame.line}"
        if outcome.startswith("FAILED") and outcome not in tally:
            kept = Path(tempfile.gettempdir(), f"fuzz-{arguments.seed}-{number}")
            kept.write_bytes(data)
            print(f"{outcome}; the input is in {kept}", flush=True)
        tally[outcome.partition(":")[0]] += 1
        tally[outcome] += 0
    print(", ".join(f"{number} {outcome}" for outcome, number in tally.items() if number))
    sys.exit(bool(tally["FAILED"]))


if __name__ == "__main__":
    main()
