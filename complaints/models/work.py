"""What was done about a case. Every licensee that sees the case sees these records."""

from collections.abc import Iterable

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Licensee
from complaints.models.cases import Complaint
from core.models import StoredFile
from core.values import format_number
from notifications.models import Incoming
from rulebook.registry import ComplaintRule
from stations.models.sites import Transmitter

LONGEST_TEXT = 5000


class ActivityKind(models.TextChoices):
    CALL = "call", "Spoke with the complainant"
    ATTEMPT = "attempt", "Tried to reach the complainant"
    VISIT = "visit", "Site visit"
    MEASUREMENT = "measurement", "Measurement"
    # The steps write the rest.
    BELIEVED_FIXED = "believed_fixed", "Believed fixed"
    CONFIRMED = "confirmed", "Complainant confirmed the fix"
    NOT_FIXED = "not_fixed", "Complainant said it is not fixed"
    CLOSED = "closed", "Closed"
    REOPENED = "reopened", "Reopened"


CONTACTS = (ActivityKind.CALL, ActivityKind.ATTEMPT)
ENTERED_BY_HAND = (*CONTACTS, ActivityKind.VISIT, ActivityKind.MEASUREMENT)
ANSWERS = (ActivityKind.CONFIRMED, ActivityKind.NOT_FIXED)


class Unit(models.TextChoices):
    DBM = "dBm", "dBm"
    DBW_M2 = "dBW/m2", "dBW/m²"
    DBUV_M = "dBuV/m", "dBµV/m"
    DBMV = "dBmV", "dBmV"
    DB = "dB", "dB"


class RemedyKind(models.TextChoices):
    FILTER = "filter", "Filter"
    NEW_EQUIPMENT = "new_equipment", "New equipment"
    ANTENNA = "antenna", "Antenna work"
    POWER_CUT = "power_cut", "Power cut"
    ADVICE = "advice", "Technical advice"
    OTHER = "other", "Other remedy"


def remedy_names(rule: ComplaintRule) -> dict[str, str]:
    """The kinds of remedy, in the words of that rule."""
    return {**dict(RemedyKind.choices), RemedyKind.NEW_EQUIPMENT: f"New {rule.receiver_name}"}


class Result(models.TextChoices):
    PENDING = "pending", "Not known yet"
    WORKED = "worked", "Worked"
    PARTLY = "partly", "Helped, but not enough"
    FAILED = "failed", "Did not work"


FELL_SHORT = (Result.PARTLY, Result.FAILED)


class Entry(models.Model):
    """`on` is the day it happened, which may be before it was written down."""

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+", db_index=False)
    author_name = models.CharField("recorded by", max_length=300)
    recorded_at = models.DateTimeField(default=timezone.now)
    on = models.DateField("date")

    class Meta:
        abstract = True


class Activity(Entry):
    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="activities")
    kind = models.CharField(max_length=20, choices=ActivityKind.choices)
    text = models.TextField("details", blank=True, max_length=LONGEST_TEXT)
    value = models.FloatField("reading", null=True, blank=True)
    unit = models.CharField(max_length=10, choices=Unit.choices, blank=True)
    by_complainant = models.BooleanField("sent from the complainant's link", default=False)
    unread = models.BooleanField(default=False)
    struck_because = models.TextField(
        blank=True, max_length=LONGEST_TEXT, help_text="A mistake is voided, never removed."
    )
    remedy = models.ForeignKey(
        "Remedy",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        help_text="The remedy whose result wrote this line.",
    )

    class Meta:
        verbose_name_plural = "activities"
        indexes = [
            models.Index(
                fields=["licensee"], name="activity_unread", condition=models.Q(unread=True)
            ),
        ]

    def __str__(self) -> str:
        if self.value is None:
            return self.get_kind_display()
        return f"Measured {format_number(self.value)} {self.get_unit_display()}"

    @property
    def can_be_struck(self) -> bool:
        is_hearsay = self.kind in ANSWERS and not self.by_complainant
        return (self.kind in ENTERED_BY_HAND or is_hearsay) and not self.struck_because


