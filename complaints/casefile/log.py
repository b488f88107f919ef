"""A station's complaint log, as a PDF and as a table."""

from django.http.response import HttpResponseBase
from django.utils import timezone

from complaints.casefile.paper import day, file_name, lines, moment, on_letterhead
from complaints.selectors.complaint_log import LogRequest, LogRow, complaint_log
from core.access import Actor
from core.pdf import pdf_response
from core.tables.responses import download
from core.tables.writers import FORMATS, Table
from core.templatetags.figures import distance, position

FILE_TYPES = ("pdf", "csv", "xlsx")
_COLUMNS = (
    "station",
    "reference",
    "received_date",
    "complainant",
    "address",
    "complaint",
    "distance_m",
    "determination",
    "first_contact_date",
    "actions",
    "status",
    "closed_date",
)


def log_response(actor: Actor, asked: LogRequest, file_type: str) -> HttpResponseBase:
    name = file_name("complaint log", asked.transmitter, asked.first, asked.last)
    if file_type == "pdf":
        return pdf_response(log_pdf(actor, asked), f"{name}.pdf")
    rows = (
        vars(row) | {"station": asked.transmitter.name, "actions": "\n".join(row.actions)}
        for row in complaint_log(actor, asked)
    )
    return download(Table("Complaint log", _COLUMNS, rows, "reference"), FORMATS[file_type], name)


def log_pdf(actor: Actor, asked: LogRequest) -> bytes:
    station, rows = asked.transmitter, list(complaint_log(actor, asked))
    period = f"{day(asked.first)} to {day(asked.last)}"
    document = on_letterhead(
        f"Complaint log: {station}, {period}", station.licensee, landscape=True
    )
    document.title(f"Interference complaint log: {station}", f"Complaints received from {period}")
    still_open = sum(row.closed_date is None for row in rows)
    document.facts(
        [
            ("Site", f"{station.tower}, {position(station.latitude, station.longitude)}"),
            ("Frequency", f"{station.frequency_mhz:g} MHz" if station.frequency_mhz else ""),
            ("FCC facility ID", station.facility_id),
            ("Complaints", f"{len(rows):,} received, {still_open:,} still open"),
        ]
    )
    if rows:
        document.table(
            ("Case", "Complainant", "Complaint", "Determination", "What was done", "Status"),
            map(_cells, rows),
            widths=(1.3, 2.1, 2.3, 1.6, 4.6, 1.6),
        )
    else:
        document.paragraph("No complaint about this station is on record for the period.")
    document.note(
        f"Prepared by {actor} on {moment(timezone.now())}, from the cases that they may see."
        + (" Names, addresses and typed text are left out." if asked.anonymous else "")
    )
    return document.render()


def _cells(row: LogRow) -> tuple[str, ...]:
    away = "" if row.distance_m is None else f"{distance(row.distance_m)} from the station"
    return (
        lines(row.reference, str(row.received_date)),
        lines(row.complainant, row.address, away),
        row.complaint,
        row.determination,
        lines(*row.actions) or "Nothing recorded",
        lines(row.status, str(row.closed_date or "")),
    )
