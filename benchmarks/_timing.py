"""Measure a call, or a process of its own with caps on time and memory."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

LINEBN = (sys.executable, "-m", "linebn")


def best_seconds(call: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


class Run(NamedTuple):
    """`fault` is empty if the process ended well."""

    seconds: float
    megabytes: float
    output: str
    fault: str


def process(*words: object, most_seconds: float = 3600, most_mb: float = 8192) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start, peak, fault = time.perf_counter(), 0.0, ""
        with subprocess.Popen(list(map(str, words)), stdout=output, stderr=errors) as child:
            while child.poll() is None:
                peak = max(peak, _peak_mb(child.pid))
                if peak > most_mb or time.perf_counter() - start > most_seconds:
                    fault = "out of memory" if peak > most_mb else "time-out"
                    child.kill()
                time.sleep(0.005)
        seconds = time.perf_counter() - start
        if child.returncode and not fault:
            errors.seek(0)
            said = errors.read().decode(errors="replace")
            fault = (
                "out of memory"
                if "MemoryError" in said or "bad_alloc" in said
                else f"failed: {said.strip()[-200:]}"
            )
        output.seek(0)
        return Run(seconds, peak, output.read(2**16).decode(errors="replace"), fault)


def _peak_mb(pid: int) -> float:
    """Linux keeps the peak itself. Elsewhere it is sampled."""
    with suppress(OSError, IndexError):
        return float(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    with suppress(psutil.Error):
        return float(psutil.Process(pid).memory_info().rss / 2**20)
    return 0.0


def command(*arguments: object, repeats: int = 3) -> tuple[float, float]:
    """The best wall time in seconds, and the highest peak of memory in MB, start-up included."""
    runs = [process(*LINEBN, *arguments) for _ in range(repeats)]
    if fault := max(each.fault for each in runs):
        raise RuntimeError(f"linebn {arguments}: {fault}")
    return min(each.seconds for each in runs), max(each.megabytes for each in runs)
