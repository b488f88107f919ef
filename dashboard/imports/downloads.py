"""The files that the import pages and their API hand out."""

from django.http import Http404, StreamingHttpResponse

from core.access import Actor
from core.tables import ImportKind, Report, cells
from core.tables.responses import download
from core.tables.writers import FORMATS, Table
from dashboard.imports.selectors import offered_columns


def template(actor: Actor, kind: ImportKind, format: str) -> StreamingHttpResponse:
    """The header alone. An example row would sooner or later be imported by mistake."""
    columns = offered_columns(actor, kind)
    names = [column.name for column in columns if not isinstance(column.type, cells.Geometry)]
    if not names:
        raise Http404("This kind of file comes from the FCC, and has no template.")
    return download(Table(kind.title, names, ()), FORMATS[format], f"{kind.name}-template")


def problems(report: Report | None) -> StreamingHttpResponse:
    rows = map(vars, report.problems if report else ())
    table = Table("Problems", ("row", "column", "value", "cause"), rows)
    return download(table, FORMATS["csv"], "problems")
