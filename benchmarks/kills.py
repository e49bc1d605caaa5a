"""Kill nights at random moments; each must end in the same tariffs, book and reports as a clean one.

A night is an import of regulated prices and a run over a drop folder, in either order. It starts from a store of
format version 1, so that whichever comes first also migrates.
"""

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import CENIK, kill_family

ROOT = Path(__file__).resolve().parents[1]
OLD_STORE = ROOT / "tests" / "store_v1"
SAMPLES = ("electricity.pdf", "electricity_next.pdf", "gas_dump.txt")
LOADING_SHARE = 0.5  # of the time before a command's first write, which a kill would only waste


class Trial(NamedTuple):
    command: str
    moment: str  # how far the store had come
    faults: list[str]  # the files that were torn just after the kill, or differ in the end


class Step(NamedTuple):
    start: Path  # the store before it
    command: list[str]
    first_write: float
    duration: float
    whole: set[tuple[str, bytes]]  # every state in which a reader may find a table
    clean: dict[str, bytes]


def contents(out: Path) -> dict[str, bytes]:
    paths = [*out.glob("tariffs/*"), *out.glob("archive/*"), *out.glob("reports/*"), *out.glob("*.parquet")]
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in paths}


def _tariffs(out: Path) -> set[tuple[str, bytes]]:
    return {(name, data) for name, data in contents(out).items() if name.startswith("tariffs")}


def _start(command: list[str], start: Path, out: Path) -> subprocess.Popen[bytes]:
    shutil.rmtree(out, ignore_errors=True)
    shutil.copytree(start, out)
    (out / ".lock").unlink(missing_ok=True)
    return subprocess.Popen([*command, "--out", str(out)], stdout=subprocess.DEVNULL)


def _rehearse(command: list[str], start: Path, out: Path) -> Step:
    process, began = _start(command, start, out), time.perf_counter()
    while process.poll() is None and not (out / ".lock").exists():
        time.sleep(0.005)
    first_write = time.perf_counter() - began
    if process.wait() > 1 or contents(out) == contents(start):
        raise SystemExit(f"a clean run of {command} failed, or changed nothing")
    whole = _tariffs(start) | _tariffs(out)
    return Step(start, command, first_write, time.perf_counter() - began, whole, contents(out))


def _steps(inbox: Path, work: Path) -> Iterator[Step]:
    show = [CENIK, "regulated", "show", "--year", "2026", "--out", str(work / "none")]
    table = work / "regulated.csv"
    table.write_bytes(subprocess.run(show, capture_output=True, check=True).stdout.replace(b"2026-", b"2031-"))
    night = [CENIK, "watch", str(inbox), "--once", "--settle", "0"]
    importing = [CENIK, "regulated", "import", str(table)]
    for number, (first, second) in enumerate([(night, importing), (importing, night)]):
        yield _rehearse(first, OLD_STORE, work / f"half{number}")
        yield _rehearse(second, work / f"half{number}", work / f"whole{number}")


def _moment(out: Path, step: Step) -> str:
    if "migrating" in (out / "store.json").read_text():
        return "while migrating"
    now = contents(out)
    return "before any output" if now == contents(step.start) else "at the end" if now == step.clean else "midway"


def _readable(out: Path) -> list[str]:
    """The book and the index pass through states that a clean run does not end in, but are never torn."""
    return [path.name for path in out.glob("*.parquet") if not path.read_bytes().endswith(b"PAR1")]


def trials(inbox: Path, work: Path, kills: int, seed: int) -> Iterator[Trial]:
    """One for each kill that hit a running process."""
    steps, out, chance = list(_steps(inbox, work)), work / "out", random.Random(seed)
    while kills:
        step = steps[kills % len(steps)]
        process, began = _start(step.command, step.start, out), time.perf_counter()
        with suppress(subprocess.TimeoutExpired):
            process.wait(chance.uniform(LOADING_SHARE * min(step.first_write, step.duration), step.duration))
            # It ended first: the machine has become less busy.
            steps[kills % len(steps)] = step._replace(duration=1.1 * (time.perf_counter() - began))
            continue
        kill_family(process)
        kills -= 1
        moment = _moment(out, step)
        faults = [name for name, _ in _tariffs(out) - step.whole] + _readable(out)
        again = subprocess.run([*step.command, "--out", str(out)], stdout=subprocess.DEVNULL)
        final = contents(out)
        faults += [name for name in step.clean | final if step.clean.get(name) != final.get(name)]
        yield Trial(step.command[1], moment, faults + ["the next run failed"] * (again.returncode > 1))


def sample_inbox(inbox: Path) -> Path:
    inbox.mkdir(exist_ok=True)
    for name in SAMPLES:
        shutil.copy(ROOT / "samples" / name, inbox)
    return inbox


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--inbox", type=Path, help="by default three of the samples")
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    failed, moments = 0, Counter[str]()
    with tempfile.TemporaryDirectory() as work:
        inbox = arguments.inbox or sample_inbox(Path(work) / "in")
        for number, trial in enumerate(trials(inbox, Path(work), arguments.kills, arguments.seed), 1):
            print(
                f"kill {number}, {trial.command}, {trial.moment}: {', '.join(trial.faults) or 'the same'}", flush=True
            )
            failed += bool(trial.faults)
            moments[f"{trial.command}, {trial.moment}"] += 1
    print(*(f"{count} in {moment}" for moment, count in sorted(moments.items())), sep="\n")
    print(f"{arguments.kills - failed} of {arguments.kills} kills ended as a clean run does")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
