"""Who must be told of a plan, what each was sent, and what became of it."""

from datetime import date
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Licensee
from notifications.models import Message
from notifications.text import mask_links
from plans.models.plans import SITE_FIELDS, Plan
from rulebook.notices import NOTICE_RULES
from rulebook.notices.clearance import Service
from rulebook.notices.facts import Delivery, Duty, Site, Timing
from rulebook.notices.rule import NoticeRule
from stations.models.areas import AreaHolder


class NoticeState(models.TextChoices):
    """A message's own states, then those of paper, then the recipient's word."""

    NOT_SENT = "not_sent", "Not sent"
    HELD = "held", "Held"
    QUEUED = "queued", "Queued"
    DELAYED = "delayed", "Delayed"
    ACCEPTED = "accepted", "Sent by e-mail"
    REFUSED = "refused", "Refused"
    BOUNCED = "bounced", "Bounced"
    CANCELLED = "cancelled", "Cancelled"
    TO_POST = "to_post", "To be posted"
    POSTED = "posted", "Sent on paper"
    UNDELIVERED = "undelivered", "Not delivered"
    ACKNOWLEDGED = "acknowledged", "Acknowledged"


FAILED = (NoticeState.REFUSED, NoticeState.BOUNCED, NoticeState.CANCELLED, NoticeState.UNDELIVERED)
NEVER_GIVEN = (*FAILED, NoticeState.TO_POST)
TONES = {
    **dict.fromkeys(NoticeState, "warn"),
    **dict.fromkeys(FAILED, "bad"),
    NoticeState.NOT_SENT: "plain",
    NoticeState.QUEUED: "info",
    NoticeState.ACCEPTED: "info",
    NoticeState.POSTED: "info",
    NoticeState.ACKNOWLEDGED: "good",
}


class NoticeMethod(models.TextChoices):
    EMAIL = "email", "E-mail"
    POST = "post", "Post or courier"
    HAND = "hand", "By hand"
    FAX = "fax", "Fax"


PAPER_METHODS = [choice for choice in NoticeMethod.choices if choice[0] != NoticeMethod.EMAIL]


class UnderRule(models.Model):
    citation = models.CharField("rule", max_length=20)

    class Meta:
        abstract = True

    @property
    def rule(self) -> NoticeRule:
        return NOTICE_RULES[self.citation]


class Obligation(UnderRule):
    """What one rule asks of one plan, and how far its period has run."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="obligations")
    timing = models.CharField(max_length=10, choices=[(t.value, t.value) for t in Timing])
    days = models.PositiveSmallIntegerField(default=0)
    reason = models.TextField()
    send_by = models.DateField(null=True, blank=True)
    recipients = models.PositiveIntegerField(default=0)
    outstanding = models.PositiveIntegerField(default=0)
    clock_started_on = models.DateField(null=True, blank=True)
    earliest_start = models.DateField(null=True, blank=True)
    judged_from = models.DateField(null=True, blank=True, help_text="Before it, more is due.")
    stricter_from = models.DateField(null=True, blank=True, help_text="From it, more is due.")

    class Meta:
        ordering = ["plan_id", "citation"]
        constraints = [
            models.UniqueConstraint(fields=["plan", "citation"], name="one_obligation_to_a_rule")
        ]

    def __str__(self) -> str:
        return f"{self.citation}: {self.reason}"

    @property
    def duty(self) -> Duty:
        return Duty(Timing(self.timing), self.reason, self.days)

    @property
    def service(self) -> Service:
        return Service(
            self.rule,
            self.duty,
            self.recipients,
            self.outstanding,
            self.earliest_start,
            self.judged_from,
            self.stricter_from,
        )

    @property
    def waits_for_receipt(self) -> bool:
        """With no period to run, there is no receipt to wait for."""
        return self.rule.runs_from_receipt and self.duty.holds_start

    @property
    def period(self) -> str:
        return self.rule.period(self.duty) if self.duty.is_due else ""


class Enclosure(models.Model):
    """The files of a notice, as they were sent. Notices of the same sites share them."""

    pdf = models.BinaryField()
    csv = models.BinaryField()

    def __str__(self) -> str:
        return f"Enclosure {self.pk}"


class Notice(UnderRule):
    """One message or letter. Its address and words are copies, and never change."""

    UNAUDITED = ("letterhead", "body", "enclosure", "message")

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="notices")
    holder = models.ForeignKey(AreaHolder, models.PROTECT, related_name="notices")
    addressee = models.TextField()
    attention = models.TextField(blank=True)
    email = models.TextField("e-mail", blank=True)
    postal_address = models.TextField(blank=True)
    address_entered_by = models.CharField(
        max_length=200, blank=True, help_text="The other licensee that entered it, if one did."
    )
    letterhead = models.JSONField(default=list, blank=True)
    subject = models.TextField()
    body = models.TextField(blank=True)
    enclosure = models.ForeignKey(Enclosure, models.PROTECT, null=True, blank=True)
    message = models.OneToOneField(
        Message, models.PROTECT, null=True, blank=True, related_name="notice"
    )
    issued_at = models.DateTimeField(default=timezone.now)
    issued_by = models.CharField(max_length=300)

    method = models.CharField(max_length=10, choices=NoticeMethod.choices)
    posted_on = models.DateField("day sent", null=True, blank=True)
    tracking_number = models.CharField(max_length=100, blank=True)
    acknowledged_at = models.DateTimeField(null=True, blank=True)
    acknowledged_by = models.TextField(blank=True)
    receipt_on = models.DateField("day received", null=True, blank=True)
    receipt_evidence = models.TextField("evidence of receipt", blank=True)
    undelivered_reason = models.TextField("why it was not delivered", blank=True)

    def __str__(self) -> str:
        return f"{self.number} to {self.addressee}"

    def get_absolute_url(self) -> str:
        return reverse("notice-detail", args=[self.pk])

    @property
    def number(self) -> str:
        return f"N-{self.pk:05}"

    @property
    def readable_body(self) -> str:
        return mask_links(self.body)

    @property
    def is_on_paper(self) -> bool:
        return self.method != NoticeMethod.EMAIL

    @property
    def was_given_outside(self) -> bool:
        """Only recorded here. It has no files, and its body is a manager's account of it."""
        return self.enclosure_id is None

    @property
    def state(self) -> NoticeState:
        # Whoever got a misdirected notice can still answer it, so only staff undo this.
        if self.undelivered_reason:
            return NoticeState.UNDELIVERED
        if self.acknowledged_at or self.receipt_on:
            return NoticeState.ACKNOWLEDGED
        if self.message is not None:
            return NoticeState(self.message.state)
        return NoticeState.POSTED if self.posted_on else NoticeState.TO_POST

    @property
    def tone(self) -> str:
        return TONES[self.state]

    def delivery(self, plan: Plan) -> Delivery:
        """The days on which it was given and received, at that plan's tower."""
        if self.state in FAILED:
            return Delivery()
        acknowledged_on = plan.day_of(self.acknowledged_at) if self.acknowledged_at else None
        received_on = first_of(acknowledged_on, self.receipt_on)
        sent_on = self.posted_on
        if self.message is not None and self.message.given_at:
            sent_on = plan.day_of(self.message.given_at)
        return Delivery(first_of(sent_on, received_on), received_on)

    @property
    def misdirection(self) -> str:
        return (
            f"Notice {self} went to an address that {self.address_entered_by} entered, and that "
            "has since been changed. Mark it as not delivered, or record a receipt."
        )

    def has_old_address(self, holder: AreaHolder) -> bool:
        """Whether a notice made now would go somewhere else."""
        if self.email.lower() != holder.email.lower():
            return True
        return self.is_on_paper and self.postal_address != holder.postal_address


class NoticeSite(models.Model):
    """One plan, as one notice described it."""

    notice = models.ForeignKey(Notice, models.CASCADE, related_name="sites")
    plan = models.ForeignKey(Plan, models.PROTECT, related_name="notified_sites")
    parameters = models.JSONField[dict[str, Any]]()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.parameters["reference"])

    @property
    def site(self) -> Site:
        return Site(
            **{name: self.parameters[name] for name in SITE_FIELDS & self.parameters.keys()}
        )


