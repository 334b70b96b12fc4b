"""The command that hands a network to other tools."""

from __future__ import annotations

from pathlib import Path

import click

import linebn
from linebn._errors import InputError, located
from linebn.cli._options import PATH, Reading, assignments, check_output, reads_lines, tell


@click.command()
@click.argument("files", metavar="INPUT...", type=PATH, nargs=-1, required=True)
@click.option("-o", "--output", required=True, type=PATH, metavar="FILE", help=".bifxml, .xmlbif or .xml.")
@click.option("--km", nargs=2, metavar="FROM TO", help="Only the places between two km.")
@click.option("--partitions", is_flag=True, help="One numbered file for each piece of the chain.")
@reads_lines
def export(
    files: tuple[Path, ...], output: Path, km: tuple[str, str] | None, partitions: bool, reading: Reading
) -> None:
    """Write the Bayesian network of a line or a tree as XMLBIF. pyAgrum needs the ending .bifxml."""
    from linebn.formats._xmlbif_writer import SUFFIXES
    from linebn.formats.trees._reading import holds_trees
    from linebn.line._numbers import parse_km

    model: linebn.Line | linebn.Tree
    if holds_trees(files[0], reading.encoding):
        model = linebn.read_tree(*files, parameters=assignments(reading.settings), encoding=reading.encoding)
    elif len(files) > 1:
        raise InputError(f"{files[1]}: only trees come in several files")
    else:
        model = reading.line(files[0])
    check_output(output, SUFFIXES, [source.path for source in model._sources])
    with located("--km"):
        between = (parse_km(km[0]), parse_km(km[1])) if km else None
    written = linebn.write_xmlbif(model, output, km=between, partitions=partitions)
    tell(f"Wrote {written[0]}" + (f" to {written[-1].name}" if len(written) > 1 else ""))
