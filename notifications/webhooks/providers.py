"""Each provider's reports, authenticated and read by Anymail, and put in our own terms."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from anymail.signals import AnymailTrackingEvent, EventType
from anymail.utils import get_request_basic_auth
from anymail.webhooks import amazon_ses, base, mailgun, postmark, sendgrid
from django.http import HttpRequest
from django.utils.crypto import constant_time_compare

from notifications.compose import OWN_ID_HEADER, POSTMARK_KEY, own_address
from notifications.models import IncomingKind
from notifications.text import one_line

USER = "rfdocket"  # of HTTP basic authentication, whose password is the secret
# What reading JSON of an unexpected shape can raise.
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)
_KINDS: dict[str, IncomingKind | None] = {
    **dict.fromkeys((EventType.BOUNCED, EventType.REJECTED, EventType.FAILED), IncomingKind.BOUNCE),
    **dict.fromkeys((EventType.DELIVERED, EventType.COMPLAINED), IncomingKind.RECEIPT),
    **dict.fromkeys((EventType.QUEUED, EventType.SENT, EventType.OPENED, EventType.CLICKED)),
    **dict.fromkeys((EventType.SUBSCRIBED, EventType.UNSUBSCRIBED)),
    EventType.DEFERRED: IncomingKind.DELAY,
    EventType.AUTORESPONDED: IncomingKind.AUTO_REPLY,
}


@dataclass(frozen=True)
class Report:
    kind: IncomingKind | None  # None says nothing about delivery, as with an open or a click
    address: str
    ids: list[str]  # by which the provider knows the message, the surest first
    words: str
    identity: str  # the same each time that the provider repeats it
    content: Any


class Provider:
    label: ClassVar[str]
    subscription = ""  # an address that an administrator must confirm, if the call brought one

    def __init__(self, secret: str) -> None:
        self.secret = secret

    def is_genuine(self, request: HttpRequest) -> bool:
        given = get_request_basic_auth(request) or ""
        return constant_time_compare(given, f"{USER}:{self.secret}")

    def reports(self, request: HttpRequest) -> Iterator[Report]:
        for content in self.contents(request):
            try:
                events = self.events(content)
            except (*MALFORMED, OSError):
                # It must not hide the others in its batch, and may itself be a bounce.
                events = []
            for event in events or [AnymailTrackingEvent(event_type=EventType.UNKNOWN)]:
                yield self._report(event, content)

    def contents(self, request: HttpRequest) -> list[Any]:
        return [json.loads(request.body)]

    def events(self, content: Any) -> list[Any]:
        raise NotImplementedError

    def ids(self, content: Any) -> list[str]:
        raise NotImplementedError

    def address(self, content: Any) -> str:
        raise NotImplementedError

    def kind(self, event: Any, content: Any) -> IncomingKind | None:
        return _KINDS.get(event.event_type, IncomingKind.UNCLEAR)

    def identity(self, content: Any) -> str:
        return json.dumps(content, sort_keys=True)

    def _report(self, event: Any, content: Any) -> Report:
        address = _at(event.recipient) or self.address(content)
        said = (event.description, event.mta_response, _at(content, "reason"))
        details = "; ".join(dict.fromkeys(filter(None, map(_at, said))))
        kind = self.kind(event, content)
        what = kind.label.lower() if kind and kind != IncomingKind.UNCLEAR else "unrecognized event"
        return Report(
            kind=kind,
            address=address,
            ids=list(filter(None, self.ids(content))),
            words=f"From {self.label}: {what}. {details}".strip(),
            identity=f"{self.label} {address} {self.identity(content)}",
            content=content,
        )


class _SesView(amazon_ses.AmazonSESTrackingWebhookView):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        # Its own would ask for boto3 and AWS keys, only to confirm subscriptions with.
        base.AnymailBaseWebhookView.__init__(self, **options)


class Ses(Provider):
    label = "Amazon SES"
    _OTHERS: ClassVar[dict[str, IncomingKind | None]] = {
        "DeliveryDelay": IncomingKind.DELAY,
        "Subscription": None,
    }

    def contents(self, request: HttpRequest) -> list[Any]:
        envelope = json.loads(request.body)
        if envelope["Type"] == "SubscriptionConfirmation":
            # We fetch no address that a caller names. The mail setup page shows it instead.
            self.subscription = _at(envelope, "SubscribeURL", limit=2000)
        if envelope["Type"] != "Notification" or envelope["Message"].startswith("Successfully"):
            return []
        content = json.loads(envelope["Message"])
        is_hello = _at(content, "notificationType") == "AmazonSnsSubscriptionSucceeded"
        return [] if is_hello else [content]

    def events(self, content: Any) -> list[Any]:
        if _at(content, "notificationType") == "Received":
            return []
        return list(_SesView(webhook_secret=self.secret).esp_to_anymail_events(content, {}))

    def ids(self, content: Any) -> list[str]:
        found = _find(content, "mail", "headers")
        headers = found if isinstance(found, list) else []
        named = {_at(header, "name").lower(): _at(header, "value") for header in headers}
        own = (named.get(name.lower(), "") for name in (OWN_ID_HEADER, "Message-ID"))
        return [*own, _at(content, "mail", "messageId")]

    def address(self, content: Any) -> str:
        return _at(content, "mail", "destination", 0)

    def kind(self, event: Any, content: Any) -> IncomingKind | None:
        if _at(content, "complaint", "complaintSubType").endswith("SuppressionList"):
            return IncomingKind.BOUNCE  # it was never sent, because of an earlier complaint
        return self._OTHERS.get(_at(content, "eventType"), super().kind(event, content))


class Postmark(Provider):
    label = "Postmark"
    # Anymail takes these for harmless, though none shows that the mail arrived or still may.
    _DOUBTFUL = ("AddressChange", "ChallengeVerification", "DnsError", "SpamNotification")

    def events(self, content: Any) -> list[Any]:
        if "FromFull" in content or content["RecordType"] == "Inbound":
            return []
        view = postmark.PostmarkTrackingWebhookView(webhook_secret=self.secret)
        return [view.esp_to_anymail_event(content)]

    def ids(self, content: Any) -> list[str]:
        found = _find(content, "Metadata")
        names = found if isinstance(found, dict) else {}
        own = next((_at(found, name) for name in names if name.lower() == POSTMARK_KEY), "")
        return [own and f"{own}@{own_address().rpartition('@')[2]}", _at(content, "MessageID")]

    def address(self, content: Any) -> str:
        return _at(content, "Email") or _at(content, "Recipient")

    def kind(self, event: Any, content: Any) -> IncomingKind | None:
        if _at(content, "Type") in self._DOUBTFUL:
            return IncomingKind.UNCLEAR
        is_suppressed = event.event_type == EventType.UNSUBSCRIBED and "Origin" in content
        if is_suppressed and content["Origin"] != "Recipient":
            return IncomingKind.BOUNCE
        return super().kind(event, content)

    def identity(self, content: Any) -> str:
        number = _find(content, "ID")
        return f"{_at(content, 'Type')} {number}" if number else super().identity(content)


class SendGrid(Provider):
    label = "SendGrid"

    def contents(self, request: HttpRequest) -> list[Any]:
        batch = json.loads(request.body)
        return batch if isinstance(batch, list) else [batch]

    def events(self, content: Any) -> list[Any]:
        view = sendgrid.SendGridTrackingWebhookView(webhook_secret=self.secret)
        return [view.esp_to_anymail_event(content)]

    def ids(self, content: Any) -> list[str]:
        return [_at(content, "smtp-id"), _at(content, "sg_message_id").partition(".")[0]]

    def address(self, content: Any) -> str:
        return _at(content, "email")

    def identity(self, content: Any) -> str:
        return _at(content, "sg_event_id") or super().identity(content)


class Mailgun(Provider):
    """Its secret is the key with which Mailgun signs each call."""

    label = "Mailgun"

    def is_genuine(self, request: HttpRequest) -> bool:
        try:
            self._view().run_validators(request)
        except (*MALFORMED, mailgun.AnymailWebhookValidationFailure):
            return False
        return True

    def contents(self, request: HttpRequest) -> list[Any]:
        # The signature does not cover the event, so whoever read a stored one could forge more.
        return [json.loads(request.body)["event-data"]]

    def events(self, content: Any) -> list[Any]:
        return [self._view().esp_to_anymail_event({"event-data": content})]

    def ids(self, content: Any) -> list[str]:
        return [_at(content, "message", "headers", "message-id")]

    def address(self, content: Any) -> str:
        return _at(content, "recipient")

    def _view(self) -> Any:
        return mailgun.MailgunTrackingWebhookView(webhook_signing_key=self.secret)


PROVIDERS: dict[str, type[Provider]] = {
    "ses": Ses,
    "postmark": Postmark,
    "sendgrid": SendGrid,
    "mailgun": Mailgun,
}


def _find(content: Any, *path: str | int) -> Any:
    try:
        for step in path:
            content = content[step]
    except (LookupError, TypeError):
        return None
    return content


def _at(content: Any, *path: str | int, limit: int = 1000) -> str:
    """The text at that place in the JSON, if there is any."""
    found = _find(content, *path)
    return one_line(found, limit) if isinstance(found, str) else ""
