from collections.abc import Iterator

from django.db.models import QuerySet

from core.access import Actor
from core.chunks import chunks
from core.tables import ExportKind, ExportRow
from plans.imports.plans import COLUMNS, FIELD_OF
from plans.models.notices import Notice, Recipient
from plans.models.plans import Plan
from plans.selectors.clearance import clearances
from plans.selectors.notices import live_recipients, visible_notices
from plans.selectors.plans import visible_plans

_STORED = (*(column.name for column in COLUMNS), "earliest_start", "send_by", "status")
PLAN_COLUMNS = (*_STORED, "cleared_from", "waiting_for")
RECIPIENT_COLUMNS = (
    *("plan", "rule", "licensee", "email", "status", "given_on", "received_on"),
    *("call_signs", "reason", "margin_only", "notice", "sender", "awaits_release"),
)
NOTICE_FIELDS = (
    *("addressee", "email", "postal_address", "method", "issued_at", "issued_by"),
    *("posted_on", "tracking_number", "acknowledged_at", "receipt_on"),
)
NOTICE_COLUMNS = (
    "notice",
    "rule",
    "plans",
    "status",
    *NOTICE_FIELDS,
    "accepted_at",
    "server_reply",
)


def plan_rows(actor: Actor, plans: QuerySet[Plan]) -> Iterator[ExportRow]:
    for some in chunks(plans.iterator(), 1000):
        cleared = clearances(some)
        for plan in some:
            yield {column: getattr(plan, FIELD_OF.get(column, column)) for column in _STORED} | {
                "licensee": plan.licensee.name,
                "cleared_from": cleared[plan.pk].cleared_from,
                "waiting_for": " ".join(cleared[plan.pk].waiting_for),
            }


def recipients_of(plans: QuerySet[Plan]) -> QuerySet[Recipient]:
    return live_recipients().filter(plan__in=plans.values("pk"))


def recipient_rows(actor: Actor, recipients: QuerySet[Recipient]) -> Iterator[ExportRow]:
    for each in recipients.iterator(chunk_size=2000):
        notice = each.notice
        yield {
            "plan": each.plan.name,
            "rule": each.citation,
            "licensee": each.holder.name,
            "email": notice.email if notice else each.holder.email,
            "status": each.state,
            "given_on": each.given_on,
            "received_on": each.received_on,
            "call_signs": "; ".join(each.call_signs),
            "reason": each.reason,
            "margin_only": each.margin_only,
            "notice": notice.number if notice else "",
            "awaits_release": each.awaits_release,
            "sender": each.plan.licensee.name,
        }


def notice_rows(actor: Actor, notices: QuerySet[Notice]) -> Iterator[ExportRow]:
    for notice in notices.prefetch_related("sites").iterator(chunk_size=500):
        yield {
            "notice": notice.number,
            "rule": notice.citation,
            "plans": "; ".join(map(str, notice.sites.all())),
            "status": notice.state.value,
            "accepted_at": notice.message and notice.message.given_at,
            "server_reply": notice.message and notice.message.server_reply,
            **{name: getattr(notice, name) for name in NOTICE_FIELDS},
        }


PLANS = ExportKind("plans", "Plans", PLAN_COLUMNS, visible_plans, plan_rows)
RECIPIENTS = ExportKind(
    "recipients",
    "Recipients of notices",
    RECIPIENT_COLUMNS,
    lambda actor: recipients_of(visible_plans(actor)),
    recipient_rows,
)
NOTICES = ExportKind("notices", "Notices", NOTICE_COLUMNS, visible_notices, notice_rows)
KINDS = [PLANS, RECIPIENTS, NOTICES]
