"""Batches of invoices, as whole processes: `python -m benchmarks.invoices`.

The lists hold only an invented supplier's prices; the shipped book completes them. Nothing in the tables repeats more
than it would in life: a fifth of the points move in or out, and contracts begin on any day.
"""

import argparse
import random
import tempfile
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv
import pyarrow.parquet as pq

from benchmarks.processes import CENIK, Timing, run

POINTS, SPOT_POINTS = 100_000, 1000
SECONDS, MEGABYTES = 20, 1000
AREAS = {"cez": "ČEZ Distribuce, a.s.", "egd": "EG.D, a.s.", "pre": "PREdistribuce, a.s."}
RATES = ("D01d", "D02d", "D25d", "D26d", "D45d", "D57d")  # the first two have one tariff
BREAKERS = ("1x25", "1x32", "3x16", "3x20", "3x25", "3x32", "3x40", "3x50", "3x63", "3x80")
FIRST, DAYS = date(2026, 3, 1), 31  # the clocks change on the 29th


def _row(label: str, price: int, low: bool = False) -> str:
    cells = ("-" if low and rate in RATES[:2] else f"{price},00" for rate in RATES)
    return "\t".join((label, *cells))


def _prices(energy: int) -> list[str]:
    return [
        _row("Silová elektřina VT (Kč/MWh)", energy),
        _row("Silová elektřina NT (Kč/MWh)", energy - 300, low=True),
        _row("Stálý měsíční plat (Kč/měsíc)", 119),
    ]


def write_lists(folder: Path) -> None:
    products = {
        "Klid": _prices(2900),
        "Schody": ["Cena pro prvních 12 měsíců", *_prices(3100), "Cena pro druhých 12 měsíců", *_prices(2700)],
        "Burza": [_row("Přirážka ke spotové ceně (Kč/MWh)", 320), _row("Stálý měsíční plat (Kč/měsíc)", 99)],
    }
    folder.mkdir()
    for code, area in AREAS.items():
        for product, rows in products.items():
            head = [
                f"Ceník elektřiny {product} pro domácnosti",
                "Dodavatel: Lípa Energie, s.r.o.",
                f"Distribuční území {area}, platný od 1. 1. 2026",
                "\t".join(("Sazba", *RATES)),
            ]
            (folder / f"{product}_{code}.txt").write_text("\n".join([*head, *rows, ""]), encoding="utf-8")


def _list_id(product: str, area: str) -> str:
    return f"lipaenergie_{product}_electricity_household_{area}_2026-01-01"


def _czech(day: date) -> str:
    return f"{day.day}. {day.month}. {day.year}"


def _point(number: int) -> str:
    return f"8591824{number:011}"


def write_points(path: Path, count: int) -> None:
    """As Czech Excel saves a table."""
    chance = random.Random(count)
    rows = ["point;list_id;from;to;rate;breaker;vt;nt;contract_start"]
    for number in range(count):
        days = sorted(chance.choices(range(DAYS), k=2)) if chance.random() < 0.2 else (0, DAYS - 1)
        rate = chance.choice(RATES)
        vt, nt = (f"{chance.randrange(1, 2_000_000) / 10**6:.6f}".replace(".", ",") for _ in range(2))
        cells = (
            _point(number),
            _list_id(chance.choice(("klid", "schody")), chance.choice(list(AREAS))),
            *(_czech(FIRST + timedelta(day)) for day in days),
            *(rate, chance.choice(BREAKERS), vt, "" if rate in RATES[:2] else nt),
            _czech(FIRST - timedelta(chance.randrange(600))),
        )
        rows.append(";".join(cells))
    path.write_text("\r\n".join([*rows, ""]), encoding="cp1250", newline="")


def write_spot(folder: Path, count: int) -> None:
    """The points, their readings in one long table, the market's quarters and the rates."""
    prague, chance = ZoneInfo("Europe/Prague"), np.random.default_rng(count)
    start, end = (datetime(2026, month, 1, tzinfo=prague).astimezone(UTC) for month in (3, 4))
    quarter = timedelta(minutes=15)
    starts = pa.array([(start + at * quarter).astimezone(prague).isoformat() for at in range((end - start) // quarter)])
    points = pa.array([_point(number) for number in range(count)])
    with arrow_csv.CSVWriter(folder / "readings.csv", _readings(points[0], starts, chance).schema) as writer:
        for point in points:
            writer.write_table(_readings(point, starts, chance))
    prices = chance.integers(-2000, 25000, len(starts)) / 100
    arrow_csv.write_csv(pa.table({"start": starts, "eur_mwh": prices}), folder / "market.csv")
    days = (FIRST + timedelta(day) for day in range(-3, DAYS))
    rates = [f"{day:%d.%m.%Y}|24,{300 + day.day}" for day in days if day.isoweekday() <= 5]
    (folder / "rates.txt").write_text("\n".join(["Datum|1 EUR", *rates]), encoding="ascii")
    areas = list(AREAS)
    lists = [_list_id("burza", areas[number % len(areas)]) for number in range(count)]
    pq.write_table(pa.table({"point": points, "list_id": lists}), folder / "spot.parquet")


def _readings(point: pa.Scalar, starts: pa.Array, chance: np.random.Generator) -> pa.Table:
    kwh = chance.integers(0, 3000, len(starts)) / 1000
    return pa.table({"point": pa.repeat(point, len(starts)), "start": starts, "kwh": kwh})


def time_batch(name: str, folder: Path, count: int, *arguments: object) -> Timing:
    result = folder / "result.parquet"
    timing = run([CENIK, "invoice", "--out", folder / "out", "--result", result, *arguments])
    invoiced = len(pq.read_table(result, columns=["row"])["row"].unique())
    if invoiced != count:
        raise SystemExit(f"{name}: only {invoiced} of {count} points were invoiced")
    verdict = "within" if timing.seconds < SECONDS and timing.megabytes < MEGABYTES else "OVER"
    print(
        f"  {name:<52}{timing.seconds:8.2f} s{timing.megabytes:7.0f} MB{timing.seconds / count * 1e6:8.0f} µs a point"
        f"  {verdict} {SECONDS} s and {MEGABYTES} MB",
        flush=True,
    )
    return timing


def measure(folder: Path, scale: float) -> None:
    write_lists(folder / "lists")
    run([CENIK, "ingest", folder / "lists", "--out", folder / "out"])
    print("Invoices for March 2026")
    for count in (round(POINTS * scale * part) for part in (0.25, 0.5, 1)):
        write_points(folder / "points.csv", count)
        time_batch(f"{count:,} points, from Czech CSV", folder, count, "--points", folder / "points.csv")
    for count in (round(SPOT_POINTS * scale * part) for part in (0.5, 1)):
        write_spot(folder, count)
        files = {"points": "spot.parquet", "profile": "readings.csv", "market": "market.csv", "fx": "rates.txt"}
        options = [f"--{option}={folder / name}" for option, name in files.items()]
        options += ["--from=2026-03-01", "--to=2026-03-31", "--rate=D02d", "--breaker=3x25"]
        time_batch(f"{count:,} spot points, with quarter-hour readings in CSV", folder, count, *options)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Time batches of invoices.")
    parser.add_argument("--scale", type=float, default=1, help="times the usual number of points")
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), parser.parse_args(arguments).scale)


if __name__ == "__main__":
    main()
