from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages as flash
from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from core.access import Role, actor_of, require_role
from core.forms import ReasonForm
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted
from notifications import failures, pauses, selectors, services
from notifications.downloads import download
from notifications.exports import OUTBOX
from notifications.filters import MessageFilter
from notifications.models import Message
from notifications.services import remedies

FAILURES_SHOWN = 50


@require_safe
def message_list(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    found = MessageFilter(request.GET, selectors.messages(actor).defer("body"))
    if file := export_response(request, OUTBOX, actor, found.qs):
        return file
    page = {
        "title": "Mail",
        "filter": found,
        "export": OUTBOX,
        "page": paginate(request, found.qs),
        "is_set_up": bool(settings.EMAIL_URL),
        "pause": pauses.holding(selectors.messages(actor)),
        "can_retry_all": remedies.retriable(actor).exists(),
    }
    return render(request, "notifications/message_list.html", page)


@require_safe
def message_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    message = get_object_or_404(selectors.with_evidence(selectors.messages(actor)), pk=pk)
    page = {
        "title": message.subject or "No subject",
        "mail": message,
        "record": selectors.record_link(message),
        "may_handle": remedies.may_handle(actor, message),
        "may_cancel": message.is_unsent and remedies.may_cancel(actor, message),
        "alike": len(failures.like(actor, pk)) if message.has_failed else 0,
        "can_retry": not remedies.why_not_again(message),
        "pause": pauses.current(pauses.SENDING) if message.is_unsent else None,
    }
    return render(request, "notifications/message_detail.html", page)


@require_safe
def message_file(request: HttpRequest, pk: int, number: int | None = None) -> FileResponse:
    return download(_message(request, pk), number)


@require_POST
def message_retry(request: HttpRequest, pk: int) -> HttpResponse:
    message = _message(request, pk)
    try:
        services.try_again(actor=actor_of(request), message=message)
    except ValidationError as refusal:
        flash.error(request, refusal.messages[0])
    else:
        flash.success(request, "The message will be sent again.")
    return redirect(message)


@require_POST
def message_retry_all(request: HttpRequest) -> HttpResponse:
    if count := remedies.retry_all(actor=actor_of(request)):
        flash.success(request, f"{count:,} message{pluralize(count)} will be sent again.")
    else:
        flash.info(request, "No delayed or refused message can be sent again as it is.")
    return redirect("message-list")


def message_dismiss(request: HttpRequest, pk: int) -> HttpResponse:
    return _with_reason(
        request,
        _message(request, pk),
        services.dismiss_failure,
        remedies.require_handler,
        title="Dismiss this failure",
        intro="It leaves Today, and stays on record as failed. Say what was done instead.",
    )


def message_failures(request: HttpRequest, pk: int) -> HttpResponse:
    """All that failed to one address. The message may be a joined one that the user cannot read."""
    actor = actor_of(request)
    if not (alike := failures.like(actor, pk)):
        raise Http404("No failure of that mail is left to deal with.")
    require_role(actor, Role.STAFF)

    def submit(data: dict[str, Any]) -> str:
        remedies.dismiss_alike(actor=actor, message_id=pk, **data)
        return reverse("today")

    shown = alike[:FAILURES_SHOWN]
    readable = selectors.messages(actor).filter(pk__in=[one.message_id for one in shown])
    return form_page(
        request,
        ReasonForm(posted(request)),
        submit,
        title=f"Failed mail to {alike[0].to or 'a licensee with no address'}",
        intro="If you reached them in another way, say how. "
        "The mail then leaves Today, and stays on record as failed.",
        button="Dismiss them all",
        done="The failures are dismissed.",
        back=reverse("today"),
        template="notifications/failures.html",
        context={
            "shown": shown,
            "more": len(alike) - len(shown),
            "readable": set(readable.values_list("pk", flat=True)),
            "reader_id": next((one.shared_with for one in alike if one.shared_with), None),
            "can_retry_all": remedies.retriable(actor)
            .filter(to=alike[0].to)
            .exclude(to="")
            .exists(),
        },
    )


def message_cancel(request: HttpRequest, pk: int) -> HttpResponse:
    return _with_reason(
        request,
        _message(request, pk),
        remedies.cancel_unsent,
        remedies.require_canceller,
        title="Cancel this message",
        intro="It will never be sent, and stays on record as cancelled.",
    )


def _message(request: HttpRequest, pk: int) -> Message:
    return get_object_or_404(selectors.messages(actor_of(request)), pk=pk)


def _with_reason(
    request: HttpRequest,
    message: Message,
    service: Callable[..., Message],
    require: Callable[..., None],
    title: str,
    intro: str,
) -> HttpResponse:
    actor = actor_of(request)
    require(actor, message)
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda data: service(actor=actor, message=message, **data),
        title=title,
        intro=f"“{message.subject}”, to {message.to}. {intro}",
        button=title,
        back=message,
    )
