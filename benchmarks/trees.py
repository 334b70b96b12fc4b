"""Probability with importance beside SCRAM, as whole processes: python -m benchmarks.trees FOLDER

FOLDER holds Open-PSA files, such as the Aralia set. `scram` must be on the PATH.
"""

from __future__ import annotations

import os
import sys
from pathlib import Path

from benchmarks._timing import LINEBN, process

LIMIT_S = 30
SCRAM = ["scram", "--bdd", "--probability", "1", "--importance", "1", "-o", os.devnull]
COMMANDS = {
    "linebn": [*LINEBN, "tree", "--importance", "--json"],
    # SCRAM ranks only the events of the cut sets that it keeps, so to rank all, it has to keep and write all.
    "scram": [*SCRAM, "-l", "1000"],
    "scram -l 1": [*SCRAM, "-l", "1"],
}


def seconds(words: list[str]) -> float | None:
    run = process(*words, most_seconds=LIMIT_S)
    return None if run.fault else run.seconds


def main(folder: Path) -> None:
    rows = []
    print(f"{'tree':<12}", *(f"{name:>9}" for name in COMMANDS))
    for path in sorted(folder.glob("*.xml")):
        rows.append([seconds([*words, str(path)]) for words in COMMANDS.values()])
        print(f"{path.stem:<12}", *(f"{each:9.2f}" if each else " unsolved" for each in rows[-1]), flush=True)
    print(f"linebn solves {sum(bool(row[0]) for row in rows)} of {len(rows)} within {LIMIT_S} s")
    for at, name in list(enumerate(COMMANDS))[1:]:
        both = [(row[0], row[at]) for row in rows if row[0] and row[at]]
        ours, theirs = map(sum, zip(*both, strict=True))
        print(
            f"{name} solves {sum(bool(row[at]) for row in rows)}. On the {len(both)} that both solve, "
            f"linebn takes {ours:.1f} s against {theirs:.1f} s: {ours / theirs:.2f} times"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
