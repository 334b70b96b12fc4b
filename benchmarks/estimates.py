"""Derailment rates against the count of units, and area weights: python -m benchmarks.estimates"""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import linebn
from benchmarks._timing import best_seconds, command
from tools.made_up import EXAMPLES, maps


def main(folder: Path) -> None:
    random, table, first = np.random.default_rng(0), folder / "counts.csv", None
    for size in (94, 1000, 10_000):
        exposures = random.uniform(500, 12_000, size)
        counts = random.poisson(exposures * random.gamma(7, 1e-3 / 7, size))
        np.savetxt(table, np.stack([counts, exposures], axis=1), "%d", ",", header="y,e", comments="")
        seconds = best_seconds(
            partial(linebn.fit_derailments, linebn.read_counts(table, count="y", exposure="e")), 2
        )
        whole, _ = command("derailments", table, "--count=y", "--exposure=e", "--json", repeats=2)
        first = first or seconds / size
        print(
            f"{size:>6,} units: {seconds:.2f} s, each {seconds / size / first:.2f} times the first; "
            f"{whole:.2f} s as a command"
        )
    paths = folder / "zones.png", folder / "regions.png"
    for picture, path in zip(maps(2000), paths, strict=True):
        picture.save(path)
    whole, _ = command(
        "areas", *paths, "--zones", EXAMPLES / "zones.csv", "--regions", EXAMPLES / "regions.csv"
    )
    print(f"linebn areas on two maps of 2 million pixels, whole process: {whole:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
