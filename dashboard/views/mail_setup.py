from django.conf import settings
from django.contrib import messages as flash
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from core.access import actor_of, require_admin
from dashboard import mail_setup
from notifications import trial
from notifications.watching import why_unwatched


@require_safe
def setup_page(request: HttpRequest) -> HttpResponse:
    require_admin(actor_of(request))
    test = trial.latest()
    results = mail_setup.of_test(test) if test else []
    page = {
        "title": "Mail setup",
        "can_test": bool(settings.EMAIL_URL),
        "sender": settings.DEFAULT_FROM_EMAIL,
        "misses_bounces": bool(why_unwatched(timezone.now())),
        "outgoing": mail_setup.outgoing(),
        "incoming": mail_setup.incoming(),
        "test": test,
        "results": results,
        "is_waiting": any(result.state == mail_setup.WAITING for result in results),
    }
    return render(request, "dashboard/mail_setup.html", page)


@require_POST
def send_test(request: HttpRequest) -> HttpResponse:
    try:
        trial.send_test(actor=actor_of(request))
    except ValidationError as refusal:
        flash.error(request, refusal.messages[0])
    return redirect("mail-setup")
