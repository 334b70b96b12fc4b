"""Results for programs: strict JSON, and CSV that a spreadsheet will not run."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from linebn import __version__
from linebn._errors import printable
from linebn.analysis._risk import Assessment
from linebn.line._checks import Finding
from linebn.line._items import Line
from linebn.line._parameters import CAVEAT

Cell = str | float | None


def json_text(content: dict[str, Any]) -> str:
    return json.dumps(content, indent=1, allow_nan=False) + "\n"


def heading(line: Line) -> dict[str, Any]:
    """The keys with which every result about a line begins."""
    return {
        "name": line.name,
        "description": line.description,
        "version": __version__,
        "caveat": CAVEAT,
        "notes": list(line.notes),
    }


def findings_data(line: Line, findings: Iterable[Finding]) -> dict[str, Any]:
    return heading(line) | {"findings": [asdict(finding) for finding in findings]}


def assessment_data(assessment: Assessment) -> dict[str, Any]:
    return findings_data(assessment._model.course.line, assessment.findings) | {
        "total_ensi": assessment.total_ensi,
        "ensi_per_year": assessment.ensi_per_year,
        "threshold": assessment.threshold,
        "variables": assessment.variables,
        "incidents": [
            vars(incident) | {"probability": incident.probability._asdict()}
            for incident in assessment.incidents
        ],
    }


def ranking_rows(assessment: Assessment) -> list[Sequence[Cell]]:
    """A header and one row for each incident. The caveat travels in the first row's note."""
    header = "rank node name type km end_km ensi share none minor medium severe note"
    rows: list[Sequence[Cell]] = [header.split()]
    for rank, each in enumerate(assessment.incidents, 1):
        share = each.ensi / assessment.total_ensi if each.ensi else 0.0
        place = (rank, each.node, each.name, each.type, each.km, each.end_km)
        rows.append((*place, each.ensi, share, *each.probability, CAVEAT if rank == 1 else None))
    return rows


def csv_text(rows: Iterable[Sequence[Cell]]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([[_inert(cell) for cell in row] for row in rows])
    return out.getvalue()


def _inert(cell: Cell) -> Cell:
    """An apostrophe keeps a spreadsheet from taking text for a formula."""
    if not isinstance(cell, str):
        return cell
    return "'" + printable(cell) if cell.lstrip().startswith(("=", "+", "-", "@")) else printable(cell)
