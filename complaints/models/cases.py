from functools import cached_property
from typing import TYPE_CHECKING

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Licensee, User
from core.maps.drawing import Tone
from core.models import Versioned
from core.search import searchable
from rulebook.findings import Finding
from rulebook.registry import COMPLAINT_RULES, ComplaintRule
from stations.models.sites import Transmitter

if TYPE_CHECKING:
    from complaints.privacy.veil import Veil


class Step(models.TextChoices):
    NEW = "new", "New"
    INVESTIGATING = "investigating", "Investigating"
    REMEDYING = "remedying", "Trying a remedy"
    BELIEVED_FIXED = "believed_fixed", "We think it is fixed"
    CONFIRMED_FIXED = "confirmed_fixed", "Complainant confirms the fix"
    CLOSED = "closed", "Closed"


class Closure(models.TextChoices):
    RESOLVED = "resolved", "Resolved"
    WITHDRAWN = "withdrawn", "Withdrawn"
    UNREACHABLE = "unreachable", "Complainant unreachable"
    REFUSED_ACCESS = "refused_access", "Refused access"
    NOT_OURS = "not_ours", "Not our interference"
    DUPLICATE = "duplicate", "Duplicate"
    NO_DUTY = "no_duty", "Nothing is owed"
    IMPORTED = "imported", "Closed before import"


class Outcome(models.TextChoices):
    OWED = "owed", "Owed"
    ASSISTANCE_ONLY = "assistance_only", "Technical help only"
    NEEDS_FACTS = "needs_facts", "Needs facts"
    NOT_OWED = "not_owed", "Not owed"

    def look(self, *, is_covered: bool) -> tuple[str, Tone]:
        """Its words and colour on a page."""
        if is_covered:
            return f"{self.label}, but covered", "info"
        return self.label, _TONES.get(self, "plain")


_TONES: dict[Outcome, Tone] = {
    Outcome.OWED: "bad",
    Outcome.ASSISTANCE_ONLY: "info",
    Outcome.NEEDS_FACTS: "warn",
}


class Duty(models.TextChoices):
    RESPONSIBLE = "responsible", "Must pay under the rule"
    COVERING = "covering", "Covers it voluntarily"
    ASSISTING = "assisting", "Owes technical help"


PAYING = (Duty.RESPONSIBLE, Duty.COVERING)


class CaseNumber(models.Model):
    """A sequence: each row's id is used once, without a lock that writers would queue on."""

    def __str__(self) -> str:
        return f"RF-{1000 + self.pk}"


