"""How many generated layouts are read exactly, and whether any is published wrong."""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import ingest
from benchmarks.generator import Generated, generate
from ingest.text import fold

BILLED_FIELDS = ("commodity", "distributor", "valid_from", "valid_to", "vat_rate")
NAMES = ("supplier", "product", "distributor")  # as printed, which may be in capitals or without accents
TARGET = 0.98


def judge(expected: Generated, lists: list[ingest.PriceList], refused: str | None) -> tuple[str, str]:
    """`exact`, `held`, `inexact` (nothing billed is wrong) or `WRONG`, with the first difference."""
    if refused or all(each.errors for each in lists):
        return "held", refused or lists[0].errors[0].message
    if len(lists) != 1:
        return "WRONG", f"{len(lists)} lists"
    header, prices = lists[0].header, {price.key: (price.net, price.gross) for price in lists[0].prices}
    for key in prices | expected.prices:
        if key not in prices or key not in expected.prices or prices[key][0] != expected.prices[key][0]:
            return "WRONG", f"{key}: {prices.get(key)}, expected {expected.prices.get(key)}"
    for name, found, wanted in zip(header._fields, header, expected.header, strict=True):
        if found != wanted and (name not in NAMES or fold(str(wanted)) not in fold(str(found))):
            return "WRONG" if name in BILLED_FIELDS else "inexact", f"{name} is {found}, expected {wanted}"
    gross = next((key for key in prices if prices[key] != expected.prices[key]), None)
    return ("inexact", f"the gross price of {gross}") if gross else ("exact", "")


def verdicts(seeds: Iterable[int]) -> Iterator[tuple[int, str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        documents = {seed: generate(seed) for seed in seeds}
        paths = [Path(folder, str(seed)) for seed in documents]
        for path, document in zip(paths, documents.values(), strict=True):
            path.write_bytes(document.data)
        for (seed, document), file in zip(documents.items(), ingest.check(paths).files, strict=True):
            yield seed, *judge(document, file.lists, file.refused)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=100_000, help="the first seed")
    parser.add_argument("--count", type=int, default=2000)
    arguments = parser.parse_args()
    tally: Counter[str] = Counter()
    for seed, verdict, difference in verdicts(range(arguments.first, arguments.first + arguments.count)):
        tally[verdict] += 1
        if verdict != "exact":
            print(f"{verdict} seed {seed}: {difference[:160]}")
    print(", ".join(f"{tally[name]} {name}" for name in ("exact", "held", "inexact", "WRONG")))
    sys.exit(bool(tally["WRONG"]) or tally["exact"] < TARGET * arguments.count)


if __name__ == "__main__":
    main()
