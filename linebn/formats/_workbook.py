"""The sheets of an xlsx, xls or ods workbook, as rows of text."""

from __future__ import annotations

import io
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from linebn._errors import InputError, unknown


def read_sheets(data: bytes, path: Path, only: str | None) -> dict[str, list[tuple[int, list[str]]]]:
    """The rows that are not empty, with their numbers, for each sheet or for the one named."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        if only is not None and only not in names:
            raise InputError(f"{path}: {unknown('sheet', only, names)}")
        grids = {name: book.get_sheet_by_name(name).to_python(False) for name in ([only] if only else names)}
    except CalamineError as error:
        raise InputError(f"{path}: not a workbook that can be read: {error}") from None
    if not grids:
        raise InputError(f"{path}: the workbook has no sheet")
    return {
        name: [
            (number, [_text(cell) for cell in cells])
            for number, cells in enumerate(grid, 1)
            if any(cell != "" for cell in cells)
        ]
        for name, grid in grids.items()
    }


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    text = f"{cell:.15g}"
    # A stored 1.435 is no 1,435. A fourth decimal keeps it from being read as thousands.
    return text + "0" if len(text.partition(".")[2]) == 3 else text