class Complaint(Versioned):
    """A case. Change it with `complaints.services.cases.change_case`."""

    UNAUDITED = ("search_text", "kept_against")
    PERSONAL = ("complainant", "email", "phone", "address", "description")
    # Set on a copy that lacks the personal details, with what it has in place of determinations.
    veil: "Veil | None" = None
    stand_ins: "list[Determination]"

    licensee = models.ForeignKey(
        Licensee, models.PROTECT, related_name="+", verbose_name="received by", db_index=False
    )
    reference = models.CharField("case number", max_length=60)
    rule = models.CharField(max_length=20)
    received_date = models.DateField("received on")
    logged_at = models.DateTimeField(default=timezone.now, editable=False)
    imported = models.BooleanField(default=False, editable=False)

    complainant = models.CharField(max_length=200)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=40, blank=True)
    address = models.CharField(max_length=300, blank=True)
    description = models.TextField("what is wrong", blank=True, max_length=20_000)
    erased_at = models.DateTimeField("personal details erased", null=True, blank=True)
    search_text = models.TextField(blank=True, editable=False)

    latitude = models.FloatField(
        null=True, blank=True, validators=[MinValueValidator(-90), MaxValueValidator(90)]
    )
    longitude = models.FloatField(
        null=True, blank=True, validators=[MinValueValidator(-180), MaxValueValidator(180)]
    )
    uncertainty_m = models.FloatField(
        "position is good to (m)",
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(10_000)],
    )
    installed_date = models.DateField("downconverter installed on", null=True, blank=True)
    exclusion = models.CharField(max_length=30, blank=True)
    offending_transmitter = models.ForeignKey(
        Transmitter, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    outcome = models.CharField(max_length=20, choices=Outcome.choices, blank=True, editable=False)
    is_covered = models.BooleanField("covered voluntarily", default=False, editable=False)
    lacks_facts = models.BooleanField("facts are missing", default=False, editable=False)
    review_cause = models.TextField(
        "flagged for review",
        blank=True,
        editable=False,
        help_text="Why a closed or overruled case would now be determined otherwise.",
    )
    kept_against = models.CharField(
        max_length=64,
        blank=True,
        editable=False,
        help_text="The essence of a newer finding that a manager chose not to adopt.",
    )

    step = models.CharField(max_length=20, choices=Step.choices, default=Step.NEW)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    closed_date = models.DateField("closed on", null=True, blank=True)
    closed_as = models.CharField(max_length=20, choices=Closure.choices, blank=True)
    merged_into = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        db_index=False,
    )

    class Meta:
        verbose_name = "case"
        constraints = [
            models.UniqueConstraint(
                fields=["licensee", "reference"],
                name="one_case_for_a_reference",
                violation_error_message="This licensee already has a case with that number.",
            ),
        ]
        indexes = [
            models.Index(fields=["latitude", "longitude"], name="case_position"),
            models.Index(fields=["received_date", "id"], name="case_received"),
            models.Index(
                fields=["licensee"], name="case_to_review", condition=~models.Q(review_cause="")
            ),
            models.Index(
                fields=["licensee", "received_date"],
                name="case_lacking_facts",
                condition=models.Q(lacks_facts=True, closed_date=None),
            ),
            models.Index(
                fields=["offending_transmitter"],
                name="case_offender",
                condition=models.Q(offending_transmitter__isnull=False),
            ),
            models.Index(
                fields=["merged_into"],
                name="case_merged",
                condition=models.Q(merged_into__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("complaint-detail", args=[self.pk])

    def clean(self) -> None:
        digits = "".join(filter(str.isdecimal, self.phone))
        personal = (getattr(self, name) for name in self.PERSONAL)
        self.search_text = searchable(self.reference, digits, digits[-10:], *personal)

    @property
    def law(self) -> ComplaintRule:
        return COMPLAINT_RULES[self.rule]

    @property
    def is_open(self) -> bool:
        return self.step != Step.CLOSED

    @property
    def absorbed(self) -> models.QuerySet["Complaint"]:
        """The cases merged into this one. No relation, since they are not records of its own."""
        return Complaint.objects.filter(merged_into=self).order_by("id")

    @property
    def party_fields(self) -> dict[str, object]:
        """What each of its parties copies."""
        names = ("received_date", "outcome", "is_covered", "is_open")
        return {name: getattr(self, name) for name in names}

    @cached_property
    def determination(self) -> "Determination":
        """The one in force."""
        return self.determinations.latest("id")


class Determination(models.Model):
    """What the rule said, with the facts that it was given. Never edited: new facts add one."""

    UNAUDITED = ("finding",)
    # Set on a stand-in, whose finding lists no transmitter: see `complaints.privacy`.
    readers_tower_id: int | None = None

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="determinations")
    made_at = models.DateTimeField(default=timezone.now)
    cause = models.TextField(help_text="What called for it.")
    finding = models.JSONField(help_text="Whole by itself, with its inputs and the rule's edition.")
    # These three repeat the finding, unless a manager overruled it.
    outcome = models.CharField(max_length=20, choices=Outcome.choices)
    headline = models.TextField()
    duties = models.JSONField(blank=True, help_text="[licensee id, name, duty], in name order.")
    overruled_by = models.CharField(max_length=300, blank=True)
    is_restated = models.BooleanField(
        default=False, help_text="A merge copied the one before it, and read no facts."
    )

    def __str__(self) -> str:
        return self.headline

    @cached_property
    def found(self) -> Finding:
        return Finding.from_dict(self.finding)

    @property
    def responsible(self) -> list[str]:
        return [name for _, name, duty in self.duties if duty == Duty.RESPONSIBLE]

    @property
    def case_fields(self) -> dict[str, str | bool]:
        """What its case repeats, so that lists can show and filter it."""
        return {
            "outcome": self.outcome,
            "is_covered": any(duty == Duty.COVERING for _, _, duty in self.duties),
            "lacks_facts": bool(self.found.missing) and not self.overruled_by,
        }

    @property
    def decision(self) -> tuple[str, dict[int, str]]:
        """What the parties need to hear of when it changes."""
        return self.outcome, {licensee_id: duty for licensee_id, _, duty in self.duties}


class Party(models.Model):
    """A licensee that has a part in a case. It sees the case only once that is disclosed."""

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="parties", db_index=False)
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+", db_index=False)
    duty = models.CharField(
        max_length=20, choices=Duty.choices, blank=True, help_text="Blank: it only received it."
    )
    disclosed = models.BooleanField(default=True)
    grounds = models.TextField(
        blank=True,
        default="",
        help_text="The transmitters that give it its duty; see `complaints.privacy.grounds`.",
    )
    # Copies from the case, so that a licensee's lists and counts read one index at any size.
    received_date = models.DateField()
    outcome = models.CharField(max_length=20, choices=Outcome.choices)
    is_covered = models.BooleanField(default=False)
    is_open = models.BooleanField()

    class Meta:
        verbose_name_plural = "parties"
        constraints = [
            models.UniqueConstraint(fields=["complaint", "licensee"], name="one_part_in_a_case"),
        ]
        indexes = [
            models.Index(
                fields=["licensee", "received_date", "complaint"],
                name="party_newest",
                condition=models.Q(disclosed=True),
            ),
            models.Index(
                fields=["licensee", "complaint"],
                name="party_logged",
                condition=models.Q(disclosed=True),
            ),
            models.Index(
                fields=["licensee", "outcome", "is_covered", "received_date"],
                name="party_open",
                condition=models.Q(disclosed=True, is_open=True),
            ),
            models.Index(
                fields=["complaint"], name="party_to_confirm", condition=models.Q(disclosed=False)
            ),
            models.Index(
                fields=["licensee", "grounds"],
                name="party_grounds",
                condition=models.Q(disclosed=True) & ~models.Q(grounds=""),
            ),
        ]

    def __str__(self) -> str:
        return str(self.licensee)


class Note(models.Model):
    """Internal to the licensee that wrote it, unless it is shared with the other parties."""

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="notes")
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    author_name = models.CharField(max_length=300)
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField(max_length=20_000)
    shared = models.BooleanField("let the other licensees on this case read it", default=False)
    struck_because = models.TextField(
        blank=True, max_length=5000, help_text="A mistake is voided, never removed."
    )

    def __str__(self) -> str:
        return f"Note by {self.author_name}"
