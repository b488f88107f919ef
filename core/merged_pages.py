"""The page of a merged record leads on to its survivor, unless its history is asked for."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render


def lead_on(request: HttpRequest, record: Any) -> HttpResponse | None:
    """The caller has checked that the reader may see the survivor."""
    if "history" in request.GET:
        return None
    messages.info(request, f"{record} was merged into this {record._meta.verbose_name}.")
    return redirect(record.merged_into)


def merged_page(request: HttpRequest, record: Any) -> HttpResponse:
    context = {"title": str(record), "record": record}
    return lead_on(request, record) or render(request, "core/merged.html", context)