AWAITS_RELEASE = models.Q(dropped_on__isnull=False, released_at=None)
# The recipients whose notices a start waits for.
COUNTED = models.Q(removed_reason="") | AWAITS_RELEASE
# The values of one that is on the list, whatever it was before.
ON_THE_LIST: dict[str, Any] = {
    **dict.fromkeys(("dropped_on", "released_at")),
    **dict.fromkeys(
        ("removed_reason", "removed_by", "dropped_reason", "released_by", "released_reason"), ""
    ),
}


class Recipient(UnderRule):
    """A licensee that one rule says must be told of one plan."""

    UNAUDITED = ("area_ids", "state", "notice", "given_on", "received_on", "stale_reason")

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="recipients")
    holder = models.ForeignKey(AreaHolder, models.PROTECT, related_name="recipients")
    reason = models.TextField()
    call_signs = models.JSONField(default=list, blank=True)
    area_ids = models.JSONField(default=list, blank=True)
    margin_only = models.BooleanField(default=False)
    added_by = models.CharField(max_length=300, blank=True, help_text="Blank if it was found.")
    removed_by = models.CharField(max_length=300, blank=True)
    removed_reason = models.TextField("reason for removal", blank=True)

    # After approval, one that leaves the list goes on holding the date until it is released.
    dropped_on = models.DateField(null=True, blank=True, help_text="Its first day off the list.")
    dropped_reason = models.TextField(blank=True, help_text="Blank if a person removed it.")
    released_at = models.DateTimeField(null=True, blank=True)
    released_by = models.CharField(max_length=300, blank=True)
    released_reason = models.TextField("reason for the release", blank=True)

    # Set by `plans.services.clock`, from the notices that cover the plan as it now stands.
    state = models.CharField(
        max_length=15, choices=NoticeState.choices, default=NoticeState.NOT_SENT
    )
    notice = models.ForeignKey(
        Notice, models.PROTECT, null=True, blank=True, related_name="recipients"
    )
    given_on = models.DateField(null=True, blank=True)
    received_on = models.DateField(null=True, blank=True)
    stale_reason = models.TextField(blank=True, help_text="Why the last notice no longer counts.")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "citation", "holder"], name="one_recipient_to_a_rule"
            )
        ]
        indexes = [
            models.Index(fields=["state"], name="recipient_state"),
            models.Index(fields=["plan"], name="recipient_to_release", condition=AWAITS_RELEASE),
        ]

    def __str__(self) -> str:
        return self.holder.name

    def get_absolute_url(self) -> str:
        return reverse("recipient-detail", args=[self.pk])

    @property
    def tone(self) -> str:
        return TONES[NoticeState(self.state)]

    @property
    def has_failed(self) -> bool:
        return self.state in FAILED

    @property
    def is_removed(self) -> bool:
        return bool(self.removed_reason)

    @property
    def awaits_release(self) -> bool:
        return self.dropped_on is not None and self.released_at is None

    @property
    def counts(self) -> bool:
        """In step with `COUNTED`."""
        return not self.is_removed or self.awaits_release

    @property
    def why_it_left(self) -> str:
        return self.dropped_reason or f"{self.removed_by} removed it: {self.removed_reason}"

    @property
    def has_corrected_address(self) -> bool:
        """Whether its notice has not gone, and the address has changed since it was issued."""
        is_stuck = self.given_on is None or self.has_failed
        return is_stuck and self.notice is not None and self.notice.has_old_address(self.holder)


class Concern(models.Model):
    """What a recipient wrote through its link. It is no veto, but staff must answer it."""

    notice = models.ForeignKey(Notice, models.CASCADE, related_name="concerns")
    raised_at = models.DateTimeField(default=timezone.now)
    raised_by = models.CharField(max_length=500)
    text = models.TextField("concern", max_length=5000)
    outcome = models.TextField("what was done", max_length=5000, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Concern of {self.raised_by}"


def first_of(*days: date | None) -> date | None:
    return min((day for day in days if day is not None), default=None)
