"""The cost of the 709-item line, and how it grows with the length: python -m benchmarks.line"""

from __future__ import annotations

import csv
import tempfile
from functools import partial
from pathlib import Path

import linebn
from benchmarks._timing import best_seconds, command
from tools.stand_in import COLUMNS, FIRST_KM, LAST_KM, generate

EXAMPLE = Path(__file__).parents[1] / "lines" / "palencia-santander.yaml"


def lengthened(times: int, folder: Path) -> linebn.Line:
    """Several stand-ins end to end, each from a seed of its own."""
    with (path := folder / f"line-{times}.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        for lap in range(times):
            for row in generate(seed=lap)[1 if lap else 0 :]:
                writer.writerow(row | {"km": f"{float(row['km']) + lap * (LAST_KM - FIRST_KM):.3f}"})
    return linebn.read_line(path)


def main() -> None:
    seconds, megabytes = command("assess", EXAMPLE)
    print(f"linebn assess, 709 items, whole process: {seconds:.2f} s, {megabytes:.0f} MB")
    line = linebn.read_line(EXAMPLE)
    # The last item is the worst case: every sweep then runs the whole length.
    given = "Case 2: buffer stop:incident=severe"
    inside = best_seconds(partial(linebn.explain, line, given)) / best_seconds(partial(linebn.assess, line))
    whole, megabytes = command("explain", EXAMPLE, "--given", given)
    print(
        f"explain over assess: {inside:.2f} in Python, {whole / seconds:.2f} as commands ({megabytes:.0f} MB)"
    )
    first = None
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = command("report", EXAMPLE, "-o", page := Path(folder) / "report.html")
        print(f"linebn report: {seconds:.2f} s, a file of {page.stat().st_size / 2**20:.1f} MB")
        for times in (1, 4, 16):
            line = lengthened(times, Path(folder))
            each = best_seconds(partial(linebn.assess, line), 2) / len(line._items)
            first = first or each
            print(
                f"{len(line._items):>7,} items: {each * 1000:.2f} ms each, {each / first:.2f} times the first"
            )


if __name__ == "__main__":
    main()
