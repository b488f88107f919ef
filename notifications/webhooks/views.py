import json
from email.message import Message as Part

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from notifications import watching
from notifications.compose import WIRE, wire_address, with_text
from notifications.inbox.filing import file_report
from notifications.models import IncomingKind, Message
from notifications.webhooks.providers import MALFORMED, PROVIDERS, Report

# Other programs may share the provider's account, and their good news is nothing to us.
_KEPT_UNMATCHED = (IncomingKind.BOUNCE, IncomingKind.UNCLEAR)


@csrf_exempt
@login_not_required
@require_POST
def receive(request: HttpRequest, name: str) -> HttpResponse:
    """Each report is committed alone. If one fails, the provider repeats the call."""
    if not (secret := settings.RFDOCKET_WEBHOOK_SECRETS.get(name)):
        raise Http404("This webhook is not set up.")
    provider = PROVIDERS[name](secret)
    if not provider.is_genuine(request):
        refusal = _plain("The secret is missing or wrong.", 401)
        refusal["WWW-Authenticate"] = 'Basic realm="RF Docket"'  # Amazon signs in only when asked
        return refusal
    try:
        reports = list(provider.reports(request))
    except MALFORMED:
        return _plain(f"The body is not the JSON that {provider.label} sends.", 400)
    about = [message for report in reports if (message := _file(report))]
    sent_at = min(filter(None, (message.accepted_at for message in about)), default=None)
    watching.note_call(name, sent_at=sent_at, note=provider.subscription)
    return _plain("Thank you.", 200)


def _file(report: Report) -> Message | None:
    """Returns the message that it is about, if that is known."""
    if not report.kind:
        return None
    message = _message_of(report)
    if message or report.kind in _KEPT_UNMATCHED:
        file_report(
            message=message,
            address=report.address,
            kind=report.kind,
            report=report.words,
            fingerprint=report.identity,
            raw=_as_mail(report),
            received_at=timezone.now(),
        )
    return message


def _message_of(report: Report) -> Message | None:
    rows = Message.objects.defer("body").order_by("-id")
    for name in filter(None, (each.strip("<>") for each in report.ids)):
        if message := rows.filter(message_id=f"<{name}>").first():
            return message
        # A server's ids can come round again, so the address must agree too.
        for message in rows.filter(server_id=name):
            if report.address.lower() in (message.to.lower(), wire_address(message.to).lower()):
                return message
    return None


def _as_mail(report: Report) -> bytes:
    """So that it can be downloaded and erased as other incoming mail is."""
    mail = Part(WIRE)
    mail["Subject"], mail["Auto-Submitted"] = "Report from the mail provider", "auto-generated"
    return with_text(mail, json.dumps(report.content, indent=1, ensure_ascii=False)).as_bytes()


def _plain(text: str, status: int) -> HttpResponse:
    return HttpResponse(text, "text/plain", status)
