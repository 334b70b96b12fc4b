"""Print a result at the terminal. Its kind is told by name, so that no other kind's module is loaded."""

from __future__ import annotations

from importlib import import_module

_PRINTERS = {
    "Assessment": ("_terminal", "print_assessment"),
    "Comparison": ("_terminal_evidence", "print_comparison"),
    "Explanation": ("_terminal_evidence", "print_explanation"),
    "TreeAnalysis": ("_terminal_trees", "print_trees"),
}


def print_result(result: object, most: int | None) -> None:
    if printer := _PRINTERS.get(type(result).__name__):
        getattr(import_module(f"linebn.report.{printer[0]}"), printer[1])(result, most)
    else:
        from linebn.report._sheet import print_sheet
        from linebn.report._sheets import sheet_of

        print_sheet(sheet_of(result), most)
