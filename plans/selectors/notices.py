from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Max, Min, Prefetch, QuerySet

from core.access import Actor
from notifications.models import Incoming, Message, Outcome
from notifications.watching import why_unwatched
from plans.models.notices import (
    AWAITS_RELEASE,
    NEVER_GIVEN,
    Concern,
    Notice,
    NoticeSite,
    NoticeState,
    Recipient,
)
from plans.models.plans import Plan, Status
from plans.selectors.plans import visible_plans


@dataclass(frozen=True)
class Evidence:
    label: str
    when: datetime | date | None
    detail: str = ""


def visible_notices(actor: Actor) -> QuerySet[Notice]:
    notices = Notice.objects.select_related("message", "holder", "licensee").order_by("-id")
    return notices if actor.is_admin else notices.filter(licensee=actor.licensee_id or 0)


def visible_recipients(actor: Actor) -> QuerySet[Recipient]:
    return _recipients().filter(plan__in=visible_plans(actor))


def visible_concerns(actor: Actor) -> QuerySet[Concern]:
    return Concern.objects.filter(notice__in=visible_notices(actor)).select_related("notice")


def live_recipients() -> QuerySet[Recipient]:
    """Those who must be told: not removed, and of a plan that was not cancelled."""
    return _recipients().filter(removed_reason="").exclude(plan__status=Status.CANCELLED)


def held_up(notices: QuerySet[Notice], states: Collection[NoticeState]) -> QuerySet[Notice]:
    """Those in one of the states that some plan is waiting on."""
    waiting = live_recipients().filter(state__in=states)
    return notices.filter(pk__in=waiting.values("notice"))


def _recipients() -> QuerySet[Recipient]:
    return (
        Recipient.objects.select_related("holder", "notice")
        .defer("notice__body")
        .prefetch_related("plan__licensee")
        .order_by("plan_id", "citation", "holder__name_key", "id")
    )


def sites_with_delivery(plan_ids: Collection[int]) -> QuerySet[NoticeSite]:
    """Newest first, with just enough of each notice to tell how far it has got."""
    notices = Notice.objects.select_related("message").defer("body", "message__body")
    sites = NoticeSite.objects.filter(plan__in=plan_ids).order_by("-id")
    return sites.prefetch_related(Prefetch("notice", notices))


def notified_sites(plan: Plan) -> QuerySet[NoticeSite]:
    """Every notice of a plan, oldest first, ready for `evidence_of`."""
    return plan.notified_sites.select_related("notice__message").prefetch_related(
        "notice__concerns",
        "notice__reviews",
        "notice__message__guesses",
        "notice__message__attempts",
        Prefetch("notice__message__incoming", Incoming.objects.defer("raw")),
    )


def sent_at(notice: Notice) -> datetime | None:
    """When an e-mail left, or may have left if its sender was cut off."""
    if notice.message is None:
        return None
    cut_off = notice.message.attempts.filter(outcome=Outcome.UNKNOWN).values_list("at", flat=True)
    return notice.message.accepted_at or cut_off.first()


def misdirected(notices: QuerySet[Notice]) -> list[Notice]:
    """Those that count as given, at a rival's choice of address that has since been corrected.

    An acknowledgment does not settle it, since the rival may hold the link.
    """
    doubted = notices.exclude(address_entered_by="").filter(undelivered_reason="", receipt_on=None)
    return [
        notice
        for notice in doubted.select_related("holder", "message").defer("body", "message__body")
        if notice.state not in NEVER_GIVEN and notice.has_old_address(notice.holder)
    ]


def awaiting_release(actor: Actor) -> QuerySet[Recipient]:
    return visible_recipients(actor).filter(AWAITS_RELEASE).exclude(plan__status=Status.CANCELLED)


def evidence_of(notice: Notice) -> list[Evidence]:
    """All that is known of a notice since it was issued."""
    evidence = _of_message(notice.message) if notice.message else []
    if notice.was_given_outside:
        evidence.append(Evidence("Given outside RF Docket", None, notice.body))
    if notice.posted_on:
        tracking = f", tracking number {notice.tracking_number}" if notice.tracking_number else ""
        evidence.append(Evidence("Sent", notice.posted_on, notice.get_method_display() + tracking))
    for review in notice.reviews.all():
        detail = f"By {review.reviewed_by}. {review}. {review.note}".strip()
        evidence.append(Evidence("Answer read", review.reviewed_at, detail))
    if notice.acknowledged_at:
        evidence.append(Evidence("Acknowledged", notice.acknowledged_at, notice.acknowledged_by))
    if notice.receipt_on:
        evidence.append(Evidence("Receipt on record", notice.receipt_on, notice.receipt_evidence))
    if notice.undelivered_reason:
        evidence.append(Evidence("Not delivered", None, notice.undelivered_reason))
    for concern in notice.concerns.all():
        outcome = f"\nWhat was done: {concern.outcome}" if concern.outcome else ""
        detail = f"{concern.raised_by}: {concern.text}{outcome}"
        evidence.append(Evidence("Concern raised", concern.raised_at, detail))
    return evidence


def _of_message(message: Message) -> list[Evidence]:
    tries = [each for each in message.attempts.all() if each.outcome != Outcome.PENDING]
    evidence = [
        Evidence(f"Mail server: {each.get_outcome_display().lower()}", each.at, each.reply)
        for each in tries
    ]
    if message.has_failed and not tries:
        evidence.append(Evidence("Refused", message.queued_at, message.server_reply))
    evidence += [
        Evidence(each.get_kind_display(), each.received_at, each.report or f"From {each.sender}")
        for each in message.incoming.all()
    ]
    return evidence + [Evidence("Possible answer", None, g.reason) for g in message.guesses.all()]


def unwatched_since_sending(plan: Plan) -> str:
    """Why a bounce of one of its e-mails could have gone unseen, if it could."""
    sent = Message.objects.filter(notice__sites__plan=plan, accepted_at__isnull=False)
    span = sent.aggregate(first=Min("accepted_at"), last=Max("accepted_at"))
    return next(filter(None, (why_unwatched(at) for at in span.values() if at)), "")
