"""Exports as downloads."""

from __future__ import annotations

from codecs import BOM_UTF8
from itertools import chain
from typing import TYPE_CHECKING

from django.http import Http404, HttpRequest, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from core.days import day_in
from core.tables.kinds import ExportKind
from core.tables.writers import Format, Table

if TYPE_CHECKING:
    from core.access import Actor


def export_response(
    request: HttpRequest, kind: ExportKind, actor: Actor, records: object
) -> StreamingHttpResponse | None:
    """The list's records as the file that `?export=` asks for, or None if it asks for none."""
    wanted = request.GET.get("export")
    return export_download(kind, wanted, actor, records) if wanted else None


def export_download(
    kind: ExportKind, format_name: str, actor: Actor, records: object
) -> StreamingHttpResponse:
    for format in kind.formats:
        if format.name == format_name:
            table = kind.table(kind.rows(actor, records))
            return download(
                table, format, f"{kind.name}-{day_in(timezone.get_current_timezone_name())}"
            )
    raise Http404("This list has no export in that format.")


def download(table: Table, format: Format, name: str) -> StreamingHttpResponse:
    content = format.write(table)
    if format.name == "csv":
        # Without the mark, Excel opens UTF-8 in the local code page and garbles accents.
        content = chain([BOM_UTF8], content)
    response = StreamingHttpResponse(content, content_type=format.content_type)
    response["Content-Disposition"] = (
        content_disposition_header(True, f"{name}.{format.name}") or ""
    )
    response["Cache-Control"] = "private, no-store"
    return response
