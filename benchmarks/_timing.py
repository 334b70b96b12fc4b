"""Measure a call, or a whole command in a process of its own."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable


def best_seconds(call: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def command(*arguments: object, repeats: int = 3) -> tuple[float, float]:
    """The best wall time in seconds, and the highest peak of memory in MB, start-up included."""
    peaks = []

    def once() -> None:
        words = [sys.executable, "-m", "linebn", *map(str, arguments)]
        with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError(f"{words} failed")
        peaks.append(usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))

    return best_seconds(once, repeats), max(peaks)
