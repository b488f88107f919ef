"""The recipient's own page. It shows what that recipient was sent, and nothing newer."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import Link
from core.access import Agent
from core.views import form_page, posted
from plans.documents.sites import in_words
from plans.downloads import enclosure_response
from plans.forms.notices import ResponseForm
from plans.links import NOTICE_LINK
from plans.models.notices import Notice
from plans.services.evidence import acknowledge, raise_concern

SITES_SHOWN = 25


@NOTICE_LINK.view
@require_http_methods(["GET", "HEAD", "POST"])
def notice_link(request: HttpRequest, link: Link) -> HttpResponse:
    notice = get_object_or_404(Notice, pk=link.topic_id)
    holder = Agent(notice.addressee)

    def submit(data: dict[str, Any]) -> str:
        by = f"{data['name']} (through the link)"
        if request.user.is_authenticated:
            by += f", while signed in as {request.user}"
        if data["concern"]:
            raise_concern(actor=holder, notice=notice, by=by, text=data["concern"])
        else:
            acknowledge(actor=holder, notice=notice, by=by)
        return request.path

    sites = list(notice.sites.select_related("plan")[:SITES_SHOWN])
    return form_page(
        request,
        ResponseForm(posted(request)),
        submit,
        title=f"Notice from {notice.letterhead[0]}",
        done=f"Thank you. {notice.letterhead[0]} has your response.",
        template="plans/link.html",
        context={
            "notice": notice,
            "sites": [
                (s.parameters, in_words(s.parameters), bool(s.plan.recipients_told_at))
                for s in sites
            ],
            "more": notice.sites.count() - len(sites),
            "concerns": notice.concerns.values("raised_at", "text"),
        },
    )


@NOTICE_LINK.view
@require_safe
def notice_link_file(request: HttpRequest, link: Link, kind: str) -> HttpResponseBase:
    return enclosure_response(get_object_or_404(Notice, pk=link.topic_id), kind)
