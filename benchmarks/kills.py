"""Kill nightly runs at random moments; each must end in the same tariffs and reports as a clean run."""

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from benchmarks.processes import CENIK, CORPUS, kill_family


def contents(out: Path) -> dict[str, bytes]:
    paths = [*out.glob("tariffs/*"), *out.glob("reports/*"), *out.glob("price_lists.parquet")]
    return {str(path.relative_to(out)): path.read_bytes() for path in paths}


def trials(inbox: Path, work: Path, kills: int, seed: int) -> Iterator[list[str]]:
    """For each kill that hit a running process, the files that were torn just after it or differ in the end."""
    out = work / "out"
    night = [CENIK, "watch", str(inbox), "--once", "--settle", "0", "--out", str(out)]
    start = time.perf_counter()
    subprocess.run(night, stdout=subprocess.DEVNULL)
    duration, clean = time.perf_counter() - start, contents(out)
    if not any(name.startswith("tariffs") for name in clean):
        raise SystemExit(f"a clean run over {inbox} published nothing")
    chance = random.Random(seed)
    while kills:
        shutil.rmtree(out, ignore_errors=True)
        process = subprocess.Popen(night, stdout=subprocess.DEVNULL)
        start = time.perf_counter()
        with suppress(subprocess.TimeoutExpired):
            process.wait(chance.uniform(0, duration))
            duration = 1.1 * (time.perf_counter() - start)  # it ended first: the machine has become less busy
            continue
        kill_family(process)
        kills -= 1
        torn = [name for name, data in contents(out).items() if name.startswith("tariffs") and clean.get(name) != data]
        subprocess.run(night, stdout=subprocess.DEVNULL)
        final = contents(out)
        yield torn + [name for name in clean | final if clean.get(name) != final.get(name)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--inbox", type=Path, default=CORPUS / "pdfs")
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    failed = 0
    with tempfile.TemporaryDirectory() as work:
        for number, names in enumerate(trials(arguments.inbox, Path(work), arguments.kills, arguments.seed), 1):
            print(f"kill {number}: {', '.join(names) or 'the same'}", flush=True)
            failed += bool(names)
    print(f"{arguments.kills - failed} of {arguments.kills} kills ended as a clean run does")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
