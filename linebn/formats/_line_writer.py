"""Write a line as one file that reads back as the same line."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import yaml

from linebn._errors import InputError
from linebn.formats._files import PathLike, writing
from linebn.formats._line_file import FORMAT
from linebn.formats._table_writer import Cell, csv_text, workbook_bytes
from linebn.line._items import Item, Line

SUFFIXES = (".csv", ".yaml", ".yml", ".xlsx")


def write_line(line: Line, path: PathLike) -> None:
    """As .csv, .yaml or .xlsx, for the line's one direction. Comments and unread columns are not kept."""
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path}: the name must end in {' or '.join(SUFFIXES)}")
    rows, values = [_row(item) for item in line._items], _cells(line._parameters)
    if suffix in (".yaml", ".yml"):
        head = {"format": FORMAT, "name": line.name, "description": line.description, "parameters": values}
        content = {key: each for key, each in head.items() if each}
        text = yaml.safe_dump(content, sort_keys=False, allow_unicode=True, width=100)
        text += yaml.safe_dump(
            {"items": rows}, sort_keys=False, allow_unicode=True, default_flow_style=None, width=2000
        )
        data = text.encode()
    else:
        rows[0] |= values | ({"description": line.description} if line.description else {})
        header = list(dict.fromkeys(key for row in rows for key in row))
        table: list[list[Cell]] = [[*header], *([row.get(key) for key in header] for row in rows)]
        data = workbook_bytes({"Line": table}) if suffix == ".xlsx" else csv_text(table).encode("utf-8-sig")
    with writing(path) as file:
        file.write(data)


def _row(item: Item) -> dict[str, Cell]:
    texts = {key: each for key, each in (("name", item.name), ("origin", item.origin)) if each}
    return {"km": item.km, "type": item.type.name, **_cells({**item.attributes, **item.parameters}), **texts}


def _cells(values: Mapping[str, Cell]) -> dict[str, Cell]:
    return {name: _cell(value) for name, value in values.items() if value is not None}


def _cell(value: Cell) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return int(value) if isinstance(value, float) and value.is_integer() else value
