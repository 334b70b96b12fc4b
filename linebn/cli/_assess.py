"""The commands that look forward along a line."""

from __future__ import annotations

import sys
from pathlib import Path

import click

import linebn
from linebn.cli._options import PATH, Reading, check_output, json_option, paths, reads_lines, save


@click.command()
@click.argument("path", metavar="LINE", type=PATH)
@click.option("--top", default=20, show_default=True, type=click.IntRange(1), help="Places in the table.")
@click.option("--all", "show_all", is_flag=True, help="Show every place in the table.")
@click.option("--importance", is_flag=True, help="Rank the decisions, signals and failures too.")
@json_option
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, and nothing else.")
@click.option(
    "-o", "--output", type=PATH, metavar="FILE", help="Also save the result, as .csv, .json or .xlsx."
)
@reads_lines
def assess(
    path: Path,
    top: int,
    show_all: bool,
    importance: bool,
    as_json: bool,
    as_csv: bool,
    output: Path | None,
    reading: Reading,
) -> None:
    """Rank every item and segment of a line by risk."""
    from linebn.formats._table_writer import csv_text, workbook_bytes
    from linebn.report._data import assessment_data, assessment_sheets, json_text, ranking_rows

    if as_json and as_csv:
        raise click.UsageError("give --json or --csv, not both")
    line = reading.line(path)
    if output:
        check_output(output, (".csv", ".json", ".xlsx"), paths(line))
    result = linebn.assess(line, importance=importance)
    if output and output.suffix.lower() == ".csv":
        # The byte-order mark tells Excel that the file is UTF-8.
        save(output, csv_text(ranking_rows(result)).encode("utf-8-sig"))
    elif output and output.suffix.lower() == ".xlsx":
        save(output, workbook_bytes(assessment_sheets(result)))
    elif output:
        save(output, json_text(assessment_data(result)).encode())
    if as_json:
        click.echo(json_text(assessment_data(result)), nl=False)
    elif as_csv:
        click.echo(csv_text(ranking_rows(result)).encode(), nl=False)
    else:
        from linebn.report._terminal import print_assessment

        print_assessment(result, None if show_all else top)


@click.command()
@click.argument("path", metavar="LINE", type=PATH)
@json_option
@reads_lines
def check(path: Path, as_json: bool, reading: Reading) -> None:
    """List the design faults of a line. Exits with 1 if any is an error."""
    line = reading.line(path)
    findings = linebn.check(line)
    if as_json:
        from linebn.report._data import findings_data, json_text

        click.echo(json_text(findings_data(line, findings)), nl=False)
    else:
        from linebn.report._terminal import print_check

        print_check(line, findings)
    sys.exit(any(finding.grade == "error" for finding in findings) * 1)
