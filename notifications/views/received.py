from django.conf import settings
from django.contrib import messages as flash
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from core.access import actor_of, require_admin
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted
from notifications import selectors, services
from notifications.downloads import download
from notifications.exports import RECEIVED
from notifications.filters import IncomingFilter
from notifications.forms import FilingForm
from notifications.models import Incoming

_MOST_GUESSES_SHOWN = 30


@require_safe
def incoming_list(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    found = IncomingFilter(request.GET, selectors.incoming(actor).defer("body"))
    if file := export_response(request, RECEIVED, actor, found.qs):
        return file
    page = {
        "title": "Mail",
        "filter": found,
        "export": RECEIVED,
        "page": paginate(request, found.qs),
        "is_set_up": bool(settings.IMAP_URL),
    }
    return render(request, "notifications/incoming_list.html", page)


@require_safe
def incoming_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor, mail = actor_of(request), _incoming(request, pk)
    page = {
        "title": mail.subject or "No subject",
        "mail": mail,
        "record": selectors.record_link(mail.message) if mail.message else None,
        "guessed": selectors.guessed_messages(actor, mail)[:_MOST_GUESSES_SHOWN],
        "may_file": actor.is_admin and not mail.message,
    }
    return render(request, "notifications/incoming_detail.html", page)


@require_safe
def incoming_file(request: HttpRequest, pk: int, number: int | None = None) -> FileResponse:
    return download(_incoming(request, pk), number)


def incoming_match(request: HttpRequest, pk: int) -> HttpResponse:
    actor, mail = actor_of(request), _incoming(request, pk)
    require_admin(actor)
    return form_page(
        request,
        FilingForm(posted(request), candidates=selectors.likely_answered(actor, mail)),
        lambda data: services.file_under(actor=actor, incoming=mail, **data),
        title="File this mail",
        intro=f"{mail}: “{mail.subject}”. Whoever may read the message will see it too, "
        "and it will no longer put any other message in doubt.",
        button="File it",
        done="The mail is filed.",
        back=mail,
    )


@require_POST
def incoming_dismiss(request: HttpRequest, pk: int) -> HttpResponse:
    mail = _incoming(request, pk)
    try:
        services.dismiss_unmatched(actor=actor_of(request), incoming=mail)
    except ValidationError as refusal:
        flash.error(request, refusal.messages[0])
    return redirect(mail)


def _incoming(request: HttpRequest, pk: int) -> Incoming:
    return get_object_or_404(selectors.incoming(actor_of(request)), pk=pk)
