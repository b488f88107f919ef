"""Files as people save them, and an import kind that only collects what the reader gives it."""

import csv
import io
from datetime import date

import openpyxl
import xlwt
from odf import opendocument, table, text

from core import values
from core.access import COMMAND_LINE
from core.tables import Column, ImportKind, cells, run_import

TRANSMITTERS = (
    "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w\n"
    "Alpine Wireless,MILL-A,Mill Hill,39.1,-94.6,1999-03-15,1000\n"
    "Alpine Wireless,QUARRY-A,Quarry,39.3,-94.6,1998-01-10,50\n"
)
COLUMNS = (
    Column("complainant", cells.Text(200), required=True),
    Column("received_date", cells.Date()),
    Column("installed_date", cells.Date()),
    Column("latitude", cells.Latitude()),
    Column("longitude", cells.Longitude()),
    Column("peak_eirp_w", cells.Power("W")),
    Column("antenna_height_m", cells.Number("m", minimum=0)),
    Column("remedy_cost", cells.Money()),
    Column("station_class", cells.Choice([("fixed", "Fixed station"), "land"]), default="fixed"),
    Column("email", cells.Email()),
    Column("counties", cells.Parsed(values.parse_counties)),
    Column("description", cells.Text(multiline=True)),
    Column("geometry", cells.Geometry()),
)


def read(path, columns=COLUMNS, **arguments):
    """The report, and each row's values for the columns that the file has."""
    rows = []

    def collect(run, batches):
        for batch in batches:
            for row in batch:
                rows.append({name: value for name, value in row.values.items() if run.has(name)})
                run.added(row, row["complainant"])

    kind = ImportKind("sample", "Sample", "", columns, load=collect)
    return run_import(kind, path, actor=COMMAND_LINE, **arguments), rows


def causes(report):
    return [str(problem) for problem in report.problems]


def csv_text(rows, delimiter=",", line_end="\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return out.getvalue()


def save_xlsx(path, sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def save_xls(path, sheets):
    workbook = xlwt.Workbook()
    as_date = xlwt.easyxf(num_format_str="M/D/YY")
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for number, row in enumerate(rows):
            for place, value in enumerate(row):
                if value is not None:
                    sheet.write(number, place, value, *[as_date] * isinstance(value, date))
    workbook.save(path)
    return path


def save_ods(path, sheets):
    document = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in row or [None]:
                line.addElement(_ods_cell(value))
            sheet.addElement(line)
        document.spreadsheet.addElement(sheet)
    document.save(str(path))
    return path


def _ods_cell(value):
    if value is None:
        return table.TableCell()
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, int | float):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell
