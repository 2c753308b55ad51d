"""Writes formats.xlsx and formats.ods: synthetic cells in the formats of a spreadsheet. Needs openpyxl and odfpy."""

from datetime import time

from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from openpyxl import Workbook

HEAD = ["Miscut (°)", "G_from", "G_to", "t0", "t", "f", "sigma"]
SWITCH = time(23, 59, 30)
POINTS = [(time(23, 58, 30), 0.46), (time(0, 0, 30), 0.5), (time(0, 9, 30, 500_000), 0.7)]
TRACE = [[0.52, 0, 0.01, SWITCH, clock, f, 0.02] for clock, f in POINTS]
ERROR = [["Run 7"], ["G", "f", "sigma"], [0, 0.5, 0.02], ["#DIV/0!", 0.7, 0.02]]


def xlsx() -> None:
    """The table starts at B3, its miscut is one merged cell, and its fractions are shown as percentages."""
    book = Workbook()
    trace = book.active
    trace.title = "Trace"
    for row, cells in enumerate([HEAD[:5] + ["f (%)", "sigma (%)"], *TRACE], 3):
        for column, value in enumerate(cells, 2):
            cell = trace.cell(row, column, value)
            if row > 3 and column > 6:
                cell.number_format = "0.0%"
    trace.merge_cells("B4:B6")
    error = book.create_sheet("Error")
    for cells in ERROR:
        error.append(cells)
    far = book.create_sheet("Far")
    far["A1"] = far["XFD1048576"] = 1
    book.save("formats.xlsx")


def ods_cell(value: str | float | time) -> TableCell:
    if isinstance(value, time):
        seconds = value.second + value.microsecond / 1e6
        return TableCell(valuetype="time", timevalue=f"PT{value.hour:02}H{value.minute:02}M{seconds:g}S")
    if not isinstance(value, str):
        return TableCell(valuetype="float", value=value)
    cell = TableCell(valuetype="string")
    cell.addElement(P(text=value))
    return cell


def ods() -> None:
    book = OpenDocumentSpreadsheet()
    for name, rows in [("Trace", [HEAD, *TRACE]), ("Error", ERROR)]:
        table = Table(name=name)
        for cells in rows:
            row = TableRow()
            for value in cells:
                row.addElement(ods_cell(value))
            table.addElement(row)
        book.spreadsheet.addElement(table)
    book.save("formats.ods")


xlsx()
ods()
