"""Mutate generated lists at random: each must end in a result or a refusal, quickly, and be storable if it passes.

The stages run in this process, without the worker that would turn a crash into a refusal.
"""

import argparse
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from ingest.billing.diff import Diff
from ingest.errors import RefusedError
from ingest.extract.tokens.vocabulary import load_tables
from ingest.extract.tokens.wordings import Wordings
from ingest.extract.ways import extract
from ingest.read.formats import read_document
from ingest.report.changes import Story
from ingest.report.matrix import matrix
from ingest.store.tariffs import tariff_table
from ingest.validate import validate
from samples.generator import generate

SLOW_SECONDS = 10  # of this process, which leaves out Tesseract
TOKENS = [
    *["\t", "\n", "  ", ";", "|", '"', "(", ")", "-", "\f", "\0", "0", "0,00", "-1", "999999,999999", "1.", "A", "x"],
    *["D25d", "C60d", "D99d", "nad 63", "do 1,89", "3x0 A", "nad 3x25 A", "VT", "NT", "bez DPH", "s DPH", "DPH 99 %"],
    *["Kč/kWh", "Kč/den", "celkem", "od 31. 2. 2026", "0. až 0. měsíc", "druhých 0 měsíců", "řádek 9 až A", "s.r.o."],
    *["<td colspan=999>", "<tr>", "</table>", "<![", "<sup>", "&#x110000;", "Ceník", "Dodavatel:", "SPOT + 1", "²"],
]


def mutate(data: bytes, other: bytes, chance: random.Random) -> bytes:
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
        lists = validate(extract(read_document(data), wordings, {}).lists)
    except RefusedError:
        return "refused"
    for each in lists:
        each.to_dict()
        matrix(each)
        Story(Diff(lists[0], each)).to_markdown()
    tariff_table(each for each in lists if not each.errors)
    return lists[0].status


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    chance, wordings = random.Random(arguments.seed), Wordings(load_tables())
    seeds = [generate(chance.randrange(10**6)).data for _ in range(400)]
    tally: Counter[str] = Counter()
    for number in range(arguments.count):
        data = chance.choice(seeds)
        for _ in range(chance.choice([1, 2, 5, 20])):
            data = mutate(data, chance.choice(seeds), chance)
        start = time.process_time()
        try:
            outcome = attempt(data, wordings)
            outcome = "FAILED: slow" if time.process_time() - start > SLOW_SECONDS else outcome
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
