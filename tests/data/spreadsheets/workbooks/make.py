"""Writes the synthetic workbooks in this folder. Nothing in them was measured.

openpyxl 3.1 writes the first. LibreOffice 7.4 saves that as ods, and the ods as xlsx.
"""

import datetime
import shutil
import subprocess
import tempfile

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

book = openpyxl.Workbook()
book.remove(book.active)


def sheet(name, rows):
    """Adds a sheet. A pair is a value and its number format."""
    page = book.create_sheet(name)
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            value, code = value if isinstance(value, tuple) else (value, "General")
            page.cell(row, column, value).number_format = code
    return page


def raised(text):
    return TextBlock(InlineFont(vertAlign="superscript"), text)


# Each of these is 300 s.
times = [(5, code) for code in ['0.0" min"', r"0\ \m\i\n", '"min "0', 'General" min"', '0.00E+00" min"', "0 [$min]"]]
times += [(5, code) for code in ['[Blue]0" min";[Red]-0" min";"-"', '[<10]0" min";0" s"', '# ?/?" min"']]
times += [(300, code) for code in ['[<10]0" min";0" s"', '0.0,"k"', '0.0,"ks"', '"ca. "0', '0" (est.)"']]
times += [(300_000, "0,"), (300_000, '#,##0.0," s"'), (5 / 24, "h:mm")]
times += [(300 / 86400, code) for code in ["mm:ss", "[mm]:ss", "[s]", "h:mm:ss"]]
times += [CellRichText("300", raised("1")), CellRichText("3×10", raised("2")), "300*", "300ᵃ"]
times += [CellRichText(TextBlock(InlineFont(strike=True), "240"), "300")]
header = ["G_from", "G_to", "level", "t (mm:ss)", "sigma (s)"]
sheet("Times", [header] + [[0, 0.01, 0.5, time, 1] for time in times])

shares = [(0.1, "0%"), (0.1, '0.0%" of t"'), (0.1, '"±"0%'), (0.1, r"0\ %"), (10, '0"%"'), (10, r"0\%")]
sheet("Percent", [header[:3] + ["t", "sigma"]] + [[0, 0.01, 0.5, 300, share] for share in shares])

rows = [[100, 1, 0.5, 0.1], [None, 2, 0.6, 0.1], [37, 1, 0.5, 0.1], [None, 2, 0.6, 0.1]]
page = sheet("Merged", [["Growth rate"], ["w (nm)", "G", "f", "sigma"]] + rows)
for cells in ["A1:D1", "A3:A4", "A5:A6"]:
    page.merge_cells(cells)

start = datetime.datetime(2025, 3, 4, 23, 10)
moments = [start + datetime.timedelta(seconds=seconds) for seconds in [0, 600.5, 3000, 90000]]
rows = [[0, 0.01, (start, "hh:mm"), (moment, "hh:mm"), 0.5, 0.01] for moment in moments]
sheet("Clock", [["G_from", "G_to", "t0", "t", "f", "sigma"]] + rows)

page = sheet("Aside", [["G", "f", "sigma"]] + [[rate, 0.5, 0.1] for rate in range(5)])
page["A2"].comment = Comment("7 is a comment", "")
page.row_dimensions[3].hidden = True
page["B4"].font = Font(strike=True)
page.row_dimensions.group(5, 5, hidden=True)
book.save("openpyxl.xlsx")

with tempfile.TemporaryDirectory() as folder:
    for source, kind in [("openpyxl.xlsx", "ods"), (f"{folder}/openpyxl.ods", "xlsx")]:
        subprocess.run(["soffice", "--headless", "--convert-to", kind, "--outdir", folder, source], check=True)
        shutil.copy(f"{folder}/openpyxl.{kind}", f"libreoffice.{kind}")