class Remedy(Entry):
    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="remedies")
    kind = models.CharField("remedy", max_length=20, choices=RemedyKind.choices)
    text = models.TextField("details", blank=True, max_length=LONGEST_TEXT)
    result = models.CharField(max_length=10, choices=Result.choices, default=Result.PENDING)
    result_on = models.DateField("result known on", null=True, blank=True)
    result_text = models.TextField("what was found", blank=True, max_length=LONGEST_TEXT)
    struck_because = models.TextField(
        blank=True, max_length=LONGEST_TEXT, help_text="A mistake is voided, never removed."
    )

    class Meta:
        verbose_name_plural = "remedies"

    def __str__(self) -> str:
        return remedy_names(self.complaint.law)[self.kind]

    @property
    def can_be_struck(self) -> bool:
        return not self.struck_because


class Attachment(Entry):
    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="attachments")
    file = models.OneToOneField(StoredFile, models.PROTECT, related_name="+")
    caption = models.CharField(max_length=300, blank=True)

    def __str__(self) -> str:
        return self.caption or self.file.name

    def get_absolute_url(self) -> str:
        return reverse("attachment-file", args=[self.complaint_id, self.pk])


class Reply(models.Model):
    """An e-mail filed to the case, once for each licensee that may read it."""

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="replies")
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+", db_index=False)
    mail = models.ForeignKey(Incoming, models.PROTECT, related_name="+", db_index=False)
    unread = models.BooleanField(default=True)

    class Meta:
        verbose_name_plural = "replies"
        constraints = [
            models.UniqueConstraint(fields=["mail", "licensee"], name="reply_filed_once"),
        ]
        indexes = [
            models.Index(fields=["licensee"], name="reply_unread", condition=models.Q(unread=True)),
        ]

    def __str__(self) -> str:
        return str(self.mail)


class ShutdownState(models.TextChoices):
    QUESTION = "question", "A manager must decide"
    MUST_STOP = "must_stop", "Must stop"
    DECLINED = "declined", "Stays on the air by a manager's decision"
    LAPSED = "lapsed", "Lapsed"
    AVERTED = "averted", "Lifted by a confirmed fix"
    STOPPED = "stopped", "Stopped"
    RESUMED = "resumed", "Stop lifted"
    VOID = "void", "Void, since no failed remedy is on record"


# These follow the case as its determination changes. The others are history.
UNSETTLED = (
    ShutdownState.QUESTION,
    ShutdownState.MUST_STOP,
    ShutdownState.DECLINED,
    ShutdownState.LAPSED,
)
PRESSING = (ShutdownState.QUESTION, ShutdownState.MUST_STOP)


class Decision(models.TextChoices):
    STOP = "stop", "It will stop"
    CONTINUE = "continue", "It stays on the air"


class Shutdown(Entry):
    """A finding that remedies have failed, and what then became of the offending facility."""

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="shutdowns")
    reason = models.TextField("why no remedy is left", max_length=LONGEST_TEXT)
    state = models.CharField(max_length=10, choices=ShutdownState.choices, db_index=True)
    binds = models.BooleanField("required by the rule", default=False)
    transmitter = models.ForeignKey(
        Transmitter,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Empty until the offender is known.",
    )
    answerable = models.ManyToManyField(
        Licensee, related_name="+", help_text="The licensees whose managers must act."
    )

    decision = models.CharField(max_length=10, choices=Decision.choices, blank=True)
    decided_by = models.CharField(max_length=300, blank=True)
    decided_on = models.DateField(null=True, blank=True)
    decision_reason = models.TextField(blank=True, max_length=LONGEST_TEXT)

    stopped_on = models.DateField(null=True, blank=True)
    resumed_on = models.DateField("back on the air on", null=True, blank=True)
    fix = models.ForeignKey(Remedy, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["complaint"],
                condition=models.Q(state__in=UNSETTLED),
                name="one_unsettled_shutdown",
            ),
        ]

    def __str__(self) -> str:
        return self.get_state_display()

    def rests_on_any(self, remedies: Iterable[Remedy]) -> bool:
        """Whether one of these is a failed remedy from before the finding."""
        return any(r.result in FELL_SHORT and r.recorded_at <= self.recorded_at for r in remedies)
