"""Timing whole processes."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

CENIK = shutil.which("cenik", path=str(Path(sys.executable).parent)) or "cenik"
CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
SAMPLES = Path(__file__).resolve().parents[1] / "samples"

Command = Sequence[object]


class Timing(NamedTuple):
    seconds: float
    megabytes: float  # the peak of its largest process
    busy: float  # seconds of processor time, in all its processes


def python(code: str, *arguments: object) -> Command:
    return [sys.executable, "-c", code, *arguments]


def run(command: Command, one_core: bool = False) -> Timing:
    """Exit status 1 is a result, such as a held list; anything higher stops the benchmark."""
    pin = (lambda: os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})) if one_core else None
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, preexec_fn=pin)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        raise SystemExit(f"failed with status {process.returncode}: {command[:3]}")
    return Timing(seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def side_by_side(commands: Mapping[str, Callable[[], Timing]], rounds: int) -> dict[str, Timing]:
    """The median of each command, taking them in turns so that a busy moment hits them alike."""
    found: dict[str, list[Timing]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            found[name].append(command())
    results = {name: Timing(*map(median, zip(*timings, strict=True))) for name, timings in found.items()}
    for name, timing in results.items():
        print(f"  {name:<44}{timing.seconds:8.2f} s{timing.busy:8.2f} s of CPU{timing.megabytes:7.0f} MB", flush=True)
    return results


def kill_family(process: subprocess.Popen[bytes]) -> None:
    """Kill a process and its workers at once, as a power cut would."""
    with suppress(psutil.Error):
        for each in [parent := psutil.Process(process.pid), *parent.children(recursive=True)]:
            with suppress(psutil.Error):
                each.kill()
    process.wait()
